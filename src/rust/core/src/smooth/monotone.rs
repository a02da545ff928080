//! An increasing cubic spline, fitted by penalised least squares (Pya and Wood 2015).
//!
//! Its coefficients rise by exp(b_j). The penalty is the sum of (b_(j+1) - b_j)^2, and its weight is
//! chosen by generalised cross-validation. A Gauss-Newton step is taken in the coefficients, where
//! both the data and the penalty are banded, and mapped back to b.

use super::banded_qr::BandedQr;
use super::basis::Basis;
use super::tuning::best_fit;
use crate::base::cumulate;

/// With data scaled to a range of 1, a rise of exp(this) is flat.
const FLAT: f64 = -25.0;
const LOG_PENALTIES: [f64; 2] = [6.0, -24.0];

pub struct MonotoneSpline {
    basis: Basis,
    coefficients: Vec<f64>,
    rises: Vec<f64>,
}

impl MonotoneSpline {
    /// The fewest points that leave cross-validation a degree of freedom.
    pub const MIN_POINTS: usize = 5;

    /// Fits `len` B-splines to points (x, y) in order of x. The y must not all be equal.
    pub fn fit(points: &[(f64, f64)], len: usize) -> Self {
        let basis = Basis::new(points[0].0, points[points.len() - 1].0, len);
        let low = points.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        let range = points.iter().map(|point| point.1 - low).fold(0.0, f64::max);
        let mut data = BandedQr::new(len);
        for &(x, y) in points {
            let (first, row) = basis.row(x);
            data.add(first, row, (y - low) / range);
        }
        let line = Shape::new(0.0, vec![-(len as f64).ln(); len - 1]);
        let count = points.len() as f64;
        let shape = best_fit(line, LOG_PENALTIES, 2.0, |start, penalty| {
            let (shape, freedom) = start.clone().converge(&data, penalty);
            let score =
                count * data.sum_of_squares(&shape.coefficients) / (count - freedom).powi(2);
            (shape, score)
        });
        Self {
            basis,
            coefficients: shape.coefficients.iter().map(|value| low + range * value).collect(),
            rises: shape.rises.iter().map(|rise| range * rise).collect(),
        }
    }

    pub fn value(&self, x: f64) -> f64 {
        self.basis.value(&self.coefficients, x)
    }

    pub fn slope(&self, x: f64) -> f64 {
        self.basis.slope(&self.rises, x)
    }
}

#[derive(Clone)]
struct Shape {
    log_rises: Vec<f64>,
    rises: Vec<f64>,
    coefficients: Vec<f64>,
}

impl Shape {
    fn new(first: f64, log_rises: Vec<f64>) -> Self {
        let rises: Vec<f64> = log_rises.iter().map(|b| b.exp()).collect();
        let coefficients = cumulate(std::iter::once(first).chain(rises.iter().copied()));
        Self { log_rises, rises, coefficients }
    }

    fn objective(&self, data: &BandedQr, penalty: f64) -> f64 {
        let roughness: f64 = self.log_rises.windows(2).map(|b| (b[1] - b[0]).powi(2)).sum();
        data.sum_of_squares(&self.coefficients) + penalty * roughness
    }

    /// The least-squares problem for a step in the coefficients.
    fn linearised(&self, data: &BandedQr, penalty: f64) -> BandedQr {
        let weight = penalty.sqrt();
        data.relative_to(&self.coefficients).penalised(|j| {
            let (this, next) = (weight / self.rises.get(j)?, weight / self.rises.get(j + 1)?);
            Some((
                [this, -this - next, next, 0.0],
                weight * (self.log_rises[j] - self.log_rises[j + 1]),
            ))
        })
    }

    fn moved(&self, step: &[f64], length: f64) -> Self {
        let log_rise = |j: usize| {
            let change = length * (step[j + 1] - step[j]) / self.rises[j];
            // Equal to first order; the logarithm does not overshoot when a flat stretch wakes up.
            (self.log_rises[j] + if change > 0.0 { change.ln_1p() } else { change.max(-3.0) })
                .max(FLAT)
        };
        Self::new(
            self.coefficients[0] + length * step[0],
            (0..self.rises.len()).map(log_rise).collect(),
        )
    }

    /// The minimum of the objective, and its effective degrees of freedom.
    fn converge(mut self, data: &BandedQr, penalty: f64) -> (Self, f64) {
        let mut objective = self.objective(data, penalty);
        let mut system = self.linearised(data, penalty);
        for _ in 0..50 {
            // The system's residual is what a perfect step would leave.
            if objective - system.residual <= 1e-6 * objective {
                break;
            }
            let step = system.solve();
            let trial = |halvings: i32| {
                let shape = self.moved(&step, 0.5f64.powi(halvings));
                (shape.objective(data, penalty), shape)
            };
            let Some((lower, shape)) = (0..20).map(trial).find(|trial| trial.0 < objective) else {
                break;
            };
            let stalled = objective - lower <= 1e-7 * objective;
            (objective, self) = (lower, shape);
            system = self.linearised(data, penalty);
            if stalled {
                break;
            }
        }
        let freedom = system.degrees_of_freedom(data);
        // Rounding can spoil the trace when long stretches are flat.
        let freedom =
            if freedom.is_nan() { 2.0 } else { freedom.clamp(2.0, self.coefficients.len() as f64) };
        (self, freedom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(curve: impl Fn(f64) -> f64, len: usize) -> MonotoneSpline {
        let points: Vec<_> =
            (1..=512).map(|k| f64::from(k) / 128.0).map(|x| (x, curve(x))).collect();
        MonotoneSpline::fit(&points, len)
    }

    #[test]
    fn a_smooth_curve_is_recovered_with_its_slope() {
        for len in [10, 60, 256] {
            let spline = fit(|x| 7e9 * (x + 1.0).powi(2), len);
            for x in [0.5, 1.7, 4.0] {
                assert!(
                    (spline.value(x) / (7e9 * (x + 1.0).powi(2)) - 1.0).abs() < 1e-6,
                    "{len} {x}"
                );
                assert!((spline.slope(x) / (14e9 * (x + 1.0)) - 1.0).abs() < 1e-5, "{len} {x}");
            }
        }
    }

    #[test]
    fn steps_and_dips_give_a_fit_that_never_falls() {
        let stairs = fit(|x| 1.0 + x.floor().min(3.0), 100);
        assert!((stairs.value(1.5) - 2.0).abs() < 0.02 && stairs.slope(1.5) < 1e-3);
        let dip = fit(|x| 2.0 + (2.0 * x).sin(), 20);
        assert!((1..400).all(|k| dip.slope(f64::from(k) / 100.0) >= 0.0));
    }
}
