//! The share of the domain that stays in the window under a shift: one over the translation weight.
//!
//! It has a closed form for boxes. For polygons it is computed exactly along rays from the origin
//! and interpolated between them. The rays and their nodes depend on the window alone.

use super::chords::{Stretching, for_each_term};
use super::polygon::minus;
use super::{Cuboid, Point, Polygon, Vertex, Window};
use crate::base::simd::{max, min};
use crate::base::{Grid, Job, Result, memory};

pub enum Covariance {
    Cuboids { domain: Cuboid, window: Cuboid, inverse_size: f64 },
    Polygons(Table),
}

impl Covariance {
    /// Serves shifts of length up to `reach`.
    pub fn new(domain: Option<&Window>, window: &Window, reach: f64, job: &Job) -> Result<Self> {
        if let (&Window::Cuboid(domain), &Window::Cuboid(window)) =
            (domain.unwrap_or(window), window)
        {
            return Ok(Self::Cuboids { domain, window, inverse_size: 1.0 / domain.size() });
        }
        Window::with_polygons(domain, window, |domain, window| {
            Table::new(domain, window, reach, job)
        })
        .map(Self::Polygons)
    }

    #[inline(always)]
    pub fn share(&self, shift: Point) -> f64 {
        match self {
            Self::Cuboids { domain, window, inverse_size } => {
                let side = |axis: usize| domain.staying(window, axis, shift[axis], shift[axis]);
                side(0) * side(1) * inverse_size * if window.dim == 3 { side(2) } else { 1.0 }
            }
            Self::Polygons(table) => table.share([shift[0], shift[1]]),
        }
    }

    /// The length of the shortest shift that leaves no overlap. One that exceeds the reach may be
    /// given as infinite.
    pub fn range(&self) -> f64 {
        match self {
            Self::Cuboids { domain, window, .. } => (0..window.dim)
                .flat_map(|axis| {
                    [window.high[axis] - domain.low[axis], domain.high[axis] - window.low[axis]]
                })
                .fold(f64::INFINITY, min),
            Self::Polygons(table) => table.range,
        }
    }
}

/// Shares at the nodes of rays through points of the diamond |u| + |v| = 1, in stretched
/// coordinates. Interpolation there is exact wherever the share is linear.
pub struct Table {
    stretching: Stretching,
    /// Without a domain a shift and its opposite have one share, and half a turn is stored.
    symmetric: bool,
    /// The rays' bearings, in quadrants.
    rays: Grid,
    nodes_per_unit: f64,
    nodes: usize,
    shares: Vec<f32>,
    range: f64,
}

impl Table {
    fn new(domain: Option<&Polygon>, window: &Polygon, reach: f64, job: &Job) -> Result<Self> {
        let (stretching, symmetric) = (Stretching::of(window), domain.is_none());
        let source = domain.unwrap_or(window);
        let edges = window.edges().iter().chain(domain.map_or(&[][..], Polygon::edges));
        let mut sides: Vec<Vertex> =
            edges.map(|edge| stretching.apply(minus(edge.end, edge.start))).collect();
        sides.sort_by(|&a, &b| gauge(b).total_cmp(&gauge(a)));
        // The share changes at a rate of at most perimeter / area, with kinks along long edges.
        let area = source.area() * stretching.determinant();
        let steepness = sides.iter().map(|&side| gauge(side)).sum::<f64>() / area;
        let nodes_per_unit = (128.0 * steepness).clamp(512.0, 4096.0).ceil();
        let per_quadrant = ((128.0 * gauge(sides[0]) / area) as usize).clamp(128, 1024);
        let even = (0..=per_quadrant * if symmetric { 2 } else { 4 })
            .map(|k| k as f64 / per_quadrant as f64);
        let kinks = sides.iter().take(128).flat_map(|&[u, v]| [[u, v], [-u, -v]]);
        let rays = Grid::covering(even.chain(kinks.map(|side| bearing(side, symmetric))));

        let [across, up] = [[1.0, 0.0], [0.0, 1.0]].map(|unit| gauge(stretching.apply(unit)));
        let nodes = ((reach * across.hypot(up)).min(2.0) * nodes_per_unit) as usize + 3;
        let mut shares = memory::with_capacity(rays.len() * nodes)?;
        let mut range = f64::INFINITY;
        let along_ray = |indices: std::ops::Range<usize>| {
            let [x, y] = stretching.undo(diamond(rays.r()[indices.start]));
            let (length, step) = (x.hypot(y), x.hypot(y) / nodes_per_unit);
            Ok((step, overlaps(domain, window, [x / length, y / length], step, nodes)))
        };
        job.fold_by(rays.len(), 1, along_ray, |(step, overlaps)| {
            if let Some(node) = overlaps.iter().position(|&area| area < 1e-9 * source.area()) {
                range = range.min(node as f64 * step);
            }
            shares.extend(overlaps.iter().map(|area| (area / source.area()) as f32));
        })?;
        Ok(Self { stretching, symmetric, rays, nodes_per_unit, nodes, shares, range })
    }

    #[inline]
    fn share(&self, shift: Vertex) -> f64 {
        let shift = self.stretching.apply(shift);
        let (bearing, rays) = (bearing(shift, self.symmetric), self.rays.r());
        let ray = self.rays.bin(bearing).clamp(1, rays.len() - 1) - 1;
        let across = (bearing - rays[ray]) / (rays[ray + 1] - rays[ray]);
        let position = min(gauge(shift) * self.nodes_per_unit, (self.nodes - 2) as f64);
        let node = position as u32;
        let [first, second] = [ray, ray + 1].map(|ray| {
            let ends = &self.shares[ray * self.nodes + node as usize..][..2];
            f64::from(ends[0]) + (position - f64::from(node)) * f64::from(ends[1] - ends[0])
        });
        first + across * (second - first)
    }
}

#[inline(always)]
fn gauge([u, v]: Vertex) -> f64 {
    u.abs() + v.abs()
}

/// The inverse of [`diamond`], for the shift or, if `symmetric`, whichever of it and its opposite
/// points upwards.
#[inline(always)]
fn bearing(shift: Vertex, symmetric: bool) -> f64 {
    let side = 1f64.copysign(shift[1]);
    let half_turn = 1.0 - side * shift[0] / max(gauge(shift), f64::MIN_POSITIVE);
    if symmetric { half_turn } else { half_turn + (1.0 - side) }
}

/// The point of the diamond |u| + |v| = 1 that lies this many quadrants from (1, 0).
pub(super) fn diamond(quadrants: f64) -> Vertex {
    let (u, side) = if quadrants <= 2.0 { (1.0 - quadrants, 1.0) } else { (quadrants - 3.0, -1.0) };
    [u, side * (1.0 - u.abs())]
}

/// The exact overlaps at `nodes` shifts, `step` apart, in a direction.
fn overlaps(
    domain: Option<&Polygon>,
    window: &Polygon,
    direction: Vertex,
    step: f64,
    nodes: usize,
) -> Vec<f64> {
    let mut overlaps = vec![0.0; nodes];
    // A term is linear in the shift below its smaller gap: its value at 0 and slope, by last node.
    let mut lines = vec![[0.0; 2]; nodes + 1];
    let per_step = 1.0 / step;
    for_each_term(domain, window, direction, |weight, [a, b]| {
        let (low, high) = (min(a, b) * per_step, max(a, b) * per_step);
        let (first, end) = ((low.ceil() as usize).min(nodes), (high.ceil() as usize).min(nodes));
        lines[first][0] += weight * (low + high) / 2.0;
        lines[first][1] += weight;
        let curvature = weight / (2.0 * (high - low));
        for (node, overlap) in (first as u32..).zip(&mut overlaps[first..end]) {
            *overlap += curvature * (high - f64::from(node)).powi(2);
        }
    });
    let mut line = [0.0; 2];
    for node in (0..nodes).rev() {
        crate::base::add_to(&mut line, &lines[node + 1]);
        overlaps[node] = step * (overlaps[node] + line[0] - line[1] * node as f64);
    }
    overlaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cuboid, framed_hole, plain_overlap, ragged, rng, uniform};

    fn worst_error(domain: Option<Polygon>, window: Polygon) -> f64 {
        let (domain, window) = (domain.map(Window::Polygon), Window::Polygon(window));
        let covariance =
            Covariance::new(domain.as_ref(), &window, 99.0, &Job::unwatched()).unwrap();
        let mut rng = rng(1);
        Window::with_polygons(domain.as_ref(), &window, |domain, polygon| {
            let source = domain.unwrap_or(polygon);
            let mut error = |_| {
                let mut draw =
                    |part: &Polygon| part.locate([0; 3].map(|_| uniform(&mut rng, 0.0, 1.0)));
                let shift = crate::geometry::difference(draw(polygon), draw(source));
                let exact = plain_overlap(source, polygon, shift) / source.area();
                if exact < 0.1 { 0.0 } else { (covariance.share(shift) / exact - 1.0).abs() }
            };
            (0..400).map(&mut error).fold(0.0, f64::max)
        })
    }

    #[test]
    fn interpolated_shares_are_within_half_a_percent() {
        let sliver = vec![[0.0, 0.0], [100.0, 70.0], [100.0, 70.1], [0.0, 0.05]];
        let thin_l = vec![[0.0, 0.0], [9.0, 0.0], [9.0, 0.2], [0.2, 0.2], [0.2, 7.0], [0.0, 7.0]];
        let slanted_l =
            thin_l.iter().map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]).collect();
        let simple = [sliver, thin_l, slanted_l].map(|ring| Polygon::new(&[ring]));
        for window in simple.into_iter().chain([framed_hole(5e6), ragged(60, 3)]) {
            let error = worst_error(None, window);
            assert!(error < 0.005, "{error}");
        }
        let corner = Polygon::new(&[vec![[3.5, 0.0], [6.0, 0.0], [6.0, 3.0]]]);
        assert!(worst_error(Some(corner), framed_hole(0.0)) < 0.005);
    }

    #[test]
    fn a_rectangle_has_the_same_range_as_a_polygon() {
        let rectangle = cuboid(&[3.0, 2.0]);
        let range = |window: &Window| {
            Covariance::new(None, window, 5.0, &Job::unwatched()).unwrap().range()
        };
        assert_eq!(range(&rectangle), 2.0);
        assert_eq!(range(&Window::Polygon(rectangle.frame().to_polygon())), 2.0);
    }
}
