//! Edge weights.

use crate::base::simd::max;

/// No edge weight exceeds this, as in spatstat.
pub const MAX_WEIGHT: f64 = 100.0;

/// The edge weight of a pair that is seen with probability `share`.
#[inline(always)]
pub fn capped_weight(share: f64) -> f64 {
    1.0 / max(share, 1.0 / MAX_WEIGHT)
}
