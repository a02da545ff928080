//! The distribution H of all distances between points (Collins, Pluzhnikov and Stein 1994).
//!
//! Most of its variance under complete spatial randomness comes from how many points lie near the
//! boundary. The projected estimate subtracts that part: each point's expected share of neighbours,
//! given where it lies, less the mean of those expectations.

use super::pairs::{PairChoice, Pairs};
use super::{Correction, Data, Summary, undefined};
use crate::base::{Cache, Grid, Result, ratio};
use crate::geometry::{BallOverlap, Window, distance_law};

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

    fn uniform_law(&self, data: &Data) -> Result<std::sync::Arc<Vec<f64>>> {
        self.uniform_law.get(0.0, || {
            distance_law(data.scene.clipped_domain(), &data.scene.window, &self.grid, &data.job)
        })
    }

    /// The mean over some points of the share of `region` within each distance.
    fn mean_shares(&self, data: &Data, ids: &[usize], region: &Window) -> Result<Vec<f64>> {
        let totals = BallOverlap::new(region, &self.grid).total(
            ids.len(),
            |k| data.points().get(ids[k]),
            &data.job,
        )?;
        Ok(totals.into_iter().map(|total| ratio(total, ids.len() as f64 * region.size())).collect())
    }
}

impl Summary for Interevent {
    fn estimate(&self, data: &Data, _: Correction) -> Result<Vec<f64>> {
        if data.count() < 2 {
            return undefined(self.grid.len());
        }
        let pairs = Pairs::new(data, PairChoice::PLAIN, Correction::None, self.grid.reach())?;
        let all = pairs.sweep.centre_count() as f64 * (data.count() - 1) as f64;
        let mut shares: Vec<f64> =
            pairs.cumulative(&self.grid)?.into_iter().map(|count| ratio(count, all)).collect();
        if self.projected {
            let as_centres = self.mean_shares(data, &data.centres()?, &data.scene.window)?;
            let as_neighbours = match data.scene.clipped_domain() {
                Some(domain) => self.mean_shares(data, &Vec::from_iter(0..data.count()), domain)?,
                None => as_centres.clone(),
            };
            for (k, (share, uniform)) in
                shares.iter_mut().zip(&*self.uniform_law(data)?).enumerate()
            {
                *share += (uniform - as_centres[k]) + (uniform - as_neighbours[k]);
            }
        }
        Ok(shares)
    }

    fn poisson(&self, data: &Data) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.uniform_law(data)?.to_vec()))
    }
}
