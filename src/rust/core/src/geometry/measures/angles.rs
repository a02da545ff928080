//! Inverse trigonometry without branches or library calls, so that loops over it vectorise.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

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

/// The angle from 0 to a right angle with this squared cosine and squared sine. Each end of the
/// range uses the square that is small there, so neither loses digits.
#[inline(always)]
pub fn angle(squared_cosine: f64, squared_sine: f64) -> f64 {
    let (least, doubled) =
        (max(min(squared_cosine, squared_sine), 0.0), squared_sine - squared_cosine);
    let (middle, root) = (least > 0.25, least.sqrt());
    let (x, z) = if middle { (doubled, doubled * doubled) } else { (root, least) };
    // Estrin's scheme: short chains of dependent operations.
    let (z2, pair) = (z * z, |k: usize| ASIN[k] + ASIN[k + 1] * z);
    let (z4, four) = (z2 * z2, |k: usize| pair(k) + pair(k + 2) * z2);
    let asin = x + x * z * (four(0) + z4 * (four(4) + z4 * four(8)));
    let at_end = if doubled > 0.0 { FRAC_PI_2 - asin } else { asin };
    if middle { FRAC_PI_4 + 0.5 * asin } else { at_end }
}

/// asin(x) for x >= 0, and a right angle from 1 on.
#[inline(always)]
pub fn asin(x: f64) -> f64 {
    angle(1.0 - x * x, x * x)
}

/// Half the angle of the arc that a line at distance `offset` cuts from a circle, given the squared
/// radius and its inverse; 0 if the line misses.
#[inline(always)]
pub fn half_arc(offset: f64, squared: f64, inverse: f64) -> f64 {
    angle(offset * offset * inverse, (squared - offset * offset) * inverse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_library() {
        for turn in (0..=10_000).map(|k| f64::from(k) / 10_000.0 * FRAC_PI_2) {
            assert!((angle(turn.cos().powi(2), turn.sin().powi(2)) - turn).abs() < 1e-15);
            assert!((asin(turn / 1.6) - (turn / 1.6).asin()).abs() < 1e-15);
        }
    }

    #[test]
    fn a_line_that_misses_cuts_nothing() {
        assert_eq!(half_arc(3.0, 9.0, 1.0 / 9.0), 0.0);
        assert_eq!(half_arc(4.0, 9.0, 1.0 / 9.0), 0.0);
        assert_eq!(half_arc(0.0, 0.0, f64::INFINITY), 0.0);
    }
}
