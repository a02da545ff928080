//! Simulated patterns, for R to use.

use extendr_api::prelude::*;
use palmstat_core::pattern::Context;
use palmstat_core::simulate::stream;

use crate::driver::Driver;
use crate::read::null::null as read_null;
use crate::read::{geometry, model};
use crate::reply::reply;
use crate::{record, write};

/// For each of the `runs` of a null model: coordinates, and whose marks each point takes.
#[extendr]
fn core_draw(region: Robj, pattern: Robj, null: Robj, runs: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let region = geometry::region(&region, &driver)?;
        let pattern = record::read(&pattern, "pattern", geometry::pattern)?;
        let (null, rim) = record::read(&null, "null", |given| {
            read_null(given, &region.window, pattern.points(), &driver)
        })?;
        let runs = record::read(&runs, "runs", model::runs)?;
        let draws = driver.run(|job| {
            let data = Context { region: &region, pattern: &pattern, job: job.serial() };
            job.map_each(runs.count, |index| {
                null.draw(&data, &rim, &mut stream(runs.seed, runs.first + index))
            })
        })?;
        Ok(write::list_of(draws.iter(), |draw| {
            let points = draw.points.as_ref().unwrap_or(pattern.points());
            let donors = write::positions(draw.donors.iter().map(|&donor| donor as usize));
            list!(coordinates = write::coordinates(points), donors = donors).into()
        }))
    })
}

/// The coordinates of each of the `runs` of a point process.
#[extendr]
fn core_generate(window: Robj, process: Robj, runs: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let shape = record::read(&window, "window", geometry::shape)?;
        let process =
            record::read(&process, "process", |process| model::process(process, &driver))?;
        let runs = record::read(&runs, "runs", model::runs)?;
        let patterns = driver.run(|job| {
            let window = shape.to_window(job)?;
            job.map_each(runs.count, |index| {
                process.generate(&window, &mut stream(runs.seed, runs.first + index), job)
            })
        })?;
        Ok(write::list_of(patterns.iter(), write::coordinates))
    })
}

extendr_module! {
    mod simulations;
    fn core_draw;
    fn core_generate;
}
