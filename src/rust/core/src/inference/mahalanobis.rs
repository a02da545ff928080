//! Mahalanobis distances under a covariance matrix that may be singular.

use super::Curves;
use crate::base::{Job, Result, memory};

/// (x - m)' S^+ (x - m) for each curve x, with the mean m and covariance S of all the curves.
///
/// This is the number of curves, less one, times each curve's leverage, so an orthonormal basis of
/// the centred positions gives it without an inverse. Dependent positions add nothing to the basis.
pub(super) fn squared_distances(curves: &Curves, job: &Job) -> Result<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for (&row, mean) in curves.rows.iter().zip(curves.means(job)?) {
        job.check()?;
        let mut column = memory::collect(curves.across(row).map(|value| value - mean))?;
        let original = dot(&column, &column);
        for unit in basis.iter().chain(&basis) {
            let along = dot(&column, unit);
            column.iter_mut().zip(unit).for_each(|(value, unit)| *value -= along * unit);
        }
        let left = dot(&column, &column);
        if left > 1e-16 * original {
            column.iter_mut().for_each(|value| *value /= left.sqrt());
            basis.push(column);
        }
    }
    job.map(curves.count(), |index| {
        (curves.count() - 1) as f64 * basis.iter().map(|unit| unit[index].powi(2)).sum::<f64>()
    })
}
