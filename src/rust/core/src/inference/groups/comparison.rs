//! From the pooled curves of one pair of types to a p-value, or to the reason that there is none.

use super::credits::Weighing;
use super::design::{Sample, Verdict, members};
use super::pooling::Pooled;
use super::regression::{Model, Regression};
use super::shrinking::{GroupMean, Shrunk};
use super::small_groups::small_group_p_value;
use super::unequal_images::unequal_images_p_value;
use super::welch::welch_test;
use crate::base::{Job, Result, memory};
use crate::simulate::Rng;

/// A regression must leave this many degrees of freedom, or its residuals say little of the noise.
const LEAST_FREEDOM: usize = 4;

pub struct Question<'a> {
    pub samples: &'a [Sample],
    pub weighing: Weighing,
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
    /// The distances that were used.
    pub places: Vec<usize>,
    /// Each sample's mean there, adjusted for any covariates. It is undefined for one without a
    /// value. A group's plain mean of these is what the test saw of it.
    pub values: Vec<f64>,
}

/// Each test deals the samples anew `count` times.
pub fn compare(
    pooled: &Pooled,
    question: &Question,
    count: usize,
    rng: &mut Rng,
    job: &Job,
) -> Result<Comparison> {
    let mut curves = question.shrunk(pooled)?;
    let places = curves.testable_places();
    let (status, verdict) = match question.verdict(&curves, &places, count, rng, job)? {
        Ok(verdict) => (Status::Ok, verdict),
        Err(status) => (status, Verdict::UNDEFINED),
    };
    question.adjust(&mut curves, &places)?;
    let values = curves.balanced_averages(&question.members_in(&curves), &places);
    Ok(Comparison { status, verdict, places, values })
}

/// By distance within group, adjusted for any covariates.
pub fn group_means(pooled: &Pooled, question: &Question) -> Result<Vec<GroupMean>> {
    let mut curves = question.shrunk(pooled)?;
    let places: Vec<usize> = (0..pooled.distances).collect();
    question.adjust(&mut curves, &places)?;
    let mut means = memory::with_capacity(question.group_count() * places.len())?;
    for samples in question.members_in(&curves) {
        means.extend(places.iter().map(|&place| curves.mean(&samples, place)));
    }
    Ok(means)
}

impl Question<'_> {
    pub(super) fn shrunk<'a>(&self, pooled: &'a Pooled) -> Result<Shrunk<'a>> {
        Shrunk::new(pooled, self.groups(), self.weighing)
    }

    /// The samples of each group that take part in the `curves`.
    fn members_in(&self, curves: &Shrunk) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.group_count()];
        for sample in curves.samples() {
            members[self.samples[sample].group].push(sample);
        }
        members
    }

    pub(super) fn regression(&self, curves: &Shrunk, places: &[usize]) -> Result<Regression> {
        Regression::new(curves, places, self.samples, self.model.unwrap_or(&self.indicators()))
    }

    fn adjust(&self, curves: &mut Shrunk, places: &[usize]) -> Result<()> {
        let Some(model) = self.model else { return Ok(()) };
        let regression = self.regression(curves, &[])?;
        for &place in places.iter().filter(|_| !regression.is_confounded(model)) {
            let explained = regression.explained(curves, place, model);
            curves.take_off(place, explained.into_iter());
        }
        Ok(())
    }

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

    pub(super) fn verdict(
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
        let regression = self.regression(curves, &places)?;
        if self.model.is_some() && regression.freedom() < LEAST_FREEDOM {
            return Ok(Err(Status::TooFewSubjects));
        }
        if self.model.is_some_and(|model| regression.is_confounded(model)) {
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
        let by_image = unequal_images_p_value(&regression, curves, &places, count, rng, job)?;
        verdict.p_value = verdict.p_value.max(by_image.unwrap_or(0.0));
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
