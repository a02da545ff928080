//! The data's curve and the simulated ones, which a Monte Carlo test treats alike.

use crate::base::{Job, Result};

/// A thread takes positions with about this many values at a time, which it sorts in a millisecond.
const VALUES_PER_CHUNK: usize = 20_000;

pub struct Curves<'a> {
    observed: &'a [f64],
    /// End to end.
    simulated: &'a [f64],
    /// The positions along the curves that are in use.
    pub rows: Vec<usize>,
}

impl<'a> Curves<'a> {
    /// Uses those of the `wanted` positions at which every curve is defined.
    pub fn new(
        observed: &'a [f64],
        simulated: &'a [f64],
        wanted: impl Iterator<Item = usize>,
    ) -> Self {
        let mut curves = Self { observed, simulated, rows: wanted.collect() };
        for index in 0..curves.count() {
            let curve = curves.curve(index);
            curves.rows.retain(|&row| curve[row].is_finite());
        }
        curves
    }

    /// The number of curves, with the data's.
    pub fn count(&self) -> usize {
        1 + self.simulated.len() / self.observed.len()
    }

    /// Curve 0 is the data's.
    pub fn curve(&self, index: usize) -> &'a [f64] {
        let len = self.observed.len();
        if index == 0 { self.observed } else { &self.simulated[(index - 1) * len..][..len] }
    }

    /// Every curve's value at one position.
    pub fn across(&self, row: usize) -> impl Iterator<Item = f64> {
        std::iter::once(self.observed[row])
            .chain(self.simulated[row..].iter().step_by(self.observed.len()).copied())
    }

    /// `work(row)` for each position in use.
    pub fn map_rows<T: Send>(&self, job: &Job, work: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
        let mut results = Vec::with_capacity(self.rows.len());
        let chunk = (VALUES_PER_CHUNK / self.count()).max(1);
        job.fold_by(
            self.rows.len(),
            chunk,
            |range| Ok(self.rows[range].iter().map(|&row| work(row)).collect::<Vec<T>>()),
            |part| results.extend(part),
        )?;
        Ok(results)
    }

    /// The standard deviation of all curves at each position in use. It is exactly 0 where they are
    /// equal, since it is taken from their differences from the data's.
    pub fn spreads(&self, job: &Job) -> Result<Vec<f64>> {
        let count = self.count() as f64;
        self.map_rows(job, |row| {
            let differences = || self.across(row).map(|value| value - self.observed[row]);
            let mean = differences().sum::<f64>() / count;
            let squares: f64 = differences().map(|difference| (difference - mean).powi(2)).sum();
            (squares / (count - 1.0)).sqrt()
        })
    }

    /// The mean of all curves at each position in use.
    pub fn means(&self, job: &Job) -> Result<Vec<f64>> {
        self.map_rows(job, |row| self.across(row).sum::<f64>() / self.count() as f64)
    }
}
