//! Tests whether groups of subjects have the same mean curve.
//!
//! Permuting the subjects is exact if the groups are alike in every way, but rejects too often if
//! one is noisier, as it is when a type is rarer there. The wild bootstrap allows for that: each
//! subject keeps its place and its noise, and its residual curve gets a random sign (Liu 1988).
//! Residuals may be taken from a group's own mean or from a common one, and in groups of five
//! either alone rejects 6% to 8% at 5%. So the p-value is the largest of the three.

use super::credits::NO_SPREAD;
use super::design::{Design, Sample, Verdict};
use super::shrinking::{GroupMean, Shrunk};
use super::statistic::MeanF;
use crate::base::{Job, Result};
use crate::simulate::Rng;

/// At some `places` where the curves vary. It deals the samples anew `count` times for each of the
/// three tests.
pub fn welch_test(
    curves: &Shrunk,
    places: &[usize],
    samples: &[Sample],
    count: usize,
    rng: &mut Rng,
    job: &Job,
) -> Result<Verdict> {
    let used = curves.samples();
    let design = Design::new(samples, &used, curves.groups.len());
    let centres: Vec<Centres> =
        places.iter().map(|&place| Centres::new(curves, &used, place)).collect();
    let about = |centre: fn(&Centres, usize) -> f64| {
        let residual = |slot: usize, place: usize| {
            let value = curves.value(design.samples[slot], places[place]);
            (value - centre(&centres[place], design.groups[slot])) / centres[place].spread
        };
        MeanF::new(&design, places.len(), residual, job.isa)
    };
    let mut about_common = about(|centres, _| centres.common)?;
    let mut about_own = about(|centres, group| centres.by_group[group])?;

    let mut permuted = design.observed();
    let mut flipped = design.observed();
    Verdict::of(about_common.of(&design.observed()), count, job, || {
        design.permute(&mut permuted, rng);
        design.flip(&mut flipped, rng);
        [about_common.of(&permuted), about_common.of(&flipped), about_own.of(&flipped)]
    })
}

/// The means at one distance, and the standard deviation of all samples there.
struct Centres {
    by_group: Vec<f64>,
    /// Each group weighs by the precision of its mean, as in Welch's F.
    common: f64,
    spread: f64,
}

impl Centres {
    fn new(curves: &Shrunk, all: &[usize], place: usize) -> Self {
        let overall = curves.mean(all, place);
        let spread = overall.standard_error * (all.len() as f64).sqrt();
        let mut by_group = Vec::new();
        let mut weighted_sum = 0.0;
        let mut total_weight = 0.0;
        for samples in &curves.groups {
            let GroupMean { mean, standard_error, .. } = curves.mean(samples, place);
            let weight = (standard_error / spread).max(NO_SPREAD).powi(-2);
            by_group.push(mean);
            weighted_sum += weight * mean;
            total_weight += weight;
        }
        Self { by_group, common: weighted_sum / total_weight, spread }
    }
}
