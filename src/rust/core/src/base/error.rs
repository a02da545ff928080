//! Why a computation stopped. The caller words the message, since only it knows the arguments' names.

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
    },
    /// The intensity is zero, negative or missing at this many points.
    BadIntensity {
        points: usize,
    },
    /// The outline crosses itself, or its pieces overlap, so its parts do not add up to its area.
    BadOutline,
    /// Sequential inhibition ran out of room.
    NoRoom {
        placed: usize,
        wanted: usize,
    },
    /// A request that the caller should have ruled out.
    Unsupported(&'static str),
}

/// The kinds of work that have a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    Points,
    Pairs,
    Triangles,
    Values,
}
