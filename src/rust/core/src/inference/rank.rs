//! Orders curves from the most typical to the most extreme.

use super::{Curves, mahalanobis};
use crate::base::{Job, Result, memory};

/// Which departures count: those above the other curves, below them, or both.
#[derive(Clone, Copy)]
pub enum Alternative {
    TwoSided,
    Less,
    Greater,
}

pub enum Statistic<'a> {
    /// Extreme rank length (Myllymaki et al. 2017).
    RankLength,
    /// The weighted sum of squared deviations from `reference`, or else from the mean curve.
    SquaredDeviation { weights: &'a [f64], reference: Option<&'a [f64]> },
    /// The largest deviation from the mean curve.
    LargestDeviation,
    /// The squared Mahalanobis distance from the mean curve.
    Mahalanobis,
}

pub struct Ranking {
    /// The statistic for the data. For rank length, its most extreme rank.
    pub observed: f64,
    /// For each curve, the share of all curves that are at least as extreme. The data's is first.
    pub p_values: Vec<f64>,
}

impl Ranking {
    /// At least one position of the curves must be in use.
    pub fn new(
        curves: &Curves,
        statistic: &Statistic,
        alternative: Alternative,
        job: &Job,
    ) -> Result<Self> {
        let deviation = |index: usize, (&row, centre): (&usize, &f64)| match (
            alternative,
            curves.curve(index)[row] - centre,
        ) {
            (Alternative::TwoSided, signed) => signed.abs(),
            (Alternative::Less, signed) => (-signed).max(0.0),
            (Alternative::Greater, signed) => signed.max(0.0),
        };
        let values = match *statistic {
            Statistic::RankLength => return rank_lengths(curves, alternative, job),
            Statistic::SquaredDeviation { weights, reference } => {
                let in_use =
                    |reference: &[f64]| Ok(curves.rows.iter().map(|&row| reference[row]).collect());
                let centre: Vec<f64> = reference.map_or_else(|| curves.means(job), in_use)?;
                job.map(curves.count(), |index| {
                    curves
                        .rows
                        .iter()
                        .zip(&centre)
                        .map(|at| weights[*at.0] * deviation(index, at).powi(2))
                        .sum()
                })?
            }
            Statistic::LargestDeviation => {
                let centre = curves.means(job)?;
                job.map(curves.count(), |index| {
                    curves
                        .rows
                        .iter()
                        .zip(&centre)
                        .map(|at| deviation(index, at))
                        .fold(0.0, f64::max)
                })?
            }
            Statistic::Mahalanobis => mahalanobis::squared_distances(curves, job)?,
        };
        let mut sorted = memory::collect(values.iter().copied())?;
        sorted.sort_unstable_by(f64::total_cmp);
        // Values that differ only by rounding are ties, and ties count as extreme.
        let milder = |value: f64| sorted.partition_point(|&other| other < value * (1.0 - 1e-12));
        let p_values = job.map(values.len(), |index| {
            (values.len() - milder(values[index])) as f64 / values.len() as f64
        })?;
        Ok(Self { observed: values[0], p_values })
    }
}

/// Each curve's pointwise ranks are sorted, and the curves ordered lexicographically by them.
fn rank_lengths(curves: &Curves, alternative: Alternative, job: &Job) -> Result<Ranking> {
    let count = curves.count();
    memory::ensure_available(8 * count * curves.rows.len() + 64 * count)?;
    let by_row = curves.map_rows(job, |row| doubled_ranks(curves.across(row), alternative))?;
    let by_curve = job.map(count, |index| {
        let mut ranks: Vec<u32> = by_row.iter().map(|ranks| ranks[index]).collect();
        ranks.sort_unstable();
        ranks
    })?;
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by_key(|&index| &by_curve[index]);
    let (mut p_values, mut as_extreme) = (vec![0.0; count], 0);
    for tied in order.chunk_by(|&a, &b| by_curve[a] == by_curve[b]) {
        as_extreme += tied.len();
        tied.iter().for_each(|&index| p_values[index] = as_extreme as f64 / count as f64);
    }
    Ok(Ranking { observed: f64::from(by_curve[0][0]) / 2.0, p_values })
}

/// Twice each value's rank from the end that counts as extreme. Ties share their mean rank.
fn doubled_ranks(values: impl Iterator<Item = f64>, alternative: Alternative) -> Vec<u32> {
    let mut sorted: Vec<(f64, u32)> = values.zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut ranks, mut below) = (vec![0; sorted.len()], 0);
    for tied in sorted.chunk_by(|a, b| a.0 == b.0) {
        let rising = (2 * below + tied.len() + 1) as u32;
        let falling = 2 * (sorted.len() as u32 + 1) - rising;
        let rank = match alternative {
            Alternative::TwoSided => rising.min(falling),
            Alternative::Less => rising,
            Alternative::Greater => falling,
        };
        tied.iter().for_each(|&(_, index)| ranks[index as usize] = rank);
        below += tied.len();
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rank_lengths_worked_by_hand() {
        // Two-sided ranks, sorted: (1, 1.5), (1, 2), (1.5, 2) and (1, 2). The last row is not used.
        let simulated = [2.0, 9.0, 0.0, 3.0, 5.0, f64::NAN, 4.0, 6.0, 0.0];
        let curves = Curves::new(&[1.0, 5.0, 0.0], &simulated, 0..3);
        assert_eq!(curves.rows, [0, 1]);
        let p_values = |alternative| {
            Ranking::new(&curves, &Statistic::RankLength, alternative, &Job::unwatched())
                .unwrap()
                .p_values
        };
        assert_eq!(p_values(Alternative::TwoSided), [0.25, 0.75, 1.0, 0.75]);
        assert_eq!(p_values(Alternative::Greater), [1.0, 0.5, 0.75, 0.25]);
    }
}
