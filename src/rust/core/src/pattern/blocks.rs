//! Cuts any window into compact blocks of equal size.
//!
//! An even lattice of *dummy* points stands for the window. It is halved across its longest side,
//! and so is each half, until there are [`BLOCKS`] parts.

use super::Context;
use crate::base::{Result, memory};
use crate::geometry::{Cuboid, Point};

/// A power of two. With fewer, an error is too uncertain. With more, clusters straddle their borders.
pub const BLOCKS: usize = 16;

/// For n points there are this many dummies times the root of n. Their noise matters only for pairs
/// that cross a border, and at the default distances the share of those falls with that root.
const DUMMIES_BY_ROOT: usize = 70;

pub struct Blocks {
    /// Block by block, with an equal number in each.
    pub dummies: Vec<Point>,
    /// An axis and a coordinate on it. The halves of part k are the parts 2 k and 2 k + 1, and the
    /// whole window is part 1.
    cuts: [(usize, f64); BLOCKS],
}

impl Blocks {
    /// With dummies that suit a summary around this many `centres`.
    pub fn new(context: &Context, centres: usize) -> Result<Self> {
        let count = (DUMMIES_BY_ROOT * centres.isqrt().max(1)).next_multiple_of(BLOCKS);
        let sampler = context.region.window.sampler(&context.job)?;
        let dummies = memory::collect((0..count).map(|index| sampler.lattice_point(index, count)))?;
        let mut blocks = Self { dummies, cuts: [(0, 0.0); BLOCKS] };
        for part in 1..BLOCKS {
            let parts_in_level = 1 << part.ilog2();
            let len = count / parts_in_level;
            let own = &mut blocks.dummies[(part - parts_in_level) * len..][..len];
            blocks.cuts[part] = halve(own, context.dim());
        }
        Ok(blocks)
    }

    /// Their centres of mass.
    pub fn middles(&self) -> [Point; BLOCKS] {
        let each = self.dummies.len() / BLOCKS;
        std::array::from_fn(|block| {
            let own = &self.dummies[block * each..][..each];
            [0, 1, 2].map(|axis| own.iter().map(|point| point[axis]).sum::<f64>() / each as f64)
        })
    }

    /// Blocks are numbered from 0.
    pub fn holding(&self, point: Point) -> usize {
        let mut part = 1;
        while part < BLOCKS {
            let (axis, coordinate) = self.cuts[part];
            part = 2 * part + usize::from(point[axis] >= coordinate);
        }
        part - BLOCKS
    }
}

/// Puts the lower half of the `points` first, and tells the cut between the halves.
fn halve(points: &mut [Point], dim: usize) -> (usize, f64) {
    let sides = Cuboid::around(dim, points.iter().copied()).sides();
    let axis = (0..dim).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0);
    let (lower, middle, _) =
        points.select_nth_unstable_by(points.len() / 2, |a, b| a[axis].total_cmp(&b[axis]));
    let below = lower.iter().map(|point| point[axis]).fold(f64::MIN, f64::max);
    (axis, below.midpoint(middle[axis]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Job;
    use crate::pattern::Pattern;
    use crate::testing::{scatter, study_regions};

    #[test]
    fn blocks_have_equal_shares_of_any_window() {
        for region in study_regions() {
            let pattern = Pattern::new(scatter(&region.window, 160_000, 1), None);
            let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
            let blocks = Blocks::new(&context, 4000).unwrap();
            let mut counts = [0; BLOCKS];
            for point in pattern.points().iter() {
                counts[blocks.holding(point)] += 1;
            }
            assert!(counts.iter().all(|count| (9400..10_600).contains(count)), "{counts:?}");
        }
    }
}
