//! Bands that the data's curve stays within under the null model.

use super::{Curves, Ranking};
use crate::base::{Job, Result};

/// The limits at each position in use.
pub struct Envelope {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Envelope {
    /// The range of the curves that a test at level `alpha` would not reject.
    pub fn global(curves: &Curves, ranking: &Ranking, alpha: f64, job: &Job) -> Result<Self> {
        Self::from_limits(curves, job, |row| {
            let mut lower = f64::INFINITY;
            let mut upper = f64::NEG_INFINITY;
            for (value, &p_value) in curves.across(row).zip(&ranking.p_values) {
                if p_value > alpha {
                    lower = lower.min(value);
                    upper = upper.max(value);
                }
            }
            (lower, upper)
        })
    }

    /// The `rank`-th smallest and largest simulated value.
    pub fn pointwise(curves: &Curves, rank: usize, job: &Job) -> Result<Self> {
        Self::from_limits(curves, job, |row| {
            let mut simulated: Vec<f64> = curves.across(row).skip(1).collect();
            let count = simulated.len();
            let (_, &mut lower, _) = simulated.select_nth_unstable_by(rank - 1, f64::total_cmp);
            let (_, &mut upper, _) = simulated.select_nth_unstable_by(count - rank, f64::total_cmp);
            (lower, upper)
        })
    }

    fn from_limits(
        curves: &Curves,
        job: &Job,
        limits: impl Fn(usize) -> (f64, f64) + Sync,
    ) -> Result<Self> {
        let (lower, upper) = curves.map_rows(job, limits)?.into_iter().unzip();
        Ok(Self { lower, upper })
    }
}
