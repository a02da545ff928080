//! The centres and neighbours of a summary, sorted for a sweep.

use crate::base::{Grid, Remedy, Result, Work, memory, squared_limit};
use crate::geometry::{Point, Window};
use crate::pattern::{Context, Correction, Types};
use crate::search::{Centre, NeighbourSearch, SquaredRange, StripIndex};

/// Work is judged by this many centres, spread evenly through the pattern.
const SAMPLED_CENTRES: usize = 1024;

pub struct Neighbourhoods<'a> {
    pub data: Context<'a>,
    pub neighbours: StripIndex,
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

impl<'a> Neighbourhoods<'a> {
    /// Around the points of type `from` in the domain, to those of type `to` within about `radius`.
    pub fn between(
        data: &Context<'a>,
        [from, to]: [Types; 2],
        correction: Correction,
        radius: f64,
    ) -> Result<Self> {
        let (pattern, in_domain) = (data.pattern, data.domain_test()?);
        let is_centre = |id: usize| pattern.is(from, id) && in_domain.holds(id);
        let neighbours =
            StripIndex::new(data.points(), |id| pattern.is(to, id), radius, &data.job)?;
        let centres = if from == to && data.region.domain.is_none() {
            Centres::All
        } else if from == to || to == Types::All {
            let slots = 0..neighbours.len() as u32;
            Centres::Among(memory::collect(
                slots.filter(|&slot| is_centre(neighbours.ids()[slot as usize] as usize)),
            )?)
        } else {
            Centres::Apart(StripIndex::new(data.points(), is_centre, radius, &data.job)?)
        };
        Ok(Self { data: *data, neighbours, period: data.period(correction)?, centres })
    }

    /// Around the points in the domain, whatever their types.
    pub fn new(data: &Context<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Self::between(data, [Types::All; 2], correction, radius)
    }

    /// Around every point, whatever the domain.
    pub fn whole(data: &Context<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Ok(Self { centres: Centres::All, ..Self::new(data, correction, radius)? })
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

    /// Whether each pair counts in both orders, so that meeting it once is enough.
    pub fn is_symmetric(&self) -> bool {
        matches!(self.centres, Centres::All)
    }

    pub fn finder(&self, with_slots: bool) -> NeighbourSearch<'_> {
        NeighbourSearch::new(&self.neighbours, self.period, with_slots, &self.data.job)
    }

    /// The centres' distances to the boundary, in their order. One that exceeds `reach` may be given
    /// as infinite.
    pub fn boundary_distances(&self, reach: f64) -> Result<Vec<f64>> {
        let (job, count) = (self.data.job, self.centre_count());
        if let Window::Cuboid(cuboid) = &self.data.region.window {
            return job.map(count, |index| cuboid.boundary_distance(self.centre(index).point));
        }
        let by_point = &self.data.boundary_distances(reach)?.by_point;
        job.map(count, |index| by_point[self.centre(index).id])
    }

    /// For each centre, how many of the distances it serves: under the border correction those up
    /// to its distance from the boundary, otherwise all.
    pub fn served<'g>(
        &self,
        grid: &'g Grid,
        correction: Correction,
    ) -> Result<impl Fn(&Centre) -> usize + Sync + use<'g>> {
        let border = correction == Correction::Border;
        let boundary = border.then(|| self.boundary_distances(grid.reach())).transpose()?;
        Ok(move |centre: &Centre| {
            boundary
                .as_ref()
                .map_or(grid.len(), |boundary| grid.count_up_to(boundary[centre.index]))
        })
    }

    /// [`Neighbourhoods::allow`] for centres that search as far as the last distance that they serve.
    pub fn allow_served(
        &self,
        work: Work,
        grid: &Grid,
        served: impl Fn(&Centre) -> usize,
    ) -> Result<()> {
        self.allow(work, grid.reach(), |centre, distance| {
            if distance < grid.reach() { distance } else { grid.r()[served(centre).max(1) - 1] }
        })
    }

    /// [`Neighbourhoods::allow`] for the geometric graph of this radius.
    pub fn allow_graph(&self, work: Work, radius: f64) -> Result<()> {
        let outcome = self.allow(work, radius, |_, distance| distance);
        outcome.map_err(|error| error.map_distance(Remedy::GraphRadius))
    }

    /// Refuses at once if the work up to the distance `reach` would pass its limit, and then finds a
    /// distance that would not. `radius(centre, distance)` is how far a centre searches.
    pub fn allow(
        &self,
        work: Work,
        reach: f64,
        radius: impl Fn(&Centre, f64) -> f64,
    ) -> Result<()> {
        let limit = self.data.job.limit(work);
        if self.centre_count() as f64 * cost(work, self.neighbours.len()) <= limit {
            return Ok(());
        }
        let amount = self.estimate_work(work, |centre| radius(centre, reach))?;
        if amount <= limit {
            return Ok(());
        }
        let remedy = self.fitting_distance(work, reach, amount, radius)?;
        self.data.job.check_limit_or(work, amount, remedy)
    }

    /// In tight clusters the work falls far more slowly than in uniform points, so each guess at a
    /// distance is tried.
    fn fitting_distance(
        &self,
        work: Work,
        mut distance: f64,
        mut amount: f64,
        radius: impl Fn(&Centre, f64) -> f64,
    ) -> Result<Remedy> {
        // The next call judges by another sample of centres, which may find more.
        let target = self.data.job.limit(work) / 4.0;
        if self.estimate_work(work, |_| 0.0)? > target {
            return Ok(Remedy::Duplicates);
        }
        let power = self.data.dim() as f64 * if work == Work::Triangles { 2.0 } else { 1.0 };
        while amount > target {
            distance *= (target / amount).powf(1.0 / power).min(0.7);
            amount = self.estimate_work(work, |centre| radius(centre, distance))?;
        }
        Ok(Remedy::Distance(distance))
    }

    /// The work, judged by a sample of centres. Where the number of points that a search would test
    /// is far from the limit, that cheap bound stands in for the number of neighbours.
    fn estimate_work(&self, work: Work, radius: impl Fn(&Centre) -> f64) -> Result<f64> {
        let count = self.centre_count();
        let mut sample = Vec::new();
        for index in (0..count).step_by(count.div_ceil(SAMPLED_CENTRES)) {
            let centre = self.centre(index);
            sample.push((centre, SquaredRange::within(squared_limit(radius(&centre)))));
        }
        let centres_each = count as f64 / sample.len() as f64;
        let mut finder = self.finder(false);
        let mut at_most = 0.0;
        for (centre, reach) in &sample {
            at_most += centres_each * cost(work, finder.candidates(centre, *reach));
        }
        let limit = self.data.job.limit(work);
        let is_exact_search = sample.iter().all(|(_, reach)| reach.outer == 0.0);
        if at_most <= limit / 4.0 || (at_most > 32.0 * limit && !is_exact_search) {
            return Ok(at_most);
        }
        let mut amount = 0.0;
        for (centre, reach) in &sample {
            let mut found = 0;
            finder.visit(centre, *reach, |batch| found += batch.squared().len())?;
            amount += centres_each * cost(work, found);
        }
        Ok(amount)
    }
}

/// A centre with k neighbours accounts for k / 2 pairs, or k^2 / 2 candidate triangles.
fn cost(work: Work, neighbours: usize) -> f64 {
    let neighbours = neighbours as f64;
    if work == Work::Triangles { neighbours * neighbours / 2.0 } else { neighbours / 2.0 }
}
