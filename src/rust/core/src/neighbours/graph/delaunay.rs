//! The pairs of planar points whose Voronoi cells share a side.

use crate::base::{Remedy, Result, Work, memory};
use crate::neighbours::voronoi::Triangulation;
use crate::pattern::{Context, Correction};

/// Coincident points are joined to each other, and share their neighbours. Collinear points form a
/// path. An edge may be listed twice.
pub(super) fn delaunay_edges(context: &Context, correction: Correction) -> Result<Vec<[u32; 2]>> {
    let triangulation = Triangulation::new(context, correction, None)?;
    let members = |place: usize| triangulation.members(place);
    let mut joined = triangulation.neighbouring_places()?;
    for place in (0..triangulation.place_count()).filter(|&place| members(place).len() > 1) {
        memory::push(&mut joined, [place, place])?;
    }

    let count: f64 =
        joined.iter().map(|&[a, b]| members(a).len() as f64 * members(b).len() as f64).sum();
    context.job.check_limit_or(Work::Values, count, Remedy::Graph)?;
    let mut edges = memory::with_capacity(count as usize)?;
    for [a, b] in joined {
        for &first in members(a) {
            let others = members(b).iter().filter(|&&second| second != first);
            edges.extend(others.map(|&second| [first, second]));
        }
    }
    Ok(edges)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::Job;
    use crate::geometry::{StudyRegion, Vertex};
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
