//! One curve for each sample, from those of its images.

use crate::base::{Result, memory, ratio};

/// A value that rests on less weight, such as expected pairs, is too noisy and too skewed to serve.
/// It is the usual rule for an expected count in a table.
const LEAST_WEIGHT: f64 = 5.0;

pub struct ImageCurve<'a> {
    pub sample: usize,
    /// Increasing.
    pub r: &'a [f64],
    pub values: &'a [f64],
    pub weights: &'a [f64],
}

/// The weighted means of each sample's curves. NaN marks a distance at which a sample is absent.
pub struct Pooled {
    pub distances: usize,
    /// Sample by sample.
    values: Vec<f64>,
}

/// Of the samples that are present at one distance.
pub struct GroupMean {
    pub count: usize,
    pub mean: f64,
    pub standard_error: f64,
}

impl Pooled {
    /// At the increasing distances `r`, of which there is at least one. A curve's other distances
    /// are passed over.
    pub fn new(curves: &[ImageCurve], r: &[f64], samples: usize) -> Result<Self> {
        let mut sums = memory::filled(samples * r.len(), 0.0)?;
        let mut weights = memory::filled(samples * r.len(), 0.0)?;
        for curve in curves {
            let mut place = 0;
            for (row, &distance) in curve.r.iter().enumerate() {
                while place + 1 < r.len() && r[place] < distance {
                    place += 1;
                }
                let value = curve.values[row];
                let weight = curve.weights[row];
                if r[place] == distance && value.is_finite() && weight > 0.0 {
                    sums[curve.sample * r.len() + place] += weight * value;
                    weights[curve.sample * r.len() + place] += weight;
                }
            }
        }
        for (sum, weight) in sums.iter_mut().zip(weights) {
            *sum = if weight >= LEAST_WEIGHT { *sum / weight } else { f64::NAN };
        }
        Ok(Self { distances: r.len(), values: sums })
    }

    pub fn curve(&self, sample: usize) -> &[f64] {
        &self.values[sample * self.distances..][..self.distances]
    }

    /// The samples that are present at any distance.
    pub fn present(&self) -> Vec<usize> {
        let samples = 0..self.values.len() / self.distances;
        samples.filter(|&sample| self.curve(sample).iter().any(|value| !value.is_nan())).collect()
    }

    /// The mean of some samples at the distance in this `place`.
    pub fn mean(&self, samples: &[usize], place: usize) -> GroupMean {
        let all = samples.iter().map(|&sample| self.curve(sample)[place]);
        let values = all.filter(|value| !value.is_nan());
        let count = values.clone().count() as f64;
        let mean = ratio(values.clone().sum(), count);
        let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
        let standard_error = ratio(squares, count * (count - 1.0)).sqrt();
        GroupMean { count: count as usize, mean, standard_error }
    }

    /// One number for each sample: its mean over the distances that at least half of them have.
    ///
    /// A sparse sample lacks the smallest, where most curves are highest. So that it does not look
    /// low for that, it is compared with the mean curve at those that it has.
    pub fn averages(&self) -> Vec<f64> {
        let present = self.present();
        let mut usual = Vec::new();
        for place in 0..self.distances {
            let GroupMean { count, mean, .. } = self.mean(&present, place);
            if count > 0 && 2 * count >= present.len() {
                usual.push((place, mean));
            }
        }
        let level = ratio(usual.iter().map(|&(_, mean)| mean).sum(), usual.len() as f64);
        let mut averages = Vec::new();
        for curve in self.values.chunks(self.distances) {
            let all = usual.iter().map(|&(place, mean)| curve[place] - mean);
            let departures = all.filter(|departure| !departure.is_nan());
            averages.push(level + ratio(departures.clone().sum(), departures.count() as f64));
        }
        averages
    }
}
