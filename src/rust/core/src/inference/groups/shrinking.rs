//! The curves that are tested, in which sparse samples are shrunk.
//!
//! The groups' means, weighted by credit, are comparable. To test them, each value y is shrunk
//! to pivot + credit (y - pivot), where the pivot is the mean of the images that lack full credit.
//! That is the influence function of such a mean, with the error of its threshold, just as
//! winsorised values are of a trimmed mean (Yuen 1974). If all credits are full, nothing changes.

use super::credits::{AtDistance, NO_SPREAD, Weighing};
use super::pooling::Pooled;
use crate::base::{Result, memory, ratio};

/// One pair of types, at each distance.
pub struct Shrunk<'a> {
    pub(super) pooled: &'a Pooled,
    /// The samples of each group.
    pub groups: Vec<Vec<usize>>,
    by_distance: Vec<AtDistance>,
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
    pub fn new(
        pooled: &'a Pooled,
        mut groups: Vec<Vec<usize>>,
        weighing: Weighing,
    ) -> Result<Self> {
        for samples in &mut groups {
            samples.retain(|&sample| pooled.image_count(sample) > 0);
        }
        // A typical sample's images share the ample weight between them.
        let samples = groups.concat();
        let parts: f64 = samples.iter().map(|&k| 1.0 / pooled.image_count(k) as f64).sum();
        let weighing =
            Weighing { ample: weighing.ample * parts / samples.len() as f64, ..weighing };
        let mut by_distance = memory::with_capacity(pooled.distances)?;
        for place in 0..pooled.distances {
            by_distance.push(AtDistance::new(pooled, &groups, place, weighing)?);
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
        let AtDistance { own, shares, explained, pivot, .. } = &self.by_distance[place];
        shares[sample] * own[sample] + (1.0 - shares[sample]) * pivot - explained[sample]
    }

    /// How far the shrunk values of a sample's images lie from their mean, which is its own.
    pub(super) fn image_departures(
        &self,
        sample: usize,
        place: usize,
    ) -> impl Iterator<Item = f64> {
        let AtDistance { credits, thresholds, own, shares, pivot, .. } = &self.by_distance[place];
        let scale = shares[sample] / credits[sample].max(f64::MIN_POSITIVE);
        self.pooled.readings(sample, place).map(move |image| {
            let credit = (image.weight / thresholds[sample]).min(1.0);
            scale * credit * (image.value - pivot) - shares[sample] * (own[sample] - pivot)
        })
    }

    /// Takes off each sample's value at a place what covariates have `explained` of it.
    pub(super) fn take_off(&mut self, place: usize, explained: impl Iterator<Item = (usize, f64)>) {
        for (sample, part) in explained {
            self.by_distance[place].explained[sample] = part;
        }
    }

    pub fn mean(&self, samples: &[usize], place: usize) -> GroupMean {
        let size = samples.len() as f64;
        let mean = samples.iter().map(|&sample| self.value(sample, place)).sum::<f64>() / size;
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

    pub(super) fn fullness(&self, place: usize) -> f64 {
        self.by_distance[place].fullness
    }

    /// The places of the distances whose fullness is at least half of the highest. At the others
    /// the values are mostly noise, and would drown the rest.
    pub fn usual_places(&self) -> Vec<usize> {
        let most = self.by_distance.iter().map(|at| at.fullness).fold(0.0, f64::max);
        let is_usual = |credit: f64| credit > 0.0 && 2.0 * credit >= most;
        (0..self.by_distance.len()).filter(|&k| is_usual(self.by_distance[k].fullness)).collect()
    }

    /// Those of them at which every group has the credit of two samples.
    pub fn testable_places(&self) -> Vec<usize> {
        let fewest = self.groups.iter().map(Vec::len).min().unwrap_or(0) as f64;
        let mut places = self.usual_places();
        places.retain(|&place| fewest * self.by_distance[place].fullness >= 2.0 - NO_SPREAD);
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
        for sample in 0..self.pooled.sample_count() {
            let mut departures = 0.0;
            let mut credits = 0.0;
            let mut weights = 0.0;
            for (&place, mean) in places.iter().zip(&means) {
                let credit = self.by_distance[place].credits[sample];
                if credit > 0.0 {
                    departures += credit * (self.by_distance[place].own[sample] - mean);
                    credits += credit;
                    let readings = self.pooled.readings(sample, place);
                    weights += readings.map(|own| own.weight).sum::<f64>() / places.len() as f64;
                }
            }
            averages.push([level + ratio(departures, credits), weights]);
        }
        averages
    }

    /// A value for each sample, such that a group's plain mean of them is that of its mean curve at
    /// the `places`. One that lacks credit is drawn towards that mean, and one without any has NaN.
    pub fn balanced_averages(&self, groups: &[Vec<usize>], places: &[usize]) -> Vec<f64> {
        let mut averages = vec![f64::NAN; self.pooled.sample_count()];
        for samples in groups {
            let mut level = 0.0;
            let mut departures = vec![0.0; samples.len()];
            for &place in places {
                let AtDistance { credits, own, explained, .. } = &self.by_distance[place];
                let mean = self.mean(samples, place).mean;
                let unadjusted = mean
                    + samples.iter().map(|&k| explained[k]).sum::<f64>() / samples.len() as f64;
                level += mean;
                for (departure, &k) in departures.iter_mut().zip(samples) {
                    *departure += credits[k] * (own[k] - unadjusted) - explained[k];
                }
            }
            let valued =
                || samples.iter().zip(&departures).filter(|(k, _)| self.has_value(**k, places));
            let offset =
                valued().map(|(_, departure)| departure).sum::<f64>() / valued().count() as f64;
            for (&sample, departure) in valued() {
                averages[sample] = (level + departure - offset) / places.len() as f64;
            }
        }
        averages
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
        Shrunk::new(
            pooled,
            vec![vec![0, 1, 2, 3], vec![4, 5, 6, 7]],
            Weighing { ample: 5.0, are_multiples: true, light_share: 0.0 },
        )
        .unwrap()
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
