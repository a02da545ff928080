//! A smooth rate fitted to counts in consecutive cells.
//!
//! The logarithm of the rate is a cubic spline in a quasi-Poisson model. The penalty is on first
//! differences, so heavy smoothing leaves a constant rate: for pairs, complete spatial randomness.
//! Each step of iteratively reweighted least squares chooses the penalty's weight anew, by REML in
//! its working linear model (Breslow and Clayton 1993).
//!
//! The tuned constants were judged by the LCF's error on the processes of `bench/run accuracy`.

use super::banded_qr::{BandedQr, Equation, Row, dot};
use super::basis::Basis;
use super::tuning::{Scored, best_fit};
use crate::base::cumulate;

/// On average, which gives 512 cells 40 intervals. Knots are even in the square root of position,
/// so they are closest at the start, where tight clusters make the density of pairs change fastest.
const CELLS_PER_KNOT: usize = 13;

/// The logarithms of the penalty's weight, from one that leaves a constant to one that leaves the
/// spline free.
const LOG_PENALTIES: [f64; 2] = [18.0, -8.0];

/// Edge weights and shared points make counts vary more than Poisson ones, so a dispersion far
/// below 1 is chance, and would lead to too little smoothing.
const LEAST_DISPERSION: f64 = 0.5;

/// Bounded steps in the logarithm keep the iteration from overshooting where the rate is tiny.
const STEP_LIMITS: [f64; 2] = [-3.0, 1.5];

/// The rate stays above exp(-this) times its mean, so that its weights do not vanish.
const DEEPEST_DIP: f64 = 30.0;

/// The iteration ends when a step's squared length in standard errors, over all cells, is below
/// this. The count only guards against a fit that never settles.
const LEAST_CHANGE: f64 = 0.02;
const MOST_STEPS: usize = 30;

/// Cell k spans positions k to k + 1, and expects its `exposure` times the rate. Its `count` carries
/// less information than a Poisson one by the factor `inflation`.
#[derive(Clone, Copy)]
pub struct CountCell {
    pub count: f64,
    pub exposure: f64,
    pub inflation: f64,
}

pub struct SmoothRate {
    basis: Basis,
    coefficients: Vec<f64>,
}

impl SmoothRate {
    /// Some count must be positive.
    pub fn fit(cells: &[CountCell]) -> Self {
        let splines = cells.len().div_ceil(CELLS_PER_KNOT) + 3;
        let basis = Basis::new(0.0, (cells.len() as f64).sqrt(), splines);
        let rows: Vec<(usize, Row)> =
            (0..cells.len()).map(|cell| basis.row((cell as f64 + 0.5).sqrt())).collect();
        let count: f64 = cells.iter().map(|cell| cell.count).sum();
        let exposure: f64 = cells.iter().map(|cell| cell.exposure).sum();
        let level = (count / exposure).ln();

        let mut coefficients = vec![level; splines];
        let mut log_rates = starting_log_rates(cells);
        for _ in 0..MOST_STEPS {
            coefficients = WorkingModel::new(cells, &rows, &log_rates, splines).restricted_fit();
            let mut change = 0.0;
            for ((log_rate, cell), (first, row)) in log_rates.iter_mut().zip(cells).zip(&rows) {
                let fitted = dot(row, &coefficients[*first..]);
                let step = (fitted - *log_rate).clamp(STEP_LIMITS[0], STEP_LIMITS[1]);
                // The logarithm of a Poisson count has one over its mean as its variance.
                change += cell.exposure * log_rate.exp() * step * step;
                *log_rate = (*log_rate + step).max(level - DEEPEST_DIP);
            }
            if change < LEAST_CHANGE {
                break;
            }
        }
        Self { basis, coefficients }
    }

    pub fn at(&self, position: f64) -> f64 {
        self.basis.value(&self.coefficients, position.sqrt()).exp()
    }
}

/// A moving average, which half a count keeps away from 0.
fn starting_log_rates(cells: &[CountCell]) -> Vec<f64> {
    let counts = cumulate([0.0].into_iter().chain(cells.iter().map(|cell| cell.count)));
    let exposures = cumulate([0.0].into_iter().chain(cells.iter().map(|cell| cell.exposure)));
    let mut log_rates = Vec::with_capacity(cells.len());
    for cell in 0..cells.len() {
        let low = cell.saturating_sub(CELLS_PER_KNOT);
        let high = cells.len().min(cell + CELLS_PER_KNOT + 1);
        let rate = (counts[high] - counts[low] + 0.5) / (exposures[high] - exposures[low]);
        log_rates.push(rate.ln());
    }
    log_rates
}

/// The linear model of one step. With a count y of mean m, its response is log rate + (y - m) / m,
/// and its weight m over the inflation.
struct WorkingModel {
    system: BandedQr,
    /// The squared residuals over the means, both summed over the cells.
    dispersion: f64,
}

impl WorkingModel {
    fn new(cells: &[CountCell], rows: &[(usize, Row)], log_rates: &[f64], splines: usize) -> Self {
        let mut system = BandedQr::new(splines);
        let mut squares = 0.0;
        let mut total = 0.0;
        for ((cell, &(first, row)), log_rate) in cells.iter().zip(rows).zip(log_rates) {
            let mean = cell.exposure * log_rate.exp();
            let residual = cell.count - mean;
            let response = log_rate + residual / mean;
            system.add(first, Equation { weight: mean / cell.inflation, row, target: response });
            squares += residual * residual;
            total += mean;
        }
        Self { system, dispersion: (squares / total).max(LEAST_DISPERSION) }
    }

    fn differences(&self) -> usize {
        self.system.unknowns() - 1
    }

    fn penalised(&self, penalty: f64) -> BandedQr {
        let weight = penalty * self.dispersion;
        let difference = Equation { weight, row: [1.0, -1.0, 0.0, 0.0], target: 0.0 };
        self.system.penalised(None, |first| (first < self.differences()).then_some(difference))
    }

    /// The coefficients under the penalty that maximises the restricted likelihood. Up to a
    /// constant, -2 times its logarithm is the penalised sum of squares over the dispersion, plus
    /// the log determinant of the penalised system, less that of the penalty (Wood 2011).
    fn restricted_fit(&self) -> Vec<f64> {
        let penalty = best_fit(1.0, LOG_PENALTIES, |_, penalty| {
            let system = self.penalised(penalty);
            let score = system.residual / self.dispersion + system.log_determinant()
                - self.differences() as f64 * penalty.ln();
            Scored { fit: penalty, score }
        });
        self.penalised(penalty).solve()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_counts_give_back_their_rate() {
        let exposures: Vec<f64> = (0..512).map(|cell| f64::from(2 * cell + 1)).collect();
        for rate in [|_| 40.0, |x: f64| 40.0 + 400.0 * (-(x / 120.0).powi(2)).exp()] {
            let mut cells = Vec::new();
            for (cell, &exposure) in exposures.iter().enumerate() {
                let count = exposure * rate(cell as f64 + 0.5);
                cells.push(CountCell { count, exposure, inflation: 1.0 });
            }
            let fit = SmoothRate::fit(&cells);
            assert!([30.0, 150.0, 512.0].iter().all(|&x| (fit.at(x) / rate(x) - 1.0).abs() < 2e-3));
        }
    }
}
