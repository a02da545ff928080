//! The alternative of a test.

/// Which departures count: those below the other curves, above them, or both.
#[derive(Clone, Copy)]
pub enum Alternative {
    TwoSided,
    Less,
    Greater,
}

impl Alternative {
    /// The size of a signed deviation, as far as it counts.
    pub(super) fn departure(self, deviation: f64) -> f64 {
        match self {
            Self::TwoSided => deviation.abs(),
            Self::Less => (-deviation).max(0.0),
            Self::Greater => deviation.max(0.0),
        }
    }
}
