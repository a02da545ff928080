//! Bands that the data's curve stays within under the null model.

use super::{Curves, Ranking};
use crate::base::{Job, Result};

/// The lower and upper limit at each position in use.
pub struct Envelope(pub Vec<[f64; 2]>);

impl Envelope {
    /// The range of the curves that a test at level `alpha` would not reject.
    pub fn global(curves: &Curves, ranking: &Ranking, alpha: f64, job: &Job) -> Result<Self> {
        let range = |row: usize| {
            let kept = curves.across(row).zip(&ranking.p_values).filter(|&(_, &p)| p > alpha);
            kept.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], (value, _)| {
                [low.min(value), high.max(value)]
            })
        };
        curves.map_rows(job, range).map(Self)
    }

    /// The `rank`-th smallest and largest simulated value.
    pub fn pointwise(curves: &Curves, rank: usize, job: &Job) -> Result<Self> {
        let range = |row: usize| {
            let mut values: Vec<f64> = curves.across(row).skip(1).collect();
            [rank - 1, values.len() - rank]
                .map(|place| *values.select_nth_unstable_by(place, f64::total_cmp).1)
        };
        curves.map_rows(job, range).map(Self)
    }
}
