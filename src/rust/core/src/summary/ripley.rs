//! Ripley's K: the expected number of neighbours within r of a typical point, over the intensity.
//! L is the radius of the ball whose size is K.

use crate::base::{Grid, Result};
use crate::geometry::{ball_volume, root};
use crate::neighbours::SecondOrder;
use crate::pattern::{Context, Correction};
use crate::summary::Summary;
use crate::summary::definition::undefined;

#[derive(Clone, Copy, PartialEq)]
pub enum RipleyForm {
    K,
    L,
}

pub struct Ripley {
    pub pairs: SecondOrder,
    pub grid: Grid,
    pub form: RipleyForm,
    /// Whether the curve is followed by its weights in a pool.
    pub with_weights: bool,
}

impl Summary for Ripley {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let (k, weights) = match self.pairs.prepare(data)? {
            Some(model) => model.k(correction, &self.grid).map(|k| (k.values, k.weights))?,
            None => (undefined(self.grid.len())?, vec![0.0; self.grid.len()]),
        };
        let curve = match self.form {
            RipleyForm::K => k,
            RipleyForm::L => {
                k.iter().map(|k| root(data.dim(), k / ball_volume(data.dim(), 1.0))).collect()
            }
        };
        Ok(if self.with_weights { [curve, weights].concat() } else { curve })
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        let value =
            |&r: &f64| if self.form == RipleyForm::L { r } else { ball_volume(data.dim(), r) };
        Ok(Some(self.grid.r().iter().map(value).collect()))
    }
}
