//! Why a computation stopped.
//!
//! `Display` serves Rust callers. R words its own messages, which name the user's arguments.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    Interrupted,
    NoThreads,
    OutOfMemory {
        bytes: f64,
    },
    /// Refused before starting.
    TooMuchWork {
        work: Work,
        amount: f64,
        limit: f64,
        remedy: Remedy,
    },
    /// The intensity is zero, negative or missing at this many points.
    BadIntensity {
        points: usize,
    },
    /// Next to none of an intensity lies in the window, so no point can be drawn from it.
    NoIntensityInside,
    /// A kernel is too narrow for its window. One of this standard deviation is not.
    SmallSigma {
        least: f64,
    },
    /// The outline crosses itself, or its pieces overlap, so its parts do not add up to its area.
    BadOutline,
    /// Sequential inhibition ran out of room.
    NoRoom {
        placed: usize,
        wanted: usize,
    },
    /// A request that the caller should have ruled out.
    BadRequest(String),
}

/// The kinds of work that have a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    Points,
    Pairs,
    Triangles,
    Values,
}

/// What to change so that refused work fits its limit. A length in it is one that does fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remedy {
    /// Less of whatever the work counts.
    Less,
    /// A smaller largest distance.
    Distance(f64),
    /// A smaller radius of the geometric graph.
    GraphRadius(f64),
    /// A narrower band around each distance, and a largest distance as small.
    HalfWidth(f64),
    /// A larger radius of a map's neighbourhoods.
    MapRadius(f64),
    /// A lower order of neighbours.
    Order,
    /// A graph with fewer edges.
    Graph,
    /// A correction that needs only counts.
    Correction,
    /// No distance is small enough, since so many points coincide.
    Duplicates,
}

impl Work {
    pub fn name(self) -> &'static str {
        match self {
            Self::Points => "points",
            Self::Pairs => "pairs",
            Self::Triangles => "triangles",
            Self::Values => "values",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Interrupted => write!(formatter, "the job was cancelled"),
            Self::NoThreads => write!(formatter, "the threads could not be started"),
            Self::OutOfMemory { bytes } => write!(formatter, "could not allocate {bytes} bytes"),
            Self::TooMuchWork { work, amount, limit, .. } => {
                write!(formatter, "{amount:.0} {} are over the limit of {limit:.0}", work.name())
            }
            Self::BadIntensity { points } => {
                write!(formatter, "the intensity is not positive at {points} of the points")
            }
            Self::SmallSigma { least } => write!(formatter, "sigma must be at least {least}"),
            Self::NoIntensityInside => write!(formatter, "the intensity lies outside the window"),
            Self::BadOutline => write!(formatter, "the window's outline crosses itself"),
            Self::NoRoom { placed, wanted } => {
                write!(formatter, "there is room for only {placed} of {wanted} points")
            }
            Self::BadRequest(detail) => write!(formatter, "{detail}"),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::BadRequest(detail.into())
    }

    /// Restates the distance that a refusal suggests in the terms of the caller.
    pub fn map_distance(mut self, restate: impl FnOnce(f64) -> Remedy) -> Self {
        let Self::TooMuchWork { remedy, .. } = &mut self else { return self };
        if let Remedy::Distance(distance) = *remedy {
            *remedy = restate(distance);
        }
        self
    }
}
