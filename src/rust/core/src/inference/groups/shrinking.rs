//! Gives sparse samples less say, by the same share in every group.
//!
//! A value that rests on few pairs is noisy and skewed. But leaving it out is no cure: in tissue
//! the subjects with few cells of a type have its highest colocation, so the mean would fall in
//! whichever group has fewer cells. Instead each sample gets a *credit*, its weight over a
//! threshold and at most 1. The poorest group has the usual threshold. Every other has the one that
//! gives it the same mean credit, which is about what it would have if it were thinned to be as
//! poor.
//!
//! The groups' means, weighted by credit, are then comparable. To test them, each value y is shrunk
//! to pivot + credit (y - pivot), where the pivot is the mean of the samples that lack full credit.
//! That is the influence function of such a mean, with the error of its threshold, just as
//! winsorised values are of a trimmed mean (Yuen 1974). If all weights are ample, nothing changes.

use super::pooling::{AMPLE_WEIGHT, Pooled};
use crate::base::{Result, memory, ratio};

/// A standard deviation below this share of the mean is rounding error.
pub(super) const NO_SPREAD: f64 = 1e-12;

/// One pair of types, at each distance.
pub struct Shrunk<'a> {
    pooled: &'a Pooled,
    /// The samples of each group.
    pub groups: Vec<Vec<usize>>,
    by_distance: Vec<AtDistance>,
}

struct AtDistance {
    /// By sample.
    credits: Vec<f64>,
    /// Each credit over the mean of its group's.
    shares: Vec<f64>,
    /// That of the poorest group. Unless it is 0, every group has it.
    mean_credit: f64,
    pivot: f64,
}

pub struct GroupMean {
    /// Of the samples that have a value.
    pub count: usize,
    /// The sum of their credits.
    pub credit: f64,
    pub mean: f64,
    pub standard_error: f64,
}

impl<'a> Shrunk<'a> {
    /// If the values are `multiples` of an expected count, those far below 1 need more weight.
    pub fn new(
        pooled: &'a Pooled,
        mut groups: Vec<Vec<usize>>,
        are_multiples: bool,
    ) -> Result<Self> {
        for samples in &mut groups {
            samples.retain(|&sample| pooled.is_listed[sample]);
        }
        let mut by_distance = memory::with_capacity(pooled.distances)?;
        for place in 0..pooled.distances {
            by_distance.push(AtDistance::new(pooled, &groups, place, are_multiples)?);
        }
        Ok(Self { pooled, groups, by_distance })
    }

    pub fn samples(&self) -> Vec<usize> {
        let mut samples = self.groups.concat();
        samples.sort_unstable();
        samples
    }

    /// The shrunk value, scaled so that a group's mean of these is its mean weighted by credit.
    pub fn value(&self, sample: usize, place: usize) -> f64 {
        let AtDistance { shares, pivot, .. } = &self.by_distance[place];
        self.weighted(sample, place) + (1.0 - shares[sample]) * pivot
    }

    fn weighted(&self, sample: usize, place: usize) -> f64 {
        let share = self.by_distance[place].shares[sample];
        if share > 0.0 { share * self.pooled.value(sample, place) } else { 0.0 }
    }

    /// Of the `samples` of one or more whole groups.
    pub fn mean(&self, samples: &[usize], place: usize) -> GroupMean {
        let size = samples.len() as f64;
        let sum: f64 = samples.iter().map(|&sample| self.weighted(sample, place)).sum();
        let mean = sum / size;
        let squares: f64 = samples.iter().map(|&k| (self.value(k, place) - mean).powi(2)).sum();
        let count = samples.iter().filter(|&&sample| self.has_value(sample, &[place])).count();
        let variance = if count > 1 { squares / (size * (size - 1.0)) } else { f64::NAN };
        let credit = samples.iter().map(|&sample| self.by_distance[place].credits[sample]).sum();
        let mean = if count > 0 { mean } else { f64::NAN };
        GroupMean { count, credit, mean, standard_error: variance.sqrt() }
    }

    pub fn has_value(&self, sample: usize, places: &[usize]) -> bool {
        places.iter().any(|&place| self.by_distance[place].credits[sample] > 0.0)
    }

    /// The places of the distances whose mean credit is at least half of the highest. At the others
    /// the values are mostly noise, and would drown the rest.
    pub fn usual_places(&self) -> Vec<usize> {
        let most = self.by_distance.iter().map(|at| at.mean_credit).fold(0.0, f64::max);
        let is_usual = |credit: f64| credit > 0.0 && 2.0 * credit >= most;
        (0..self.by_distance.len()).filter(|&k| is_usual(self.by_distance[k].mean_credit)).collect()
    }

    /// Those of them at which every group has the credit of two samples.
    pub fn testable_places(&self) -> Vec<usize> {
        let fewest = self.groups.iter().map(Vec::len).min().unwrap_or(0) as f64;
        let mut places = self.usual_places();
        places.retain(|&place| fewest * self.by_distance[place].mean_credit >= 2.0 - NO_SPREAD);
        places
    }

    /// Those of the `places` at which the samples differ.
    pub fn varying(&self, places: &[usize]) -> Vec<usize> {
        let samples = self.samples();
        let varies = |&place: &usize| {
            let GroupMean { mean, standard_error, .. } = self.mean(&samples, place);
            standard_error > NO_SPREAD * mean.abs()
        };
        places.iter().copied().filter(varies).collect()
    }

    /// Each sample's own mean over the usual distances, which is not shrunk, and its mean weight.
    ///
    /// A sparse sample lacks the smallest distances, where most curves are highest. So that it does
    /// not look low for that, its departure from the mean curve is taken where it has credit.
    pub fn averages(&self) -> Vec<[f64; 2]> {
        let places = self.usual_places();
        let samples = self.samples();
        let means: Vec<f64> = places.iter().map(|&place| self.mean(&samples, place).mean).collect();
        let level = ratio(means.iter().sum(), places.len() as f64);
        let mut averages = Vec::new();
        for sample in 0..self.pooled.is_listed.len() {
            let mut departures = 0.0;
            let mut credits = 0.0;
            let mut weights = 0.0;
            for (&place, mean) in places.iter().zip(&means) {
                let credit = self.by_distance[place].credits[sample];
                if credit > 0.0 {
                    departures += credit * (self.pooled.value(sample, place) - mean);
                    credits += credit;
                    weights += self.pooled.weight(sample, place) / places.len() as f64;
                }
            }
            averages.push([level + ratio(departures, credits), weights]);
        }
        averages
    }
}

impl AtDistance {
    fn new(
        pooled: &Pooled,
        groups: &[Vec<usize>],
        place: usize,
        are_multiples: bool,
    ) -> Result<Self> {
        let weight = |sample: usize| pooled.weight(sample, place);
        let with_weight =
            || groups.iter().flatten().copied().filter(|&sample| weight(sample) > 0.0);
        let weighted_mean = |credit: &dyn Fn(usize) -> f64, prior: f64, prior_credit: f64| {
            let sum: f64 = with_weight().map(|k| credit(k) * pooled.value(k, place)).sum();
            let total: f64 = with_weight().map(credit).sum();
            ratio(sum + prior_credit * prior, total + prior_credit)
        };
        let overall = weighted_mean(&|sample| (weight(sample) / AMPLE_WEIGHT).min(1.0), 0.0, 0.0);
        // Types that avoid each other have fewer pairs than are expected, and those are what
        // counts.
        let is_scarce = are_multiples && overall > 0.0 && overall < 1.0;
        let ample = if is_scarce { AMPLE_WEIGHT / overall } else { AMPLE_WEIGHT };

        let credit_at = |samples: &[usize], threshold: f64| {
            let total: f64 = samples.iter().map(|&k| (weight(k) / threshold).min(1.0)).sum();
            total / samples.len().max(1) as f64
        };
        let mean_credit =
            groups.iter().map(|samples| credit_at(samples, ample)).fold(1.0, f64::min);
        let mut credits = memory::filled(pooled.is_listed.len(), 0.0)?;
        let mut shares = credits.clone();
        for samples in groups {
            let mut threshold = ample;
            if credit_at(samples, ample) > mean_credit && mean_credit > 0.0 {
                let weights = samples.iter().map(|&sample| weight(sample)).collect();
                threshold = threshold_for(weights, mean_credit * samples.len() as f64);
            }
            let own_mean = credit_at(samples, threshold);
            for &sample in samples.iter().filter(|&&sample| weight(sample) > 0.0) {
                credits[sample] = (weight(sample) / threshold).min(1.0);
                shares[sample] = credits[sample] / own_mean;
            }
        }
        // The overall mean counts as one more sample, in case those without full credit are few.
        let partial = |sample: usize| if credits[sample] < 1.0 { credits[sample] } else { 0.0 };
        let pivot = weighted_mean(&partial, overall, 1.0);
        Ok(Self { credits, shares, mean_credit, pivot })
    }
}

/// The threshold at which the credits of these `weights` add up to a `total`, which is less than
/// the number of positive ones. The largest get full credit, until the next would not reach it.
fn threshold_for(mut weights: Vec<f64>, total: f64) -> f64 {
    weights.sort_unstable_by(f64::total_cmp);
    let mut left = total;
    loop {
        let threshold = weights.iter().sum::<f64>() / left;
        if left <= 1.0 || weights.pop().is_none_or(|largest| largest <= threshold) {
            return threshold;
        }
        left -= 1.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inference::groups::ImageCurve;

    const VALUES: [f64; 8] = [9.0, 4.0, 2.0, 1.5, 9.0, 4.0, 2.0, 1.5];

    fn pooled(weights: &[f64; 8]) -> Pooled {
        let curve = |sample: usize| ImageCurve {
            sample,
            r: &[1.0],
            values: &VALUES[sample..=sample],
            weights: &weights[sample..=sample],
        };
        Pooled::new(&(0..8).map(curve).collect::<Vec<_>>(), &[1.0], 8).unwrap()
    }

    fn halves(pooled: &Pooled) -> Shrunk<'_> {
        Shrunk::new(pooled, vec![vec![0, 1, 2, 3], vec![4, 5, 6, 7]], true).unwrap()
    }

    #[test]
    fn ample_weights_change_nothing() {
        let pooled = pooled(&[5.0, 8.0, 70.0, 900.0, 6.0, 6.0, 6.0, 6.0]);
        let shrunk = halves(&pooled);
        assert!((0..8).map(|sample| shrunk.value(sample, 0)).eq(VALUES));
    }

    #[test]
    fn a_thinned_copy_of_a_group_has_its_mean() {
        let pooled = pooled(&[16.0, 40.0, 160.0, 800.0, 1.0, 2.5, 10.0, 50.0]);
        let shrunk = halves(&pooled);
        // The poorer group's credits are 0.2, 0.5, 1 and 1.
        let mean = (0.2 * 9.0 + 0.5 * 4.0 + 2.0 + 1.5) / 2.7;
        for samples in &shrunk.groups {
            assert!((shrunk.mean(samples, 0).mean - mean).abs() < 1e-12);
        }
    }
}
