//! Orders curves from the most typical to the most extreme.

use super::rank_length::sorted_doubled_ranks;
use super::{Alternative, Curves, mahalanobis};
use crate::base::{Job, Result, memory};

/// Statistics that differ by less than this share differ only by rounding, and are ties.
const TIE: f64 = 1e-12;

pub enum Statistic<'a> {
    /// Extreme rank length (Myllymaki et al. 2017).
    RankLength,
    /// The weighted sum of squared deviations from `reference`, or else from the mean curve
    /// (Loosmore and Ford 2006). Both slices have a value for every position.
    SquaredDeviation { weights: &'a [f64], reference: Option<&'a [f64]> },
    /// The largest deviation from the mean curve (Ripley 1977).
    LargestDeviation,
    /// The squared Mahalanobis distance from the mean curve.
    Mahalanobis,
}

/// What a deviation is measured in.
#[derive(Clone, Copy)]
pub enum Scale<'a> {
    /// The units of the curves.
    Raw,
    /// These standard deviations, one for each position in use (Myllymaki et al. 2015). Where all
    /// curves are equal, none deviates.
    Studentised(&'a [f64]),
}

/// How extreme each curve is among them all, which gives a Monte Carlo test its p-value.
///
/// ```
/// use palmstat_core::base::Job;
/// use palmstat_core::inference::{Alternative, Curves, Ranking, Scale, Statistic};
///
/// // The data's curve and three simulated ones have two values each. Their mean is (2, 5).
/// let simulated = [[0.0, 5.0], [1.0, 5.0], [2.0, 5.0]].concat();
/// let curves = Curves::new(&[5.0, 5.0], &simulated, 0..2);
/// let statistic = Statistic::LargestDeviation;
/// let job = Job::unwatched();
/// let ranking = Ranking::new(&curves, &statistic, Scale::Raw, Alternative::TwoSided, &job)?;
///
/// // They deviate from it by 3, 2, 1 and 0, so the data's is the most extreme of the four.
/// assert_eq!(ranking.observed, 3.0);
/// assert_eq!(ranking.p_values, [0.25, 0.5, 0.75, 1.0]);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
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
        scale: Scale,
        alternative: Alternative,
        job: &Job,
    ) -> Result<Self> {
        let values = match *statistic {
            Statistic::RankLength => return Self::by_rank_length(curves, alternative, job),
            Statistic::SquaredDeviation { weights, reference } => {
                let centre = match reference {
                    Some(reference) => curves.rows.iter().map(|&row| reference[row]).collect(),
                    None => curves.means(job)?,
                };
                job.map(curves.count(), |index| {
                    let departures = departures(curves, index, &centre, scale, alternative);
                    curves
                        .rows
                        .iter()
                        .zip(departures)
                        .map(|(&row, size)| weights[row] * size.powi(2))
                        .sum()
                })?
            }
            Statistic::LargestDeviation => {
                let centre = curves.means(job)?;
                job.map(curves.count(), |index| {
                    departures(curves, index, &centre, scale, alternative).fold(0.0, f64::max)
                })?
            }
            Statistic::Mahalanobis => mahalanobis::squared_distances(curves, job)?,
        };
        Self::by_size(&values, job)
    }

    /// Larger values are more extreme, and ties count as extreme.
    fn by_size(values: &[f64], job: &Job) -> Result<Self> {
        let mut sorted = memory::collect(values.iter().copied())?;
        sorted.sort_unstable_by(f64::total_cmp);
        let count = values.len();
        let p_values = job.map(count, |index| {
            let milder = sorted.partition_point(|&other| other < values[index] * (1.0 - TIE));
            (count - milder) as f64 / count as f64
        })?;
        Ok(Self { observed: values[0], p_values })
    }

    fn by_rank_length(curves: &Curves, alternative: Alternative, job: &Job) -> Result<Self> {
        let ranks = sorted_doubled_ranks(curves, alternative, job)?;
        let count = curves.count();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_unstable_by_key(|&index| &ranks[index]);
        let mut p_values = vec![0.0; count];
        let mut as_extreme = 0;
        for tied in order.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
            as_extreme += tied.len();
            for &index in tied {
                p_values[index] = as_extreme as f64 / count as f64;
            }
        }
        Ok(Self { observed: f64::from(ranks[0][0]) / 2.0, p_values })
    }
}

/// How far one curve departs from `centre` at each position in use.
fn departures(
    curves: &Curves,
    index: usize,
    centre: &[f64],
    scale: Scale,
    alternative: Alternative,
) -> impl Iterator<Item = f64> {
    let curve = curves.curve(index);
    curves.rows.iter().zip(centre).enumerate().map(move |(place, (&row, centre))| {
        let departure = alternative.departure(curve[row] - centre);
        match scale {
            Scale::Raw => departure,
            Scale::Studentised(spreads) if spreads[place] > 0.0 => departure / spreads[place],
            Scale::Studentised(_) => 0.0,
        }
    })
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
            Ranking::new(
                &curves,
                &Statistic::RankLength,
                Scale::Raw,
                alternative,
                &Job::unwatched(),
            )
            .unwrap()
            .p_values
        };
        assert_eq!(p_values(Alternative::TwoSided), [0.25, 0.75, 1.0, 0.75]);
        assert_eq!(p_values(Alternative::Greater), [1.0, 0.5, 0.75, 0.25]);
    }
}
