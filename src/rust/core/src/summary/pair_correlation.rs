//! The pair correlation function g: an Epanechnikov kernel estimate of the derivative of K,
//! divided by that of a Poisson process at r (Stoyan and Stoyan 1994).

use super::{Estimate, Summary, or_undefined};
use crate::base::{Grid, Result, ratios};
use crate::geometry::{ball_volume, root};
use crate::pairs::Bands;
use crate::pairs::{Binning, Weighting, map_cases};
use crate::pattern::{Cases, Census, Context, Correction, TypePair};

/// Stoyan's rule for the kernel's half-width, in spacings of the points, as spatstat's `pcf` and
/// `pcf3est` have it.
const PLANAR_HALF_WIDTH: f64 = 0.15;
const SPATIAL_HALF_WIDTH: f64 = 0.26;

/// Its columns are `value`, and `weight` for pooling.
pub struct PairCorrelation {
    pub grid: Grid,
    pub weighting: Weighting,
    /// The kernel's standard deviation. By default it follows Stoyan's rule for the neighbours'
    /// type, as in spatstat's `pcfcross`.
    pub bandwidth: Option<f64>,
}

impl Summary for PairCorrelation {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        if cases.variants().iter().any(|variant| variant.correction == Correction::Border) {
            return Err(Correction::Border.not_offered());
        }
        // Cases with one half-width share their bins, and so a table. Its bits serve as the key.
        let census = Census::new(context)?;
        cases.in_sets(
            |variant| self.half_width(context, census.count(variant.types.neighbours)).to_bits(),
            |bits, cases| self.in_bands(context, cases, f64::from_bits(bits)),
        )
    }

    fn poisson(&self, _context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.grid.len()]))
    }
}

impl PairCorrelation {
    fn in_bands(&self, context: &Context, cases: Cases, half_width: f64) -> Result<Vec<Estimate>> {
        let r = self.grid.r();
        let dim = context.dim();
        let bands = Bands::new(r, half_width);
        let binning = Binning::Kernel(&bands);
        let estimates = map_cases(context, &self.weighting, cases, binning, |sums| {
            let moments = [0, 1, 2].map(|moment| sums.by_bin(moment));
            let kernel_sums =
                bands.epanechnikov_sums(moments.each_ref().map(Vec::as_slice), &sums.job)?;
            let divisor = sums.divisor();
            let divisors = self.grid.map(|r| divisor * sphere_size(dim, r));
            let values = sums.within_range(r, ratios(&kernel_sums, &divisors));
            Ok(Estimate::of(values).with("weight", vec![sums.pool_weight(divisor); r.len()]))
        })?;
        let undefined = Estimate::undefined(r.len())?.with("weight", vec![0.0; r.len()]);
        Ok(or_undefined(estimates, undefined))
    }

    fn half_width(&self, context: &Context, neighbours: usize) -> f64 {
        // A type without points has no estimate, but its bands must still have a width.
        let intensity = match self.weighting {
            Weighting::Scaled(_) => 1.0,
            _ => neighbours.max(1) as f64 / context.region.window.size(),
        };
        kernel_half_width(self.bandwidth, context.dim(), intensity)
    }
}

/// From the kernel's standard deviation, or else by Stoyan's rule.
pub(super) fn kernel_half_width(bandwidth: Option<f64>, dim: usize, intensity: f64) -> f64 {
    match bandwidth {
        // The kernel's variance is a fifth of its squared half-width.
        Some(bandwidth) => bandwidth * 5f64.sqrt(),
        None if dim == 2 => PLANAR_HALF_WIDTH / root(dim, intensity),
        None => SPATIAL_HALF_WIDTH / root(dim, intensity),
    }
}

/// The derivative of the size of a ball by its radius.
fn sphere_size(dim: usize, r: f64) -> f64 {
    dim as f64 * ball_volume(dim, 1.0) * r.powi(dim as i32 - 1)
}
