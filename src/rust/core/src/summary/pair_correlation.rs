//! The pair correlation function g: an Epanechnikov kernel estimate of the derivative of K,
//! divided by that of a Poisson process at r.

use crate::base::{Grid, Result, ratio};
use crate::geometry::{ball_volume, root};
use crate::neighbours::{SecondOrder, valid_below};
use crate::pattern::{Context, Correction, NO_SUCH_CORRECTION};
use crate::smooth::Bands;
use crate::summary::Summary;
use crate::summary::definition::undefined;

pub struct PairCorrelation {
    pub pairs: SecondOrder,
    pub grid: Grid,
    /// The kernel's standard deviation. Stoyan's rule is the default.
    pub bandwidth: Option<f64>,
    /// Whether the curve is followed by its weights in a pool.
    pub with_weights: bool,
}

impl Summary for PairCorrelation {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        if correction == Correction::Border {
            return Err(NO_SUCH_CORRECTION);
        }
        let Some(model) = self.pairs.prepare(data)? else {
            return undefined(self.grid.len() * if self.with_weights { 2 } else { 1 });
        };
        let (dim, r) = (data.dim(), self.grid.r());
        let rule = if dim == 2 { 0.15 } else { 0.26 } / root(dim, model.intensity());
        let half_width = self.bandwidth.map_or(rule, |bandwidth| bandwidth * 5f64.sqrt());
        let bands = Bands::new(r, half_width);
        let pairs = model.pairs_in_bands(correction, bands.grid.reach(), half_width)?;
        let moments = pairs.accumulate(
            &bands.grid,
            3 * bands.grid.len(),
            |bins, squared, weights, sums| {
                let moments = sums.as_chunks_mut().0;
                for ((&bin, squared), &weight) in bins.iter().zip(squared).zip(weights) {
                    bands.add_moments(moments, bin as usize, squared.sqrt(), weight);
                }
            },
        )?;
        let sums = bands.epanechnikov_sums(moments.as_chunks().0, &data.job)?;
        let surface = |r: f64| dim as f64 * ball_volume(dim, 1.0) * r.powi(dim as i32 - 1);
        let divisor = model.divisor(&pairs);
        let values = sums.iter().zip(r).map(|(&sum, &r)| ratio(sum, divisor * surface(r)));
        let mut curve = valid_below(pairs.range, r, values.collect());
        if self.with_weights {
            curve.resize(2 * r.len(), model.pool_weight(divisor));
        }
        Ok(curve)
    }

    fn poisson(&self, _data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.grid.len()]))
    }
}
