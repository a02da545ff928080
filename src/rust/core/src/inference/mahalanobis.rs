//! Mahalanobis distances under a covariance matrix that may be singular.

use super::Curves;
use crate::base::{Job, Result, memory};

/// A position is a combination of others if no more than this share of its squared length is new.
const DEPENDENT: f64 = 1e-16;

/// (x - m)' S^+ (x - m) for each curve x, with the mean m and covariance S of all the curves.
///
/// This is the number of curves, less one, times each curve's leverage, so an orthonormal basis of
/// the centred positions gives it without an inverse. Dependent positions add nothing to the basis.
pub(super) fn squared_distances(curves: &Curves, job: &Job) -> Result<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for (&row, mean) in curves.rows.iter().zip(curves.means(job)?) {
        job.check()?;
        let mut column = memory::collect(curves.across(row).map(|value| value - mean))?;
        let original = dot(&column, &column);
        // Gram-Schmidt, twice over, since once leaves rounding errors that would pass for a
        // direction.
        for unit in basis.iter().chain(&basis) {
            let along = dot(&column, unit);
            for (value, unit) in column.iter_mut().zip(unit) {
                *value -= along * unit;
            }
        }
        let left = dot(&column, &column);
        if left > DEPENDENT * original {
            for value in &mut column {
                *value /= left.sqrt();
            }
            basis.push(column);
        }
    }
    job.map(curves.count(), |index| {
        (curves.count() - 1) as f64 * basis.iter().map(|unit| unit[index].powi(2)).sum::<f64>()
    })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
