//! The LCF from K and its slope, or from K at two distances.

/// A distance computed as 3 * 0.1 is still within a range that ends at 0.3.
pub(super) const PAST_END: f64 = 1.0 + 1e-12;

/// The LCF where K has this value and slope.
pub(super) fn from_slope(r: f64, k: f64, slope: f64, dim: usize) -> f64 {
    if k > 0.0 { (1.0 - r * slope / (dim as f64 * k)).exp2() - 1.0 } else { -1.0 }
}

/// The power that takes the Poisson value of K(r) / K(h r) to one half.
pub fn ratio_power(h: f64, dim: usize) -> f64 {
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
