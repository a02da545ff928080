//! Evaluates a summary on many patterns, one pattern per thread.

use crate::base::{Job, Result, memory};
use crate::geometry::StudyRegion;
use crate::pattern::{Context, Pattern};
use crate::summary::{Summary, Variant};

/// The curves of several patterns: a matrix with a column for each, stored column by column.
pub struct Replicates {
    pub rows: usize,
    pub values: Vec<f64>,
}

/// The curves of `count` patterns, at least one. `pattern(index, job)` makes each.
pub fn replicate<'a>(
    summary: &dyn Summary,
    variant: Variant,
    region: &StudyRegion,
    count: usize,
    pattern: impl Fn(usize, &Job) -> Result<Pattern<'a>> + Sync,
    job: &Job,
) -> Result<Replicates> {
    let curve_of = |index: usize, job: Job| {
        let pattern = pattern(index, &job)?;
        let estimate = summary.estimate(&Context { region, pattern: &pattern, job }, variant)?;
        job.advance();
        Ok(estimate.into_values())
    };
    // The first pattern has all the threads, and prepares what the region shares with the others.
    let first = curve_of(0, *job)?;
    let rows = first.len();
    let mut values = memory::with_capacity(rows * count)?;
    values.extend(first);
    job.fold_by(
        count - 1,
        1,
        |later| curve_of(later.start + 1, job.serial()),
        |curve| values.extend(curve),
    )?;
    Ok(Replicates { rows, values })
}
