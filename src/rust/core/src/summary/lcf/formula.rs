//! The LCF from K and its slope, or from K at two distances.

/// A distance computed as 3 * 0.1 is still within a range that ends at 0.3.
pub(super) const PAST_END: f64 = 1.0 + 1e-12;

/// The definition: 2 * 2^(-r K' / (d K)) - 1, and -1 where K = 0.
pub(super) fn from_slope(r: f64, k: f64, slope: f64, dim: usize) -> f64 {
    if k > 0.0 { (1.0 - r * slope / (dim as f64 * k)).exp2() - 1.0 } else { -1.0 }
}

/// The power p that takes the Poisson value h^-d of K(r) / K(h r) to one half.
pub(super) fn ratio_power(h: f64, dim: usize) -> f64 {
    1.0 / (dim as f64 * h.log2())
}

/// The plug-in estimate 2 (K(r) / K(h r))^p - 1, from a K-like curve at those two distances.
pub fn ratio_lcf(inner: f64, outer: f64, h: f64, dim: usize) -> f64 {
    if outer == 0.0 {
        return -1.0;
    }
    let value = 2.0 * (inner / outer).powf(ratio_power(h, dim)) - 1.0;
    // A border estimate need not increase.
    value.clamp(-1.0, 1.0)
}
