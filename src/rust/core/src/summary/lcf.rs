//! The local correlation function (Martynova and Textor 2024):
//! LCF(r) = 2 * 2^(-r K'(r) / (d K(r))) - 1, and -1 where K(r) = 0.

use super::lcf_likelihood::likelihood_lcf;
use super::{Correction, Data, SecondOrder, Summary, undefined};
use crate::base::{Grid, Remedy, Result};
use crate::smooth::MonotoneSpline;

/// A curve is fitted to K at this many even distances from 0.
const FIT_POINTS: usize = 513;

/// A distance computed as 3 * 0.1 is still within a range that ends at 0.3.
pub(super) const PAST_END: f64 = 1.0 + 1e-12;

pub enum LcfMethod {
    /// An increasing spline through K up to `range`. By default it has as many B-splines as the
    /// square root of the number of points.
    Spline { range: f64, basis: Option<usize> },
    /// A smooth pair density fitted to the counts in rings up to `range`.
    Likelihood { range: f64 },
    /// From K at r and at `h` r.
    Ratio { h: f64 },
}

pub struct Lcf {
    pub pairs: SecondOrder,
    pub grid: Grid,
    pub method: LcfMethod,
}

impl Summary for Lcf {
    fn estimate(&self, data: &Data, correction: Correction) -> Result<Vec<f64>> {
        let Some(model) = self.pairs.prepare(data)? else { return undefined(self.grid.len()) };
        let (dim, r) = (data.dim(), self.grid.r());
        match self.method {
            LcfMethod::Spline { range, basis } => {
                let fit_grid = Grid::even(range, FIT_POINTS);
                let k = model.k(correction, &fit_grid)?.values;
                let usual = (model.counts[0] * model.counts[1]).powf(0.25).round() as usize;
                Ok(spline_lcf(fit_grid.r(), &k, basis.unwrap_or(usual), dim, r))
            }
            LcfMethod::Likelihood { range } => {
                let fit_grid = Grid::even(range, FIT_POINTS);
                let pairs = model.pairs(correction, range)?;
                let k = model.k_over(&pairs, &fit_grid)?.values;
                Ok(likelihood_lcf(fit_grid.r(), &k, model.pair_scale(&pairs), dim, r))
            }
            LcfMethod::Ratio { h } => {
                let both = Grid::covering(r.iter().flat_map(|&r| [r, h * r]));
                let k = model
                    .k(correction, &both)
                    .map_err(|error| error.map_distance(|outer| Remedy::Distance(outer / h)))?
                    .values;
                Ok(r.iter()
                    .map(|&r| ratio_lcf(k[both.bin(r)], k[both.bin(h * r)], h, dim))
                    .collect())
            }
        }
    }

    fn poisson(&self, _data: &Data) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![0.0; self.grid.len()]))
    }
}

/// The LCF where K has this value and slope.
pub(super) fn from_slope(r: f64, k: f64, slope: f64, dim: usize) -> f64 {
    if k > 0.0 { (1.0 - r * slope / (dim as f64 * k)).exp2() - 1.0 } else { -1.0 }
}

/// The power that takes the Poisson value of K(r) / K(h r) to one half.
pub(super) fn ratio_power(h: f64, dim: usize) -> f64 {
    1.0 / (dim as f64 * h.log2())
}

/// The plug-in estimate from a K-like curve at r and at `h` r.
pub fn ratio_lcf(inner: f64, outer: f64, h: f64, dim: usize) -> f64 {
    // A border estimate need not increase, hence the clamp.
    if outer == 0.0 {
        -1.0
    } else {
        (2.0 * (inner / outer).powf(ratio_power(h, dim)) - 1.0).clamp(-1.0, 1.0)
    }
}

/// The LCF at `r` of a K-like curve with values `k` at `distances`. It is -1 below the distances
/// where the curve is positive, and undefined above them.
pub fn spline_lcf(distances: &[f64], k: &[f64], basis: usize, dim: usize, r: &[f64]) -> Vec<f64> {
    let curve = || distances.iter().copied().zip(k.iter().copied());
    let kept: Vec<(f64, f64)> = curve().filter(|&(_, k)| k > 0.0 && k.is_finite()).collect();
    let zeros = || {
        curve()
            .take_while(|point| point.1 <= 0.0 || point.1.is_nan())
            .filter(|point| point.1 <= 0.0)
            .map(|point| point.0)
    };
    let (Some(&(start, level)), Some(&(end, _))) = (kept.first(), kept.last()) else {
        let zero =
            zeros().next().unwrap_or(f64::NAN)..=zeros().last().unwrap_or(f64::NAN) * PAST_END;
        return r.iter().map(|r| if zero.contains(r) { -1.0 } else { f64::NAN }).collect();
    };
    let known_from = if zeros().next().is_some() { 0.0 } else { start };
    let flat = kept.len() > 1 && kept.iter().all(|point| (point.1 - level).abs() <= 1e-12 * level);
    let fit = (!flat && kept.len() >= MonotoneSpline::MIN_POINTS)
        .then(|| MonotoneSpline::fit(&kept, basis.min(kept.len() / 2).max(4)));
    let value = |&r: &f64| match &fit {
        _ if r < known_from || r > end * PAST_END => f64::NAN,
        _ if r < start => -1.0,
        Some(fit) => from_slope(r, fit.value(r), fit.slope(r), dim),
        None if flat => 1.0,
        None => f64::NAN,
    };
    r.iter().map(value).collect()
}
