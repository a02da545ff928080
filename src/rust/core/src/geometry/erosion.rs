//! The share of the domain that lies at least a given depth inside the window.
//!
//! It has a closed form for boxes. A polygon is swept out by the inward normals of its boundary,
//! each as far as the medial axis, and depth along a normal is the distance travelled. Summing
//! over closely spaced normals resolves thin layers and ragged outlines, which a raster would not.

use super::polygon::{Edge, cross, dot, minus};
use super::{Cuboid, Polygon, Vertex, Window};
use crate::base::{Job, Result, add_to};

const NORMALS: f64 = 8192.0;
const NODES: usize = 4096;

pub enum Erosion {
    Cuboids {
        domain: Cuboid,
        window: Cuboid,
    },
    /// Shares at even depths from 0 to `depth`.
    Polygons {
        depth: f64,
        shares: Vec<f64>,
    },
}

impl Erosion {
    pub fn new(domain: Option<&Window>, window: &Window, job: &Job) -> Result<Self> {
        if let (&Window::Cuboid(domain), &Window::Cuboid(window)) =
            (domain.unwrap_or(window), window)
        {
            return Ok(Self::Cuboids { domain, window });
        }
        Window::with_polygons(domain, window, |domain, window| {
            let finer =
                domain.map_or(1.0, |domain| window.frame().diagonal() / domain.frame().diagonal());
            let normals = normals(window, NORMALS * finer.min(32.0));
            let layers = job.map(normals.len(), |k| normals[k].layers(domain, window))?;
            Ok(Self::tabulate(&layers.concat()))
        })
    }

    fn tabulate(layers: &[Layer]) -> Self {
        let depth = layers.iter().map(|layer| layer.depths[1]).fold(0.0, f64::max);
        // The area between depths r and t > r is a polynomial in r; collect its coefficients by t.
        let mut terms = vec![[0.0; 3]; NODES + 1];
        for &Layer { depths, width, spread } in layers {
            for (sign, t) in [(-1.0, depths[0]), (1.0, depths[1])] {
                let node = ((t / depth * NODES as f64).ceil() as usize).min(NODES);
                let term = [t * (width + spread * t / 2.0), -width, -spread / 2.0];
                add_to(&mut terms[node], &term.map(|part| sign * part));
            }
        }
        let (mut shares, mut sum) = (vec![0.0; NODES + 1], [0.0; 3]);
        for node in (0..NODES).rev() {
            add_to(&mut sum, &terms[node + 1]);
            let r = depth * node as f64 / NODES as f64;
            shares[node] = (sum[0] + r * (sum[1] + r * sum[2])).max(0.0);
        }
        let whole = shares[0];
        shares.iter_mut().for_each(|share| *share /= whole);
        Self::Polygons { depth, shares }
    }

    #[inline]
    pub fn share(&self, depth: f64) -> f64 {
        match self {
            Self::Cuboids { domain, window } => (0..window.dim)
                .map(|axis| domain.staying(window, axis, -depth, depth) / domain.sides()[axis])
                .product(),
            Self::Polygons { depth: deepest, .. } if depth >= *deepest => 0.0,
            Self::Polygons { depth: deepest, shares } => {
                let position = depth / deepest * NODES as f64;
                let node = (position as usize).min(NODES - 1);
                shares[node] + (position - node as f64) * (shares[node + 1] - shares[node])
            }
        }
    }

    /// The depth at which nothing is left.
    pub fn range(&self) -> f64 {
        match self {
            Self::Cuboids { domain, window } => (0..window.dim)
                .flat_map(|axis| {
                    [window.high[axis] - domain.low[axis], domain.high[axis] - window.low[axis]]
                })
                .fold(window.shortest_side() / 2.0, f64::min),
            Self::Polygons { depth, .. } => *depth,
        }
    }
}

/// Stands for a strip of `width` along an edge, or a wedge of angle `spread` at a corner.
struct Normal {
    foot: Vertex,
    direction: Vertex,
    width: f64,
    spread: f64,
}

/// The part of a strip or wedge between two depths.
#[derive(Clone, Copy)]
struct Layer {
    depths: [f64; 2],
    width: f64,
    spread: f64,
}

/// About `count` normals along the edges, and as many around the corners that point inwards.
fn normals(window: &Polygon, count: f64) -> Vec<Normal> {
    let fan = |edge: &Edge| (-edge.turn).max(0.0);
    let spacing = window.perimeter() / count;
    let angle = window.edges().iter().map(fan).sum::<f64>() / count;
    let middles = |parts: f64| (0..parts as usize).map(move |k| (k as f64 + 0.5) / parts);
    let mut normals = Vec::new();
    for edge in window.edges() {
        let (strips, wedges) =
            ((edge.length / spacing).ceil().max(2.0), (fan(edge) / angle).ceil());
        normals.extend(middles(strips).map(|along| Normal {
            foot: advance(edge.start, edge.direction, along * edge.length),
            direction: edge.normal(),
            width: edge.length / strips,
            spread: 0.0,
        }));
        normals.extend(middles(wedges).map(|around| {
            let ((sine, cosine), [x, y]) = ((around * edge.turn).sin_cos(), edge.normal());
            let direction = [cosine * x - sine * y, sine * x + cosine * y];
            Normal { foot: edge.end, direction, width: 0.0, spread: fan(edge) / wedges }
        }));
    }
    normals
}

fn advance(from: Vertex, direction: Vertex, distance: f64) -> Vertex {
    [from[0] + distance * direction[0], from[1] + distance * direction[1]]
}

impl Normal {
    /// The radius of the largest empty disc that touches the boundary at the foot: the disc
    /// shrinks to pass through the boundary point nearest its centre, until there is none inside.
    fn length(&self, window: &Polygon) -> f64 {
        let mut radius = window.frame().shortest_side() / 2.0;
        // Far from the origin, the foot and the centre are themselves rounded by this much.
        let rounding = 4.0 * f64::EPSILON * (self.foot[0].abs() + self.foot[1].abs());
        for _ in 0..50 {
            let centre = advance(self.foot, self.direction, radius);
            let Some(edge) = window.nearest_edge(centre) else { break };
            let view = edge.seen_from(centre);
            if view.squared_distance().sqrt() >= radius * (1.0 - 1e-10) - rounding {
                break;
            }
            let nearest =
                advance(minus(edge.start, self.foot), edge.direction, view.closest() - view.from);
            radius =
                (dot(nearest, nearest) / (2.0 * dot(nearest, self.direction))).max(0.0).min(radius);
        }
        radius
    }

    fn layers(&self, domain: Option<&Polygon>, window: &Polygon) -> Vec<Layer> {
        let length = self.length(window);
        let mut cuts = vec![0.0, length];
        if let Some(domain) = domain {
            domain.visit_edges([self.foot, advance(self.foot, self.direction, length)], |edge| {
                let [start, end] = [edge.start, edge.end].map(|vertex| minus(vertex, self.foot));
                if (cross(self.direction, start) > 0.0) != (cross(self.direction, end) > 0.0) {
                    let depth =
                        cross(start, edge.direction) / cross(self.direction, edge.direction);
                    cuts.push(depth.max(0.0).min(length));
                }
            });
            cuts.sort_by(f64::total_cmp);
        }
        let in_domain = |ends: &&[f64]| {
            let middle = advance(self.foot, self.direction, (ends[0] + ends[1]) / 2.0);
            domain.is_none_or(|domain| domain.contains(middle))
        };
        let layer = |ends: &[f64]| Layer {
            depths: [ends[0], ends[1]],
            width: self.width,
            spread: self.spread,
        };
        cuts.windows(2).filter(in_domain).map(layer).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cuboid, framed_hole, ragged, scatter};

    #[test]
    fn a_frame_around_a_hole_erodes_as_computed_by_hand() {
        for offset in [0.0, 5e6] {
            let window = Window::Polygon(framed_hole(offset));
            let erosion = Erosion::new(None, &window, &Job::unwatched()).unwrap();
            for r in [0.0, 0.001, 0.2, 0.45] {
                let area = (6.0 - 2.0 * r) * (4.0 - 2.0 * r)
                    - (2.0 + 6.0 * r + std::f64::consts::PI * r * r);
                assert!((erosion.share(r) * 22.0 / area - 1.0).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn shares_match_the_depths_of_uniform_points() {
        let triangle =
            || Some(Window::Polygon(Polygon::new(&[vec![[3.5, 0.0], [6.0, 0.0], [6.0, 3.0]]])));
        let slab = Window::Cuboid(Cuboid { dim: 3, low: [0.2, 0.0, 1.0], high: [1.0, 3.0, 1.8] });
        let cases = [
            (None, Window::Polygon(ragged(80, 1))),
            (triangle(), Window::Polygon(framed_hole(0.0))),
            (triangle(), cuboid(&[6.0, 4.0])),
            (Some(slab), cuboid(&[6.0, 4.0, 2.0])),
        ];
        for (domain, window) in cases {
            let erosion = Erosion::new(domain.as_ref(), &window, &Job::unwatched()).unwrap();
            let points = scatter(domain.as_ref().unwrap_or(&window), 100_000, 2);
            let depths: Vec<f64> =
                points.iter().map(|point| window.boundary_distance(point)).collect();
            for r in [0.05, 0.3, 0.7] {
                let share = depths.iter().filter(|&&depth| depth >= r).count() as f64 / 1e5;
                assert!((erosion.share(r) - share).abs() < 0.005);
            }
            assert!((erosion.range() - depths.iter().copied().fold(0.0, f64::max)).abs() < 0.05);
        }
    }
}
