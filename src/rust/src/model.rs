//! Turns R's descriptions of null models, point processes and tests into the core's.

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Result};
use palmstat_core::inference::{Alternative, Statistic};
use palmstat_core::simulate::{
    LocallyScaled, Mixed, Null, PoissonImage, Process, Stationary, Template,
};
use palmstat_core::smooth::Field;

use crate::description::{Builder, ready};
use crate::input::{self, Fields};

pub fn null(null: &Robj) -> Result<Builder<Null>> {
    Ok(match null.text("kind")? {
        "binomial" => ready(Null::Binomial),
        "poisson" => ready(Null::Poisson),
        "labels" => ready(Null::Labels),
        "shift" => ready(Null::Shift),
        _ => {
            let raster = input::raster(null)?;
            Box::new(|scene, job| {
                PoissonImage::new(raster, &scene.window, job).map(Box::new).map(Null::Image)
            })
        }
    })
}

pub fn process(process: &Robj) -> Result<Builder<Box<dyn Process>>> {
    fn plain(process: impl Process + Send + 'static) -> Builder<Box<dyn Process>> {
        Box::new(|_, _| Ok(Box::new(process)))
    }
    let (number, count) = (|name| process.number(name), |name| process.count(name));
    let scaled = |template: Template| -> Result<Builder<Box<dyn Process>>> {
        let (raster, radius) = (input::raster(&process.field("lambda")?)?, number("r")?);
        Ok(Box::new(move |_, job| {
            Ok(Box::new(LocallyScaled { field: Field::new(&raster, job)?, template, radius }))
        }))
    };
    Ok(match process.text("kind")? {
        "segment_cox" => plain(Stationary::SegmentCox {
            kappa: number("kappa")?,
            length: number("length")?,
            mu: number("mu")?,
        }),
        "intrusion" => plain(Stationary::Intrusion {
            lambda: number("lambda")?,
            radius: number("r")?,
            p: number("p")?,
            sigma: number("sigma")?,
        }),
        "matern_bartlett" => {
            plain(Stationary::MaternBartlett { kappa: number("kappa")?, delta: number("delta")? })
        }
        "paired" => plain(Stationary::Paired {
            kappa: number("kappa")?,
            distance: number("distance")?,
            sd: number("sd")?,
        }),
        "mixed" => plain(Mixed {
            total: count("n")?,
            clustered: count("n1")?,
            clusters: count("nc")?,
            cluster_radius: number("rcl")?,
            inhibition: number("rssi")?,
        }),
        "scaled_hardcore" => scaled(Template::HardCore)?,
        "scaled_cluster" => scaled(Template::Cluster { mu: number("mu")? })?,
        _ => return Err(Failure::Unsupported("process")),
    })
}

pub fn test(test: &Robj) -> Result<(Statistic<'_>, Alternative)> {
    let statistic = match test.text("statistic")? {
        "erl" => Statistic::RankLength,
        "dclf" => Statistic::SquaredDeviation {
            weights: test.numbers("weights")?,
            reference: test.numbers("reference").ok(),
        },
        "mad" | "pointwise" => Statistic::LargestDeviation,
        "mahalanobis" => Statistic::Mahalanobis,
        _ => return Err(Failure::Unsupported("test statistic")),
    };
    let alternative = match test.text("alternative") {
        Ok("less") => Alternative::Less,
        Ok("greater") => Alternative::Greater,
        _ => Alternative::TwoSided,
    };
    Ok((statistic, alternative))
}
