//! The curves in a cohort's table, by subject and by group.

use extendr_api::prelude::*;
use palmstat_core::base::{Result, memory};
use palmstat_core::inference::groups::{
    Comparison, GroupMean, Pooled, Question, Shrunk, Status, compare, members,
};
use palmstat_core::simulate::stream;

use crate::driver::Driver;
use crate::read::model;
use crate::read::study::{self, Study};
use crate::reply::reply;
use crate::{record, write};

/// The `count`, `credit`, `mean` and `standard_error` of the samples: by distance, within group,
/// within pair.
#[extendr]
fn core_group_means(description: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let study = record::read(&description, "study", study::study)?;
        let by_pair =
            driver.run(|job| study.map_pairs(job, |_, pooled| group_means(&study, pooled)))?;
        let column = |field: fn(&GroupMean) -> f64| -> Result<Robj> {
            Ok(write::numbers(&memory::collect(by_pair.iter().flatten().map(field))?))
        };
        let columns = list!(
            count = column(|mean| mean.count as f64)?,
            credit = column(|mean| mean.credit)?,
            mean = column(|mean| mean.mean)?,
            standard_error = column(|mean| mean.standard_error)?
        );
        Ok(columns.into())
    })
}

fn group_means(study: &Study, pooled: &Pooled) -> Result<Vec<GroupMean>> {
    let curves =
        Shrunk::new(pooled, members(&study.samples, study.group_count), study.are_multiples)?;
    let mut means = memory::with_capacity(study.group_count * pooled.distances)?;
    for samples in &curves.groups {
        means.extend((0..pooled.distances).map(|place| curves.mean(samples, place)));
    }
    Ok(means)
}

/// Each sample's `value` and `weight`, within each pair of types. They do not depend on the groups.
#[extendr]
fn core_sample_values(description: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let study = record::read(&description, "study", study::study)?;
        let averages = |_, pooled: &Pooled| {
            let all = (0..study.samples.len()).collect();
            Ok(Shrunk::new(pooled, vec![all], study.are_multiples)?.averages())
        };
        let by_pair = driver.run(|job| study.map_pairs(job, averages))?;
        let column = |k: usize| -> Result<Robj> {
            Ok(write::numbers(&memory::collect(by_pair.iter().flatten().map(|both| both[k]))?))
        };
        Ok(list!(value = column(0)?, weight = column(1)?).into())
    })
}

/// For each pair of types: its `status`, `statistic` and `p_value`, the samples that were `tested`,
/// and the `shrunk_means` of all. There is one of the `models` for each pair, or none at all.
#[extendr]
fn core_compare(
    description: Robj,
    models: Robj,
    balances_groups: bool,
    runs: Robj,
    settings: Robj,
) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let study = record::read(&description, "study", study::study)?;
        let samples = &study.samples;
        let models =
            record::read_each(&models, "model", |given| study::model(given, samples.len()))?;
        let runs = record::read(&runs, "runs", model::runs)?;
        let comparisons = driver.run(|job| {
            study.map_pairs(job, |pair, pooled| {
                let model = models.get(pair);
                let question = Question {
                    samples,
                    are_multiples: study.are_multiples,
                    model,
                    balances_groups,
                };
                // All pairs have the same random numbers, so that a p-value does not depend on the
                // other pairs.
                let rng = &mut stream(runs.seed, runs.first);
                compare(pooled, &question, runs.count, rng, job).inspect(|_| job.advance(1))
            })
        })?;
        Ok(write::list_of(comparisons.iter(), comparison))
    })
}

fn comparison(comparison: &Comparison) -> Robj {
    let status = match comparison.status {
        Status::Ok => "ok",
        Status::TooFewSubjects => "too few subjects",
        Status::NoVariation => "no variation",
        Status::Confounded => "confounded",
    };
    let fields = list!(
        status = status,
        statistic = write::numbers(&[comparison.verdict.statistic]),
        p_value = write::numbers(&[comparison.verdict.p_value]),
        tested = write::positions(comparison.tested.iter().copied()),
        shrunk_means = write::numbers(&comparison.shrunk_means)
    );
    fields.into()
}

extendr_module! {
    mod groups;
    fn core_group_means;
    fn core_sample_values;
    fn core_compare;
}
