//! Tests whether groups of subjects have the same mean curve.
//!
//! Permuting the subjects is exact if the groups are alike in every way, but rejects too often if
//! one is noisier, as it is when a type is rarer there. The wild bootstrap allows for that: each
//! subject keeps its place and its noise, and its residual curve gets a random sign (Liu 1988).
//! Residuals may be taken from a group's own mean or from a common one, and in groups of five either
//! alone rejects 6% to 8% at 5%. So the p-value is the largest of the three.

use super::design::{Design, Sample};
use super::pooling::{GroupMean, Pooled};
use super::statistic::MeanF;
use crate::base::{Job, Result};
use crate::simulate::Rng;

/// Deals that differ only in the order of their sums are ties.
const ROUNDING: f64 = 1e-9;

/// Values whose spread is below this share of their mean differ by rounding alone.
const NO_SPREAD: f64 = 1e-12;

pub struct Comparison {
    /// Which samples took part. There are none if some group has too few at every distance.
    pub samples: Vec<usize>,
    /// Undefined without samples, and if all have one curve.
    pub statistic: f64,
    pub p_value: f64,
}

/// Deals the samples anew `count` times for each of the three tests.
pub fn compare(
    pooled: &Pooled,
    samples: &[Sample],
    group_count: usize,
    count: usize,
    rng: &mut Rng,
    job: &Job,
) -> Result<Comparison> {
    let groups = members(samples, group_count);
    let mut places = well_attended(pooled, &groups);
    let is_used = |sample: usize| places.iter().any(|&place| !pooled.curve(sample)[place].is_nan());
    let used: Vec<usize> = (0..samples.len()).filter(|&sample| is_used(sample)).collect();
    places.retain(|&place| {
        let GroupMean { mean, standard_error, .. } = pooled.mean(&used, place);
        standard_error > NO_SPREAD * mean.abs()
    });
    if places.is_empty() {
        return Ok(Comparison { samples: used, statistic: f64::NAN, p_value: f64::NAN });
    }

    let design = Design::new(samples, &used, group_count);
    let centres: Vec<Centres> =
        places.iter().map(|&place| Centres::new(pooled, &used, &groups, place)).collect();
    let about = |centre: fn(&Centres, usize) -> f64| {
        let residual = |slot: usize, place: usize| {
            let value = pooled.curve(design.samples[slot])[places[place]];
            (value - centre(&centres[place], design.groups[slot])) / centres[place].spread
        };
        MeanF::new(&design, places.len(), residual, job.isa)
    };
    let mut about_common = about(|centres, _| centres.common)?;
    let mut about_own = about(|centres, group| centres.by_group[group])?;

    let statistic = about_common.of(&design.observed());
    // A deal that leaves no distance counts against the finding.
    let as_extreme = |f: f64| usize::from(f.is_nan() || f >= statistic * (1.0 - ROUNDING));
    let mut permuted = design.observed();
    let mut flipped = design.observed();
    let mut extremes = [0; 3];
    for _ in 0..count {
        job.check()?;
        design.permute(&mut permuted, rng);
        design.flip(&mut flipped, rng);
        extremes[0] += as_extreme(about_common.of(&permuted));
        extremes[1] += as_extreme(about_common.of(&flipped));
        extremes[2] += as_extreme(about_own.of(&flipped));
    }
    let extreme = extremes.into_iter().fold(0, usize::max);
    Ok(Comparison { samples: used, statistic, p_value: (1 + extreme) as f64 / (1 + count) as f64 })
}

/// The means at one distance, and the standard deviation of all samples there.
struct Centres {
    by_group: Vec<f64>,
    /// Each group weighs by the precision of its mean, as in Welch's F.
    common: f64,
    spread: f64,
}

impl Centres {
    fn new(pooled: &Pooled, all: &[usize], groups: &[Vec<usize>], place: usize) -> Self {
        let overall = pooled.mean(all, place);
        let spread = overall.standard_error * (overall.count as f64).sqrt();
        let mut by_group = Vec::new();
        let mut weighted_sum = 0.0;
        let mut total_weight = 0.0;
        for samples in groups {
            let GroupMean { mean, standard_error, .. } = pooled.mean(samples, place);
            let weight = (standard_error / spread).max(NO_SPREAD).powi(-2);
            by_group.push(mean);
            weighted_sum += weight * mean;
            total_weight += weight;
        }
        Self { by_group, common: weighted_sum / total_weight, spread }
    }
}

/// The samples of each group.
pub fn members(samples: &[Sample], group_count: usize) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); group_count];
    for (number, sample) in samples.iter().enumerate() {
        members[sample.group].push(number);
    }
    members
}

/// The places of the distances at which every group has two samples, and half of the most that it
/// has anywhere. The t of two or three samples is often huge, and would drown that of the others.
fn well_attended(pooled: &Pooled, groups: &[Vec<usize>]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..pooled.distances).collect();
    for samples in groups {
        let counts: Vec<usize> =
            (0..pooled.distances).map(|place| pooled.mean(samples, place).count).collect();
        let most = counts.iter().copied().max().unwrap_or(0);
        places.retain(|&place| counts[place] >= most.div_ceil(2).max(2));
    }
    places
}
