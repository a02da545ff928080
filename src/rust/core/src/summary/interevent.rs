//! The distribution H of all distances between points (Collins, Pluzhnikov and Stein 1994).
//!
//! Most of its variance under complete spatial randomness comes from how many points lie near the
//! boundary. The projected estimate subtracts that part: each point's expected share of neighbours,
//! given where it lies, less the mean of those expectations.

use crate::base::{Cache, Grid, Result, memory};
use crate::geometry::{BallOverlap, Window, distance_law};
use crate::neighbours::{PairChoice, Pairs};
use crate::pattern::{Context, Correction};
use crate::summary::Summary;
use crate::summary::definition::undefined;

pub struct Interevent {
    grid: Grid,
    projected: bool,
    uniform_law: Cache<Vec<f64>>,
}

impl Interevent {
    /// It must be evaluated in one scene only.
    pub fn new(grid: Grid, projected: bool) -> Self {
        Self { grid, projected, uniform_law: Cache::default() }
    }

    fn uniform_law(&self, data: &Context) -> Result<std::sync::Arc<Vec<f64>>> {
        self.uniform_law.get(|| {
            distance_law(data.region.clipped_domain(), &data.region.window, &self.grid, &data.job)
        })
    }

    /// The sum over some points of the share of `region` within each distance.
    fn total_shares(&self, data: &Context, ids: &[usize], region: &Window) -> Result<Vec<f64>> {
        let totals = BallOverlap::new(region, &self.grid).total(
            ids.len(),
            |k| data.points().get(ids[k]),
            &data.job,
        )?;
        Ok(totals.into_iter().map(|total| total / region.size()).collect())
    }
}

impl Summary for Interevent {
    fn estimate(&self, data: &Context, _: Correction) -> Result<Vec<f64>> {
        let (count, centres) = (data.count() as f64, data.centres()?);
        if data.count() < 2 || centres.is_empty() {
            return undefined(self.grid.len());
        }
        let pairs = Pairs::new(data, PairChoice::PLAIN, Correction::None, self.grid.reach())?;
        let shares = pairs.cumulative(&self.grid)?.into_iter().map(|pairs| pairs / (count - 1.0));
        if !self.projected {
            return Ok(shares.map(|total| total / centres.len() as f64).collect());
        }
        let as_centres = self.total_shares(data, &centres, &data.region.window)?;
        let as_neighbours = match data.region.clipped_domain() {
            Some(domain) => self.total_shares(data, &memory::collect(0..data.count())?, domain)?,
            None => as_centres.clone(),
        };
        // Dividing by the expected number of centres, not the observed one, keeps it unbiased.
        let expected = count * data.region.centre_region().size() / data.region.window.size();
        let uniform = self.uniform_law(data)?;
        let project = |(k, total): (usize, f64)| {
            (total - as_centres[k]) / expected - as_neighbours[k] / count + 2.0 * uniform[k]
        };
        Ok(shares.enumerate().map(project).collect())
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.uniform_law(data)?.to_vec()))
    }
}
