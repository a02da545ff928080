//! The LCF from an increasing spline through K: the paper's estimator.

use super::formula::{PAST_END, from_slope};
use crate::smooth::MonotoneSpline;

/// A cubic spline needs this many B-splines.
const FEWEST_SPLINES: usize = 4;

/// The LCF at `r` of a K-like curve with values `k` at `distances`. It is -1 below the distances
/// where the curve is positive, and undefined above them.
pub fn spline_lcf(distances: &[f64], k: &[f64], basis: usize, dim: usize, r: &[f64]) -> Vec<f64> {
    let curve = distances.iter().copied().zip(k.iter().copied());
    let positive: Vec<(f64, f64)> = curve.filter(|&(_, k)| k > 0.0 && k.is_finite()).collect();
    let zeros = leading_zeros(distances, k);
    let (Some(&(start, first_k)), Some(&(end, _))) = (positive.first(), positive.last()) else {
        let is_zero =
            |r: f64| zeros.is_some_and(|[first, last]| first <= r && r <= last * PAST_END);
        return r.iter().map(|&r| if is_zero(r) { -1.0 } else { f64::NAN }).collect();
    };
    // A curve that starts at 0 is 0 at all smaller distances too.
    let known_from = if zeros.is_some() { 0.0 } else { start };
    let is_flat =
        positive.len() > 1 && positive.iter().all(|&(_, k)| (k - first_k).abs() <= 1e-12 * first_k);
    let can_fit = !is_flat && positive.len() >= MonotoneSpline::MIN_POINTS;
    let splines = basis.min(positive.len() / 2).max(FEWEST_SPLINES);
    let fit = can_fit.then(|| MonotoneSpline::fit(&positive, splines));

    let mut values = Vec::with_capacity(r.len());
    for &r in r {
        values.push(match &fit {
            _ if r < known_from || r > end * PAST_END => f64::NAN,
            _ if r < start => -1.0,
            Some(fit) => from_slope(r, fit.value(r), fit.slope(r), dim),
            None if is_flat => 1.0,
            None => f64::NAN,
        });
    }
    values
}

/// The first and the last distance at which the curve is 0, before it is anywhere positive.
fn leading_zeros(distances: &[f64], k: &[f64]) -> Option<[f64; 2]> {
    let mut zeros = None;
    for (&distance, &k) in distances.iter().zip(k) {
        if k > 0.0 {
            break;
        }
        if !k.is_nan() {
            zeros.get_or_insert([distance; 2])[1] = distance;
        }
    }
    zeros
}
