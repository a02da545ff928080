//! An increasing cubic spline, fitted by penalised least squares (Pya and Wood 2015).
//!
//! Its coefficients rise by exp(b_j). The penalty is the sum of (b_(j+1) - b_j)^2, and its weight is
//! chosen by generalised cross-validation. A Gauss-Newton step is taken in the coefficients, where
//! both the data and the penalty are banded, and mapped back to b.

use super::banded_qr::{BandedQr, Equation};
use super::basis::Basis;
use super::tuning::{Scored, best_fit};
use crate::base::cumulate;

/// With data scaled to a range of 1, a rise of exp(this) is flat.
const FLAT: f64 = -25.0;

/// The logarithms of the penalty's weight, from one that leaves a straight line to one that has no
/// effect on such data.
const LOG_PENALTIES: [f64; 2] = [6.0, -24.0];

/// The iteration ends when a perfect step would gain less than this share of the objective, or a
/// real one gains a tenth of that. The counts only guard against a fit that never settles.
const LEAST_GAIN: f64 = 1e-6;
const MOST_STEPS: usize = 50;
const MOST_STEP_HALVINGS: i32 = 20;

/// The logarithm of a rise falls by no more than this in one step, beyond which the linear model
/// says nothing.
const LARGEST_FALL: f64 = 3.0;

/// A smooth curve that is fitted to points and never falls.
///
/// ```
/// use palmstat_core::smooth::MonotoneSpline;
///
/// // Ten B-splines are fitted to the parabola y = x^2, at x = 1, 2, ..., 20.
/// let points: Vec<_> = (1..=20).map(f64::from).map(|x| (x, x * x)).collect();
/// let spline = MonotoneSpline::fit(&points, 10);
///
/// // Between the points, the fit has the parabola's value and its slope of 2 x.
/// assert!((spline.value(10.5) - 110.25).abs() < 0.01);
/// assert!((spline.slope(10.5) - 21.0).abs() < 0.01);
/// ```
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
        let (first_x, _) = points[0];
        let (last_x, _) = points[points.len() - 1];
        let basis = Basis::new(first_x, last_x, len);
        let low = points.iter().map(|&(_, y)| y).fold(f64::INFINITY, f64::min);
        let range = points.iter().map(|&(_, y)| y - low).fold(0.0, f64::max);
        let mut data = BandedQr::new(len);
        for &(x, y) in points {
            let (first, row) = basis.row(x);
            data.add(first, Equation { weight: 1.0, row, target: (y - low) / range });
        }

        let straight_line = Iterate::straight(len);
        let count = points.len() as f64;
        let best = best_fit(straight_line, LOG_PENALTIES, |start, penalty| {
            let (fit, freedom) = start.clone().converge(&data, penalty);
            // Generalised cross-validation (Craven and Wahba 1979).
            let score = count * data.sum_of_squares(&fit.coefficients) / (count - freedom).powi(2);
            Scored { fit, score }
        });
        Self {
            basis,
            coefficients: best.coefficients.iter().map(|value| low + range * value).collect(),
            rises: best.rises.iter().map(|rise| range * rise).collect(),
        }
    }

    pub fn value(&self, x: f64) -> f64 {
        self.basis.value(&self.coefficients, x)
    }

    pub fn slope(&self, x: f64) -> f64 {
        self.basis.slope(&self.rises, x)
    }
}

/// One set of coefficients, in the three forms that the iteration needs.
#[derive(Clone)]
struct Iterate {
    log_rises: Vec<f64>,
    rises: Vec<f64>,
    coefficients: Vec<f64>,
}

impl Iterate {
    fn straight(len: usize) -> Self {
        let rises = vec![1.0 / len as f64; len - 1];
        let coefficients = cumulate(std::iter::once(0.0).chain(rises.iter().copied()));
        Self { log_rises: vec![-(len as f64).ln(); len - 1], rises, coefficients }
    }

    fn objective(&self, data: &BandedQr, penalty: f64) -> f64 {
        let roughness: f64 = self.log_rises.windows(2).map(|b| (b[1] - b[0]).powi(2)).sum();
        data.sum_of_squares(&self.coefficients) + penalty * roughness
    }

    /// The least-squares problem for a step s in the coefficients. To first order it changes b_j by
    /// (s_(j+1) - s_j) / exp(b_j), so each term of the penalty is a row of three entries.
    fn linearised(&self, data: &BandedQr, penalty: f64) -> BandedQr {
        data.penalised(Some(&self.coefficients), |j| {
            let this = 1.0 / self.rises.get(j)?;
            let next = 1.0 / self.rises.get(j + 1)?;
            let target = self.log_rises[j] - self.log_rises[j + 1];
            Some(Equation { weight: penalty, row: [this, -this - next, next, 0.0], target })
        })
    }

    /// Makes `moved` this iterate after `length` times a step.
    fn move_into(&self, moved: &mut Self, step: &[f64], length: f64) {
        moved.coefficients[0] = self.coefficients[0] + length * step[0];
        for j in 0..self.rises.len() {
            let gain = length * (step[j + 1] - step[j]);
            let change = gain / self.rises[j];
            // The two agree to first order. The first does not overshoot when a flat stretch wakes
            // up, and the second keeps a rise positive.
            if change > 0.0 {
                moved.rises[j] = self.rises[j] + gain;
                moved.log_rises[j] = moved.rises[j].ln();
            } else {
                moved.log_rises[j] = (self.log_rises[j] + change.max(-LARGEST_FALL)).max(FLAT);
                moved.rises[j] = moved.log_rises[j].exp();
            }
            moved.coefficients[j + 1] = moved.coefficients[j] + moved.rises[j];
        }
    }

    /// Makes `trial` the longest of `step`, half of it, a quarter, ... that gets below `objective`,
    /// and returns its own.
    fn descend(
        &self,
        trial: &mut Self,
        step: &[f64],
        objective: f64,
        data: &BandedQr,
        penalty: f64,
    ) -> Option<f64> {
        for halvings in 0..MOST_STEP_HALVINGS {
            self.move_into(trial, step, 0.5f64.powi(halvings));
            let trial_objective = trial.objective(data, penalty);
            if trial_objective < objective {
                return Some(trial_objective);
            }
        }
        None
    }

    /// The minimum of the objective, and its effective degrees of freedom.
    fn converge(mut self, data: &BandedQr, penalty: f64) -> (Self, f64) {
        let mut objective = self.objective(data, penalty);
        let mut system = self.linearised(data, penalty);
        let mut trial = self.clone();
        for _ in 0..MOST_STEPS {
            // The system's residual is what a perfect step would leave.
            if objective - system.residual <= LEAST_GAIN * objective {
                break;
            }
            let step = system.solve();
            let Some(lower) = self.descend(&mut trial, &step, objective, data, penalty) else {
                break;
            };
            let has_stalled = objective - lower <= LEAST_GAIN / 10.0 * objective;
            std::mem::swap(&mut self, &mut trial);
            objective = lower;
            system = self.linearised(data, penalty);
            if has_stalled {
                break;
            }
        }
        // Rounding can spoil the trace when long stretches are flat. A straight line has 2.
        let trace = system.degrees_of_freedom(data);
        let most = self.coefficients.len() as f64;
        let freedom = if trace.is_nan() { 2.0 } else { trace.clamp(2.0, most) };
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
