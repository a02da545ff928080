//! Evaluates a summary on many patterns, one pattern per thread.

use crate::base::{Job, Result, memory};
use crate::geometry::StudyRegion;
use crate::pattern::{Context, Correction, Pattern};
use crate::summary::Summary;

/// The curves of `count` patterns, end to end. `pattern(index, job)` makes one.
pub fn replicate<'a>(
    summary: &dyn Summary,
    correction: Correction,
    region: &StudyRegion,
    count: usize,
    pattern: impl Fn(usize, &Job) -> Result<Pattern<'a>> + Sync,
    job: &Job,
) -> Result<Vec<f64>> {
    let evaluate = |index: usize, job: Job| {
        let curve =
            summary.estimate(&Context { region, pattern: &pattern(index, &job)?, job }, correction);
        job.advance();
        curve
    };
    // The first pattern has all the threads, and prepares what the scene shares with the others.
    let first = evaluate(0, *job)?;
    let mut curves = memory::with_capacity(first.len() * count)?;
    curves.extend(first);
    job.fold_by(
        count - 1,
        1,
        |later| evaluate(later.start + 1, job.serial()),
        |curve| curves.extend(curve),
    )?;
    Ok(curves)
}
