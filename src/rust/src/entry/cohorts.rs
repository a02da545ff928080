//! Summaries of many images, and the curves in the table that they make.

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Result, memory};
use palmstat_core::inference::evaluate_each;
use palmstat_core::summary::{Answer, Estimate, mean_between};

use crate::driver::Driver;
use crate::read::geometry;
use crate::read::summary::request;
use crate::reply::reply;
use crate::{record, regions, write};

/// For each of the `images`, which have a `summary`, a `pattern` and the place of their `region`:
/// `theo`, and for `value` and each of the further `columns` a matrix with a column for each
/// estimate. An image that fails gets NULL, and the caller can run it alone to learn why.
#[extendr]
fn core_evaluate_each(regions: Robj, images: Robj, columns: Vec<String>, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let shapes = record::read_each(&regions, "region", geometry::region_shape)?;
        let regions = regions::prepare_each(shapes, &driver)?;
        let images = record::read_each(&images, "image", |image| {
            // R counts from 1.
            let region = regions.get(image.count("region")?.wrapping_sub(1));
            let region = region.ok_or_else(|| Failure::bad_request("an image has no region"))?;
            let pattern = image.record("pattern", geometry::pattern)?;
            let request =
                image.record("summary", |given| request(given, &region.window, &driver))?;
            Ok((request, pattern, &**region))
        })?;
        let mut answers = Vec::new();
        for outcome in driver.run(|job| evaluate_each(&images, job))? {
            answers.push(match outcome {
                Ok(answer) => curves(answer, &columns)?,
                Err(_) => Robj::default(),
            });
        }
        Ok(List::from_values(answers).into())
    })
}

fn curves(answer: Answer, columns: &[String]) -> Result<Robj> {
    let estimates = &answer.estimates;
    let value = side_by_side(estimates, estimates[0].columns()[0].name)?;
    let mut fields = vec![("value", value), ("theo", write::poisson(&answer))];
    for name in columns {
        fields.push((name, side_by_side(estimates, name)?));
    }
    Ok(write::named_list(fields.into_iter()))
}

/// A matrix of the column with this `name` from each estimate.
fn side_by_side(estimates: &[Estimate], name: &str) -> Result<Robj> {
    let rows = estimates[0].values().len();
    let mut values = memory::with_capacity(rows * estimates.len())?;
    for estimate in estimates {
        let column = estimate.column(name);
        let column = column.ok_or_else(|| Failure::bad_request("an estimate lacks a column"))?;
        values.extend_from_slice(column);
    }
    write::matrix(&values, rows)
}

/// The first row of each run of rows in which `r` increases and all the `keys` stay the same. A key
/// is a vector of integers, doubles or strings.
#[extendr]
fn core_curve_starts(r: &[f64], keys: List) -> Robj {
    reply(|| {
        let mut is_start = memory::filled(r.len(), true)?;
        for (is_start, r) in is_start.iter_mut().skip(1).zip(r.windows(2)) {
            *is_start = r[0].partial_cmp(&r[1]).is_none_or(|order| order.is_ge());
        }
        for key in keys.values() {
            if let Some(codes) = key.as_integer_slice() {
                mark_changes(codes, &mut is_start, i32::eq);
            } else if let Some(numbers) = key.as_real_slice() {
                mark_changes(numbers, &mut is_start, |a, b| a.to_bits() == b.to_bits());
            } else if let Ok(texts) = Strings::try_from(&key) {
                mark_changes(texts.as_slice(), &mut is_start, Rstr::eq);
            } else {
                return Err(Failure::bad_request("a key has the wrong type"));
            }
        }
        let mut starts = Vec::new();
        for row in (0..r.len()).filter(|&row| is_start[row]) {
            memory::push(&mut starts, row)?;
        }
        Ok(write::positions(starts.into_iter()))
    })
}

fn mark_changes<T>(values: &[T], is_start: &mut [bool], is_same: impl Fn(&T, &T) -> bool) {
    for (is_start, pair) in is_start.iter_mut().skip(1).zip(values.windows(2)) {
        *is_start |= !is_same(&pair[0], &pair[1]);
    }
}

/// The mean of each curve `from` a distance of its own `to` a common one. The curves lie end to
/// end, from their `starts`. An end that is NaN stands for the first, or the last, distance at
/// which a curve is defined.
#[extendr]
fn core_curve_means(r: &[f64], values: &[f64], starts: &[i32], from: &[f64], to: f64) -> Robj {
    reply(|| {
        let mut means = memory::with_capacity(starts.len())?;
        for (curve, (&start, &from)) in starts.iter().zip(from).enumerate() {
            // R counts from 1.
            let end = starts.get(curve + 1).map_or(r.len(), |&next| next as usize - 1);
            let rows = start as usize - 1..end;
            let mut defined = rows.clone().filter(|&row| !values[row].is_nan()).map(|row| r[row]);
            let from = if from.is_nan() { defined.clone().next() } else { Some(from) };
            let to = if to.is_nan() { defined.next_back() } else { Some(to) };
            means.push(match from.zip(to) {
                Some((from, to)) if from < to => {
                    mean_between(&r[rows.clone()], &values[rows], from, to)
                }
                _ => f64::NAN,
            });
        }
        Ok(write::numbers(&means))
    })
}

extendr_module! {
    mod cohorts;
    fn core_evaluate_each;
    fn core_curve_starts;
    fn core_curve_means;
}
