//! The distribution D of the distance from a typical point to its k-th nearest neighbour.

use super::{Estimate, Untyped};
use crate::base::{Grid, Remedy, Result, Work};
use crate::geometry::ball_volume;
use crate::neighbours::{Neighbourhoods, Observation, ScaledSearch, boundary_reach, distribution};
use crate::pattern::{Context, Correction, Scaling, Variant};
use crate::search::{Nearest, closest_within};

/// With more candidates than this for each point, a tree finds the nearest sooner than a look at
/// each.
const MOST_CANDIDATES: f64 = 1000.0;

pub struct NearestNeighbour {
    pub grid: Grid,
    pub k: usize,
    pub scaling: Option<Scaling>,
}

impl Untyped for NearestNeighbour {
    fn estimate_one(
        &self,
        context: &Context,
        Variant { correction, .. }: Variant,
    ) -> Result<Estimate> {
        let scale = self.scaling.as_ref().map(|scaling| scaling.prepare(context)).transpose()?;
        if context.count() < 2 {
            return Estimate::undefined(self.grid.len());
        }
        let observations = match &scale {
            Some(scale) => ScaledSearch::new(context, scale, &self.grid, correction, self.k)?
                .observe_centres()?,
            None => self.observe(context, correction)?,
        };
        distribution(&observations, correction, &self.grid, context).map(Estimate::of)
    }

    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(poisson_distribution(context, &self.grid, self.k, self.scaling.as_ref())))
    }
}

impl NearestNeighbour {
    fn observe(&self, context: &Context, correction: Correction) -> Result<Vec<Observation>> {
        let job = &context.job;
        let neighbours = self.k.min(context.count()) as f64 * context.count() as f64;
        job.check_limit_or(Work::Pairs, neighbours, Remedy::Order)?;
        let neighbourhoods = Neighbourhoods::new(context, correction, self.grid.reach())?;
        let reach = boundary_reach(correction, &self.grid);
        let boundaries = neighbourhoods.boundary_distances(reach)?;
        let count = neighbourhoods.centre_count();
        let centre = |index: usize| neighbourhoods.centre(index);
        let is_sparse =
            reach.is_finite() && neighbourhoods.mean_candidates(reach) <= MOST_CANDIDATES;
        let distances = if self.k == 1 && is_sparse {
            closest_within(&neighbourhoods.neighbours, count, centre, reach, job)?
        } else {
            // The centres are in spatial order, which keeps the tree in cache.
            let nearest = Nearest::new(context.points(), job)?;
            job.map(count, |index| nearest.kth_distance(centre(index).point, self.k))?
        };
        Observation::unweighted(distances, boundaries)
    }
}

/// The Poisson probability of at least `k` points within each distance. In scaled distances the
/// intensity is 1.
pub(super) fn poisson_distribution(
    context: &Context,
    grid: &Grid,
    k: usize,
    scaling: Option<&Scaling>,
) -> Vec<f64> {
    grid.map(|r| match scaling {
        Some(_) => poisson_tail(ball_volume(context.dim(), r), k),
        None => poisson_tail(context.mean_count(r), k),
    })
}

/// The probability that a Poisson count is at least `k`.
fn poisson_tail(mean: f64, k: usize) -> f64 {
    // No count from here on has a probability that a double could add to 1.
    let negligible_from = (2.0 * mean) as usize + 200;
    let mut tail = -(-mean).exp_m1();
    // Probabilities are built up in logarithms, since the first of them may underflow.
    let mut log_probability = -mean;
    for count in 1..k.min(negligible_from) {
        log_probability += (mean / count as f64).ln();
        tail -= log_probability.exp();
    }
    tail.max(0.0)
}
