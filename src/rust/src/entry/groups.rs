//! The curves in a cohort's table, by group.

use extendr_api::prelude::*;
use palmstat_core::base::{Job, Result, memory};
use palmstat_core::inference::groups::{Comparison, GroupMean, compare, members};
use palmstat_core::simulate::stream;

use crate::driver::Driver;
use crate::read::model;
use crate::read::study::{Study, study};
use crate::reply::reply;
use crate::{record, write};

/// The `count`, `mean` and `standard_error` of the samples: by distance, within group, within pair.
#[extendr]
fn core_group_means(description: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let study = record::read(&description, "study", study)?;
        let by_pair =
            driver.run(|job| job.map_each(study.pairs.len(), |pair| group_means(&study, pair)))?;
        let column = |field: fn(&GroupMean) -> f64| -> Result<Robj> {
            Ok(write::numbers(&memory::collect(by_pair.iter().flatten().map(field))?))
        };
        let columns = list!(
            count = column(|mean| mean.count as f64)?,
            mean = column(|mean| mean.mean)?,
            standard_error = column(|mean| mean.standard_error)?
        );
        Ok(columns.into())
    })
}

fn group_means(study: &Study, pair: usize) -> Result<Vec<GroupMean>> {
    let pooled = study.pooled(pair)?;
    let mut means = memory::with_capacity(study.group_count * pooled.distances)?;
    for samples in members(&study.samples, study.group_count) {
        means.extend((0..pooled.distances).map(|place| pooled.mean(&samples, place)));
    }
    Ok(means)
}

/// For each pair of types: the `samples` that were tested, the `statistic`, the `p_value`, and the
/// `averages` of all samples.
#[extendr]
fn core_compare_groups(description: Robj, runs: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let study = record::read(&description, "study", study)?;
        let runs = record::read(&runs, "runs", model::runs)?;
        let outcomes = driver
            .run(|job| job.map_each(study.pairs.len(), |pair| test(&study, pair, runs, job)))?;
        Ok(write::list_of(outcomes.iter(), |(comparison, averages)| {
            let outcome = list!(
                samples = write::positions(comparison.samples.iter().copied()),
                statistic = write::numbers(&[comparison.statistic]),
                p_value = write::numbers(&[comparison.p_value]),
                averages = write::numbers(averages)
            );
            outcome.into()
        }))
    })
}

fn test(
    study: &Study,
    pair: usize,
    runs: model::Runs,
    job: &Job,
) -> Result<(Comparison, Vec<f64>)> {
    let pooled = study.pooled(pair)?;
    // All pairs have the same random numbers, so that a p-value does not depend on the other pairs.
    let rng = &mut stream(runs.seed, runs.first);
    let comparison = compare(&pooled, &study.samples, study.group_count, runs.count, rng, job)?;
    job.advance(1);
    Ok((comparison, pooled.averages()))
}

extendr_module! {
    mod groups;
    fn core_group_means;
    fn core_compare_groups;
}
