//! The empty-space function F: the distribution of the distance from a fixed place to the pattern.

use std::ops::Range;

use super::nearest_neighbour::poisson_distribution;
use super::{Estimate, Untyped};
use crate::base::{Grid, Job, Result, memory};
use crate::geometry::{Depths, Point, Sampler};
use crate::neighbours::{Observation, ScaledSearch, boundary_reach, distribution};
use crate::pattern::{Context, Correction, Scaling, Variant};
use crate::search::{Centre, Nearest, StripIndex, closest_within};

/// With two test places for each point, their error stays below the pattern's own.
const PLACES_PER_POINT: f64 = 2.0;

/// About 64 x 64. It is a Fibonacci number, at which the golden lattice is most even.
const FEWEST_PLACES: usize = 4181;

/// With more points within reach on average, a tree finds the nearest sooner than a look at each.
const MOST_WITHIN_REACH: f64 = 100.0;

/// A band of places is this many of their spacings high, which is about the default reach.
const ROWS_IN_BAND: usize = 3;

pub struct EmptySpace {
    pub grid: Grid,
    pub scaling: Option<Scaling>,
}

impl Untyped for EmptySpace {
    fn estimate_one(
        &self,
        context: &Context,
        Variant { correction, .. }: Variant,
    ) -> Result<Estimate> {
        let scale = self.scaling.as_ref().map(|scaling| scaling.prepare(context)).transpose()?;
        if context.count() < 2 {
            return Estimate::undefined(self.grid.len());
        }
        let part = context.region.centre_region();
        let count = ((PLACES_PER_POINT * context.intensity() * part.size()).round() as usize)
            .max(FEWEST_PLACES);
        let sampler = part.sampler(&context.job)?;
        let observations = match &scale {
            Some(scale) => {
                let search = ScaledSearch::new(context, scale, &self.grid, correction, 1)?;
                search.observe_places(count, |index| sampler.lattice_point(index, count))?
            }
            None => self.observe(context, correction, sampler, count)?,
        };
        distribution(&observations, correction, &self.grid, context).map(Estimate::of)
    }

    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(poisson_distribution(context, context.count(), &self.grid, 1, &self.scaling)))
    }
}

impl EmptySpace {
    /// An observation from each of `count` places.
    fn observe(
        &self,
        context: &Context,
        correction: Correction,
        sampler: Sampler,
        count: usize,
    ) -> Result<Vec<Observation>> {
        let job = &context.job;
        let reach = boundary_reach(correction, &self.grid);
        let depths = Depths::new(&context.region.window, count, reach, job)?;
        let index = if context.mean_count(reach) <= MOST_WITHIN_REACH {
            Index::Strips(StripIndex::new(context.points(), |_| true, reach, job)?)
        } else {
            Index::Tree(Nearest::new(context.points(), job)?)
        };
        // Successive places form a band, which is put in spatial order by sorting along it.
        let observe_band = |indices: Range<usize>| {
            let mut places: Vec<Point> =
                indices.map(|index| sampler.lattice_point(index, count)).collect();
            places.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
            let distances = index.distances(&places, reach, &job.serial())?;
            Observation::unweighted(distances, places.iter().map(|&place| depths.at(place)))
        };
        let mut observations = memory::with_capacity(count)?;
        let band = ROWS_IN_BAND * count.isqrt();
        job.fold_by(count, band, observe_band, |part| observations.extend(part))?;
        Ok(observations)
    }
}

/// The places are spread evenly, so they have as many points within reach on average however those
/// lie. A tree is slow far from lines and clusters.
enum Index {
    Strips(StripIndex),
    Tree(Nearest),
}

impl Index {
    /// From each place to its nearest point. A distance beyond `reach` may be given as infinite.
    fn distances(&self, places: &[Point], reach: f64, job: &Job) -> Result<Vec<f64>> {
        match self {
            Self::Strips(strips) => {
                closest_within(strips, places.len(), |index| Centre::at(places[index]), reach, job)
            }
            Self::Tree(tree) => job.map(places.len(), |index| {
                tree.first(places[index]).map_or(f64::INFINITY, |(_, distance)| distance)
            }),
        }
    }
}
