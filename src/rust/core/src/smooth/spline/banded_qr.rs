//! Least squares with a banded design, by Givens rotations without square roots (Gentleman 1973).
//!
//! The normal equations are never formed: a monotone fit to a flat curve has rows whose sizes
//! differ by ten orders of magnitude, and squaring them would lose the small ones.

/// A row has at most this many consecutive non-zero entries.
pub const ROW_LEN: usize = 4;
pub type Row = [f64; ROW_LEN];

/// It adds `weight` times the square of `target - row . x[first..]` to a sum of squares.
#[derive(Clone, Copy)]
pub struct Equation {
    pub weight: f64,
    pub row: Row,
    pub target: f64,
}

impl Equation {
    /// A row of the factor that nothing has been added to.
    const EMPTY: Self = Self { weight: 0.0, row: [1.0, 0.0, 0.0, 0.0], target: 0.0 };

    #[inline(always)]
    fn misfit(&self, x: &[f64]) -> f64 {
        self.target - dot(&self.row, x)
    }

    /// Rotates `other` into this row of the factor, where neither has more than `WIDTH` entries.
    /// Returns what is left of it, which starts at the next unknown.
    #[inline(always)]
    fn absorb<const WIDTH: usize>(&mut self, other: Self) -> Self {
        let lead = other.row[0];
        let mut left = Self { row: [0.0; ROW_LEN], ..other };
        for column in 1..WIDTH {
            left.row[column - 1] = other.row[column] - lead * self.row[column];
        }
        left.target -= lead * self.target;
        let weight = self.weight + other.weight * lead * lead;
        if weight == 0.0 {
            return left;
        }
        let own_share = self.weight / weight;
        let other_share = other.weight * lead / weight;
        left.weight *= own_share;
        self.weight = weight;
        for column in 1..WIDTH {
            self.row[column] = own_share * self.row[column] + other_share * other.row[column];
        }
        self.target = own_share * self.target + other_share * other.target;
        left
    }

    /// What is left of an equation once no unknown is.
    #[inline(always)]
    fn residual(self) -> f64 {
        self.weight * self.target * self.target
    }
}

/// One equation for each unknown, which have the same sum of squares as all those added so far, but
/// for the `residual`. Their rows start with 1, and form the triangular factor U. With their weights
/// as the diagonal D, the normal matrix is U'DU.
pub struct BandedQr {
    factor: Vec<Equation>,
    pub residual: f64,
}

impl BandedQr {
    pub fn new(unknowns: usize) -> Self {
        Self { factor: vec![Equation::EMPTY; unknowns], residual: 0.0 }
    }

    /// Equations must come in order of their `first` unknown, and end by the last.
    #[inline(always)]
    pub fn add(&mut self, first: usize, equation: Equation) {
        let [a, b, c, d] = self.factor[first..].first_chunk_mut().expect("the equation fits");
        let left = absorb_in_three([a, b, c], equation);
        self.residual += d.absorb::<1>(left).residual();
    }

    /// This system together with the equation that `penalty` gives for each first unknown, whose
    /// last entry must be 0. It is in terms of the step from `origin`, if there is one.
    pub fn penalised(
        &self,
        origin: Option<&[f64]>,
        penalty: impl Fn(usize) -> Option<Equation>,
    ) -> Self {
        let mut factor = Vec::with_capacity(self.factor.len());
        let mut residual = self.residual;
        // The rows of the factor that later equations can still change.
        let [mut a, mut b, mut c] = [Equation::EMPTY; 3];
        for (first, &equation) in self.factor.iter().enumerate() {
            if let Some(short) = penalty(first) {
                let left = a.absorb::<3>(short);
                let left = b.absorb::<2>(left);
                residual += c.absorb::<1>(left).residual();
            }
            let target = origin.map_or(equation.target, |x| equation.misfit(&x[first..]));
            let left = absorb_in_three([&mut a, &mut b, &mut c], Equation { target, ..equation });
            let mut d = Equation::EMPTY;
            residual += d.absorb::<1>(left).residual();
            factor.push(a);
            [a, b, c] = [b, c, d];
        }
        Self { factor, residual }
    }

    pub fn sum_of_squares(&self, x: &[f64]) -> f64 {
        let mut sum = self.residual;
        for (first, equation) in self.factor.iter().enumerate() {
            sum += equation.weight * equation.misfit(&x[first..]).powi(2);
        }
        sum
    }

    pub fn unknowns(&self) -> usize {
        self.factor.len()
    }

    /// The logarithm of the determinant of the normal matrix.
    pub fn log_determinant(&self) -> f64 {
        self.factor.iter().map(|equation| equation.weight.ln()).sum()
    }

    pub fn solve(&self) -> Vec<f64> {
        let mut x = Vec::with_capacity(self.factor.len());
        let mut later = [0.0; ROW_LEN - 1];
        for Equation { row, target, .. } in self.factor.iter().rev() {
            let value = target - row[3] * later[2] - row[2] * later[1] - row[1] * later[0];
            later = [value, later[0], later[1]];
            x.push(value);
        }
        x.reverse();
        x
    }

    /// The trace of the hat matrix of `data` within this system, which includes it: the weighted sum
    /// of x' S x over the rows x of `data`, where S is the inverse of the normal matrix.
    ///
    /// U S is lower triangular with 1 / D on its diagonal, which gives each row of the band of S from
    /// the three later ones (Takahashi's recurrence).
    pub fn degrees_of_freedom(&self, data: &Self) -> f64 {
        // The part of S for the current unknown and the next three.
        let mut inverse = [[0.0; ROW_LEN]; ROW_LEN];
        let mut trace = 0.0;
        for (own, observed) in self.factor.iter().zip(&data.factor).rev() {
            for i in (1..ROW_LEN).rev() {
                for j in (1..ROW_LEN).rev() {
                    inverse[i][j] = inverse[i - 1][j - 1];
                }
            }
            let later = [0.0, own.row[1], own.row[2], own.row[3]];
            let mut first_row = inverse.map(|inverse_row| -dot(&later, &inverse_row));
            first_row[0] = 1.0 / own.weight - dot(&later, &first_row);
            for (inverse_row, entry) in inverse.iter_mut().zip(first_row) {
                inverse_row[0] = entry;
            }
            inverse[0] = first_row;
            let product = inverse.map(|inverse_row| dot(&observed.row, &inverse_row));
            trace += observed.weight * dot(&observed.row, &product);
        }
        trace
    }
}

/// Rotates a whole equation into three consecutive rows of the factor, and returns what is left.
#[inline(always)]
fn absorb_in_three([first, second, third]: [&mut Equation; 3], equation: Equation) -> Equation {
    let left = first.absorb::<4>(equation);
    let left = second.absorb::<3>(left);
    third.absorb::<2>(left)
}

/// Entries of `row` beyond the end of `x` count as 0.
#[inline(always)]
pub fn dot(row: &Row, x: &[f64]) -> f64 {
    match x.first_chunk::<ROW_LEN>() {
        Some(x) => (row[0] * x[0] + row[1] * x[1]) + (row[2] * x[2] + row[3] * x[3]),
        None => row.iter().zip(x).map(|(a, b)| a * b).sum(),
    }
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
            for (k, &(first, row)) in rows.iter().enumerate() {
                data.add(first, Equation { weight: 1.0 + k as f64, row, target: response(k) });
            }
            data
        };
        let truth: Vec<f64> = (0..9).map(f64::from).collect();
        let exact = data(&|k| dot(&rows[k].1, &truth[rows[k].0..]));
        assert!(exact.solve().iter().zip(&truth).all(|(x, truth)| (x - truth).abs() < 1e-12));
        assert!(exact.sum_of_squares(&truth) < 1e-24);

        let bend = Equation { weight: 4.0, row: [1.0, -2.0, 1.0, 0.0], target: 0.0 };
        let penalty = |first| (first < 7).then_some(bend);
        let own_influence = |k: usize| {
            let fit =
                data(&|other| f64::from(u8::from(other == k))).penalised(None, penalty).solve();
            dot(&rows[k].1, &fit[rows[k].0..])
        };
        let trace: f64 = (0..30).map(own_influence).sum();
        assert!((exact.penalised(None, penalty).degrees_of_freedom(&exact) - trace).abs() < 1e-11);
    }
}
