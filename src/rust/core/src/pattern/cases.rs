//! Which estimates of a summary are wanted at once.

use super::{Correction, Pattern, TypePair};

/// One of a summary's estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variant {
    pub correction: Correction,
    pub types: TypePair,
}

impl From<Correction> for Variant {
    /// The estimate for all points.
    fn from(correction: Correction) -> Self {
        Self { correction, types: TypePair::ALL }
    }
}

/// Estimates that are all made on the same locations, and so can share their pairs.
#[derive(Clone, Copy)]
pub enum Cases<'a> {
    /// Several variants, on the pattern as it is.
    Variants(&'a [Variant]),
    /// One variant, on each of several relabellings of the pattern. Each counts as a simulation.
    Labellings(Variant, &'a [Pattern<'a>]),
}
