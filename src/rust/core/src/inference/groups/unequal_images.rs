//! A further p-value, for groups whose subjects have different numbers of images.
//!
//! Values are often skewed, with a few images far out. A group with one image a subject may have
//! none of those by luck. It then seems quiet, and to differ from a group whose means of four
//! images always hold some. Dealing whole subjects cannot show that, so here the images are dealt.
//! That test is exact if the images are alike, and is too lenient to matter if the subjects differ
//! much.

use rand::seq::SliceRandom;

use super::design::Verdict;
use super::regression::{Regression, dot};
use super::shrinking::Shrunk;
use super::statistic::{Stretch, lanes};
use crate::base::simd::LANES;
use crate::base::{Job, Result, memory};
use crate::simulate::Rng;

/// Below this squared correlation with the contrasts, the numbers of images are about balanced.
const BALANCED: f64 = 0.1;

/// `None` unless the numbers of images go with the contrasts.
pub fn unequal_images_p_value(
    regression: &Regression,
    curves: &Shrunk,
    places: &[usize],
    count: usize,
    rng: &mut Rng,
    job: &Job,
) -> Result<Option<f64>> {
    let Regression { design, contrasts, .. } = regression;
    let image_count = |sample: usize| curves.pooled.image_count(sample);
    let Some(parts) = regression.unit_residual(|sample| 1.0 / image_count(sample) as f64) else {
        return Ok(None);
    };
    if contrasts.iter().map(|contrast| dot(contrast, &parts).powi(2)).sum::<f64>() < BALANCED {
        return Ok(None);
    }

    // Each image has an equal part in its sample's contrasts.
    let by_image = |contrast: &Vec<f64>| -> Vec<f64> {
        let parts = |(&sample, own): (&usize, &f64)| {
            vec![own / image_count(sample) as f64; image_count(sample)]
        };
        design.samples.iter().zip(contrast).flat_map(parts).collect()
    };
    let mut coefficients: Vec<Vec<f64>> = contrasts.iter().map(by_image).collect();
    let images = coefficients[0].len();
    let mut stretches = memory::with_capacity(places.len().div_ceil(LANES) * images)?;
    for some in places.chunks(LANES) {
        let errors: Vec<Vec<f64>> =
            some.iter().map(|&place| image_errors(regression, curves, place)).collect();
        stretches
            .extend((0..images).map(|image| Stretch::new(0, some.len(), |k| errors[k][image])));
    }

    let statistic = |coefficients: &[Vec<f64>]| {
        job.isa.run(
            #[inline(always)]
            || {
                let mut squares = [0.0; LANES];
                for errors in stretches.chunks(images) {
                    for own in coefficients {
                        let mut score = [0.0; LANES];
                        for (coefficient, Stretch(error)) in own.iter().zip(errors) {
                            score = lanes(|lane| score[lane] + coefficient * error[lane]);
                        }
                        squares = lanes(|lane| squares[lane] + score[lane] * score[lane]);
                    }
                }
                squares.iter().sum::<f64>()
            },
        )
    };
    let observed = coefficients.clone();
    let mut deal: Vec<usize> = (0..images).collect();
    let verdict = Verdict::of(statistic(&observed), count, job, || {
        deal.shuffle(rng);
        for (dealt, own) in coefficients.iter_mut().zip(&observed) {
            dealt.iter_mut().zip(&deal).for_each(|(value, &image)| *value = own[image]);
        }
        [statistic(&coefficients)]
    })?;
    Ok(Some(verdict.p_value))
}

/// For each image, its sample's residual plus its own departure from that sample. They have the
/// mean 0 and the length 1.
fn image_errors(regression: &Regression, curves: &Shrunk, place: usize) -> Vec<f64> {
    let samples = &regression.design.samples;
    let values: Vec<f64> = samples.iter().map(|&sample| curves.value(sample, place)).collect();
    let unit = regression.residual(curves, place);
    let scale = dot(&unit, &values);
    let mut errors = Vec::new();
    for (&sample, own) in samples.iter().zip(unit) {
        errors.extend(
            curves.image_departures(sample, place).map(|departure| scale * own + departure),
        );
    }
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    errors.iter_mut().for_each(|error| *error -= mean);
    let length = dot(&errors, &errors).sqrt().max(f64::MIN_POSITIVE);
    errors.iter().map(|error| error / length).collect()
}
