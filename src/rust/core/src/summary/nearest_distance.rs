//! Distances to the nearest points: D from a typical point, F from a fixed location, and
//! J = (1 - D) / (1 - F) (van Lieshout and Baddeley 1996).

use crate::base::{Grid, Remedy, Result, Work, ratio};
use crate::geometry::{Points, ball_volume};
use crate::neighbours::{Neighbourhoods, Observation, ScaledSearch, boundary_reach, distribution};
use crate::pattern::{Context, Correction, Scaling};
use crate::search::{Centre, Nearest};
use crate::summary::Summary;
use crate::summary::definition::undefined;

/// The distribution of the distance to the k-th nearest neighbour.
pub struct NearestNeighbour {
    pub grid: Grid,
    pub k: usize,
    pub scaling: Option<Scaling>,
}

impl Summary for NearestNeighbour {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let (grid, scale) =
            (&self.grid, self.scaling.as_ref().map(|scaling| scaling.prepare(data)).transpose()?);
        if data.count() < 2 {
            return undefined(grid.len());
        }
        let observations = if let Some(scale) = &scale {
            let search = ScaledSearch::new(data, scale, grid, correction, self.k)?;
            let centre = |index: usize| search.sweep.centre(index);
            search.observe(search.sweep.centre_count(), |index| {
                (centre(index), scale.site(&centre(index)), 1.0)
            })?
        } else {
            data.job.check_limit_or(
                Work::Pairs,
                self.k.min(data.count()) as f64 * data.count() as f64,
                Remedy::Order,
            )?;
            // The sweep only puts the queries in spatial order, which keeps the tree in cache.
            let (nearest, sweep) = (
                Nearest::new(data.points(), &data.job)?,
                Neighbourhoods::new(data, correction, grid.reach())?,
            );
            let boundary = sweep.boundary_distances(boundary_reach(correction, grid))?;
            data.job.map(sweep.centre_count(), |index| {
                let distance = nearest.kth_distance(sweep.centre(index).point, self.k);
                Observation { distance, boundary: boundary[index], weight: 1.0 }
            })?
        };
        distribution(&observations, correction, grid, data)
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(poisson_tails(data, &self.grid, self.k, self.scaling.is_some())))
    }
}

/// The distribution of the distance from a test location to the pattern.
pub struct EmptySpace {
    pub grid: Grid,
    pub scaling: Option<Scaling>,
}

impl Summary for EmptySpace {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let (grid, scale) =
            (&self.grid, self.scaling.as_ref().map(|scaling| scaling.prepare(data)).transpose()?);
        if data.count() < 2 {
            return undefined(grid.len());
        }
        // Two test locations per point, so that their error stays below the pattern's own.
        let region = data.region.centre_region();
        let count = ((2.0 * data.intensity() * region.size()).round() as usize).max(4181);
        let sampler = region.sampler(&data.job)?;
        let location = |index: usize| sampler.lattice_point(index, count);
        let observations = if let Some(scale) = &scale {
            ScaledSearch::new(data, scale, grid, correction, 1)?.observe(count, |index| {
                let site = scale.locate(location(index));
                (Centre::at(site.0), site, (site.1 / scale.typical).powi(data.dim() as i32))
            })?
        } else {
            let (nearest, locations) = (
                Nearest::new(data.points(), &data.job)?,
                Points::collect(data.dim(), (0..count).map(location))?,
            );
            let boundary = data.region.window.boundary_distances(
                &locations,
                boundary_reach(correction, grid),
                &data.job,
            )?;
            data.job.map(count, |index| {
                let distance =
                    nearest.first(locations.get(index)).map_or(f64::INFINITY, |nearest| nearest.1);
                Observation { distance, boundary: boundary[index], weight: 1.0 }
            })?
        };
        distribution(&observations, correction, grid, data)
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(poisson_tails(data, &self.grid, 1, self.scaling.is_some())))
    }
}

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

impl Summary for JFunction {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let curves = self
            .nearest
            .estimate(data, correction)?
            .into_iter()
            .zip(self.empty.estimate(data, correction)?);
        Ok(curves.map(|(nearest, empty)| ratio(1.0 - nearest, 1.0 - empty)).collect())
    }

    fn poisson(&self, _data: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.empty.grid.len()]))
    }
}

/// The Poisson probability of at least `k` points within each distance.
fn poisson_tails(data: &Context, grid: &Grid, k: usize, scaled: bool) -> Vec<f64> {
    let tail = |&r: &f64| {
        let mean = if scaled { ball_volume(data.dim(), r) } else { data.mean_count(r) };
        // Terms are built up in logarithms, since the first of them may underflow.
        let (mut log_term, mut tail) = (-mean, -(-mean).exp_m1());
        for count in 1..k.min((2.0 * mean) as usize + 200) {
            log_term += (mean / count as f64).ln();
            tail -= log_term.exp();
        }
        tail.max(0.0)
    };
    grid.r().iter().map(tail).collect()
}
