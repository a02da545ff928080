//! Evaluates summaries on the patterns of many images at once.

use crate::base::{Error, Job, Result, Work};
use crate::geometry::StudyRegion;
use crate::pattern::{Cases, Context, Pattern, Variant};
use crate::summary::{Estimate, Summary};

/// Finishing one curve, with its fit, takes about as long as sweeping this many points.
const POINTS_PER_CURVE: usize = 200;

/// Some variants of one summary, on one pattern.
pub struct Evaluation<'a> {
    pub region: &'a StudyRegion,
    pub pattern: &'a Pattern<'a>,
    pub summary: &'a dyn Summary,
    pub variants: &'a [Variant],
}

pub struct Evaluated {
    /// One for each variant.
    pub estimates: Vec<Estimate>,
    pub poisson: Option<Vec<f64>>,
}

impl Evaluation<'_> {
    pub fn run(&self, job: &Job) -> Result<Evaluated> {
        job.check_limit(Work::Points, self.pattern.points().len() as f64)?;
        let context = Context { region: self.region, pattern: self.pattern, job: *job };
        let estimates = self.summary.estimate_all(&context, Cases::Variants(self.variants))?;
        Ok(Evaluated { estimates, poisson: self.summary.poisson(&context)? })
    }

    fn size(&self) -> usize {
        self.pattern.points().len() + POINTS_PER_CURVE * self.variants.len()
    }
}

/// The outcome of each evaluation. One that fails does not stop the others.
///
/// Small ones have a thread each. One that would then keep the other threads waiting has them all.
pub fn evaluate_each(evaluations: &[Evaluation], job: &Job) -> Result<Vec<Result<Evaluated>>> {
    let total: usize = evaluations.iter().map(Evaluation::size).sum();
    let largest_small = total / (2 * rayon::current_num_threads());
    let small = job.map_each(evaluations.len(), |place| {
        let evaluation = &evaluations[place];
        Ok((evaluation.size() <= largest_small).then(|| evaluation.run(&job.serial())))
    })?;
    let mut outcomes = Vec::new();
    for (outcome, evaluation) in small.into_iter().zip(evaluations) {
        match outcome.unwrap_or_else(|| evaluation.run(job)) {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            outcome => outcomes.push(outcome),
        }
    }
    Ok(outcomes)
}
