//! Turns R's description of a summary into the summary.
//!
//! R objects are read on R's thread. What needs the window or the pool is put off to a [`Builder`].

use extendr_api::{Robj, prelude::AsStrIter};
use palmstat_core::base::{Error as Failure, Grid, Job, Result, memory};
use palmstat_core::geometry::StudyRegion;
use palmstat_core::neighbours::{Graph, SecondOrder, Weighting};
use palmstat_core::pattern::{Correction, Intensity, Metric, Scaling, Types};
use palmstat_core::smooth::GaussianSmoother;
use palmstat_core::summary::*;

use crate::input::{self, Fields};

pub type Builder<T> = Box<dyn FnOnce(&StudyRegion, &Job) -> Result<T> + Send>;

pub fn ready<T: Send + 'static>(value: T) -> Builder<T> {
    Box::new(|_, _| Ok(value))
}

/// The builder of a summary that `finish` makes from a part that is itself built.
fn from<T: 'static, S: Summary + 'static>(
    part: Builder<T>,
    finish: impl FnOnce(T) -> S + Send + 'static,
) -> Builder<Box<dyn Summary>> {
    Box::new(|scene, job| Ok(Box::new(finish(part(scene, job)?))))
}

fn plain(summary: impl Summary + Send + 'static) -> Builder<Box<dyn Summary>> {
    from(ready(summary), |summary| summary)
}

pub fn summary(description: &Robj) -> Result<Builder<Box<dyn Summary>>> {
    let statistic = description.text("statistic")?;
    let grid = Grid::new(description.numbers("r")?.to_vec());
    let r = grid.reach();
    let maybe = |name| description.optional(name, |name| description.number(name));
    let with_weights = description.flag("ratio").unwrap_or(false);
    Ok(match statistic {
        "K" | "L" => {
            let form = if statistic == "K" { RipleyForm::K } else { RipleyForm::L };
            from(second_order(description)?, move |pairs| Ripley {
                pairs,
                grid,
                form,
                with_weights,
            })
        }
        "g" => {
            let bandwidth = maybe("bw")?;
            from(second_order(description)?, move |pairs| PairCorrelation {
                pairs,
                grid,
                bandwidth,
                with_weights,
            })
        }
        "LCF" => {
            let method = lcf_method(description)?;
            from(second_order(description)?, |pairs| Lcf { pairs, grid, method })
        }
        "local_K" => from(second_order(description)?, move |pairs| LocalK { pairs, r }),
        "local_LCF" => plain(LocalLcf { r, h: description.number("h")? }),
        "in_domain" => plain(InDomain),
        "C" => plain(Connectivity {
            graph: graph(description)?,
            grid,
            half_width: maybe("halfwidth")?,
        }),
        "CC" => plain(CumulativeConnectivity { graph: graph(description)?, grid }),
        "graph_marks" => plain(GraphMarks { graph: graph(description)? }),
        "c" => {
            let by_mean = description.text("method")? == "mean";
            plain(Clustering {
                grid,
                method: if by_mean { ClusteringMethod::Mean } else { ClusteringMethod::Ratio },
            })
        }
        "T" => plain(TripletIntensity { grid }),
        "A" => plain(AFunction { grid, s: description.numbers("s")?.to_vec() }),
        "neighbour_distribution" => plain(NeighbourDistribution { grid }),
        "neighbour_counts" => plain(NeighbourCounts { r, most: description.count("q")? }),
        "D" => {
            let k = description.count("k")?;
            from(scaling(description)?, move |scaling| NearestNeighbour { grid, k, scaling })
        }
        "F" => from(scaling(description)?, |scaling| EmptySpace { grid, scaling }),
        "J" => plain(JFunction::new(grid)),
        "H" => plain(Interevent::new(grid, description.flag("projected")?)),
        _ => return Err(Failure::Unsupported("statistic")),
    })
}

/// Corrections go by the names of their columns.
pub fn corrections(description: &Robj) -> Result<Vec<Correction>> {
    let correction = |column: &str| match column {
        "un" => Ok(Correction::None),
        "iso" => Ok(Correction::Isotropic),
        "trans" => Ok(Correction::Translation),
        "per" => Ok(Correction::Periodic),
        "border" => Ok(Correction::Border),
        "han" => Ok(Correction::Hanisch),
        "km" => Ok(Correction::KaplanMeier),
        _ => Err(Failure::Unsupported("correction")),
    };
    description
        .field("corrections")?
        .as_str_iter()
        .ok_or(Failure::Unsupported("corrections"))?
        .map(correction)
        .collect()
}

fn lcf_method(description: &Robj) -> Result<LcfMethod> {
    let range = description.number("fit_range")?;
    Ok(match description.text("method")? {
        "ratio" => LcfMethod::Ratio { h: description.number("h")? },
        "likelihood" => LcfMethod::Likelihood { range },
        _ => LcfMethod::Spline { range, basis: description.count("basis").ok() },
    })
}

fn graph(description: &Robj) -> Result<Graph> {
    let graph = description.field("graph")?;
    Ok(match graph.text("kind")? {
        "geometric" => Graph::Geometric(graph.optional("radius", |name| graph.number(name))?),
        "edges" => {
            let ends = graph.numbers("from")?.iter().zip(graph.numbers("to")?);
            Graph::Edges(memory::collect(
                ends.map(|(&from, &to)| [from as u32 - 1, to as u32 - 1]),
            )?)
        }
        kind => Graph::Nearest { k: graph.count("k")?, mutual: kind == "mknn" },
    })
}

/// The intensity in the field `name`, if there is one.
fn intensity(description: &Robj, name: &'static str) -> Result<Builder<Option<Intensity>>> {
    let Ok(lambda) = description.field(name) else { return Ok(ready(None)) };
    Ok(match lambda.text("kind")? {
        "constant" => ready(Some(Intensity::Constant(lambda.number("values")?))),
        "points" => ready(Some(Intensity::AtPoints(memory::collect(
            lambda.numbers("values")?.iter().copied(),
        )?))),
        "kernel" => Box::new(|scene, job| {
            Ok(Some(Intensity::Kernel(GaussianSmoother::new(&scene.window, job)?)))
        }),
        kind => {
            let (raster, smooth) = (input::raster(&lambda)?, kind == "surface");
            Box::new(move |scene, job| {
                Intensity::image(raster, smooth, &scene.window, job).map(Some)
            })
        }
    })
}

fn scaling(description: &Robj) -> Result<Builder<Option<Scaling>>> {
    let Ok(metric) = description.text("metric") else { return Ok(ready(None)) };
    let (metric, build) = (
        if metric == "mean" { Metric::Mean } else { Metric::Integral },
        intensity(description, "lambda")?,
    );
    Ok(Box::new(move |scene, job| {
        Ok(build(scene, job)?.map(|intensity| Scaling { intensity, metric }))
    }))
}

fn second_order(description: &Robj) -> Result<Builder<SecondOrder>> {
    let types = ["from", "to"]
        .map(|name| description.number(name).map_or(Types::All, |code| Types::Only(code as i32)));
    let scaling = scaling(description)?;
    let (own, other) =
        (intensity(description, "lambda")?, intensity(description, "neighbour_lambda")?);
    Ok(Box::new(move |scene, job| {
        let weighting = match scaling(scene, job)? {
            Some(scaling) => Weighting::Scaled(scaling),
            None => match own(scene, job)? {
                Some(own) => Weighting::Inhomogeneous(own, other(scene, job)?),
                None => Weighting::Stationary,
            },
        };
        Ok(SecondOrder { types, weighting })
    }))
}
