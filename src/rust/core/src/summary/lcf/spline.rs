//! The LCF from an increasing spline through K.

use super::formula::{PAST_END, from_slope};
use crate::smooth::MonotoneSpline;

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
