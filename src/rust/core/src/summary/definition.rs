//! What a summary is, and what it gives.

use crate::base::{Result, memory};
use crate::pattern::{Cases, Context, Variant};

/// A statistic with all its parameters, which can be evaluated on any pattern.
pub trait Summary: Sync {
    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate>;

    /// The estimates of several cases, in their order. A summary that can share work between them
    /// overrides this.
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        match cases {
            Cases::Variants(variants) => {
                variants.iter().map(|&variant| self.estimate(context, variant)).collect()
            }
            Cases::Labellings(variant, patterns) => {
                context.job.map_simulations(patterns.len(), |index, job| {
                    self.estimate(&Context { pattern: &patterns[index], job, ..*context }, variant)
                })
            }
        }
    }

    /// The value under complete spatial randomness, where it is known.
    fn poisson(&self, _context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }

    /// Whether it can be asked for types other than [`crate::pattern::TypePair::ALL`].
    fn takes_types(&self) -> bool {
        false
    }
}

/// [`Summary::estimate`] for a summary that overrides [`Summary::estimate_all`].
pub(super) fn estimate_one(
    summary: &impl Summary,
    context: &Context,
    variant: Variant,
) -> Result<Estimate> {
    Ok(summary.estimate_all(context, Cases::Variants(&[variant]))?.swap_remove(0))
}

/// The estimates, with `undefined` for the cases that have none.
pub(super) fn or_undefined(estimates: Vec<Option<Estimate>>, undefined: Estimate) -> Vec<Estimate> {
    estimates.into_iter().map(|estimate| estimate.unwrap_or_else(|| undefined.clone())).collect()
}

/// Named columns of one length. A curve has a row for each distance, and a map one for each point.
#[derive(Clone)]
pub struct Estimate(Vec<Column>);

#[derive(Clone)]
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
    pub fn values(&self) -> &[f64] {
        &self.0[0].values
    }

    pub fn into_values(mut self) -> Vec<f64> {
        self.0.swap_remove(0).values
    }
}
