//! The centres and the neighbours of a summary, sorted for a sweep.

use std::ops::Range;

use crate::base::{Grid, Result, memory};
use crate::geometry::{Point, Window};
use crate::pattern::{Context, Correction, TypeList};
use crate::search::{Centre, NeighbourSearch, SquaredRange, StripIndex};

/// The centres of a pattern, and an index in which to search for their neighbours.
///
/// Here two points lie near opposite sides of a square of side 10. They are 8 apart in the plane,
/// but only 2 apart on the torus.
///
/// ```
/// # use palmstat_core::base::Job;
/// # use palmstat_core::geometry::{Cuboid, Points, StudyRegion, Window};
/// # use palmstat_core::pattern::{Context, Correction, Pattern};
/// use palmstat_core::{neighbours::Neighbourhoods, search::SquaredRange};
///
/// let square = Cuboid { dim: 2, low: [0.0; 3], high: [10.0, 10.0, 0.0] };
/// let region = StudyRegion::new(Window::Cuboid(square), None);
/// let pattern = Pattern::new(Points::new(vec![1.0, 9.0], vec![5.0, 5.0], None), None);
/// let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
/// let around = Neighbourhoods::new(&context, Correction::Periodic, 3.0)?;
/// let mut squared: Vec<f64> = Vec::new();
/// let range = SquaredRange::ball(3.0);
/// around.search().visit(&around.centre(0), range, |batch| squared.extend(batch.squared()))?;
/// assert_eq!(squared, [2.0 * 2.0]);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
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
    /// Points that need not be neighbours, in spatial order. If some are, their slots are given by
    /// id.
    Apart { strips: StripIndex, slots_by_id: Option<Vec<Option<u32>>> },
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
    /// Around the centres of some types in the domain, to the neighbours of some within about
    /// `radius`.
    pub fn between(
        context: &Context<'a>,
        centre_types: &TypeList,
        neighbour_types: &TypeList,
        correction: Correction,
        radius: f64,
    ) -> Result<Self> {
        let Context { pattern, job, .. } = context;
        let in_domain = context.domain_test()?;
        let has_centre_type = pattern.test_for(centre_types);
        let is_centre = |id: usize| has_centre_type(id) & in_domain.holds(id);
        let is_neighbour = pattern.test_for(neighbour_types);
        let neighbours = StripIndex::new(pattern.points(), is_neighbour, radius, job)?;
        let centres = if centre_types == neighbour_types && in_domain.holds_everywhere() {
            Centres::All
        } else if neighbour_types.covers(centre_types) {
            let slots = 0..neighbours.len() as u32;
            let ids = neighbours.ids();
            Centres::Among(memory::collect(
                slots.filter(|&slot| is_centre(ids[slot as usize] as usize)),
            )?)
        } else {
            let strips = StripIndex::new(pattern.points(), is_centre, radius, job)?;
            let has_slots = neighbour_types.overlaps(centre_types);
            let slots_by_id = has_slots.then(|| slots_by_id(&neighbours, context)).transpose()?;
            Centres::Apart { strips, slots_by_id }
        };
        Ok(Self { context: *context, neighbours, period: context.period(correction)?, centres })
    }

    /// Around the points in the domain, whatever their types.
    pub fn new(context: &Context<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Self::between(context, &TypeList::All, &TypeList::All, correction, radius)
    }

    /// Around every point, whatever the domain. A centre's index is then its slot.
    pub fn whole(context: &Context<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Ok(Self { centres: Centres::All, ..Self::new(context, correction, radius)? })
    }

    pub fn centre_count(&self) -> usize {
        match &self.centres {
            Centres::All => self.neighbours.len(),
            Centres::Among(slots) => slots.len(),
            Centres::Apart { strips, .. } => strips.len(),
        }
    }

    #[inline(always)]
    pub fn centre(&self, index: usize) -> Centre {
        match &self.centres {
            Centres::All => Centre::member(&self.neighbours, index),
            Centres::Among(slots) => {
                Centre { index, ..Centre::member(&self.neighbours, slots[index] as usize) }
            }
            Centres::Apart { strips, slots_by_id } => {
                let centre = Centre::member(strips, index);
                let slot = slots_by_id.as_ref().and_then(|slots| slots[centre.id]);
                Centre { slot: slot.map(|slot| slot as usize), ..centre }
            }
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

    /// About how many points a search within `radius` would test, judging by 256 centres.
    pub fn mean_candidates(&self, radius: f64) -> f64 {
        let sample = (0..self.centre_count()).step_by(self.centre_count() / 256 + 1);
        let mut search = self.search();
        let mut total = 0;
        for index in sample.clone() {
            total += search.candidates(&self.centre(index), SquaredRange::ball(radius));
        }
        total as f64 / sample.len().max(1) as f64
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

fn slots_by_id(strips: &StripIndex, context: &Context) -> Result<Vec<Option<u32>>> {
    let mut slots = memory::filled(context.count(), None)?;
    for (slot, &id) in strips.ids().iter().enumerate() {
        slots[id as usize] = Some(slot as u32);
    }
    Ok(slots)
}
