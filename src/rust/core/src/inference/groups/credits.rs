//! Gives sparse images less say, by the same share in every group.
//!
//! A value that rests on few pairs is noisy and skewed. But leaving it out is no cure: in tissue
//! the images with few cells of a type have its highest colocation, so the mean would fall in
//! whichever group has fewer cells. Instead each image gets a *credit*, its weight over a threshold
//! and at most 1. The poorest group has the usual threshold. Every other has the one that gives it
//! the same mean credit, which is about what it would have if it were thinned to be as poor.
//!
//! A sample has the mean of its images' credits, and their values' mean weighted by credit. So all
//! that follows is made of plain means over images, and does not depend on how many a sample has.

use super::pooling::{Pooled, Reading};
use crate::base::{Result, add_to, cumulate_in_place, memory, ratio};

/// A standard deviation below this share of the mean is rounding error.
pub(super) const NO_SPREAD: f64 = 1e-12;

/// What the weights of a summary mean.
#[derive(Clone, Copy)]
pub struct Weighing {
    /// A sample with this much weight in all its images serves in full.
    pub ample: f64,
    /// Whether the values are multiples of their weights, which are expected counts. Those far
    /// below 1 then need more weight.
    pub are_multiples: bool,
    /// At least this share of the images lacks full credit, since the lightest are the noisiest
    /// even where all have ample weight.
    pub light_share: f64,
}

pub(super) struct AtDistance {
    /// By sample.
    pub credits: Vec<f64>,
    /// The weight at which an image of each has full credit.
    pub thresholds: Vec<f64>,
    /// Not shrunk, and 0 without credit.
    pub own: Vec<f64>,
    /// Each credit over the mean of its group's.
    pub shares: Vec<f64>,
    /// What is taken off each shrunk value to allow for covariates.
    pub explained: Vec<f64>,
    /// The mean credit of the poorest group, if the threshold is only the ample weight.
    pub fullness: f64,
    pub pivot: f64,
}

impl AtDistance {
    pub fn new(
        pooled: &Pooled,
        groups: &[Vec<usize>],
        place: usize,
        weighing: Weighing,
    ) -> Result<Self> {
        // The sums over some samples of their credits, and of their credits times their values.
        let sums = |samples: &[usize], credit: &dyn Fn(Reading) -> f64| {
            samples.iter().fold([0.0; 2], |[credits, values], &sample| {
                let weighted = pooled.mean(sample, place, |own| credit(own) * own.value);
                [credits + pooled.mean(sample, place, credit), values + weighted]
            })
        };
        let credit_at = |threshold: f64| move |own: Reading| (own.weight / threshold).min(1.0);
        let [credits, values] = sums(&groups.concat(), &credit_at(weighing.ample));
        let overall = ratio(values, credits);
        // Types that avoid each other have fewer pairs than are expected, and those are what
        // counts.
        let is_scarce = weighing.are_multiples && overall > 0.0 && overall < 1.0;
        let ample = if is_scarce { weighing.ample / overall } else { weighing.ample };

        let mean_credit_at = |samples: &[usize], threshold: f64| {
            sums(samples, &credit_at(threshold))[0] / samples.len().max(1) as f64
        };
        let least_credit = |threshold: f64| {
            groups.iter().map(|own| mean_credit_at(own, threshold)).fold(1.0, f64::min)
        };
        let fullness = least_credit(ample);
        let light =
            |samples: &Vec<usize>| weight_quantile(pooled, samples, place, weighing.light_share);
        let ample = ample.max(groups.iter().map(light).fold(f64::INFINITY, f64::min));
        let mean_credit = least_credit(ample);
        let zeros = memory::filled(pooled.sample_count(), 0.0)?;
        let [mut credits, mut thresholds, mut own, mut shares] = [(); 4].map(|()| zeros.clone());
        // For the pivot, the overall mean counts as one sample, in case few lack full credit.
        let mut partial = [1.0, overall];
        for samples in groups {
            let mut threshold = ample;
            if mean_credit_at(samples, ample) > mean_credit && mean_credit > 0.0 {
                threshold = threshold_for(pooled, samples, place, mean_credit);
            }
            let credit = credit_at(threshold);
            let group_credit = mean_credit_at(samples, threshold);
            for &sample in samples {
                thresholds[sample] = threshold;
                let [total, weighted] = sums(&[sample], &credit);
                if total > 0.0 {
                    credits[sample] = total;
                    own[sample] = weighted / total;
                    shares[sample] = total / group_credit;
                }
            }
            let if_partial = |own: Reading| if own.weight < threshold { credit(own) } else { 0.0 };
            add_to(&mut partial, &sums(samples, &if_partial));
        }
        let pivot = partial[1] / partial[0];
        Ok(Self { credits, thresholds, own, shares, explained: zeros, fullness, pivot })
    }
}

/// The weight that a `share` of the images of some samples fall short of.
fn weight_quantile(pooled: &Pooled, samples: &[usize], place: usize, share: f64) -> f64 {
    let images = weighed_images(pooled, samples, place);
    let mut lighter = 0.0;
    let reaches_share = |(_, part): &&(f64, f64)| {
        lighter += part;
        lighter >= share * samples.len() as f64
    };
    images.iter().find(reaches_share).map_or(0.0, |(weight, _)| *weight)
}

/// Each image's weight and its part in its sample, lightest first.
fn weighed_images(pooled: &Pooled, samples: &[usize], place: usize) -> Vec<(f64, f64)> {
    let mut images = Vec::new();
    for &sample in samples {
        let part = 1.0 / pooled.image_count(sample) as f64;
        images.extend(pooled.readings(sample, place).map(|own| (own.weight, part)));
    }
    images.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    images
}

/// The threshold at which the `samples` have this `mean_credit`, which is less than they can have.
/// The heaviest images get full credit, until the next would not reach it.
fn threshold_for(pooled: &Pooled, samples: &[usize], place: usize, mean_credit: f64) -> f64 {
    let images = weighed_images(pooled, samples, place);
    let mut lighter: Vec<f64> = images.iter().map(|(weight, part)| weight * part).collect();
    cumulate_in_place(&mut lighter);
    let mut left = mean_credit * samples.len() as f64;
    let mut threshold = f64::NAN;
    for (&(weight, part), sum) in images.iter().zip(lighter).rev() {
        threshold = sum / left;
        if weight <= threshold || left <= part * (1.0 + NO_SPREAD) {
            break;
        }
        left -= part;
    }
    threshold
}
