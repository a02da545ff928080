//! One curve for each sample, from those of its images.

use crate::base::{Result, memory};

/// A value that rests on this much weight, such as expected pairs, serves in full. It is the usual
/// rule for an expected count in a table.
pub(super) const AMPLE_WEIGHT: f64 = 5.0;

/// The median of fewer pairs of types could be the very one that has changed.
const FEWEST_FOR_MEDIAN: usize = 3;

pub struct ImageCurve<'a> {
    pub sample: usize,
    /// Increasing.
    pub r: &'a [f64],
    pub values: &'a [f64],
    pub weights: &'a [f64],
}

/// The weighted means of each sample's curves. Where a sample has no weight, its value is NaN.
pub struct Pooled {
    pub distances: usize,
    /// Whether each sample has a curve in the table, even if that has no values.
    pub is_listed: Vec<bool>,
    /// Both sample by sample.
    values: Vec<f64>,
    weights: Vec<f64>,
}

/// How a sample's median over the pairs of types is taken out of its values.
#[derive(Clone, Copy)]
pub enum Centring {
    Divide,
    Subtract,
}

impl Pooled {
    /// At the increasing distances `r`, of which there is at least one. A curve's other distances
    /// are passed over.
    pub fn new(curves: &[ImageCurve], r: &[f64], samples: usize) -> Result<Self> {
        let mut sums = memory::filled(samples * r.len(), 0.0)?;
        let mut weights = memory::filled(samples * r.len(), 0.0)?;
        let mut is_listed = vec![false; samples];
        for curve in curves {
            is_listed[curve.sample] = true;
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
        for (sum, weight) in sums.iter_mut().zip(&weights) {
            *sum /= weight;
        }
        Ok(Self { distances: r.len(), is_listed, values: sums, weights })
    }

    pub fn value(&self, sample: usize, place: usize) -> f64 {
        self.values[sample * self.distances + place]
    }

    pub fn weight(&self, sample: usize, place: usize) -> f64 {
        self.weights[sample * self.distances + place]
    }

    /// When one type gathers, the reference gains pairs, and the colocation of all other types
    /// falls. This takes out what the `pairs` have in common, for each sample and distance. Only
    /// values of ample weight enter the median, and without one the sample has no values there.
    pub fn centre(pairs: &mut [Self], centring: Centring) {
        let cells = pairs.first().map_or(0, |pair| pair.values.len());
        let mut ample = Vec::new();
        for cell in 0..cells {
            ample.clear();
            let with_weight = pairs.iter().filter(|pair| pair.weights[cell] >= AMPLE_WEIGHT);
            ample.extend(with_weight.map(|pair| pair.values[cell]));
            let median =
                if ample.len() >= FEWEST_FOR_MEDIAN { median(&mut ample) } else { f64::NAN };
            for pair in pairs.iter_mut() {
                let value = &mut pair.values[cell];
                match centring {
                    Centring::Divide => *value /= median,
                    Centring::Subtract => *value -= median,
                }
                if !value.is_finite() {
                    *value = f64::NAN;
                    pair.weights[cell] = 0.0;
                }
            }
        }
    }
}

fn median(values: &mut [f64]) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
