//! Evaluates summaries on many patterns, one pattern per thread.

use crate::base::{Job, Result, memory};
use crate::geometry::Scene;
use crate::summary::{Correction, Data, Pattern, Summary};

/// For each summary, its curves for `count` patterns end to end. `pattern(index, job)` makes one.
pub fn replicate<'a>(
    summaries: &[(&dyn Summary, Correction)],
    scene: &Scene,
    count: usize,
    pattern: impl Fn(usize, &Job) -> Result<Pattern<'a>> + Sync,
    job: &Job,
) -> Result<Vec<Vec<f64>>> {
    let evaluate = |index: usize, job: Job| -> Result<Vec<Vec<f64>>> {
        let data = Data { scene, pattern: &pattern(index, &job)?, job };
        let curves =
            summaries.iter().map(|&(summary, correction)| summary.estimate(&data, correction));
        let curves = curves.collect();
        job.advance();
        curves
    };
    if count == 0 {
        return Ok(vec![Vec::new(); summaries.len()]);
    }
    // The first pattern has all the threads, and prepares what the scene shares with the others.
    let first = evaluate(0, *job)?;
    let mut stores: Vec<Vec<f64>> = first
        .iter()
        .map(|curve| memory::with_capacity(curve.len() * count))
        .collect::<Result<_>>()?;
    let mut store = |curves: Vec<Vec<f64>>| {
        stores.iter_mut().zip(curves).for_each(|(store, curve)| store.extend(curve))
    };
    store(first);
    job.fold_by(count - 1, 1, |later| evaluate(later.start + 1, job.serial()), store)?;
    Ok(stores)
}
