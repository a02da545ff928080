//! J = (1 - D) / (1 - F), where F < 1 (van Lieshout and Baddeley 1996).

use super::{EmptySpace, Estimate, NearestNeighbour, Summary, Untyped};
use crate::base::{Grid, Result, ratio};
use crate::pattern::{Context, Variant};

pub struct JFunction {
    nearest: NearestNeighbour,
    empty: EmptySpace,
}

impl JFunction {
    pub fn new(grid: Grid) -> Self {
        Self {
            nearest: NearestNeighbour { grid: grid.clone(), k: 1, scaling: None },
            empty: EmptySpace { grid, scaling: None },
        }
    }
}

impl Untyped for JFunction {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        let d = self.nearest.estimate(context, variant)?.into_values();
        let f = self.empty.estimate_one(context, variant)?.into_values();
        Ok(Estimate::of(d.iter().zip(f).map(|(d, f)| ratio(1.0 - d, 1.0 - f)).collect()))
    }

    fn poisson_curve(&self, _context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.empty.grid.len()]))
    }
}
