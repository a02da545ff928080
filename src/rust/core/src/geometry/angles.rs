//! Inverse trigonometry without branches or library calls, so that loops over it vectorise.

use std::f64::consts::FRAC_PI_2;

use crate::base::simd::{max, min};

/// The Chebyshev interpolant of (asin(x) / x - 1) / x^2 in x^2 on [0, 1/4], good to 3e-16.
const ASIN: [f64; 12] = [
    0.1666666666666665,
    0.07500000000020764,
    0.044642857103423646,
    0.03038194736709848,
    0.02237204763174451,
    0.017355259955786323,
    0.013929652902326633,
    0.011875494382636922,
    0.0078029494773533175,
    0.01603551434914882,
    -0.010749050339697808,
    0.028169218060881414,
];

/// acos(x) for x in [0, 1]. Near 1 it uses `deficit`, which is 1 - x without the cancellation.
#[inline(always)]
pub fn acos_with(x: f64, deficit: f64) -> f64 {
    let near_one = x > 0.5;
    let half_deficit = 0.5 * max(deficit, 0.0);
    let root = half_deficit.sqrt();
    let (sine, z) = if near_one { (root, half_deficit) } else { (x, x * x) };
    // Estrin's scheme: short chains of dependent operations.
    let (z2, pair) = (z * z, |k: usize| ASIN[k] + ASIN[k + 1] * z);
    let (z4, four) = (z2 * z2, |k: usize| pair(k) + pair(k + 2) * z2);
    let asin = sine + sine * z * (four(0) + z4 * (four(4) + z4 * four(8)));
    if near_one { 2.0 * asin } else { FRAC_PI_2 - asin }
}

/// asin(x) for x >= 0, and a right angle from 1 on.
#[inline(always)]
pub fn asin(x: f64) -> f64 {
    FRAC_PI_2 - acos_with(min(x, 1.0), 1.0 - x)
}

/// Half the angle of the arc that a line at distance `offset` cuts from a circle; 0 if it misses.
#[inline(always)]
pub fn half_arc(offset: f64, radius: f64, inverse_radius: f64) -> f64 {
    acos_with(min(offset * inverse_radius, 1.0), (radius - offset) * inverse_radius)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_library() {
        for x in (0..=10_000).map(|k| f64::from(k) / 10_000.0) {
            assert!((acos_with(x, 1.0 - x) - x.acos()).abs() < 1e-15);
            assert!((asin(x) - x.asin()).abs() < 1e-15);
        }
    }

    #[test]
    fn a_line_that_misses_cuts_nothing() {
        assert_eq!(half_arc(3.0, 3.0, 1.0 / 3.0), 0.0);
        assert_eq!(half_arc(4.0, 3.0, 1.0 / 3.0), 0.0);
        assert_eq!(half_arc(0.0, 0.0, f64::INFINITY), 0.0);
    }
}
