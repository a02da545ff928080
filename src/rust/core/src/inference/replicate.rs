//! Evaluates a summary on many patterns.

use crate::base::{Job, Result, memory};
use crate::geometry::StudyRegion;
use crate::pattern::{Cases, Context, Pattern, Variant};
use crate::summary::{Estimate, Summary};

/// A batch of labellings holds at most this many labels, which take 256 MB. It also has no more
/// labellings than one sweep can carry at the usual 513 distances.
const LABELS_IN_BATCH: usize = 1 << 26;
const MOST_IN_BATCH: usize = 1000;

/// The curves of several patterns: a matrix with a column for each, stored column by column.
pub struct Replicates {
    pub rows: usize,
    pub values: Vec<f64>,
}

impl Replicates {
    /// With room for `count` curves in all.
    fn starting_with(first: Estimate, count: usize) -> Result<Self> {
        let curve = first.into_values();
        let rows = curve.len();
        let mut values = memory::with_capacity(rows * count)?;
        values.extend(curve);
        Ok(Self { rows, values })
    }

    fn extend(&mut self, estimates: impl IntoIterator<Item = Estimate>) {
        for estimate in estimates {
            self.values.extend(estimate.into_values());
        }
    }
}

/// The curves of `count` patterns, at least one, with a thread for each.
/// `pattern(index, job)` makes them.
pub fn replicate<'a>(
    summary: &dyn Summary,
    variant: Variant,
    region: &StudyRegion,
    count: usize,
    pattern: impl Fn(usize, &Job) -> Result<Pattern<'a>> + Sync,
    job: &Job,
) -> Result<Replicates> {
    let estimate = |index: usize, job: Job| {
        let pattern = pattern(index, &job)?;
        summary.estimate(&Context { region, pattern: &pattern, job }, variant)
    };
    let start = |first| Replicates::starting_with(first, count);
    job.fold_simulations(count, estimate, start, |curves, estimate| curves.extend([estimate]))
}

/// The same for patterns that `labelling` makes by giving the points of `data` other types. They
/// are evaluated a batch at a time, so that they can share their pairs.
pub fn replicate_labellings<'a>(
    summary: &dyn Summary,
    variant: Variant,
    data: &Context,
    count: usize,
    labelling: impl Fn(usize, &Job) -> Result<Pattern<'a>> + Sync,
) -> Result<Replicates> {
    // A number takes the room of two labels.
    let labels = data.count().max(1) * (1 + 2 * data.pattern.number_columns().count());
    let batch = (LABELS_IN_BATCH / labels).clamp(1, MOST_IN_BATCH);
    // Batches of one size leave no short last one, which could share little.
    let batch = count.div_ceil(count.div_ceil(batch));
    let estimates_from = |first: usize| {
        let job = data.job.serial();
        let patterns =
            data.job.map_each(batch.min(count - first), |k| labelling(first + k, &job))?;
        summary.estimate_all(data, Cases::Labellings(variant, &patterns))
    };
    let mut first_batch = estimates_from(0)?;
    let mut curves = Replicates::starting_with(first_batch.remove(0), count)?;
    curves.extend(first_batch);
    for first in (batch..count).step_by(batch) {
        curves.extend(estimates_from(first)?);
    }
    Ok(curves)
}
