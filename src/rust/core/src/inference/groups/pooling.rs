//! The curves of one pair of types, image by image, at the distances that are wanted.

use crate::base::{Result, memory};

pub struct ImageCurve<'a> {
    pub sample: usize,
    /// Increasing.
    pub r: &'a [f64],
    pub values: &'a [f64],
    pub weights: &'a [f64],
}

/// One image at one distance. Without a value, it has no weight.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub value: f64,
    pub weight: f64,
}

pub struct Pooled {
    pub distances: usize,
    /// The images of each sample that have a curve in the table, even if that has no values.
    images: Vec<Vec<usize>>,
    /// Image by image.
    readings: Vec<Reading>,
}

impl Pooled {
    /// At the increasing distances `r`, of which there is at least one. A curve's other distances
    /// are passed over.
    pub fn new(curves: &[ImageCurve], r: &[f64], samples: usize) -> Result<Self> {
        let absent = Reading { value: 0.0, weight: 0.0 };
        let mut readings = memory::filled(curves.len() * r.len(), absent)?;
        let mut images = vec![Vec::new(); samples];
        for (image, curve) in curves.iter().enumerate() {
            images[curve.sample].push(image);
            let mut place = 0;
            for (row, &distance) in curve.r.iter().enumerate() {
                while place + 1 < r.len() && r[place] < distance {
                    place += 1;
                }
                let reading = Reading { value: curve.values[row], weight: curve.weights[row] };
                if r[place] == distance && reading.value.is_finite() && reading.weight > 0.0 {
                    readings[image * r.len() + place] = reading;
                }
            }
        }
        Ok(Self { distances: r.len(), images, readings })
    }

    pub fn sample_count(&self) -> usize {
        self.images.len()
    }

    pub(super) fn image_count(&self, sample: usize) -> usize {
        self.images[sample].len()
    }

    pub(super) fn readings(&self, sample: usize, place: usize) -> impl Iterator<Item = Reading> {
        self.images[sample].iter().map(move |image| self.readings[image * self.distances + place])
    }

    /// The mean of a `term` over a sample's images, which all count alike. Weights would favour the
    /// images that are rich in a type, and the more so the more images there are to choose from.
    pub(super) fn mean(&self, sample: usize, place: usize, term: impl Fn(Reading) -> f64) -> f64 {
        self.readings(sample, place).map(term).sum::<f64>() / self.image_count(sample) as f64
    }
}
