//! Polygons with holes and several pieces, as an indexed set of directed edges.

use std::sync::OnceLock;

use rstar::{AABB, ParentNode, PointDistance, RTree, RTreeObject};

use super::trapezoids::Trapezoids;
use super::{Cuboid, Point};
use crate::base::simd::{max, min};
use crate::base::{Job, Result, memory};

pub type Vertex = [f64; 2];

#[inline(always)]
pub(super) fn minus(to: Vertex, from: Vertex) -> Vertex {
    [to[0] - from[0], to[1] - from[1]]
}

#[inline(always)]
pub(super) fn dot(a: Vertex, b: Vertex) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
pub(super) fn cross(a: Vertex, b: Vertex) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// A side of a polygon, with the inside on its left.
#[derive(Clone, Copy)]
pub struct Edge {
    pub start: Vertex,
    pub end: Vertex,
    pub direction: Vertex,
    pub length: f64,
}

/// An edge in coordinates whose origin is the viewer and whose first axis runs along the edge.
pub(super) struct EdgeView {
    /// The distance to the edge's line, positive when the viewer is on the inner side.
    pub offset: f64,
    pub from: f64,
    pub to: f64,
}

impl EdgeView {
    /// Where along its line the edge is closest to the viewer.
    pub fn closest(&self) -> f64 {
        max(self.from, min(self.to, 0.0))
    }

    pub fn squared_distance(&self) -> f64 {
        self.offset * self.offset + self.closest() * self.closest()
    }
}

impl Edge {
    fn between(start: Vertex, end: Vertex) -> Option<Self> {
        let step = minus(end, start);
        let length = step[0].hypot(step[1]);
        let direction = step.map(|part| part / length);
        (length > 0.0).then_some(Self { start, end, direction, length })
    }

    #[inline]
    pub(super) fn seen_from(&self, viewer: Vertex) -> EdgeView {
        let (start, end) = (minus(self.start, viewer), minus(self.end, viewer));
        let (from, to) = (dot(start, self.direction), dot(end, self.direction));
        // The nearer end gives the smaller rounding error, and exactly 0 at a vertex.
        let nearer = if from.abs() < to.abs() { start } else { end };
        EdgeView { offset: cross(nearer, self.direction), from, to }
    }

    /// The squared distance to `point`, exact whenever a double can hold it. The unit direction of
    /// a slanted edge is rounded, so this works from the edge's own ends.
    fn exact_squared_distance(&self, point: Vertex) -> f64 {
        let step = minus(self.end, self.start);
        let from_start = minus(point, self.start);
        let from_end = minus(point, self.end);
        if dot(from_start, step) <= 0.0 {
            return dot(from_start, from_start);
        }
        if dot(from_end, step) >= 0.0 {
            return dot(from_end, from_end);
        }
        if step[0] == 0.0 || step[1] == 0.0 {
            return cross(self.direction, from_start).powi(2);
        }
        let is_start_nearer = dot(from_start, from_start) < dot(from_end, from_end);
        let twice_area = cross(step, if is_start_nearer { from_start } else { from_end });
        square_over(twice_area, dot(step, step))
    }
}

/// `value`^2 / `divisor`, corrected for the rounding of the square and of the quotient.
fn square_over(value: f64, divisor: f64) -> f64 {
    let square = value * value;
    let square_error = value.mul_add(value, -square);
    let quotient = square / divisor;
    let remainder = (-quotient).mul_add(divisor, square);
    quotient + (remainder + square_error) / divisor
}

impl RTreeObject for Edge {
    type Envelope = AABB<Vertex>;

    fn envelope(&self) -> AABB<Vertex> {
        AABB::from_corners(self.start, self.end)
    }
}

impl PointDistance for Edge {
    fn distance_2(&self, point: &Vertex) -> f64 {
        self.seen_from(*point).squared_distance()
    }
}

/// A bound on the memory that rstar takes while it builds its tree. It aborts if it gets less.
const INDEX_BYTES_PER_EDGE: usize = 512;

pub struct Polygon {
    edges: Vec<Edge>,
    index: RTree<Edge>,
    frame: Cuboid,
    area: f64,
    perimeter: f64,
    trapezoids: OnceLock<Trapezoids>,
}

impl Polygon {
    /// Outer rings run anticlockwise and holes clockwise.
    pub fn new(rings: &[Vec<Vertex>]) -> Result<Self> {
        let mut edges = memory::with_capacity(rings.iter().map(Vec::len).sum())?;
        for ring in rings {
            edges.extend(ring_edges(ring));
        }
        memory::ensure_available(INDEX_BYTES_PER_EDGE * edges.len())?;
        Ok(Self::from_edges(edges))
    }

    pub fn rectangle(frame: &Cuboid) -> Self {
        Self::from_edges(ring_edges(&frame.corners()).collect())
    }

    fn from_edges(edges: Vec<Edge>) -> Self {
        let frame = Cuboid::around(2, edges.iter().map(|edge| [edge.start[0], edge.start[1], 0.0]));
        let origin = [frame.low[0], frame.low[1]];
        let swept = |edge: &Edge| cross(minus(edge.start, origin), minus(edge.end, edge.start));
        let area = edges.iter().map(swept).sum::<f64>() / 2.0;
        let index = RTree::bulk_load(edges.clone());
        let perimeter = edges.iter().map(|edge| edge.length).sum();
        Self { edges, index, frame, area, perimeter, trapezoids: OnceLock::new() }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The rings that the edges form.
    pub(super) fn rings(&self) -> Result<Vec<Vec<Vertex>>> {
        let mut rings = Vec::new();
        let mut ring = Vec::new();
        for edge in &self.edges {
            memory::push(&mut ring, edge.start)?;
            if edge.end == ring[0] {
                memory::push(&mut rings, std::mem::take(&mut ring))?;
            }
        }
        Ok(rings)
    }

    pub fn frame(&self) -> &Cuboid {
        &self.frame
    }

    pub fn area(&self) -> f64 {
        self.area
    }

    pub fn perimeter(&self) -> f64 {
        self.perimeter
    }

    /// The root of the tree of edges, for searches that rstar does not offer.
    pub(super) fn index_root(&self) -> &ParentNode<Edge> {
        self.index.root()
    }

    /// A point this close to an edge lies on it, up to rounding.
    pub(super) fn contact(&self) -> f64 {
        1e-14 * self.frame.diagonal()
    }

    pub fn boundary_distance(&self, point: Vertex) -> f64 {
        // rstar's `nearest_neighbor` drops an edge whose distance exceeds a bound from its frame.
        // At a vertex the two are equal but for rounding, so that can drop the nearest edge.
        let nearest = self.index.nearest_neighbor_iter(point).next();
        nearest.map_or(0.0, |edge| edge.exact_squared_distance(point).sqrt())
    }

    /// Visits the edges whose frames meet the rectangle with these opposite corners.
    pub fn visit_edges(&self, corners: [Vertex; 2], mut visit: impl FnMut(&Edge)) {
        let frame = AABB::from_corners(corners[0], corners[1]);
        let _ = self.index.locate_in_envelope_intersecting_int(frame, |edge| {
            visit(edge);
            std::ops::ControlFlow::<()>::Continue(())
        });
    }

    /// Visits the edges within `radius` of a point, and some others, until `visit` fails.
    pub fn visit_edges_near(
        &self,
        [x, y]: Vertex,
        radius: f64,
        mut visit: impl FnMut(&Edge) -> Result<()>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        self.visit_edges([[x - radius, y - radius], [x + radius, y + radius]], |edge| {
            if outcome.is_ok() {
                outcome = visit(edge);
            }
        });
        outcome
    }

    /// Whether the point is inside or on the boundary.
    pub fn contains(&self, point: Vertex) -> bool {
        let ([x, y], contact) = (point, self.contact());
        let (mut inside, mut on_boundary) = (false, false);
        let ray = [[x - contact, y - contact], [self.frame.high[0].max(x), y + contact]];
        self.visit_edges(ray, |edge| {
            let view = edge.seen_from(point);
            let rises = edge.end[1] > y;
            on_boundary |= view.squared_distance() <= contact * contact;
            inside ^= (edge.start[1] > y) != rises && (view.offset > 0.0) == rises;
        });
        inside || on_boundary
    }

    /// The polygon cut into trapezoids, which are made when they are first needed.
    pub(super) fn trapezoids(&self, job: &Job) -> Result<&Trapezoids> {
        if let Some(trapezoids) = self.trapezoids.get() {
            return Ok(trapezoids);
        }
        let trapezoids = Trapezoids::new(&self.edges, job)?;
        Ok(self.trapezoids.get_or_init(|| trapezoids))
    }

    /// The area of the part that stays in the rectangle `window` under every shift from `least`
    /// to `most`, by Green's theorem.
    pub fn staying(&self, window: &Cuboid, least: Point, most: Point) -> f64 {
        let origin = [window.low[0] - least[0], window.low[1] - least[1]];
        let [width, height] = [0, 1].map(|axis| window.sides()[axis] - (most[axis] - least[axis]));
        if width <= 0.0 || height <= 0.0 {
            return 0.0;
        }
        let area_left_of = |edge: &Edge| {
            let (start, end) = (minus(edge.start, origin), minus(edge.end, origin));
            let [y0, y1] = [start[1], end[1]].map(|y| y.clamp(0.0, height));
            if y0 == y1 {
                return 0.0;
            }
            let x = |y: f64| start[0] + (y - start[1]) / (end[1] - start[1]) * (end[0] - start[0]);
            let (x0, x1) = (x(y0), x(y1));
            (y1 - y0) * (mean_positive_part(x0, x1) - mean_positive_part(x0 - width, x1 - width))
        };
        self.edges.iter().map(area_left_of).sum()
    }
}

/// The mean of max(x, 0) as x runs evenly from `a` to `b`.
fn mean_positive_part(a: f64, b: f64) -> f64 {
    let (low, high) = (min(a, b), max(a, b));
    if low >= 0.0 {
        (low + high) / 2.0
    } else {
        max(high, 0.0).powi(2) / (2.0 * max(high - low, -low))
    }
}

/// A vertex that repeats the one before it makes no edge.
fn ring_edges(ring: &[Vertex]) -> impl Iterator<Item = Edge> {
    let next_vertices = ring.iter().cycle().skip(1);
    ring.iter().zip(next_vertices).filter_map(|(&start, &end)| Edge::between(start, end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{framed_hole, ragged, rng, uniform};

    #[test]
    fn a_polygon_with_a_hole_is_closed_and_has_its_area() {
        let polygon = framed_hole(5e6);
        assert_eq!(polygon.area(), 22.0);
        let contains = |x: f64, y: f64| polygon.contains([5e6 + x, 5e6 + y]);
        assert!(
            contains(0.5, 1.0) && contains(0.0, 0.0) && contains(2.0, 2.0) && contains(6.0, 3.0)
        );
        assert!(!contains(2.0, 1.5) && !contains(-1.0, 1.0) && !contains(7.0, 4.0));
    }

    #[test]
    fn the_index_finds_the_nearest_edge() {
        let (polygon, mut rng) = (ragged(300, 2), rng(3));
        for _ in 0..500 {
            let point = [uniform(&mut rng, -4.0, 4.0), uniform(&mut rng, -4.0, 4.0)];
            let all = polygon.edges().iter().map(|edge| edge.distance_2(&point).sqrt());
            let plain = all.fold(f64::INFINITY, f64::min);
            assert!((polygon.boundary_distance(point) - plain).abs() < 1e-14);
        }
    }

    #[test]
    fn the_index_finds_the_nearest_of_many_specks() {
        let mut rng = rng(4);
        let mut place = |size: f64| [0; 2].map(|_| uniform(&mut rng, 0.0, size));
        let mut specks = Vec::new();
        for _ in 0..1000 {
            let [x, y] = place(1000.0);
            specks.push([0; 8].map(|_| place(0.1)).map(|[dx, dy]| [x + dx, y + dy]).to_vec());
        }
        let polygon = Polygon::new(&specks).unwrap();
        for _ in 0..2000 {
            let point = place(1000.0);
            let all = polygon.edges().iter().map(|edge| edge.distance_2(&point).sqrt());
            let plain = all.fold(f64::INFINITY, f64::min);
            assert!((polygon.boundary_distance(point) - plain).abs() < 1e-12);
        }
    }

    #[test]
    fn a_distance_that_a_double_can_hold_is_exact() {
        let mut rng = rng(5);
        for _ in 0..2000 {
            let mut whole = |most: f64| uniform(&mut rng, 1.0, most).floor();
            let [run, rise, unit] = [[3.0, 4.0, 5.0], [20.0, 21.0, 29.0]][whole(3.0) as usize - 1];
            let length = whole(20_000.0) + 1.0;
            let along = whole(length);
            let depth = whole(5000.0);
            let edge = Edge::between([0.0, 0.0], [run * length, rise * length]).unwrap();
            let beside = [run * along - rise * depth, rise * along + run * depth];
            assert_eq!(edge.exact_squared_distance(beside).sqrt(), unit * depth);
            assert_eq!(edge.exact_squared_distance([0.0, -depth]).sqrt(), depth);

            // As far from a diagonal as from a diagonal neighbour.
            let diagonal = Edge::between([0.0, 0.0], [length, length]).unwrap();
            let beside = [along - depth, along + depth];
            assert_eq!(diagonal.exact_squared_distance(beside), 2.0 * depth * depth);
        }
    }

    #[test]
    fn clipping_to_a_shifted_rectangle_keeps_the_right_area() {
        let triangle = Polygon::new(&[vec![[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]]]).unwrap();
        let window = Cuboid { dim: 2, low: [0.0; 3], high: [4.0, 4.0, 0.0] };
        // What stays is the triangle cut to [1, 3] x [0, 2]: a square less one corner.
        let area = triangle.staying(&window, [-1.0, 0.0, 0.0], [1.0, 2.0, 0.0]);
        assert!((area - 3.5).abs() < 1e-14);
    }
}
