//! The pair correlation function g: an Epanechnikov kernel estimate of the derivative of K,
//! divided by that of a Poisson process at r (Stoyan and Stoyan 1994).

use super::{Estimate, Summary, Variant};
use crate::base::{Grid, Result, ratios};
use crate::geometry::{ball_volume, root};
use crate::neighbours::{Pairs, Weighting, accumulate};
use crate::pattern::{Context, Correction};
use crate::smooth::Bands;

/// Stoyan's rule for the kernel's half-width, in spacings of the points, as spatstat's `pcf` and
/// `pcf3est` have it.
const PLANAR_HALF_WIDTH: f64 = 0.15;
const SPATIAL_HALF_WIDTH: f64 = 0.26;

/// Its columns are `value`, and `weight` for pooling.
pub struct PairCorrelation {
    pub grid: Grid,
    pub weighting: Weighting,
    /// The kernel's standard deviation. Stoyan's rule is the default.
    pub bandwidth: Option<f64>,
}

impl Summary for PairCorrelation {
    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        if variant.correction == Correction::Border {
            return Err(variant.correction.not_offered());
        }
        let r = self.grid.r();
        let Some(model) = self.weighting.prepare(context, variant.types)? else {
            return Ok(Estimate::undefined(r.len())?.with("weight", vec![0.0; r.len()]));
        };
        let dim = context.dim();
        let half_width = match self.bandwidth {
            // The kernel's variance is a fifth of its squared half-width.
            Some(bandwidth) => bandwidth * 5f64.sqrt(),
            None if dim == 2 => PLANAR_HALF_WIDTH / root(dim, model.intensity()),
            None => SPATIAL_HALF_WIDTH / root(dim, model.intensity()),
        };
        let bands = Bands::new(r, half_width);
        let pairs = model.pairs_in_bands(variant.correction, bands.grid.reach(), half_width)?;
        let divisor = model.divisor(&pairs);
        let divisors = self.grid.map(|r| divisor * sphere_size(dim, r));
        let values = ratios(&kernel_sums(&pairs, &bands)?, &divisors);
        let weights = vec![model.pool_weight(divisor); r.len()];
        Ok(Estimate::of(pairs.within_range(r, values)).with("weight", weights))
    }

    fn poisson(&self, _context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.grid.len()]))
    }

    fn takes_types(&self) -> bool {
        true
    }
}

/// The derivative of the size of a ball by its radius.
fn sphere_size(dim: usize, r: f64) -> f64 {
    dim as f64 * ball_volume(dim, 1.0) * r.powi(dim as i32 - 1)
}

/// At each r, the sum over the pairs of their weight times the kernel at d - r.
fn kernel_sums(pairs: &Pairs, bands: &Bands) -> Result<Vec<f64>> {
    let moments =
        accumulate(pairs, &bands.grid, 3 * bands.grid.len(), |bins, squared, weights, sums| {
            let moments = sums.as_chunks_mut().0;
            for ((&bin, squared), &weight) in bins.iter().zip(squared).zip(weights) {
                bands.add_moments(moments, bin as usize, squared.sqrt(), weight);
            }
        })?;
    bands.epanechnikov_sums(moments.as_chunks().0, &pairs.neighbourhoods.context.job)
}
