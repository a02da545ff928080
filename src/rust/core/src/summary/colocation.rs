//! Colocation: the pairs from type i to type j within r, over their mean when the labels of a
//! reference population are shuffled.
//!
//! The count is a statistic of Mantel's (1967) kind, the sum over pairs of points of a(p, q) b(p,
//! q). Here a is 1 for neighbours, and b says whether the labels are i and j. So its mean and
//! variance under shuffling are known exactly.

use super::{Estimate, Summary, or_undefined};
use crate::base::{Grid, Result, ratio, ratios};
use crate::pairs::{Binning, PairSums, Reference, Weighting, map_cases, map_references};
use crate::pattern::{Among, Cases, Context, TypePair};

/// A variance below this share of the mean is rounding error: every shuffle gives the same count.
const NO_VARIANCE: f64 = 1e-12;

/// Its columns are `value`, `observed`, `expected` and, if that is wanted, `zscore`.
pub struct Colocation {
    pub grid: Grid,
    pub among: Among,
    /// The z-score needs each point's number of neighbours, which takes longer than all else.
    pub with_zscore: bool,
}

impl Summary for Colocation {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        map_references(context, &self.among, cases, |context, reference, cases| {
            self.against(context, reference, cases)
        })
    }

    fn poisson(&self, _context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.grid.len()]))
    }
}

impl Colocation {
    fn against(
        &self,
        context: &Context,
        reference: &Reference,
        cases: Cases,
    ) -> Result<Vec<Estimate>> {
        let count = reference.points().len() as f64;
        let pairs = reference.pair_counts(&self.grid)?;
        let scatters =
            if self.with_zscore { reference.degree_scatters(&self.grid)? } else { Vec::new() };

        let binning = Binning::Grid(&self.grid);
        let estimates = map_cases(context, &Weighting::Stationary, cases, binning, |sums| {
            let labels = PairMatrix::of_labels(count, sums);
            let share = labels.total / (count * (count - 1.0));
            let observed = sums.up_to();
            let expected: Vec<f64> = pairs.iter().map(|pairs| pairs * share).collect();
            let mut zscores = Vec::new();
            for (bin, &scatter) in scatters.iter().enumerate() {
                let variance =
                    PairMatrix::of_neighbours(count, pairs[bin], scatter).variance(&labels);
                let spread =
                    if variance > NO_VARIANCE * expected[bin] { variance.sqrt() } else { 0.0 };
                zscores.push(ratio(observed[bin] - expected[bin], spread));
            }
            Ok(self.columns(observed, expected, zscores))
        })?;
        let zeros = vec![0.0; self.grid.len()];
        let without_pairs = self.columns(zeros.clone(), zeros, vec![f64::NAN; self.grid.len()]);
        Ok(or_undefined(estimates, without_pairs))
    }

    fn columns(&self, observed: Vec<f64>, expected: Vec<f64>, zscores: Vec<f64>) -> Estimate {
        let values = Estimate::of(ratios(&observed, &expected));
        let estimate = values.with("observed", observed).with("expected", expected);
        if self.with_zscore { estimate.with("zscore", zscores) } else { estimate }
    }
}

/// What shuffling sees of a symmetric matrix over the pairs of different points.
struct PairMatrix {
    /// The number of points.
    count: f64,
    /// The sums of the entries, and of their squares.
    total: f64,
    squares: f64,
    /// The sum of the squared deviations of the rows' sums from their mean.
    row_scatter: f64,
}

impl PairMatrix {
    fn of_neighbours(count: f64, pairs: f64, degree_scatter: f64) -> Self {
        Self { count, total: pairs, squares: pairs, row_scatter: degree_scatter }
    }

    /// Within one type a pair's entry is 1. Between two it is a half, in both its orders.
    fn of_labels(count: f64, sums: &PairSums) -> Self {
        let [centres, neighbours] = sums.type_counts();
        if sums.is_one_type() {
            let total = centres * (centres - 1.0);
            let row_scatter = (centres - 1.0).powi(2) * centres * (count - centres) / count;
            return Self { count, total, squares: total, row_scatter };
        }
        let total = centres * neighbours;
        let mean_row = total / count;
        let row_scatter = centres * (neighbours / 2.0 - mean_row).powi(2)
            + neighbours * (centres / 2.0 - mean_row).powi(2)
            + (count - centres - neighbours) * mean_row.powi(2);
        Self { count, total, squares: total / 2.0, row_scatter }
    }

    /// An entry is the mean, plus an effect of each of its two points, plus a residual, as in a
    /// two-way table. These are the sums of squares of the effects and of the residuals.
    fn effects_and_residuals(&self) -> (f64, f64) {
        let about_mean = self.squares - self.total.powi(2) / (self.count * (self.count - 1.0));
        let effects = 2.0 * self.row_scatter / (self.count - 2.0);
        (effects, (about_mean - effects).max(0.0))
    }

    /// The variance of the sum of the products with `other`, when its points are shuffled. Each
    /// part adds the product of its sums of squares over its degrees of freedom. That equals the
    /// second moment less the squared mean, but is no difference of large numbers.
    fn variance(&self, other: &Self) -> f64 {
        let count = self.count;
        if count < 3.0 {
            return 0.0;
        }
        let (effects, residuals) = self.effects_and_residuals();
        let (other_effects, other_residuals) = other.effects_and_residuals();
        let mut variance = effects * other_effects / (count - 1.0);
        if count > 3.0 {
            variance += residuals * other_residuals / (count * (count - 3.0) / 2.0);
        }
        variance
    }
}
