//! A summary of pairs with its standard error, by deleting one block of the window at a time
//! (Kunsch 1989).
//!
//! A cluster that straddles a border moves the estimates of two blocks together, and the plain
//! jackknife would miss that. So the products of nearby blocks' deviations count too, with weights
//! that fall with their distance (Conley 1999).

use super::{Estimate, Summary};
use crate::base::Result;
use crate::geometry::{distance, root};
use crate::pattern::{BLOCKS, Blocks, Cases, Census, Context, TypePair};

/// The weight of two square blocks that share a side. A higher one finds more of their covariance,
/// and leaves fewer degrees of freedom: here about 10.
const ADJACENT_WEIGHT: f64 = 0.4;

/// Its columns are `value`, its standard `error`, and that error's degrees of `freedom`.
pub struct Jackknife(pub Box<dyn Summary>);

impl Summary for Jackknife {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        cases.one_by_one(context, |context, variant| {
            let blocks = Blocks::new(context, Census::new(context)?.count(variant.types.centres))?;
            let mut deletions = self.0.estimate_all(context, Cases::Deletions(variant, &blocks))?;
            let values = deletions.remove(0).into_values();
            let form = VarianceForm::new(context, &blocks);
            let error = |bin| form.error(std::array::from_fn(|k| deletions[k].values()[bin]));
            let errors = (0..values.len()).map(error).collect();
            let freedom = vec![form.freedom(); values.len()];
            Ok(Estimate::of(values).with("error", errors).with("freedom", freedom))
        })
    }

    fn poisson(&self, context: &Context, types: TypePair) -> Result<Option<Vec<f64>>> {
        self.0.poisson(context, types)
    }
}

/// The weights of the products of two blocks' estimates. Each row and column adds up to 0.
struct VarianceForm([[f64; BLOCKS]; BLOCKS]);

impl VarianceForm {
    /// The weights are Gaussian in the distance, so that no variance can be negative.
    fn new(context: &Context, blocks: &Blocks) -> Self {
        let side = root(context.dim(), context.region.window.size() / BLOCKS as f64);
        let middles = blocks.middles();
        let weight = |a, b| libm::pow(ADJACENT_WEIGHT, (distance(a, b) / side).powi(2));
        let weights = middles.map(|a| middles.map(|b| weight(a, b)));
        let means = weights.map(mean);
        let centred = |k: usize, l: usize| weights[k][l] - means[k] - means[l] + mean(means);
        Self(std::array::from_fn(|k| std::array::from_fn(|l| centred(k, l))))
    }

    fn trace(&self) -> f64 {
        (0..BLOCKS).map(|k| self.0[k][k]).sum()
    }

    /// Its square is unbiased for independent blocks. With no weight between blocks, it is the plain
    /// jackknife's.
    fn error(&self, estimates: [f64; BLOCKS]) -> f64 {
        let deviations = estimates.map(|estimate| estimate - mean(estimates));
        let mut sum = 0.0;
        for (row, first) in self.0.iter().zip(deviations) {
            for (weight, second) in row.iter().zip(deviations) {
                sum += weight * first * second;
            }
        }
        // Rounding may leave the sum just below 0.
        (BLOCKS - 1) as f64 * (sum.abs() / (self.trace() * BLOCKS as f64)).sqrt()
    }

    /// Satterthwaite's.
    fn freedom(&self) -> f64 {
        let squares: f64 = self.0.as_flattened().iter().map(|weight| weight * weight).sum();
        self.trace().powi(2) / squares
    }
}

fn mean(values: [f64; BLOCKS]) -> f64 {
    values.iter().sum::<f64>() / BLOCKS as f64
}
