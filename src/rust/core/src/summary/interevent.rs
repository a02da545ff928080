//! The distribution H of all distances between points (Collins, Pluzhnikov and Stein 1994).
//!
//! Most of its variance under complete spatial randomness comes from how many points lie near the
//! boundary. The projected estimate subtracts that part: each point's expected share of neighbours,
//! given where it lies, less the mean H_0 of those expectations. It does so once for the points as
//! centres and once for them as neighbours, which differ only with a domain.

use std::sync::Arc;

use super::{Estimate, Untyped};
use crate::base::{Cache, Grid, Result, memory};
use crate::geometry::{BallOverlap, Window};
use crate::pairs::{Binning, PairModel, map_case};
use crate::pattern::{Context, Correction, Variant};

pub struct Interevent {
    grid: Grid,
    is_projected: bool,
    uniform_law: Cache<Vec<f64>>,
}

impl Interevent {
    /// It must be evaluated in one study region only.
    pub fn new(grid: Grid, is_projected: bool) -> Self {
        Self { grid, is_projected, uniform_law: Cache::default() }
    }

    fn uniform_law(&self, context: &Context) -> Result<Arc<Vec<f64>>> {
        self.uniform_law.get(|| context.region.distance_law(&self.grid, &context.job))
    }

    /// The sum over some points of the share of `part` within each distance.
    fn total_shares(&self, context: &Context, ids: &[usize], part: &Window) -> Result<Vec<f64>> {
        let overlap = BallOverlap::new(part, &self.grid);
        let totals = overlap.total(ids.len(), |k| context.points().get(ids[k]), &context.job)?;
        Ok(totals.into_iter().map(|total| total / part.size()).collect())
    }

    /// `observed` is the sum over the centres of their share of the other points within each
    /// distance.
    fn project(&self, context: &Context, centres: &[usize], observed: &[f64]) -> Result<Vec<f64>> {
        let region = context.region;
        let count = context.count() as f64;
        let as_centres = self.total_shares(context, centres, &region.window)?;
        let as_neighbours = match region.clipped_domain() {
            Some(domain) => {
                self.total_shares(context, &memory::collect(0..context.count())?, domain)?
            }
            None => as_centres.clone(),
        };
        // Dividing by the expected number of centres, not the observed one, keeps it unbiased.
        let expected_centres = count * region.centre_region().size() / region.window.size();
        let uniform = self.uniform_law(context)?;
        let mut values = Vec::with_capacity(observed.len());
        for k in 0..observed.len() {
            let centred = (observed[k] - as_centres[k]) / expected_centres;
            values.push(centred - as_neighbours[k] / count + 2.0 * uniform[k]);
        }
        Ok(values)
    }
}

impl Untyped for Interevent {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        if variant.correction != Correction::None {
            return Err(variant.correction.not_offered());
        }
        let centres = context.centres()?;
        let binning = Binning::Grid(&self.grid);
        let pairs =
            map_case(context, &PairModel::Stationary, variant, binning, |sums| Ok(sums.up_to()))?;
        let Some(pairs) = pairs.filter(|_| !centres.is_empty()) else {
            return Estimate::undefined(self.grid.len());
        };
        let others = context.count() as f64 - 1.0;
        let observed: Vec<f64> = pairs.iter().map(|pairs| pairs / others).collect();
        if self.is_projected {
            return self.project(context, &centres, &observed).map(Estimate::of);
        }
        Ok(Estimate::of(observed.iter().map(|total| total / centres.len() as f64).collect()))
    }

    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.uniform_law(context)?.to_vec()))
    }
}
