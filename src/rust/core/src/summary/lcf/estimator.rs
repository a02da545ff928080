//! The local correlation function (Martynova and Textor 2024):
//! LCF(r) = 2 * 2^(-r K'(r) / (d K(r))) - 1, and -1 where K(r) = 0.

use super::likelihood::likelihood_lcf;
use super::{ratio_lcf, spline_lcf};
use crate::base::{Grid, Remedy, Result};
use crate::neighbours::SecondOrder;
use crate::pattern::{Context, Correction};
use crate::summary::Summary;
use crate::summary::definition::undefined;

/// A curve is fitted to K at this many even distances from 0.
const FIT_POINTS: usize = 513;

pub enum LcfMethod {
    /// An increasing spline through K up to `range`. By default it has as many B-splines as the
    /// square root of the number of points.
    Spline { range: f64, basis: Option<usize> },
    /// A smooth pair density fitted to the counts in rings up to `range`.
    Likelihood { range: f64 },
    /// From K at r and at `h` r.
    Ratio { h: f64 },
}

pub struct Lcf {
    pub pairs: SecondOrder,
    pub grid: Grid,
    pub method: LcfMethod,
}

impl Summary for Lcf {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let Some(model) = self.pairs.prepare(data)? else { return undefined(self.grid.len()) };
        let (dim, r) = (data.dim(), self.grid.r());
        match self.method {
            LcfMethod::Spline { range, basis } => {
                let fit_grid = Grid::even(range, FIT_POINTS);
                let k = model.k(correction, &fit_grid)?.values;
                let usual = (model.counts[0] * model.counts[1]).powf(0.25).round() as usize;
                Ok(spline_lcf(fit_grid.r(), &k, basis.unwrap_or(usual), dim, r))
            }
            LcfMethod::Likelihood { range } => {
                let fit_grid = Grid::even(range, FIT_POINTS);
                let pairs = model.pairs(correction, range)?;
                let k = model.k_over(&pairs, &fit_grid)?.values;
                Ok(likelihood_lcf(fit_grid.r(), &k, model.pair_scale(&pairs), dim, r))
            }
            LcfMethod::Ratio { h } => {
                let both = Grid::covering(r.iter().flat_map(|&r| [r, h * r]));
                let k = model
                    .k(correction, &both)
                    .map_err(|error| error.map_distance(|outer| Remedy::Distance(outer / h)))?
                    .values;
                Ok(r.iter()
                    .map(|&r| ratio_lcf(k[both.bin(r)], k[both.bin(h * r)], h, dim))
                    .collect())
            }
        }
    }

    fn poisson(&self, _data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![0.0; self.grid.len()]))
    }
}
