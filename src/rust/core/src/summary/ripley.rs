//! Ripley's (1976) K: the expected number of neighbours within r of a typical point, over the
//! intensity. L is the radius of the ball whose size is K (Besag 1977).

use super::{Estimate, Summary, or_undefined};
use crate::base::{Grid, Result};
use crate::geometry::{ball_volume, root};
use crate::pairs::{Binning, KEstimate, Weighting, map_cases};
use crate::pattern::{Cases, Context, TypePair};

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
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        let dim = context.dim();
        let estimates =
            map_cases(context, &self.weighting, cases, Binning::Grid(&self.grid), |sums| {
                let KEstimate { values: k, weights } = sums.k();
                let values = match self.form {
                    RipleyForm::K => k,
                    RipleyForm::L => {
                        k.iter().map(|k| root(dim, k / ball_volume(dim, 1.0))).collect()
                    }
                };
                Ok(Estimate::of(values).with("weight", weights))
            })?;
        let len = self.grid.len();
        Ok(or_undefined(estimates, Estimate::undefined(len)?.with("weight", vec![0.0; len])))
    }

    fn poisson(&self, context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.grid.map(|r| match self.form {
            RipleyForm::K => ball_volume(context.dim(), r),
            RipleyForm::L => r,
        })))
    }
}
