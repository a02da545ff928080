//! Which subject is seen in which groups, and the two ways to deal their samples out anew.
//!
//! The design has a *slot* for each sample. A *deal* says whose curve each slot holds, by that
//! curve's own slot; after those numbers come the same curves with their signs flipped. A subject's
//! samples are always dealt together.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::base::{Job, Result};
use crate::simulate::Rng;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sample {
    pub subject: usize,
    pub group: usize,
}

/// The samples of each group.
pub fn members(samples: &[Sample], group_count: usize) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); group_count];
    for (number, sample) in samples.iter().enumerate() {
        members[sample.group].push(number);
    }
    members
}

/// What a test makes of its deals.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub statistic: f64,
    pub p_value: f64,
}

impl Verdict {
    pub const UNDEFINED: Self = Self { statistic: f64::NAN, p_value: f64::NAN };

    /// `next()` gives the statistic of one more deal of each kind. The p-value is that of the kind
    /// that is least in favour of a finding.
    pub(super) fn of<const KINDS: usize>(
        statistic: f64,
        count: usize,
        job: &Job,
        mut next: impl FnMut() -> [f64; KINDS],
    ) -> Result<Self> {
        // Deals that differ only in the order of their sums are ties.
        const ROUNDING: f64 = 1e-9;
        let mut extremes = [0; KINDS];
        for _ in 0..count {
            job.check()?;
            for (extreme, dealt) in extremes.iter_mut().zip(next()) {
                // A deal without a statistic counts against the finding.
                *extreme += usize::from(dealt.is_nan() || dealt >= statistic * (1.0 - ROUNDING));
            }
        }
        let extreme = extremes.into_iter().fold(0, usize::max);
        Ok(Self { statistic, p_value: (1 + extreme) as f64 / (1 + count) as f64 })
    }
}

pub struct Design {
    /// The number of the sample in each slot, and its group.
    pub samples: Vec<usize>,
    pub groups: Vec<usize>,
    /// The slots of each group, and of each subject.
    pub by_group: Vec<Vec<usize>>,
    pub by_subject: Vec<Range<usize>>,
    /// The subjects' first slots, by their numbers of slots.
    by_size: BTreeMap<usize, Vec<usize>>,
}

impl Design {
    /// For those of `all` the samples that are `used`.
    pub fn new(all: &[Sample], used: &[usize], group_count: usize) -> Self {
        let mut samples = used.to_vec();
        samples.sort_by_key(|&sample| all[sample]);
        let groups: Vec<usize> = samples.iter().map(|&sample| all[sample].group).collect();
        let mut by_group = vec![Vec::new(); group_count];
        for (slot, &group) in groups.iter().enumerate() {
            by_group[group].push(slot);
        }
        let mut by_subject = Vec::new();
        let mut by_size: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let mut start = 0;
        for own in samples.chunk_by(|&a, &b| all[a].subject == all[b].subject) {
            by_subject.push(start..start + own.len());
            by_size.entry(own.len()).or_default().push(start);
            start += own.len();
        }
        Self { samples, groups, by_group, by_subject, by_size }
    }

    pub fn has_repeated_subjects(&self) -> bool {
        self.by_subject.len() < self.samples.len()
    }

    /// The deal that was observed.
    pub fn observed(&self) -> Vec<usize> {
        (0..self.samples.len()).collect()
    }

    /// Shuffles a permutation further. Subjects with as many samples change places, and so do the
    /// samples of one subject.
    pub fn permute(&self, deal: &mut [usize], rng: &mut Rng) {
        for (&size, starts) in &self.by_size {
            // The shuffle of Fisher and Yates.
            for last in 1..starts.len() {
                let other = rng.random_range(0..=last as u32) as usize;
                for offset in 0..size {
                    deal.swap(starts[last] + offset, starts[other] + offset);
                }
            }
            if size > 1 {
                for &start in starts {
                    deal[start..start + size].shuffle(rng);
                }
            }
        }
    }

    /// Leaves each subject in its place, with a random sign.
    pub fn flip(&self, deal: &mut [usize], rng: &mut Rng) {
        for subjects in self.by_subject.chunks(u64::BITS as usize) {
            let signs: u64 = rng.random();
            for (bit, slots) in subjects.iter().enumerate() {
                let offset = (signs >> bit & 1) as usize * self.samples.len();
                for slot in slots.clone() {
                    deal[slot] = slot + offset;
                }
            }
        }
    }
}
