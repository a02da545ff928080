//! Tests whether the curves go with some *contrasts*, beyond what covariates explain.
//!
//! A contrast is a group's indicator, or an outcome's residual in its model without the curves.
//! Both the curves and the contrasts are regressed on the covariates. At each distance, the score
//! is the sum of the products of their residuals. Its square is divided by the sum of the subjects'
//! squared shares in it, which allows for unequal noise. The statistic is the mean of that over the
//! distances.
//!
//! The contrasts are dealt anew, by permutation and with random signs, and each time regressed on
//! the covariates again (for the signs, see Hemerik, Goeman and Finos 2020). The p-value
//! is the larger of the two.

use std::ops::Range;

use super::design::{Design, Sample, Verdict};
use super::shrinking::Shrunk;
use super::statistic::{Lanes, Stretch, lanes};
use crate::base::simd::{Isa, LANES, max};
use crate::base::{Job, Result, memory};
use crate::simulate::Rng;

/// A column is taken to follow from others if they leave less than this share of its length. It is
/// the tolerance of R's `lm()`.
const ALIASED: f64 = 1e-7;

/// Columns with a value for each sample. There is always an intercept besides.
pub struct Model {
    pub covariates: Vec<Vec<f64>>,
    pub contrasts: Vec<Vec<f64>>,
}

/// All its columns have a value for each slot of the design.
pub struct Regression {
    pub(super) design: Design,
    /// Together these two are orthonormal.
    pub(super) covariates: Vec<Vec<f64>>,
    pub(super) contrasts: Vec<Vec<f64>>,
    /// For each distance, what the covariates leave of the values, with length 1.
    pub(super) residuals: Vec<Vec<f64>>,
}

impl Regression {
    /// At some `places` of the curves.
    pub fn new(
        curves: &Shrunk,
        places: &[usize],
        samples: &[Sample],
        model: &Model,
    ) -> Result<Self> {
        let group_count = samples.iter().map(|sample| sample.group + 1).max().unwrap_or(0);
        let design = Design::new(samples, &curves.samples(), group_count);
        let mut basis = Vec::new();
        basis.extend(unit_residual(&design, &basis, |_| 1.0));
        for column in &model.covariates {
            basis.extend(unit_residual(&design, &basis, |sample| column[sample]));
        }
        let covariates = basis.clone();
        for column in &model.contrasts {
            basis.extend(unit_residual(&design, &basis, |sample| column[sample]));
        }
        let contrasts = basis.split_off(covariates.len());
        let mut regression = Self { contrasts, design, covariates, residuals: Vec::new() };
        let residuals = places.iter().map(|&place| regression.residual(curves, place));
        regression.residuals = memory::collect(residuals.filter(|own| dot(own, own) > 0.0))?;
        Ok(regression)
    }

    /// What the covariates leave of a `column` by sample, with length 1, or `None` if nothing is.
    pub(super) fn unit_residual(&self, column: impl Fn(usize) -> f64) -> Option<Vec<f64>> {
        unit_residual(&self.design, &self.covariates, column)
    }

    /// The same of the values at a `place`, or zeros.
    pub(super) fn residual(&self, curves: &Shrunk, place: usize) -> Vec<f64> {
        let mean = curves.mean(&self.design.samples, place).mean;
        let residual = self.unit_residual(|sample| curves.value(sample, place) - mean);
        residual.unwrap_or_else(|| vec![0.0; self.design.samples.len()])
    }

    /// For each of the `places` and each contrast, its coefficient over its robust standard error.
    /// That t is turned into a normal score, and is 0 where the curves do not vary.
    pub fn signed_scores(&self, curves: &Shrunk, places: &[usize]) -> Vec<f64> {
        let freedom = self.freedom().max(1) as f64;
        // The errors are smaller than the noise, by the degrees of freedom that the fit has spent.
        let inflation = self.design.by_subject.len() as f64 / freedom;
        let mut scores = Vec::new();
        for &place in places {
            let residual = self.residual(curves, place);
            let mut errors = residual.clone();
            project_out(&mut errors, &self.contrasts);
            for contrast in &self.contrasts {
                let share = |own: &Range<usize>| dot(&errors[own.clone()], &contrast[own.clone()]);
                let variance: f64 =
                    self.design.by_subject.iter().map(|own| share(own).powi(2)).sum();
                let t = dot(&residual, contrast) / (inflation * variance).sqrt().max(ALIASED);
                scores.push(squared_normal_score(t * t, freedom).sqrt().copysign(t));
            }
        }
        scores
    }

    /// For each sample, the part of its value at a `place` that the covariates of the `model`
    /// explain beside its contrasts. These add up to 0. The model must not be confounded.
    pub fn explained(&self, curves: &Shrunk, place: usize, model: &Model) -> Vec<(usize, f64)> {
        let Self { design, covariates, contrasts, .. } = self;
        let mut left = within_subjects(design, |sample| curves.value(sample, place));
        // Each orthonormal contrast is unrelated to the given ones before it, so their coefficients
        // follow from the last to the first.
        for (unit, given) in contrasts.iter().zip(&model.contrasts).rev() {
            let given = within_subjects(design, |sample| given[sample]);
            let coefficient = dot(unit, &left) / dot(unit, &given);
            left.iter_mut().zip(given).for_each(|(value, own)| *value -= coefficient * own);
        }
        let mut errors = left.clone();
        project_out(&mut errors, covariates);
        // The intercept is the first covariate, unless every subject has a mean of its own.
        let intercepts = usize::from(design.by_subject.iter().any(|slots| slots.len() == 1));
        project_out(&mut left, &covariates[..intercepts]);
        let parts = left.iter().zip(errors).map(|(value, error)| value - error);
        design.samples.iter().copied().zip(parts).collect()
    }

    /// Whether some of a model's contrasts follow from its covariates.
    pub fn is_confounded(&self, model: &Model) -> bool {
        self.contrasts.len() < model.contrasts.len()
    }

    /// The degrees of freedom that the whole model leaves.
    pub fn freedom(&self) -> usize {
        let repeated = self.design.by_subject.iter().filter(|slots| slots.len() > 1).count();
        let spent = repeated + self.covariates.len() + self.contrasts.len();
        self.design.samples.len().saturating_sub(spent)
    }

    pub fn score_test(&self, count: usize, rng: &mut Rng, job: &Job) -> Result<Verdict> {
        if self.residuals.is_empty() || self.contrasts.is_empty() {
            return Ok(Verdict::UNDEFINED);
        }
        let mut scores = Scores::new(self, job.isa)?;
        let mut permuted = self.design.observed();
        let mut flipped = self.design.observed();
        Verdict::of(scores.of(&self.design.observed()), count, job, || {
            self.design.permute(&mut permuted, rng);
            self.design.flip(&mut flipped, rng);
            [scores.of(&permuted), scores.of(&flipped)]
        })
    }
}

/// Wallace's (1959) normal score of Student's t, squared. Its error is on the safe side.
pub(super) fn squared_normal_score(t_squared: f64, freedom: f64) -> f64 {
    (freedom - 0.5) * libm::log1p(t_squared / freedom)
}

/// A `column` by sample, in the order of the slots. A subject with several samples has its own mean
/// taken off, and so is compared with itself.
fn within_subjects(design: &Design, column: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut values: Vec<f64> = design.samples.iter().map(|&sample| column(sample)).collect();
    for slots in design.by_subject.iter().filter(|slots| slots.len() > 1) {
        let own = &mut values[slots.clone()];
        let mean = own.iter().sum::<f64>() / own.len() as f64;
        own.iter_mut().for_each(|value| *value -= mean);
    }
    values
}

/// What is left of that beyond the `basis`, with length 1, or `None` if nothing is.
fn unit_residual(
    design: &Design,
    basis: &[Vec<f64>],
    column: impl Fn(usize) -> f64,
) -> Option<Vec<f64>> {
    let whole_length = design.samples.iter().map(|&k| column(k).powi(2)).sum::<f64>().sqrt();
    let mut values = within_subjects(design, column);
    // Gram and Schmidt's method needs a second pass to be accurate.
    project_out(&mut values, basis);
    project_out(&mut values, basis);
    let length = dot(&values, &values).sqrt();
    (length > ALIASED * whole_length).then(|| values.iter().map(|value| value / length).collect())
}

#[inline(always)]
pub(super) fn project_out(values: &mut [f64], basis: &[Vec<f64>]) {
    for column in basis {
        let coefficient = dot(values, column);
        for (value, own) in values.iter_mut().zip(column) {
            *value -= coefficient * own;
        }
    }
}

/// It keeps four sums, so that no addition waits for the one before.
#[inline(always)]
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    let whole = first.len() / 4 * 4;
    for (first, second) in first.chunks_exact(4).zip(second.chunks_exact(4)) {
        for k in 0..4 {
            sums[k] += first[k] * second[k];
        }
    }
    for k in whole..first.len() {
        sums[0] += first[k] * second[k];
    }
    sums.iter().sum()
}

/// The statistic for any deal of the contrasts.
struct Scores<'a> {
    regression: &'a Regression,
    /// For each stretch of distances, the residuals of every slot.
    stretches: Vec<Stretch>,
    /// Each contrast and then its negative, as a deal numbers them.
    signed: Vec<Vec<f64>>,
    dealt: Vec<Vec<f64>>,
    isa: Isa,
}

impl<'a> Scores<'a> {
    fn new(regression: &'a Regression, isa: Isa) -> Result<Self> {
        let Regression { design, contrasts, residuals, .. } = regression;
        let slots = design.samples.len();
        let mut stretches = memory::with_capacity(residuals.len().div_ceil(LANES) * slots)?;
        for first in (0..residuals.len()).step_by(LANES) {
            let stretch =
                |slot: usize| Stretch::new(first, residuals.len(), |k| residuals[k][slot]);
            stretches.extend((0..slots).map(stretch));
        }
        let with_negative =
            |own: &Vec<f64>| own.iter().copied().chain(own.iter().map(|value| -value)).collect();
        let signed = contrasts.iter().map(with_negative).collect();
        Ok(Self { regression, stretches, signed, dealt: contrasts.clone(), isa })
    }

    fn of(&mut self, deal: &[usize]) -> f64 {
        let Regression { design, covariates, residuals, .. } = self.regression;
        self.isa.run(
            #[inline(always)]
            || {
                for (dealt, signed) in self.dealt.iter_mut().zip(&self.signed) {
                    for (value, &source) in dealt.iter_mut().zip(deal) {
                        *value = signed[source];
                    }
                    project_out(dealt, covariates);
                }
                let mut totals = [0.0; LANES];
                for curves in self.stretches.chunks(deal.len()) {
                    let mut squares = [0.0; LANES];
                    let mut variances = [0.0; LANES];
                    for contrast in &self.dealt {
                        let (score, variance) = score(design, contrast, curves);
                        squares = lanes(|lane| squares[lane] + score[lane] * score[lane]);
                        variances = lanes(|lane| variances[lane] + variance[lane]);
                    }
                    // Beyond the last distance both are 0.
                    totals = lanes(|k| totals[k] + squares[k] / max(variances[k], ALIASED.powi(4)));
                }
                totals.iter().sum::<f64>() / residuals.len() as f64
            },
        )
    }
}

/// The sum of the subjects' shares in the score, and of their squares.
#[inline(always)]
fn score(design: &Design, contrast: &[f64], curves: &[Stretch]) -> (Lanes, Lanes) {
    let mut sum = [0.0; LANES];
    let mut squares = [0.0; LANES];
    for slots in &design.by_subject {
        let mut share = lanes(|lane| contrast[slots.start] * curves[slots.start].0[lane]);
        for slot in slots.start + 1..slots.end {
            share = lanes(|lane| share[lane] + contrast[slot] * curves[slot].0[lane]);
        }
        sum = lanes(|lane| sum[lane] + share[lane]);
        squares = lanes(|lane| squares[lane] + share[lane] * share[lane]);
    }
    (sum, squares)
}
