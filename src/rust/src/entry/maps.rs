//! Maps of one pattern, and what surrounds each of its points.

use extendr_api::prelude::*;
use palmstat_core::base::Result;
use palmstat_core::inference::maps::{Map, Region, Settings, colocation_map, lcf_map};
use palmstat_core::neighbours::neighbours_by_type;
use palmstat_core::pattern::{Among, Context, TypePair, Types};

use crate::driver::Driver;
use crate::read::summary::among;
use crate::read::{geometry, model};
use crate::record::{self, Record};
use crate::reply::reply;
use crate::write;

enum Kind {
    Lcf { rim: f64 },
    Colocation(TypePair, Among),
}

fn kind(kind: &mut Record) -> Result<Kind> {
    match kind.word("name")? {
        "lcf" => Ok(Kind::Lcf { rim: kind.number("rim")? }),
        "colocation" => {
            let centres = Types::Only(kind.number("i")? as i32);
            let neighbours = Types::Only(kind.number("j")? as i32);
            Ok(Kind::Colocation(TypePair { centres, neighbours }, among(kind)?))
        }
        name => Err(kind.unknown("name", name)),
    }
}

fn question(map: &mut Record) -> Result<(Kind, Settings)> {
    let runs = map.record("runs", model::runs)?;
    let settings = Settings {
        r: map.number("r")?,
        radius: map.number("radius")?,
        alpha: map.number("alpha")?,
        simulations: runs.count,
        seed: runs.seed,
    };
    Ok((map.record("kind", kind)?, settings))
}

/// The matrices `value` and `zscore`, whose rows go along x. Then the columns of the `regions`, and
/// the rings of their `outlines`.
#[extendr]
fn core_map(region: Robj, pattern: Robj, map: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let region = geometry::region(&region, &driver)?;
        let pattern = record::read(&pattern, "pattern", geometry::pattern)?;
        let (kind, settings) = record::read(&map, "map", question)?;
        let map = driver.run(|job| match &kind {
            Kind::Lcf { rim } => lcf_map(&region.window, pattern.points(), *rim, settings, job),
            Kind::Colocation(types, among) => {
                let context = Context { region: &region, pattern: &pattern, job: *job };
                colocation_map(&context, *types, among, settings)
            }
        })?;
        written(&map)
    })
}

fn written(map: &Map) -> Result<Robj> {
    let column = |of: fn(&Region) -> f64| map.regions.iter().map(of).collect_robj();
    let regions = list!(
        sign = column(|region| region.tail.sign()),
        area = column(|region| region.area),
        points = column(|region| region.points as f64),
        value = column(|region| region.value),
        p_value = column(|region| region.p_value)
    );
    let outlines = write::list_of(map.regions.iter(), |region| write::rings(&region.rings));
    let value = write::matrix(&map.values, map.layout.counts[0])?;
    let zscore = write::matrix(&map.zscores, map.layout.counts[0])?;
    Ok(list!(value = value, zscore = zscore, regions = regions, outlines = outlines).into())
}

/// Each point's neighbours within `r` of the first type, then of the second, and so on.
#[extendr]
fn core_neighbour_table(region: Robj, pattern: Robj, r: f64, types: f64, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let region = geometry::region(&region, &driver)?;
        let pattern = record::read(&pattern, "pattern", geometry::pattern)?;
        let table = driver.run(|job| {
            neighbours_by_type(
                &Context { region: &region, pattern: &pattern, job: *job },
                r,
                types as usize,
            )
        })?;
        Ok(table.into())
    })
}

extendr_module! {
    mod maps;
    fn core_map;
    fn core_neighbour_table;
}
