//! From the pooled curves of one pair of types to a p-value, or to the reason that there is none.

use super::design::{Sample, Verdict, members};
use super::pooling::Pooled;
use super::regression::{Model, Regression};
use super::shrinking::Shrunk;
use super::small_groups::small_group_p_value;
use super::welch::welch_test;
use crate::base::{Job, Result};
use crate::simulate::Rng;

/// A regression must leave this many degrees of freedom, or its residuals say little of the noise.
const LEAST_FREEDOM: usize = 4;

pub struct Question<'a> {
    pub samples: &'a [Sample],
    /// Whether the values are multiples of an expected count.
    pub are_multiples: bool,
    /// Without one, the samples' groups are compared. A sample with an undefined value is left out.
    pub model: Option<&'a Model>,
    /// Whether groups with fewer cells are to be made comparable with the others. A model that
    /// allows for abundance compares subjects with equally many instead.
    pub balances_groups: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Ok,
    TooFewSubjects,
    NoVariation,
    Confounded,
}

pub struct Comparison {
    pub status: Status,
    pub verdict: Verdict,
    /// The samples that have a value at the distances that were used.
    pub tested: Vec<usize>,
    /// Each sample's mean of its shrunk values there. It is undefined for one that took no part.
    pub shrunk_means: Vec<f64>,
}

/// Each test deals the samples anew `count` times.
pub fn compare(
    pooled: &Pooled,
    question: &Question,
    count: usize,
    rng: &mut Rng,
    job: &Job,
) -> Result<Comparison> {
    let curves = Shrunk::new(pooled, question.groups(), question.are_multiples)?;
    let places = curves.testable_places();
    let mut tested = curves.samples();
    let mut shrunk_means = vec![f64::NAN; question.samples.len()];
    for &sample in &tested {
        let sum: f64 = places.iter().map(|&place| curves.value(sample, place)).sum();
        shrunk_means[sample] = sum / places.len() as f64;
    }
    tested.retain(|&sample| curves.has_value(sample, &places));
    let (status, verdict) = match question.verdict(&curves, &places, count, rng, job)? {
        Ok(verdict) => (Status::Ok, verdict),
        Err(status) => (status, Verdict::UNDEFINED),
    };
    Ok(Comparison { status, verdict, tested, shrunk_means })
}

impl Question<'_> {
    fn group_count(&self) -> usize {
        self.samples.iter().map(|sample| sample.group + 1).max().unwrap_or(0)
    }

    /// The sets of samples that are to have the same mean credit.
    fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = members(self.samples, self.group_count());
        if let Some(Model { covariates, contrasts }) = self.model {
            let is_known = |&sample: &usize| {
                covariates.iter().chain(contrasts).all(|own| own[sample].is_finite())
            };
            groups.iter_mut().for_each(|samples| samples.retain(is_known));
        }
        if self.balances_groups { groups } else { vec![groups.concat()] }
    }

    fn verdict(
        &self,
        curves: &Shrunk,
        places: &[usize],
        count: usize,
        rng: &mut Rng,
        job: &Job,
    ) -> Result<std::result::Result<Verdict, Status>> {
        if places.is_empty() {
            return Ok(Err(Status::TooFewSubjects));
        }
        let places = curves.varying(places);
        let of_groups = self.indicators();
        let model = self.model.unwrap_or(&of_groups);
        let regression = Regression::new(curves, &places, self.samples, model)?;
        if self.model.is_some() && regression.freedom() < LEAST_FREEDOM {
            return Ok(Err(Status::TooFewSubjects));
        }
        if self.model.is_some() && regression.is_confounded(model) {
            return Ok(Err(Status::Confounded));
        }
        let mut verdict = match self.model {
            _ if places.is_empty() => Verdict::UNDEFINED,
            Some(_) => regression.score_test(count, rng, job)?,
            None => welch_test(curves, &places, self.samples, count, rng, job)?,
        };
        if verdict.p_value.is_nan() {
            return Ok(Err(Status::NoVariation));
        }
        if self.group_count() > 1 {
            let cautious = small_group_p_value(&regression, count, rng, job)?;
            verdict.p_value = verdict.p_value.max(cautious.unwrap_or(0.0));
        }
        Ok(Ok(verdict))
    }

    /// The model that has the groups alone.
    fn indicators(&self) -> Model {
        let indicator =
            |group: usize| self.samples.iter().map(|own| f64::from(own.group == group)).collect();
        Model {
            covariates: Vec::new(),
            contrasts: (1..self.group_count()).map(indicator).collect(),
        }
    }
}
