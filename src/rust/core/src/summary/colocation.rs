//! Colocation: the pairs from type i to type j within r, over their mean when the labels of a
//! reference population are shuffled.
//!
//! [`crate::pairs::Shuffle`] has the mean and the variance.

use super::{Estimate, Summary, or_undefined};
use crate::base::{Grid, Result, ratio, ratios};
use crate::pairs::{Binning, Reference, Weighting, map_cases, map_references};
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
        let contacts = reference.contacts(&self.grid, self.with_zscore)?;
        let binning = Binning::Grid(&self.grid);
        let estimates = map_cases(context, &Weighting::Stationary, cases, binning, |sums| {
            let shuffle = reference.shuffle(sums.census, sums.variant.types);
            let observed = sums.up_to();
            let expected = shuffle.means(&contacts);
            let variances =
                if self.with_zscore { shuffle.variances(&contacts) } else { Vec::new() };
            let mut zscores = Vec::new();
            for (bin, &variance) in variances.iter().enumerate() {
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
