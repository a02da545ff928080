//! The LCF of a pattern, by each of its three methods.

use super::formula::ratio_lcf;
use super::likelihood::likelihood_lcf;
use super::spline::spline_lcf;
use crate::base::{Grid, Remedy, Result};
use crate::pairs::{Binning, PairSums, Weighting, map_cases};
use crate::pattern::{Cases, Context, TypePair};
use crate::summary::{Estimate, Summary, or_undefined};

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
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        let k_grid = self.k_grid();
        let dim = context.dim();
        let estimates =
            map_cases(context, &self.weighting, cases, Binning::Grid(&k_grid), |sums| {
                Ok(Estimate::of(self.curve(sums, &k_grid, dim)))
            });
        let estimates = estimates.map_err(|error| match self.method {
            LcfMethod::Ratio { h } => error.map_distance(|outer| Remedy::Distance(outer / h)),
            _ => error,
        })?;
        Ok(or_undefined(estimates, Estimate::undefined(self.grid.len())?))
    }

    fn poisson(&self, _context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![0.0; self.grid.len()]))
    }
}

impl Lcf {
    /// The distances at which the method needs K.
    fn k_grid(&self) -> Grid {
        match self.method {
            LcfMethod::Spline { range, .. } | LcfMethod::Likelihood { range } => {
                Grid::even(range, FIT_POINTS)
            }
            LcfMethod::Ratio { h } => {
                Grid::covering(self.grid.r().iter().flat_map(|&r| [r, h * r]))
            }
        }
    }

    fn curve(&self, sums: &PairSums, k_grid: &Grid, dim: usize) -> Vec<f64> {
        let r = self.grid.r();
        let k = sums.k().values;
        match self.method {
            LcfMethod::Spline { basis, .. } => {
                let [centres, neighbours] = sums.type_counts();
                let usual_basis = (centres * neighbours).powf(0.25).round() as usize;
                spline_lcf(k_grid.r(), &k, basis.unwrap_or(usual_basis), dim, r)
            }
            LcfMethod::Likelihood { .. } => {
                likelihood_lcf(k_grid.r(), &k, sums.pair_scale(), dim, r)
            }
            LcfMethod::Ratio { h } => {
                self.grid.map(|r| ratio_lcf(k[k_grid.bin(r)], k[k_grid.bin(h * r)], h, dim))
            }
        }
    }
}
