//! Inverse trigonometry without branches or library calls, so that loops over it vectorise.
//!
//! The angle a is found from the squares of this triangle's sides. [`angle_along`] is given
//! `offset` and `along`, and [`half_arc`] is given `offset` and the radius of a circle around o.
//!
//! ```text
//!                 along
//!       ----+---------------+----  the line
//!           |            .
//!    offset |        .  radius
//!           | a  .
//!           o
//! ```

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
    // With s the squared sine, the angle is asin(sqrt(s)) below 30 degrees, a right angle less
    // asin(sqrt(1 - s)) above 60, and 45 degrees plus asin(2 s - 1) / 2 between. No argument of
    // asin exceeds 1/2.
    let least = max(min(squared_cosine, squared_sine), 0.0);
    let contrast = squared_sine - squared_cosine;
    let is_middle = least > 0.25;
    let root = least.sqrt();
    let x = if is_middle { contrast } else { root };
    let squared_x = if is_middle { contrast * contrast } else { least };
    let asin = x + x * squared_x * asin_series(squared_x);
    let at_end = if contrast > 0.0 { FRAC_PI_2 - asin } else { asin };
    if is_middle { FRAC_PI_4 + 0.5 * asin } else { at_end }
}

/// The polynomial [`ASIN`] by Estrin's scheme, whose chains of dependent operations are short.
#[inline(always)]
fn asin_series(z: f64) -> f64 {
    let z2 = z * z;
    let z4 = z2 * z2;
    let low = (ASIN[0] + ASIN[1] * z) + (ASIN[2] + ASIN[3] * z) * z2;
    let middle = (ASIN[4] + ASIN[5] * z) + (ASIN[6] + ASIN[7] * z) * z2;
    let high = (ASIN[8] + ASIN[9] * z) + (ASIN[10] + ASIN[11] * z) * z2;
    low + z4 * (middle + z4 * high)
}

/// asin(x) for x >= 0, and a right angle from 1 on.
#[inline(always)]
pub fn asin(x: f64) -> f64 {
    angle(1.0 - x * x, x * x)
}

/// The angle from the perpendicular to a place on a line, given the squares of the line's distance
/// and of how far along it the place lies.
#[inline(always)]
pub fn angle_along(squared_offset: f64, squared_along: f64) -> f64 {
    let inverse = 1.0 / (squared_offset + squared_along);
    angle(squared_offset * inverse, squared_along * inverse)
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
