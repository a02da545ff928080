//! What a summary is, and what it gives.

use crate::base::{Result, memory};
use crate::pattern::{Context, Correction, TypePair};

/// A statistic with all its parameters, which can be evaluated on any pattern.
pub trait Summary: Sync {
    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate>;

    /// Several estimates on one pattern, in the order of `variants`. A summary that can share work
    /// between them overrides this.
    fn estimate_all(&self, context: &Context, variants: &[Variant]) -> Result<Vec<Estimate>> {
        variants.iter().map(|&variant| self.estimate(context, variant)).collect()
    }

    /// The value under complete spatial randomness, where it is known.
    fn poisson(&self, _context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }

    /// Whether it can be asked for types other than [`TypePair::ALL`].
    fn takes_types(&self) -> bool {
        false
    }
}

/// Which of a summary's estimates is wanted.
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

/// Named columns of one length. A curve has a row for each distance, and a map one for each point.
pub struct Estimate(Vec<Column>);

pub struct Column {
    pub name: &'static str,
    pub values: Vec<f64>,
}

impl Estimate {
    /// Its first column, which is the one that Monte Carlo methods compare.
    pub fn new(name: &'static str, values: Vec<f64>) -> Self {
        Self(vec![Column { name, values }])
    }

    /// One whose first column is called `value`.
    pub fn of(values: Vec<f64>) -> Self {
        Self::new("value", values)
    }

    pub fn undefined(len: usize) -> Result<Self> {
        memory::filled(len, f64::NAN).map(Self::of)
    }

    pub fn with(mut self, name: &'static str, values: Vec<f64>) -> Self {
        self.0.push(Column { name, values });
        self
    }

    pub fn columns(&self) -> &[Column] {
        &self.0
    }

    /// The first column.
    pub fn into_values(mut self) -> Vec<f64> {
        self.0.swap_remove(0).values
    }
}
