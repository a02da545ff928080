//! Ripley's (1976) K: the expected number of neighbours within r of a typical point, over the
//! intensity. L is the radius of the ball whose size is K (Besag 1977).

use super::{Estimate, Summary, Variant};
use crate::base::{Grid, Result};
use crate::geometry::{ball_volume, root};
use crate::neighbours::{KEstimate, Weighting};
use crate::pattern::Context;

#[derive(Clone, Copy, PartialEq)]
pub enum RipleyForm {
    K,
    L,
}

/// Its columns are `value`, and `weight` for pooling.
pub struct Ripley {
    pub grid: Grid,
    pub weighting: Weighting,
    pub form: RipleyForm,
}

impl Summary for Ripley {
    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        let Some(model) = self.weighting.prepare(context, variant.types)? else {
            return Ok(
                Estimate::undefined(self.grid.len())?.with("weight", vec![0.0; self.grid.len()])
            );
        };
        let KEstimate { values: k, weights } = model.k(variant.correction, &self.grid)?;
        let dim = context.dim();
        let values = match self.form {
            RipleyForm::K => k,
            RipleyForm::L => k.iter().map(|k| root(dim, k / ball_volume(dim, 1.0))).collect(),
        };
        Ok(Estimate::of(values).with("weight", weights))
    }

    fn poisson(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.grid.map(|r| match self.form {
            RipleyForm::K => ball_volume(context.dim(), r),
            RipleyForm::L => r,
        })))
    }

    fn takes_types(&self) -> bool {
        true
    }
}
