//! The LCF of a pattern, by each of its three methods.

use super::formula::ratio_lcf;
use super::likelihood::likelihood_lcf;
use super::spline::spline_lcf;
use crate::base::{Grid, Remedy, Result};
use crate::neighbours::Weighting;
use crate::pattern::Context;
use crate::summary::{Estimate, Summary, Variant};

/// A curve is fitted to K at this many even distances from 0, as in the paper.
const FIT_POINTS: usize = 513;

pub enum LcfMethod {
    /// An increasing spline through K up to `range`. By default it has as many B-splines as the
    /// square root of the number of points, or of the geometric mean of the two types' numbers.
    Spline { range: f64, basis: Option<usize> },
    /// A smooth pair density fitted to the counts in rings up to `range`.
    Likelihood { range: f64 },
    /// From K at r and at `h` r.
    Ratio { h: f64 },
}

pub struct Lcf {
    pub grid: Grid,
    pub weighting: Weighting,
    pub method: LcfMethod,
}

impl Summary for Lcf {
    fn estimate(
        &self,
        context: &Context,
        Variant { correction, types }: Variant,
    ) -> Result<Estimate> {
        let Some(model) = self.weighting.prepare(context, types)? else {
            return Estimate::undefined(self.grid.len());
        };
        let dim = context.dim();
        let r = self.grid.r();
        let values = match self.method {
            LcfMethod::Spline { range, basis } => {
                let fit_grid = Grid::even(range, FIT_POINTS);
                let k = model.k(correction, &fit_grid)?.values;
                let usual_basis =
                    (model.centre_type_count * model.neighbour_count).powf(0.25).round() as usize;
                spline_lcf(fit_grid.r(), &k, basis.unwrap_or(usual_basis), dim, r)
            }
            LcfMethod::Likelihood { range } => {
                let fit_grid = Grid::even(range, FIT_POINTS);
                let pairs = model.pairs(correction, range)?;
                let k = model.k_over(&pairs, &fit_grid)?.values;
                likelihood_lcf(fit_grid.r(), &k, model.pair_scale(&pairs), dim, r)
            }
            LcfMethod::Ratio { h } => {
                let both = Grid::covering(r.iter().flat_map(|&r| [r, h * r]));
                let estimate = model.k(correction, &both);
                let k = estimate
                    .map_err(|error| error.map_distance(|outer| Remedy::Distance(outer / h)))?
                    .values;
                self.grid.map(|r| ratio_lcf(k[both.bin(r)], k[both.bin(h * r)], h, dim))
            }
        };
        Ok(Estimate::of(values))
    }

    fn poisson(&self, _context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![0.0; self.grid.len()]))
    }

    fn takes_types(&self) -> bool {
        true
    }
}
