//! Cubic B-splines on evenly spaced knots (de Boor 1978).

use super::banded_qr::{Row, dot};

#[derive(Clone, Copy)]
pub struct Basis {
    start: f64,
    spacing: f64,
    /// The number of B-splines; `len - 3` intervals span the range.
    pub len: usize,
}

impl Basis {
    pub fn new(start: f64, end: f64, len: usize) -> Self {
        Self { start, spacing: (end - start) / (len - 3) as f64, len }
    }

    /// The interval of `x`, and how far into it `x` lies.
    fn locate(&self, x: f64) -> (usize, f64) {
        let position = (x - self.start) / self.spacing;
        let interval = (position as usize).min(self.len - 4);
        (interval, position - interval as f64)
    }

    /// The first B-spline that is not 0 at `x`, and the values of the four from there.
    pub fn row(&self, x: f64) -> (usize, Row) {
        let (first, t) = self.locate(x);
        let u = 1.0 - t;
        let sixths =
            [u * u * u, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + u * u * (3.0 * u - 6.0), t * t * t];
        (first, sixths.map(|value| value / 6.0))
    }

    pub fn value(&self, coefficients: &[f64], x: f64) -> f64 {
        let (first, row) = self.row(x);
        dot(&row, &coefficients[first..])
    }

    /// The derivative: a quadratic spline whose coefficients are the differences between ours.
    pub fn slope(&self, differences: &[f64], x: f64) -> f64 {
        let (first, t) = self.locate(x);
        let u = 1.0 - t;
        dot(&[u * u / 2.0, 0.5 + t * u, t * t / 2.0, 0.0], &differences[first..]) / self.spacing
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_and_its_slope_are_reproduced() {
        let basis = Basis::new(0.0, 8.0, 7);
        // With knots 2 apart, x^2 has the coefficients t^2 - 4/3 at the B-splines' centres t.
        let coefficients: Vec<f64> = (-1..6).map(|k| f64::from(4 * k * k) - 4.0 / 3.0).collect();
        let differences: Vec<f64> = coefficients.windows(2).map(|pair| pair[1] - pair[0]).collect();
        for x in [0.0, 0.7, 4.0, 7.9, 8.0] {
            assert!((basis.value(&coefficients, x) - x * x).abs() < 1e-13);
            assert!((basis.slope(&differences, x) - 2.0 * x).abs() < 1e-13);
        }
    }
}
