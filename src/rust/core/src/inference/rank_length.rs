//! The extreme rank length (Myllymaki et al. 2017): each curve's ranks at all positions, sorted.

use super::{Alternative, Curves};
use crate::base::{Job, Result, memory};

/// For each curve, twice its ranks from the most extreme on. The lexicographically smaller of two
/// curves is the more extreme.
pub(super) fn sorted_doubled_ranks(
    curves: &Curves,
    alternative: Alternative,
    job: &Job,
) -> Result<Vec<Vec<u32>>> {
    // The ranks are held twice, by position and by curve, and each curve has a vector of its own.
    let count = curves.count();
    memory::ensure_available(2 * size_of::<u32>() * count * curves.rows.len() + 64 * count)?;
    let by_row = curves.map_rows(job, |row| doubled_ranks(curves.across(row), alternative))?;
    job.map(count, |index| {
        let mut ranks: Vec<u32> = by_row.iter().map(|ranks| ranks[index]).collect();
        ranks.sort_unstable();
        ranks
    })
}

/// Twice each value's rank from the end that counts as extreme. Ties share their mean rank, which
/// doubling keeps whole.
fn doubled_ranks(values: impl Iterator<Item = f64>, alternative: Alternative) -> Vec<u32> {
    let mut sorted: Vec<(f64, u32)> = values.zip(0..).collect();
    sorted.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut ranks = vec![0; sorted.len()];
    let mut below = 0;
    for tied in sorted.chunk_by(|(a, _), (b, _)| a == b) {
        let rising = (2 * below + tied.len() + 1) as u32;
        let falling = 2 * (sorted.len() as u32 + 1) - rising;
        let rank = match alternative {
            Alternative::TwoSided => rising.min(falling),
            Alternative::Less => rising,
            Alternative::Greater => falling,
        };
        for &(_, index) in tied {
            ranks[index as usize] = rank;
        }
        below += tied.len();
    }
    ranks
}
