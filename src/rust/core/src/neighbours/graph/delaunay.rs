//! The pairs of planar points whose Voronoi cells share a side, from spade's triangulation.
//!
//! A triangulation has more edges than that. Where four points lie on a circle, as in a grid, it
//! takes one diagonal, although those two cells meet only at a corner. And where rounding has bent
//! a line of points, it joins points past those that lie between them.
//!
//! ```text
//!       c          The side between the cells of a and b joins the centres of the circles
//!     /   \        through a, b, c and through a, b, d. It shrinks to nothing as the angles
//!    a-----b       at c and d add up to half a turn. That covers both cases, since a point
//!     \   /        on the line between a and b has half a turn by itself.
//!       d
//! ```

use std::f64::consts::PI;

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow};

use crate::base::{Error, Remedy, Result, Work, memory};
use crate::geometry::Vertex;
use crate::pattern::{Context, Correction};

/// A bound on the memory that spade takes while it triangulates. It aborts if it gets less.
const BYTES_PER_SITE: usize = 512;

/// Computed coordinates are taken to be off by up to this share of the largest one: 32 roundings.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// The most, in radians, that is put down to rounding. Otherwise a point that all but coincides
/// with another would cast doubt on every edge of both.
const MOST_DOUBT: f64 = 1e-4;

/// A place with one or more points, or on the torus one of its eight images.
struct Site {
    position: Point2<f64>,
    place: usize,
    is_image: bool,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// Coincident points are joined to each other, and share their neighbours. Collinear points form a
/// path. An edge may be listed twice.
pub(super) fn delaunay_edges(context: &Context, correction: Correction) -> Result<Vec<[u32; 2]>> {
    if context.dim() != 2 {
        return Err(Error::bad_request("a Delaunay graph needs a planar pattern"));
    }
    let period = context.period(correction)?.map(|[width, height, _]| [width, height]);
    let located = sorted_points(context, period.is_some())?;
    let places = memory::collect(located.chunk_by(|a, b| a.0 == b.0))?;
    let mut joined = neighbouring_places(&places, period)?;
    context.job.check()?;
    for place in (0..places.len()).filter(|&place| places[place].len() > 1) {
        memory::push(&mut joined, [place, place])?;
    }

    let count: f64 =
        joined.iter().map(|&[a, b]| places[a].len() as f64 * places[b].len() as f64).sum();
    context.job.check_limit_or(Work::Values, count, Remedy::Graph)?;
    let mut edges = memory::with_capacity(count as usize)?;
    for [a, b] in joined {
        for &(_, first) in places[a] {
            let others = places[b].iter().filter(|&&(_, second)| second != first);
            edges.extend(others.map(|&(_, second)| [first, second]));
        }
    }
    Ok(edges)
}

/// Each point's coordinates and id. On the torus, the far sides of the frame are the near ones.
fn sorted_points(context: &Context, wraps: bool) -> Result<Vec<(Vertex, u32)>> {
    let frame = context.region.window.frame();
    let mut located = memory::with_capacity(context.count())?;
    for (id, point) in context.points().iter().enumerate() {
        let [x, y] = [0, 1].map(|axis| {
            if wraps && point[axis] == frame.high[axis] { frame.low[axis] } else { point[axis] }
        });
        // spade takes no coordinate below 2^-142 but 0. Adding 0 turns -0 into 0.
        let position = mitigate_underflow(Point2::new(x, y));
        located.push(([position.x + 0.0, position.y + 0.0], id as u32));
    }
    located.sort_unstable_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    Ok(located)
}

/// On a torus, a place's neighbours are among its neighbours in a block of three by three copies.
fn neighbouring_places(
    places: &[&[(Vertex, u32)]],
    period: Option<Vertex>,
) -> Result<Vec<[usize; 2]>> {
    let mut shifts = vec![[0.0; 2]];
    if let Some([width, height]) = period {
        shifts = [0.0, -width, width].map(|x| [0.0, -height, height].map(|y| [x, y])).concat();
    }
    let mut sites = memory::with_capacity(shifts.len() * places.len())?;
    for (copy, shift) in shifts.into_iter().enumerate() {
        for (place, points) in places.iter().enumerate() {
            let [x, y] = points[0].0;
            let position = mitigate_underflow(Point2::new(x + shift[0], y + shift[1]));
            sites.push(Site { position, place, is_image: copy > 0 });
        }
    }
    memory::ensure_available(BYTES_PER_SITE * sites.len())?;
    let magnitude = |site: &Site| site.position.x.abs().max(site.position.y.abs());
    let rounding = ROUNDING * sites.iter().map(magnitude).fold(0.0, f64::max);
    let triangulation = DelaunayTriangulation::<Site>::bulk_load(sites)
        .map_err(|_| Error::bad_request("the coordinates cannot be triangulated"))?;
    let mut joined = Vec::new();
    for edge in triangulation.undirected_edges() {
        let [from, to] = edge.vertices();
        if from.data().is_image && to.data().is_image {
            continue;
        }
        let edge = edge.as_directed();
        let apexes = [edge.opposite_position(), edge.rev().opposite_position()];
        if share_a_side(edge.positions(), apexes, rounding) {
            memory::push(&mut joined, [from.data().place, to.data().place])?;
        }
    }
    Ok(joined)
}

/// Whether the cells at the `ends` of an edge share a side, even if each point is moved by
/// `rounding`. An edge of the hull lacks an apex on its outer side.
fn share_a_side(ends: [Point2<f64>; 2], apexes: [Option<Point2<f64>>; 2], rounding: f64) -> bool {
    let mut angles = 0.0;
    let mut doubt = 0.0;
    for apex in apexes.into_iter().flatten() {
        let [[ax, ay], [bx, by]] = ends.map(|end| [end.x - apex.x, end.y - apex.y]);
        angles += libm::atan2((ax * by - ay * bx).abs(), ax * bx + ay * by);
        doubt += rounding / libm::hypot(ax, ay) + rounding / libm::hypot(bx, by);
    }
    angles < PI - doubt.min(MOST_DOUBT)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::Job;
    use crate::geometry::StudyRegion;
    use crate::pattern::Pattern;
    use crate::testing::{cuboid, scatter};

    /// Whether some disc through two points holds no other. Its centre lies t along their bisector.
    fn has_empty_disc(a: Vertex, b: Vertex, others: &[Vertex]) -> bool {
        let mut range = [f64::NEG_INFINITY, f64::INFINITY];
        for &c in others.iter().filter(|&&c| c != a && c != b) {
            let side = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
            let t = ((c[0] - a[0]) * (c[0] - b[0]) + (c[1] - a[1]) * (c[1] - b[1])) / side;
            range =
                if side > 0.0 { [range[0], range[1].min(t)] } else { [range[0].max(t), range[1]] };
        }
        range[0] < range[1]
    }

    #[test]
    fn edges_are_the_pairs_with_an_empty_disc_in_the_plane_and_on_the_torus() {
        let region = StudyRegion::new(cuboid(&[3.0, 1.2]), None);
        for (seed, count) in (0..).zip([0, 1, 2, 3, 7, 60]) {
            let pattern = Pattern::new(scatter(&region.window, count, seed), None);
            let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
            for (correction, copies) in [(Correction::None, 0), (Correction::Periodic, 2)] {
                let mut all = Vec::new();
                for i in -copies..=copies {
                    for j in -copies..=copies {
                        let shifted =
                            |[x, y, _]: [f64; 3]| [x + 3.0 * f64::from(i), y + 1.2 * f64::from(j)];
                        all.extend(pattern.points().iter().map(shifted));
                    }
                }
                let mut plain = BTreeSet::new();
                for (first, [x, y, _]) in pattern.points().iter().enumerate() {
                    for (image, &other) in all.iter().enumerate() {
                        if first < image % count && has_empty_disc([x, y], other, &all) {
                            plain.insert([first as u32, (image % count) as u32]);
                        }
                    }
                }
                let edges = delaunay_edges(&context, correction).unwrap();
                let fast: BTreeSet<_> =
                    edges.into_iter().map(|[a, b]| [a.min(b), a.max(b)]).collect();
                assert_eq!(fast, plain, "{count} {correction:?}");
            }
        }
    }
}
