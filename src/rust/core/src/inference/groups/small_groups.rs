//! A further p-value, for a small group beside a larger one.
//!
//! Three or five noisy subjects may lie close together by luck. Every resampling then takes them
//! for a quiet group that differs, and the far tail of its p-values is wrong. Student's t has the
//! right tail whatever the variances are, if it is given the small group's own degrees of freedom
//! (Hsu 1938). So each distance's t is turned into a squared normal score with those, and their
//! mean is held against that of Gaussian curves with the correlation of the data.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::design::Verdict;
use super::regression::{Regression, dot, project_out, squared_normal_score};
use crate::base::{Job, Result};
use crate::simulate::Rng;

/// With this many degrees of freedom a variance is known well enough.
const ENOUGH_FREEDOM: f64 = 16.0;

/// Groups that keep this share of the degrees of freedom of equal ones are safe with random signs.
const BALANCED: f64 = 0.8;

/// `None` unless the groups are small, unequal and of different subjects.
pub fn small_group_p_value(
    regression: &Regression,
    count: usize,
    rng: &mut Rng,
    job: &Job,
) -> Result<Option<f64>> {
    let Regression { design, covariates, contrasts, residuals } = regression;
    let slots = design.samples.len();
    let influences = leverages(contrasts, slots);
    let freedom = cautious_freedom(&influences);
    let is_balanced = covariates.len() == 1 && freedom >= BALANCED * (slots - 1) as f64;
    if design.has_repeated_subjects() || is_balanced || freedom >= ENOUGH_FREEDOM {
        return Ok(None);
    }

    let of_covariates = leverages(covariates, slots);
    let mut statistic = 0.0;
    let mut errors = Vec::new();
    for values in residuals {
        let mut own = values.clone();
        project_out(&mut own, contrasts);
        // The variance of MacKinnon and White (1985), which for two groups is Welch's.
        let mut variance = 0.0;
        for (slot, error) in own.iter().enumerate() {
            let left = 1.0 - of_covariates[slot] - influences[slot];
            variance += influences[slot] * error * error / left.max(f64::EPSILON);
        }
        let explained: f64 = contrasts.iter().map(|contrast| dot(contrast, values).powi(2)).sum();
        let score = squared_normal_score(explained / variance, freedom);
        statistic += score / residuals.len() as f64;
        let length = dot(&own, &own).sqrt().max(f64::MIN_POSITIVE);
        errors.push(own.iter().map(|error| error / length).collect::<Vec<f64>>());
    }

    let mut normals = vec![0.0; slots];
    let verdict = Verdict::of(statistic, count, job, || {
        normals.fill_with(|| rng.sample(StandardNormal));
        let squares: f64 = errors.iter().map(|own| dot(own, &normals).powi(2)).sum();
        [squares / errors.len() as f64]
    })?;
    Ok(Some(verdict.p_value))
}

/// Each slot's sum of squares over some orthonormal `columns`.
fn leverages(columns: &[Vec<f64>], slots: usize) -> Vec<f64> {
    (0..slots).map(|slot| columns.iter().map(|column| column[slot].powi(2)).sum()).collect()
}

/// Satterthwaite's degrees of freedom, if subjects are the noisier the more influence they have.
/// Three against twenty have 2.1, five against twenty 4.6, and equal groups one less than their
/// sum.
fn cautious_freedom(influences: &[f64]) -> f64 {
    let shares = influences.iter().map(|influence| influence * influence.sqrt());
    let effective_count = shares.clone().sum::<f64>().powi(2) / shares.map(|x| x * x).sum::<f64>();
    (effective_count - 1.0).max(1.0)
}
