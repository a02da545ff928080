//! What a summary is.

use crate::base::Result;
use crate::pattern::{Context, Correction};

pub trait Summary: Sync {
    /// The estimate at each distance. A summary with several curves gives them end to end.
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>>;

    /// The value under complete spatial randomness, where it is known.
    fn poisson(&self, _data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }
}

/// A curve of undefined values.
pub(super) fn undefined(len: usize) -> Result<Vec<f64>> {
    crate::base::memory::filled(len, f64::NAN)
}
