//! The empty-space function F: the distribution of the distance from a fixed place to the pattern.

use super::nearest_neighbour::poisson_distribution;
use super::{Estimate, Summary};
use crate::base::{Grid, Result};
use crate::geometry::Points;
use crate::neighbours::{Observation, ScaledSearch, boundary_reach, distribution};
use crate::pattern::{Context, Correction, Scaling, Variant};
use crate::search::Nearest;

/// With two test places for each point, their error stays below the pattern's own.
const PLACES_PER_POINT: f64 = 2.0;

/// About 64 x 64. It is a Fibonacci number, at which the golden lattice is most even.
const FEWEST_PLACES: usize = 4181;

pub struct EmptySpace {
    pub grid: Grid,
    pub scaling: Option<Scaling>,
}

impl Summary for EmptySpace {
    fn estimate(&self, context: &Context, Variant { correction, .. }: Variant) -> Result<Estimate> {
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
            None => {
                let places = (0..count).map(|index| sampler.lattice_point(index, count));
                self.observe(context, correction, &Points::collect(context.dim(), places)?)?
            }
        };
        distribution(&observations, correction, &self.grid, context).map(Estimate::of)
    }

    fn poisson(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(poisson_distribution(context, &self.grid, 1, self.scaling.as_ref())))
    }
}

impl EmptySpace {
    fn observe(
        &self,
        context: &Context,
        correction: Correction,
        places: &Points,
    ) -> Result<Vec<Observation>> {
        let job = &context.job;
        let nearest = Nearest::new(context.points(), job)?;
        let reach = boundary_reach(correction, &self.grid);
        let boundary = context.region.window.boundary_distances(places, reach, job)?;
        job.map(places.len(), |index| {
            let distance =
                nearest.first(places.get(index)).map_or(f64::INFINITY, |(_, distance)| distance);
            Observation { distance, boundary: boundary[index], weight: 1.0 }
        })
    }
}
