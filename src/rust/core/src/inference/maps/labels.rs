//! The labels of a colocation map's points, in many shuffles at once.

use std::ops::Range;

use rand::RngExt;

use crate::base::{Job, Result, memory};
use crate::pairs::Shuffle;
use crate::pattern::{Among, Census, Context, TypePair};
use crate::search::StripIndex;
use crate::simulate::stream;

/// So many shuffles share one sweep of the pairs.
pub(super) const LANES: usize = u32::BITS as usize;

/// Whether a point is of type i, and of type j, with a bit for each shuffle.
#[derive(Clone, Copy, Default)]
pub(super) struct Labels {
    is_i: u32,
    is_j: u32,
}

impl Labels {
    pub fn has_any(self) -> bool {
        self.is_i | self.is_j != 0
    }

    /// In which shuffles two points are a pair of the two types, in either order.
    #[inline(always)]
    pub fn pairs_with(self, other: Self) -> u32 {
        (self.is_i & other.is_j) | (self.is_j & other.is_i)
    }
}

/// The points whose labels are shuffled. Its lists are by slot.
pub(super) struct Reference {
    pub strips: StripIndex,
    /// In the first bit.
    pub observed: Vec<Labels>,
    /// Numbered from 0.
    compartments: Vec<u32>,
    shuffle: Shuffle,
    is_one_type: bool,
}

impl Reference {
    /// For pairs within `r`.
    pub fn new(context: &Context, types: TypePair, among: &Among, r: f64) -> Result<Self> {
        let pattern = context.pattern;
        let mut is_member = memory::filled(context.count(), false)?;
        for id in among.with(types).members(pattern) {
            is_member[id] = true;
        }
        let strips = StripIndex::new(context.points(), |id| is_member[id], r, &context.job)?;
        let ids = strips.ids().iter().map(|&id| id as usize);
        let observed = memory::collect(ids.clone().map(|id| Labels {
            is_i: pattern.is(types.centres, id).into(),
            is_j: pattern.is(types.neighbours, id).into(),
        }))?;

        let codes = pattern.compartments();
        let compartments =
            memory::collect(ids.map(|id| codes.map_or(0, |codes| codes[id] as u32 - 1)))?;
        let mut sizes = vec![0; compartments.iter().max().map_or(1, |&last| last as usize + 1)];
        for &compartment in &compartments {
            sizes[compartment as usize] += 1;
        }
        let shuffle = Shuffle::new(&Census::new(context)?, codes, &sizes, types);
        Ok(Self { strips, observed, compartments, shuffle, is_one_type: types.is_alike() })
    }

    /// The chance that two slots are a pair of the two types.
    #[inline]
    pub fn chance(&self, first: usize, second: usize) -> f64 {
        let [s, t] = [first, second].map(|slot| self.compartments[slot] as usize);
        let reverse = if self.is_one_type { 0.0 } else { self.shuffle.chance(t, s) };
        self.shuffle.chance(s, t) + reverse
    }

    /// The labels in up to [`LANES`] `shuffles`, each from its own stream. Each point in turn draws
    /// one of the labels that are left in its compartment.
    pub fn shuffled(&self, seed: u64, shuffles: Range<usize>, job: &Job) -> Result<Vec<Labels>> {
        let mut labels = memory::filled(self.strips.len(), Labels::default())?;
        for (lane, index) in shuffles.enumerate() {
            job.check()?;
            let mut rng = stream(seed, index);
            let mut left = self.shuffle.counts();
            for (labels, &compartment) in labels.iter_mut().zip(&self.compartments) {
                let [all, of_i, of_j] = &mut left[compartment as usize];
                // Type i has the first of the numbers, and another type j the last.
                let drawn = rng.random_range(0..*all);
                let is_i = drawn < *of_i;
                let is_j = if self.is_one_type { is_i } else { drawn >= *all - *of_j };
                labels.is_i |= u32::from(is_i) << lane;
                labels.is_j |= u32::from(is_j) << lane;
                *all -= 1;
                *of_i -= u32::from(is_i);
                *of_j -= u32::from(is_j);
            }
        }
        Ok(labels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::StudyRegion;
    use crate::pattern::{Pattern, Types};
    use crate::testing::{cuboid, scatter};

    #[test]
    fn shuffles_keep_each_compartments_labels_and_pair_points_by_their_chance() {
        let region = StudyRegion::new(cuboid(&[3.0, 2.0]), None);
        let types = [1, 2, 3, 4, 1, 1, 2, 3, 2, 1, 4];
        let compartments = [1, 1, 1, 2, 1, 3, 3, 3, 3, 4, 3];
        let pattern = Pattern::new(scatter(&region.window, 11, 1), Some(types[..].into()))
            .with_compartments(Some(compartments[..].into()));
        let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
        for neighbours in [Types::Only(1), Types::Only(2)] {
            let types = TypePair { centres: Types::Only(1), neighbours };
            let reference = Reference::new(&context, types, &Among::of(&[2, 3]), 1.0).unwrap();
            assert_eq!(reference.strips.len(), 9);
            let mut paired = [[0; 9]; 9];
            for first in (0..32_000).step_by(LANES) {
                let labels = reference.shuffled(1, first..first + LANES, &context.job).unwrap();
                let of_i: u32 = labels.iter().map(|labels| labels.is_i.count_ones()).sum();
                assert_eq!(of_i, 4 * 32);
                for (a, b) in (0..9).flat_map(|a| (0..a).map(move |b| (a, b))) {
                    paired[a][b] += labels[a].pairs_with(labels[b]).count_ones();
                }
            }
            for (a, b) in (0..9).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let share = f64::from(paired[a][b]) / 32_000.0;
                assert!((share - reference.chance(a, b)).abs() < 0.012);
            }
        }
    }
}
