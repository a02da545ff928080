//! A smooth rate fitted to counts in consecutive cells.
//!
//! The logarithm of the rate is a cubic spline in a quasi-Poisson model. The penalty is on first
//! differences, so heavy smoothing leaves a constant rate: for pairs, complete spatial randomness.
//! Each step of iteratively reweighted least squares chooses the penalty's weight anew, by REML in
//! its working linear model (Breslow and Clayton 1993).

use super::banded_qr::{BandedQr, Row, dot};
use super::basis::Basis;
use super::tuning::best_fit;

/// On average. Knots are even in the square root of position, so they are closest at the start,
/// where tight clusters make the density of pairs change fastest.
const CELLS_PER_KNOT: usize = 13;
const LOG_PENALTIES: [f64; 2] = [18.0, -8.0];

pub struct SmoothRate {
    basis: Basis,
    coefficients: Vec<f64>,
}

impl SmoothRate {
    /// Cell k spans positions k to k + 1, and expects its `exposure` times the rate. Its count
    /// carries less information than a Poisson one by its `inflation`. Some count must be positive.
    pub fn fit(counts: &[f64], exposures: &[f64], inflations: &[f64]) -> Self {
        let basis = Basis::new(
            0.0,
            (counts.len() as f64).sqrt(),
            counts.len().div_ceil(CELLS_PER_KNOT) + 3,
        );
        let rows: Vec<(usize, Row)> =
            (0..counts.len()).map(|cell| basis.row((cell as f64 + 0.5).sqrt())).collect();
        let level = (counts.iter().sum::<f64>() / exposures.iter().sum::<f64>()).ln();
        let mut coefficients = vec![level; basis.len];
        let mut log_rates = starting_log_rates(counts, exposures);
        for _ in 0..30 {
            let mut working = BandedQr::new(basis.len);
            let (mut squares, mut total) = (0.0, 0.0);
            for (cell, &(first, row)) in rows.iter().enumerate() {
                let mean = exposures[cell] * log_rates[cell].exp();
                let (weight, residual) = ((mean / inflations[cell]).sqrt(), counts[cell] - mean);
                working.add(
                    first,
                    row.map(|value| weight * value),
                    weight * (log_rates[cell] + residual / mean),
                );
                (squares, total) = (squares + residual * residual, total + mean);
            }
            // Edge weights and shared points make counts vary more than Poisson ones.
            coefficients = restricted_fit(&working, (squares / total).max(0.5));

            let mut change = 0.0;
            for (cell, &(first, row)) in rows.iter().enumerate() {
                // Bounded steps keep the iteration from overshooting where the rate is tiny.
                let step = (dot(&row, &coefficients[first..]) - log_rates[cell]).clamp(-3.0, 1.5);
                change += exposures[cell] * log_rates[cell].exp() * step * step;
                log_rates[cell] = (log_rates[cell] + step).max(level - 30.0);
            }
            if change < 0.02 {
                break;
            }
        }
        Self { basis, coefficients }
    }

    pub fn at(&self, position: f64) -> f64 {
        self.basis.value(&self.coefficients, position.sqrt()).exp()
    }
}

/// A moving average, kept away from 0.
fn starting_log_rates(counts: &[f64], exposures: &[f64]) -> Vec<f64> {
    let running =
        |values: &[f64]| crate::base::cumulate(std::iter::once(0.0).chain(values.iter().copied()));
    let (counted, exposed) = (running(counts), running(exposures));
    let around = |cell: usize| {
        let (low, high) =
            (cell.saturating_sub(CELLS_PER_KNOT), counts.len().min(cell + CELLS_PER_KNOT + 1));
        ((counted[high] - counted[low] + 0.5) / (exposed[high] - exposed[low])).ln()
    };
    (0..counts.len()).map(around).collect()
}

/// The coefficients under the penalty weight that maximises the restricted likelihood.
fn restricted_fit(working: &BandedQr, dispersion: f64) -> Vec<f64> {
    let differences = working.unknowns() - 1;
    let penalised = |penalty: f64| {
        let weight = (penalty * dispersion).sqrt();
        working
            .penalised(|first| (first < differences).then_some(([weight, -weight, 0.0, 0.0], 0.0)))
    };
    let score = |_: &f64, penalty: f64| {
        let system = penalised(penalty);
        (
            penalty,
            system.residual / dispersion + system.log_determinant()
                - differences as f64 * penalty.ln(),
        )
    };
    penalised(best_fit(1.0, LOG_PENALTIES, 2.0, score)).solve()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_counts_give_back_their_rate() {
        let exposures: Vec<f64> = (0..512).map(|cell| f64::from(2 * cell + 1)).collect();
        for rate in [|_| 40.0, |x: f64| 40.0 + 400.0 * (-(x / 120.0).powi(2)).exp()] {
            let counts: Vec<f64> = (0..)
                .zip(&exposures)
                .map(|(cell, exposure)| exposure * rate(f64::from(cell) + 0.5))
                .collect();
            let fit = SmoothRate::fit(&counts, &exposures, &[1.0; 512]);
            assert!([30.0, 150.0, 512.0].iter().all(|&x| (fit.at(x) / rate(x) - 1.0).abs() < 2e-3));
        }
    }
}
