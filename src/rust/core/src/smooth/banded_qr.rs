//! Least squares with a banded design, by Givens rotations.
//!
//! The normal equations are never formed: a monotone fit to a flat curve has rows whose sizes
//! differ by ten orders of magnitude, and squaring them would lose the small ones.

/// A row has at most this many consecutive non-zero entries.
pub const ROW_LEN: usize = 4;
pub type Row = [f64; ROW_LEN];

/// The triangular factor R and the rotated right-hand side z of all rows added so far: their sum
/// of squares at x is |R x - z|^2 + `residual`.
#[derive(Clone)]
pub struct BandedQr {
    /// Row i holds the entries of R from its diagonal on.
    rows: Vec<Row>,
    targets: Vec<f64>,
    pub residual: f64,
}

impl BandedQr {
    pub fn new(unknowns: usize) -> Self {
        Self { rows: vec![[0.0; ROW_LEN]; unknowns], targets: vec![0.0; unknowns], residual: 0.0 }
    }

    /// Adds the equation `row . x[first..] = target`. Rows must come in order of `first`.
    pub fn add(&mut self, first: usize, mut row: Row, mut target: f64) {
        let end = self.rows.len().min(first + ROW_LEN);
        for index in first..end {
            let held = &mut self.rows[index];
            if row[0] != 0.0 {
                let rotation = Rotation::zeroing(held[0], row[0]);
                for column in 0..ROW_LEN {
                    rotation.apply(&mut held[column], &mut row[column]);
                }
                rotation.apply(&mut self.targets[index], &mut target);
            }
            row = [row[1], row[2], row[3], 0.0];
        }
        self.residual += target * target;
    }

    /// This system together with the rows that `penalty` gives for each first unknown.
    pub fn penalised(&self, penalty: impl Fn(usize) -> Option<(Row, f64)>) -> Self {
        let mut joint = Self::new(self.rows.len());
        for (first, (&row, &target)) in self.rows.iter().zip(&self.targets).enumerate() {
            joint.add(first, row, target);
            if let Some((row, target)) = penalty(first) {
                joint.add(first, row, target);
            }
        }
        joint.residual += self.residual;
        joint
    }

    /// The same system in terms of the step from `x`.
    pub fn relative_to(&self, x: &[f64]) -> Self {
        let targets = (0..x.len()).map(|i| self.misfit(i, x)).collect();
        Self { rows: self.rows.clone(), targets, residual: self.residual }
    }

    pub fn sum_of_squares(&self, x: &[f64]) -> f64 {
        self.residual + (0..x.len()).map(|i| self.misfit(i, x).powi(2)).sum::<f64>()
    }

    fn misfit(&self, i: usize, x: &[f64]) -> f64 {
        self.targets[i] - dot(&self.rows[i], &x[i..])
    }

    pub fn unknowns(&self) -> usize {
        self.rows.len()
    }

    /// The logarithm of the determinant of R'R.
    pub fn log_determinant(&self) -> f64 {
        2.0 * self.rows.iter().map(|row| row[0].ln()).sum::<f64>()
    }

    pub fn solve(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.rows.len()];
        for i in (0..x.len()).rev() {
            x[i] = self.misfit(i, &x) / self.rows[i][0];
        }
        x
    }

    /// The trace of the hat matrix of `data` within this system, which includes it: the sum of
    /// x' (R'R)^-1 x over the rows x of `data`.
    pub fn degrees_of_freedom(&self, data: &Self) -> f64 {
        let inverse = self.inverse_band();
        let mut trace = 0.0;
        for (first, row) in data.rows.iter().enumerate() {
            let mut leverage = 0.0;
            for i in 0..ROW_LEN {
                for j in 0..ROW_LEN {
                    leverage += row[i] * row[j] * symmetric_entry(&inverse, first + i, first + j);
                }
            }
            trace += leverage;
        }
        trace
    }

    /// The band of S = (R'R)^-1, padded with rows of zeros. R S is lower triangular with 1 / R_ii on
    /// its diagonal, which gives each row of S from the later ones (Takahashi's recurrence).
    fn inverse_band(&self) -> Vec<Row> {
        let mut inverse = vec![[0.0; ROW_LEN]; self.rows.len() + ROW_LEN];
        for (i, row) in self.rows.iter().enumerate().rev() {
            for lag in (0..ROW_LEN).rev() {
                let known: f64 =
                    (1..ROW_LEN).map(|k| row[k] * symmetric_entry(&inverse, i + k, i + lag)).sum();
                let product = if lag == 0 { 1.0 / row[0] } else { 0.0 };
                inverse[i][lag] = (product - known) / row[0];
            }
        }
        inverse
    }
}

/// An entry of a symmetric matrix, of which row i holds the columns from i on.
fn symmetric_entry(band: &[Row], i: usize, j: usize) -> f64 {
    band[i.min(j)][i.abs_diff(j)]
}

/// A Givens rotation.
struct Rotation {
    cosine: f64,
    sine: f64,
}

impl Rotation {
    /// The one that turns (a, b) onto the first axis.
    fn zeroing(a: f64, b: f64) -> Self {
        let norm = (a * a + b * b).sqrt();
        Self { cosine: a / norm, sine: b / norm }
    }

    fn apply(&self, a: &mut f64, b: &mut f64) {
        let turned_a = self.cosine * *a + self.sine * *b;
        *b = self.cosine * *b - self.sine * *a;
        *a = turned_a;
    }
}

/// Entries of `row` beyond the end of `x` count as 0.
pub fn dot(row: &Row, x: &[f64]) -> f64 {
    row.iter().zip(x).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rng, uniform};

    #[test]
    fn the_solution_and_the_trace_follow_their_definitions() {
        let mut rng = rng(1);
        let rows: Vec<(usize, Row)> =
            (0..30).map(|k| (k / 5, [0; ROW_LEN].map(|_| uniform(&mut rng, -1.0, 1.0)))).collect();
        let data = |response: &dyn Fn(usize) -> f64| {
            let mut data = BandedQr::new(9);
            rows.iter()
                .enumerate()
                .for_each(|(k, &(first, row))| data.add(first, row, response(k)));
            data
        };
        let truth: Vec<f64> = (0..9).map(f64::from).collect();
        let exact = data(&|k| dot(&rows[k].1, &truth[rows[k].0..]));
        assert!(exact.solve().iter().zip(&truth).all(|(x, truth)| (x - truth).abs() < 1e-12));
        assert!(exact.sum_of_squares(&truth) < 1e-24);

        let penalty = |first| (first < 7).then_some(([2.0, -4.0, 2.0, 0.0], 0.0));
        let own_influence = |k: usize| {
            let fit = data(&|other| f64::from(u8::from(other == k))).penalised(penalty).solve();
            dot(&rows[k].1, &fit[rows[k].0..])
        };
        let trace: f64 = (0..30).map(own_influence).sum();
        assert!((exact.penalised(penalty).degrees_of_freedom(&exact) - trace).abs() < 1e-11);
    }
}
