//! Summaries of given and of simulated patterns.

use std::sync::Arc;

use extendr_api::prelude::*;
use palmstat_core::base::{Job, Result, simd::Isa};
use palmstat_core::geometry::StudyRegion;
use palmstat_core::inference::{Evaluated, replicate, replicate_labellings};
use palmstat_core::pattern::Context;
use palmstat_core::simulate::{Null, stream};
use palmstat_core::summary::Estimate;

use crate::driver::Driver;
use crate::read::null::null as read_null;
use crate::read::summary::{Wanted, wanted};
use crate::read::{geometry, model};
use crate::reply::reply;
use crate::{record, write};

fn prepare(region: &Robj, summary: &Robj, driver: &Driver) -> Result<(Arc<StudyRegion>, Wanted)> {
    let region = geometry::region(region, driver)?;
    let wanted =
        record::read(summary, "summary", |summary| wanted(summary, &region.window, driver))?;
    Ok((region, wanted))
}

/// One summary of one pattern. `estimates` has an element for each pair of types, which holds the
/// named columns of each correction. `theo` is the Poisson value, or NULL.
#[extendr]
fn core_evaluate(region: Robj, pattern: Robj, summary: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let (region, wanted) = prepare(&region, &summary, &driver)?;
        let pattern = record::read(&pattern, "pattern", geometry::pattern)?;
        let evaluation = wanted.on(&region, &pattern);
        let Evaluated { estimates, poisson } = driver.run(|job| evaluation.run(job))?;
        let by_pair = estimates.chunks(wanted.corrections.len());
        let estimates = write::list_of(by_pair, |pair| by_correction(&wanted.corrections, pair));
        let theo = poisson.as_deref().map(write::numbers).unwrap_or_default();
        Ok(list!(estimates = estimates, theo = theo).into())
    })
}

fn by_correction(corrections: &[String], estimates: &[Estimate]) -> Robj {
    let names = corrections.iter().map(String::as_str);
    write::named_list(names.zip(estimates.iter().map(write::columns)))
}

/// The first estimate of a summary, with a column for each of `patterns`.
#[extendr]
fn core_curves(region: Robj, patterns: Robj, summary: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let (region, wanted) = prepare(&region, &summary, &driver)?;
        let patterns = record::read_each(&patterns, "pattern", geometry::pattern)?;
        let given = |index: usize, _: &Job| Ok(patterns[index].clone());
        let curves = driver.run(|job| {
            replicate(&*wanted.summary, wanted.variants[0], &region, patterns.len(), given, job)
        })?;
        write::matrix(&curves.values, curves.rows)
    })
}

/// The first estimate of a summary, with a column for each of the `runs` of a null model.
#[extendr]
fn core_simulate(
    region: Robj,
    pattern: Robj,
    summary: Robj,
    null: Robj,
    runs: Robj,
    settings: Robj,
) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let (region, wanted) = prepare(&region, &summary, &driver)?;
        let pattern = record::read(&pattern, "pattern", geometry::pattern)?;
        let null = record::read(&null, "null", |given| {
            read_null(given, &region.window, pattern.points(), &driver)
        })?;
        let runs = record::read(&runs, "runs", model::runs)?;
        let simulated = |index: usize, job: &Job| {
            let data = Context { region: &region, pattern: &pattern, job: *job };
            let draw = null.draw(&data, &mut stream(runs.seed, runs.first + index))?;
            draw.into_pattern(&pattern)
        };
        let curves = driver.run(|job| {
            let summary = &*wanted.summary;
            let variant = wanted.variants[0];
            if matches!(null, Null::Labels(_)) {
                let data = Context { region: &region, pattern: &pattern, job: *job };
                return replicate_labellings(summary, variant, &data, runs.count, simulated);
            }
            replicate(summary, variant, &region, runs.count, simulated, job)
        })?;
        write::matrix(&curves.values, curves.rows)
    })
}

/// The vector instruction sets of this processor, slowest first.
#[extendr]
fn core_instruction_sets() -> Vec<&'static str> {
    Isa::available().into_iter().map(Isa::name).collect()
}

extendr_module! {
    mod summaries;
    fn core_evaluate;
    fn core_curves;
    fn core_simulate;
    fn core_instruction_sets;
}
