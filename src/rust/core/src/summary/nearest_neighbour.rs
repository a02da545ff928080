//! The distribution D of the distance from a typical point to its k-th nearest neighbour, which may
//! each be of a given type.

use super::{Estimate, Summary};
use crate::base::{Grid, Remedy, Result, Work, memory};
use crate::geometry::ball_volume;
use crate::neighbours::{Neighbourhoods, Observation, ScaledSearch, boundary_reach, distribution};
use crate::pattern::{Cases, Census, Context, Correction, Scaling, TypeList, TypePair, Variant};
use crate::search::{Nearest, closest_within};

/// With more candidates than this for each point, a tree finds the nearest sooner than a look at
/// each.
const MOST_CANDIDATES: f64 = 1000.0;

pub struct NearestNeighbour {
    pub grid: Grid,
    pub k: usize,
    pub scaling: Option<Scaling>,
}

impl Summary for NearestNeighbour {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        match (cases, &self.scaling) {
            (_, Some(scaling)) => cases.one_by_one(context, |context, variant| {
                self.scaled(context, scaling, variant.correction)
            }),
            (Cases::Variants(_), None) => {
                // All the types of centres share the index of one type of neighbours.
                let census = Census::new(context)?;
                cases.in_sets(
                    |variant| (variant.types.neighbours, variant.correction == Correction::Hanisch),
                    |_, cases| self.towards_one_type(context, &census, cases.variants()),
                )
            }
            _ => cases.one_by_one(context, |context, variant| self.estimate(context, variant)),
        }
    }

    fn poisson(&self, context: &Context, types: TypePair) -> Result<Option<Vec<f64>>> {
        let count = (0..context.count()).filter(|&id| context.pattern.is(types.neighbours, id));
        let curve = poisson_distribution(context, count.count(), &self.grid, self.k, &self.scaling);
        Ok(Some(curve))
    }
}

impl NearestNeighbour {
    fn scaled(
        &self,
        context: &Context,
        scaling: &Scaling,
        correction: Correction,
    ) -> Result<Estimate> {
        let scale = scaling.prepare(context)?;
        if context.count() < 2 {
            return Estimate::undefined(self.grid.len());
        }
        let search = ScaledSearch::new(context, &scale, &self.grid, correction, self.k)?;
        distribution(&search.observe_centres()?, correction, &self.grid, context).map(Estimate::of)
    }

    /// The `variants` have one type of neighbours, and must know the boundary equally far.
    fn towards_one_type(
        &self,
        context: &Context,
        census: &Census,
        variants: &[Variant],
    ) -> Result<Vec<Estimate>> {
        let has_pair = |variant: &Variant| census.has_pair(variant.types);
        let by_id = if variants.iter().any(has_pair) {
            self.observe(context, variants)?
        } else {
            Vec::new()
        };
        let estimate = |variant: &Variant| {
            if !has_pair(variant) {
                return Estimate::undefined(self.grid.len());
            }
            let own = memory::collect(census.centres(variant.types.centres).map(|id| by_id[id]))?;
            distribution(&own, variant.correction, &self.grid, context).map(Estimate::of)
        };
        variants.iter().map(estimate).collect()
    }

    /// By id, an observation from each point that is a centre in any of the `variants`.
    fn observe(&self, context: &Context, variants: &[Variant]) -> Result<Vec<Observation>> {
        let job = &context.job;
        let Variant { correction, types } = variants[0];
        let pairs = self.k.min(context.count()) as f64 * context.count() as f64;
        job.check_limit_or(Work::Pairs, pairs, Remedy::Order)?;
        let neighbourhoods = Neighbourhoods::between(
            context,
            &TypeList::of(variants.iter().map(|variant| variant.types.centres)),
            &TypeList::of([types.neighbours]),
            correction,
            self.grid.reach(),
        )?;
        let reach = boundary_reach(correction, &self.grid);
        let distances = self.distances(&neighbourhoods, reach)?;
        let boundaries = neighbourhoods.boundary_distances(reach)?;
        let mut by_id = memory::filled(context.count(), Observation::default())?;
        for (index, (distance, boundary)) in distances.into_iter().zip(boundaries).enumerate() {
            by_id[neighbourhoods.centre(index).id] =
                Observation { distance, boundary, weight: 1.0 };
        }
        Ok(by_id)
    }

    /// From each centre to its k-th neighbour. One beyond `reach` may be given as infinite.
    fn distances(&self, neighbourhoods: &Neighbourhoods, reach: f64) -> Result<Vec<f64>> {
        let job = &neighbourhoods.context.job;
        let count = neighbourhoods.centre_count();
        let centre = |index: usize| neighbourhoods.centre(index);
        let is_sparse =
            reach.is_finite() && neighbourhoods.mean_candidates(reach) <= MOST_CANDIDATES;
        if self.k == 1 && is_sparse {
            return closest_within(&neighbourhoods.neighbours, count, centre, reach, job);
        }
        // The centres are in spatial order, which keeps the tree in cache.
        let nearest = Nearest::new(neighbourhoods.neighbours.points(), job)?;
        job.map(count, |index| {
            // A centre that is among the neighbours finds itself first.
            let earlier = self.k - usize::from(centre(index).slot.is_none());
            nearest.kth_distance(centre(index).point, earlier)
        })
    }
}

/// The Poisson probability of at least `k` of `count` points within each distance. In scaled
/// distances the intensity is 1.
pub(super) fn poisson_distribution(
    context: &Context,
    count: usize,
    grid: &Grid,
    k: usize,
    scaling: &Option<Scaling>,
) -> Vec<f64> {
    let intensity =
        if scaling.is_some() { 1.0 } else { count as f64 / context.region.window.size() };
    grid.map(|r| poisson_tail(intensity * ball_volume(context.dim(), r), k))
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
