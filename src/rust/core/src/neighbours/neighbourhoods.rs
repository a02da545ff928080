//! The centres and the neighbours of a summary, sorted for a sweep.

use std::ops::Range;

use crate::base::{Grid, Result, memory};
use crate::geometry::{Point, Window};
use crate::pattern::{Context, Correction, TypePair};
use crate::search::{Centre, NeighbourSearch, StripIndex};

pub struct Neighbourhoods<'a> {
    pub context: Context<'a>,
    pub neighbours: StripIndex,
    /// The sides of the torus, under the periodic correction.
    pub period: Option<Point>,
    centres: Centres,
}

enum Centres {
    /// Every neighbour is a centre too.
    All,
    /// These slots of the neighbours.
    Among(Vec<u32>),
    /// Points of another type, in spatial order.
    Apart(StripIndex),
}

/// How many of a grid's distances each centre can be used at: under the border correction those up
/// to its distance from the boundary, and otherwise all.
pub struct UsableRadii<'a> {
    grid: &'a Grid,
    /// By index, under the border correction.
    boundary_distances: Option<Vec<f64>>,
}

impl UsableRadii<'_> {
    #[inline]
    pub fn count(&self, centre: &Centre) -> usize {
        match &self.boundary_distances {
            Some(distances) => self.grid.count_up_to(distances[centre.index]),
            None => self.grid.len(),
        }
    }
}

impl<'a> Neighbourhoods<'a> {
    /// Around the centres of one type in the domain, to the neighbours of another within about
    /// `radius`.
    pub fn between(
        context: &Context<'a>,
        types: TypePair,
        correction: Correction,
        radius: f64,
    ) -> Result<Self> {
        let Context { pattern, job, .. } = context;
        let in_domain = context.domain_test()?;
        let is_centre = |id: usize| pattern.is(types.centres, id) && in_domain.holds(id);
        let neighbours =
            StripIndex::new(pattern.points(), |id| pattern.is(types.neighbours, id), radius, job)?;
        let centres = if types.is_alike() && context.region.domain.is_none() {
            Centres::All
        } else if types.is_nested() {
            let slots = 0..neighbours.len() as u32;
            let ids = neighbours.ids();
            Centres::Among(memory::collect(
                slots.filter(|&slot| is_centre(ids[slot as usize] as usize)),
            )?)
        } else {
            Centres::Apart(StripIndex::new(pattern.points(), is_centre, radius, job)?)
        };
        Ok(Self { context: *context, neighbours, period: context.period(correction)?, centres })
    }

    /// Around the points in the domain, whatever their types.
    pub fn new(context: &Context<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Self::between(context, TypePair::ALL, correction, radius)
    }

    /// Around every point, whatever the domain. A centre's index is then its slot.
    pub fn whole(context: &Context<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Ok(Self { centres: Centres::All, ..Self::new(context, correction, radius)? })
    }

    pub fn centre_count(&self) -> usize {
        match &self.centres {
            Centres::All => self.neighbours.len(),
            Centres::Among(slots) => slots.len(),
            Centres::Apart(strips) => strips.len(),
        }
    }

    #[inline]
    pub fn centre(&self, index: usize) -> Centre {
        match &self.centres {
            Centres::All => Centre::member(&self.neighbours, index),
            Centres::Among(slots) => {
                Centre { index, ..Centre::member(&self.neighbours, slots[index] as usize) }
            }
            Centres::Apart(strips) => Centre { slot: None, ..Centre::member(strips, index) },
        }
    }

    #[inline]
    pub fn centres(&self, indices: Range<usize>) -> impl Iterator<Item = Centre> {
        indices.map(|index| self.centre(index))
    }

    /// Whether each pair counts in both orders, so that meeting it once is enough.
    pub fn is_symmetric(&self) -> bool {
        matches!(self.centres, Centres::All)
    }

    /// A search that tells the neighbours' distances only, which is faster.
    pub fn search(&self) -> NeighbourSearch<'_> {
        NeighbourSearch::new(&self.neighbours, self.period, false, &self.context.job)
    }

    pub fn search_with_slots(&self) -> NeighbourSearch<'_> {
        NeighbourSearch::new(&self.neighbours, self.period, true, &self.context.job)
    }

    /// The centres' distances to the boundary, by index. One that exceeds `reach` may be given as
    /// infinite.
    pub fn boundary_distances(&self, reach: f64) -> Result<Vec<f64>> {
        let job = self.context.job;
        if let Window::Cuboid(cuboid) = &self.context.region.window {
            return job.map(self.centre_count(), |index| {
                cuboid.boundary_distance(self.centre(index).point)
            });
        }
        let distances = self.context.boundary_distances(reach)?;
        job.map(self.centre_count(), |index| distances.by_id[self.centre(index).id])
    }

    pub fn usable_radii<'g>(
        &self,
        grid: &'g Grid,
        correction: Correction,
    ) -> Result<UsableRadii<'g>> {
        let boundary_distances = match correction {
            Correction::Border => Some(self.boundary_distances(grid.reach())?),
            _ => None,
        };
        Ok(UsableRadii { grid, boundary_distances })
    }
}
