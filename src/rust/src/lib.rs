//! The R bindings: convert, run on the pool, convert back. The statistics are in `palmstat-core`.
//!
//! R has checked every argument. Each function returns `list(value = )` or `list(failure = )`,
//! since an error raised from here would print as a panic.

mod description;
mod driver;
mod input;
mod model;

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Job, Work, simd::Isa};
use palmstat_core::geometry::{Points, Vertex, intersection};
use palmstat_core::inference::{Curves, Envelope, Ranking, replicate};
use palmstat_core::pattern::{self, Context};
use palmstat_core::simulate::{Draw, stream};
use palmstat_core::smooth::Field;
use palmstat_core::summary;

use driver::{Driver, reply};
use input::Fields;

fn numbers(values: &[f64]) -> Robj {
    values
        .iter()
        .map(|&value| if value.is_nan() { Rfloat::na() } else { value.into() })
        .collect::<Doubles>()
        .into()
}

fn list_of<T>(items: &[T], convert: impl Fn(&T) -> Robj) -> Robj {
    List::from_values(items.iter().map(convert)).into()
}

fn coordinates(points: &Points) -> Robj {
    List::from_values((0..points.dim()).map(|axis| numbers(points.axis(axis)))).into()
}

fn ring_list(rings: &[Vec<Vertex>]) -> Robj {
    list_of(rings, |ring| {
        let [x, y] = [0, 1].map(|axis| ring.iter().map(|vertex| vertex[axis]).collect_robj());
        list!(x = x, y = y).into()
    })
}

/// One summary of one pattern: an estimate per correction, and the Poisson value.
#[extendr]
fn core_evaluate(scene: Robj, pattern: Robj, description: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let scene = input::scene(&scene, &driver)?;
        let (build, corrections) =
            (description::summary(&description)?, description::corrections(&description)?);
        let pattern = input::pattern(&pattern)?;
        let (estimates, poisson) = driver.run(|job| {
            job.check_limit(Work::Points, pattern.points().len() as f64)?;
            let (summary, data) =
                (build(&scene, job)?, Context { region: &scene, pattern: &pattern, job: *job });
            let estimates =
                corrections.iter().map(|&correction| summary.estimate(&data, correction));
            Ok((estimates.collect::<Result<Vec<_>, Failure>>()?, summary.poisson(&data)?))
        })?;
        let theo = poisson.map_or_else(Robj::default, |values| numbers(&values));
        Ok(list!(estimates = list_of(&estimates, |values| numbers(values)), theo = theo).into())
    })
}

/// A summary, with its first correction, of each of `patterns`.
#[extendr]
fn core_curves(scene: Robj, patterns: Robj, description: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let scene = input::scene(&scene, &driver)?;
        let patterns = input::items(&patterns)?;
        let (build, corrections) =
            (description::summary(&description)?, description::corrections(&description)?);
        let patterns = patterns.iter().map(input::pattern).collect::<Result<Vec<_>, Failure>>()?;
        let curves = driver.run(|job| {
            let given = |index: usize, _: &Job| Ok(patterns[index].clone());
            replicate(&*build(&scene, job)?, corrections[0], &scene, patterns.len(), given, job)
        })?;
        Ok(numbers(&curves))
    })
}

/// A summary, with its first correction, of `plan$count` simulations of a null model.
#[extendr]
fn core_simulate(
    scene: Robj,
    pattern: Robj,
    description: Robj,
    plan: Robj,
    settings: Robj,
) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let scene = input::scene(&scene, &driver)?;
        let pattern = input::pattern(&pattern)?;
        let (build, corrections) =
            (description::summary(&description)?, description::corrections(&description)?);
        let (null, seed, count) =
            (model::null(&plan.field("null")?)?, input::seed(&plan)?, plan.count("count")?);
        let curves = driver.run(|job| {
            let null = null(&scene, job)?;
            let simulated = |index: usize, job: &Job| {
                let data = Context { region: &scene, pattern: &pattern, job: *job };
                null.draw(&data, &mut stream(seed, index))?.into_pattern(&pattern)
            };
            replicate(&*build(&scene, job)?, corrections[0], &scene, count, simulated, job)
        })?;
        Ok(numbers(&curves))
    })
}

/// Simulations `plan$first` onwards of a null model: coordinates, and whose marks each point takes.
#[extendr]
fn core_draw(scene: Robj, pattern: Robj, plan: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let scene = input::scene(&scene, &driver)?;
        let pattern = input::pattern(&pattern)?;
        let (build, seed) = (model::null(&plan.field("null")?)?, input::seed(&plan)?);
        let (first, count) = (plan.count("first")?, plan.count("count")?);
        let draws = driver.run(|job| {
            let (null, data) = (
                build(&scene, job)?,
                Context { region: &scene, pattern: &pattern, job: job.serial() },
            );
            job.map_with(
                count,
                || (),
                |(), index| null.draw(&data, &mut stream(seed, first + index)),
            )
        })?;
        Ok(list_of(&draws, |Draw { points, donors }| {
            let donors: Integers =
                donors.iter().map(|&donor| Rint::from(donor as i32 + 1)).collect();
            list!(
                coordinates = coordinates(points.as_ref().unwrap_or(pattern.points())),
                donors = donors
            )
            .into()
        }))
    })
}

/// The coordinates of `plan$count` realisations of a point process.
#[extendr]
fn core_generate(scene: Robj, process: Robj, plan: Robj, settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let scene = input::scene(&scene, &driver)?;
        let build = model::process(&process)?;
        let (seed, count) = (input::seed(&plan)?, plan.count("count")?);
        let patterns = driver.run(|job| {
            let process = build(&scene, job)?;
            job.map_with(
                count,
                || (),
                |(), index| process.generate(&scene.window, &mut stream(seed, index), job),
            )
        })?;
        Ok(list_of(&patterns, coordinates))
    })
}

/// A Monte Carlo test, with a global envelope if `test$alpha` is given and a pointwise one if
/// `test$rank` is. Only `rows` is returned if no position is usable.
#[extendr]
fn core_rank(observed: &[f64], simulated: &[f64], test: Robj, settings: Robj) -> Robj {
    reply(|| {
        let (driver, (statistic, alternative)) = (Driver::new(&settings)?, model::test(&test)?);
        let alpha = test.optional("alpha", |name| test.number(name))?;
        let rank = test.optional("rank", |name| test.count(name))?;
        let curves = Curves::new(
            observed,
            simulated,
            test.numbers("rows")?.iter().map(|&row| row as usize - 1),
        );
        let rows: Vec<i32> = curves.rows.iter().map(|&row| row as i32 + 1).collect();
        if rows.is_empty() {
            return Ok(list!(rows = rows).into());
        }
        let (ranking, Envelope(limits)) = driver.run(|job| {
            let ranking = Ranking::new(&curves, &statistic, alternative, job)?;
            let envelope = match (alpha, rank) {
                (Some(alpha), _) => Envelope::global(&curves, &ranking, alpha, job)?,
                (_, Some(rank)) => Envelope::pointwise(&curves, rank, job)?,
                _ => Envelope(Vec::new()),
            };
            Ok((ranking, envelope))
        })?;
        let [lo, hi] =
            [0, 1].map(|side| limits.iter().map(|limit| limit[side]).collect::<Vec<f64>>());
        Ok(list!(
            rows = rows,
            statistic = ranking.observed,
            p_value = ranking.p_values[0],
            lo = lo,
            hi = hi
        )
        .into())
    })
}

/// The LCF at `r` of a tabulated K-like curve: by the ratio if `curve$h` is given, or else by a spline.
#[extendr]
fn core_curve_lcf(curve: Robj, r: &[f64]) -> Robj {
    reply(|| {
        let (distances, k, dim) = (curve.numbers("r")?, curve.numbers("k")?, curve.count("dim")?);
        let at = |r: f64| summary::interpolate(distances, k, r);
        Ok(numbers(&match curve.optional("h", |name| curve.number(name))? {
            Some(h) => r.iter().map(|&r| summary::ratio_lcf(at(r), at(h * r), h, dim)).collect(),
            None => summary::spline_lcf(distances, k, curve.count("basis")?, dim, r),
        }))
    })
}

/// The mean of a tabulated curve between two distances.
#[extendr]
fn core_curve_mean(r: &[f64], values: &[f64], from: f64, to: f64) -> Robj {
    reply(|| Ok(numbers(&[summary::mean_between(r, values, from, to)])))
}

/// The rings of a tissue outline around `pattern`, which may name the narrowest `gap` to leave out.
#[extendr]
fn core_outline(pattern: Robj, settings: Robj) -> Robj {
    reply(|| {
        let (points, gap) =
            (input::points(&pattern)?, pattern.optional("gap", |name| pattern.number(name))?);
        let rings = Driver::new(&settings)?.run(|job| pattern::outline(&points, gap, job))?;
        Ok(ring_list(&rings))
    })
}

/// The rings that bound a planar window.
#[extendr]
fn core_rings(window: Robj, settings: Robj) -> Robj {
    reply(|| {
        let shape = input::shape(&window)?;
        let rings = Driver::new(&settings)?.run(|job| shape.into_rings(job))?;
        Ok(ring_list(&rings))
    })
}

/// The rings that bound the region common to two planar windows.
#[extendr]
fn core_intersection(first: Robj, second: Robj, settings: Robj) -> Robj {
    reply(|| {
        let first = input::shape(&first)?;
        let second = input::shape(&second)?;
        let rings = Driver::new(&settings)?
            .run(|job| intersection(&first.into_rings(job)?, &second.into_rings(job)?, job))?;
        Ok(ring_list(&rings))
    })
}

/// The coordinates of `count` points spread evenly over a window.
#[extendr]
fn core_lattice(window: Robj, count: f64, settings: Robj) -> Robj {
    reply(|| {
        let shape = input::shape(&window)?;
        let count = count as usize;
        let points = Driver::new(&settings)?.run(|job| {
            let window = shape.into_window(job)?;
            let sampler = window.sampler(job)?;
            Points::collect(window.dim(), (0..count).map(|k| sampler.lattice_point(k, count)))
        })?;
        Ok(coordinates(&points))
    })
}

/// The values that a tabulated intensity takes at `places`.
#[extendr]
fn core_interpolate(surface: Robj, places: Robj, settings: Robj) -> Robj {
    reply(|| {
        let raster = input::raster(&surface)?;
        let places = input::points(&places)?;
        let values = Driver::new(&settings)?.run(|job| {
            let field = Field::new(&raster, job)?;
            job.map(places.len(), |index| field.intensity(places.get(index)))
        })?;
        Ok(numbers(&values))
    })
}

/// The vector instruction sets of this processor, slowest first.
#[extendr]
fn core_instruction_sets() -> Vec<&'static str> {
    Isa::available().into_iter().map(Isa::name).collect()
}

extendr_module! {
    mod palmstat;
    fn core_evaluate;
    fn core_curves;
    fn core_simulate;
    fn core_draw;
    fn core_generate;
    fn core_rank;
    fn core_curve_lcf;
    fn core_curve_mean;
    fn core_outline;
    fn core_rings;
    fn core_intersection;
    fn core_lattice;
    fn core_interpolate;
    fn core_instruction_sets;
}
