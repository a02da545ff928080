//! Evaluates summaries on the patterns of many images at once.

use crate::base::{Error, Job, Result};
use crate::geometry::StudyRegion;
use crate::pattern::{Context, Pattern};
use crate::summary::{Answer, Request};

/// Finishing one curve, with its fit, takes about as long as sweeping this many points.
const POINTS_PER_CURVE: usize = 200;

/// The outcome of each request, on its own pattern in its region. One that fails does not stop the
/// others.
///
/// Small ones have a thread each. One that would then keep the other threads waiting has them all.
pub fn evaluate_each(
    images: &[(Request, Pattern, &StudyRegion)],
    job: &Job,
) -> Result<Vec<Result<Answer>>> {
    let size = |place: usize| {
        let (request, pattern, _) = &images[place];
        pattern.points().len() + POINTS_PER_CURVE * request.variants.len()
    };
    let evaluate = |place: usize, job: Job| {
        let (request, pattern, region) = &images[place];
        request.evaluate(&Context { region, pattern, job })
    };
    let total: usize = (0..images.len()).map(size).sum();
    let largest_small = total / (2 * rayon::current_num_threads());
    let small = job.map_each(images.len(), |place| {
        Ok((size(place) <= largest_small).then(|| evaluate(place, job.serial())))
    })?;
    let mut outcomes = Vec::new();
    for (place, outcome) in small.into_iter().enumerate() {
        match outcome.unwrap_or_else(|| evaluate(place, *job)) {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            outcome => outcomes.push(outcome),
        }
    }
    Ok(outcomes)
}
