//! Reports an outcome as a value, since an error raised from Rust would print as a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Remedy, Result};

use crate::regions;

/// `list(value = )`, or `list(failure = )` with what R/utils-core.R needs to word the error.
pub fn reply(body: impl FnOnce() -> Result<Robj>) -> Robj {
    let outcome = catch_unwind(AssertUnwindSafe(body));
    regions::trim();
    if matches!(outcome, Ok(Err(Failure::OutOfMemory { .. }))) {
        regions::forget();
    }
    let failure = match outcome {
        Ok(Ok(value)) => return list!(value = value).into(),
        Ok(Err(failure)) => described(failure),
        Err(panic) => match panic.downcast_ref::<String>() {
            Some(message) => internal(message),
            None => internal("unexpected state"),
        },
    };
    list!(failure = failure).into()
}

fn described(failure: Failure) -> List {
    match failure {
        Failure::Interrupted => list!(kind = "interrupted"),
        Failure::NoThreads => list!(kind = "threads"),
        Failure::OutOfMemory { bytes } => list!(kind = "memory", bytes = bytes),
        Failure::TooMuchWork { work, amount, remedy, .. } => {
            let (remedy, length) = remedy_and_length(remedy);
            let work = work.name();
            list!(kind = "limit", work = work, amount = amount, remedy = remedy, length = length)
        }
        Failure::BadIntensity { points } => list!(kind = "intensity", points = points as f64),
        Failure::NoIntensityInside => list!(kind = "no_intensity"),
        Failure::SmallSigma { least } => list!(kind = "sigma", least = least),
        Failure::BadOutline => list!(kind = "outline"),
        Failure::NoRoom { placed, wanted } => {
            list!(kind = "room", placed = placed as f64, wanted = wanted as f64)
        }
        Failure::BadRequest(detail) => internal(&detail),
    }
}

fn internal(detail: &str) -> List {
    list!(kind = "internal", detail = detail)
}

fn remedy_and_length(remedy: Remedy) -> (&'static str, Option<f64>) {
    match remedy {
        Remedy::Less => ("less", None),
        Remedy::Distance(length) => ("distance", Some(length)),
        Remedy::GraphRadius(length) => ("graph_radius", Some(length)),
        Remedy::HalfWidth(length) => ("half_width", Some(length)),
        Remedy::MapRadius(length) => ("map_radius", Some(length)),
        Remedy::Order => ("order", None),
        Remedy::Graph => ("graph", None),
        Remedy::Correction => ("correction", None),
        Remedy::Duplicates => ("duplicates", None),
    }
}
