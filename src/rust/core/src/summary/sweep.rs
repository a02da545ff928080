//! The centres and neighbours of a summary, sorted for a sweep.

use super::{Correction, Data, Types};
use crate::base::{Grid, Result, Work, memory};
use crate::geometry::{Point, Window};
use crate::search::{Centre, Finder, Reach, Strips};

pub struct Sweep<'a> {
    pub data: Data<'a>,
    pub neighbours: Strips,
    pub period: Option<Point>,
    centres: Centres,
}

enum Centres {
    /// Every neighbour is a centre too.
    All,
    /// These slots of the neighbours.
    Among(Vec<u32>),
    /// Points of another type, in spatial order.
    Apart(Strips),
}

impl<'a> Sweep<'a> {
    /// Around the points of type `from` in the domain, to those of type `to` within about `radius`.
    pub fn between(
        data: &Data<'a>,
        [from, to]: [Types; 2],
        correction: Correction,
        radius: f64,
    ) -> Result<Self> {
        let (pattern, in_domain) = (data.pattern, data.domain_test()?);
        let is_centre = |id: usize| pattern.is(from, id) && in_domain.holds(id);
        let neighbours = Strips::new(data.points(), |id| pattern.is(to, id), radius, &data.job)?;
        let centres = if from == to && data.scene.domain.is_none() {
            Centres::All
        } else if from == to || to == Types::All {
            let slots = 0..neighbours.len() as u32;
            Centres::Among(memory::collect(
                slots.filter(|&slot| is_centre(neighbours.ids()[slot as usize] as usize)),
            )?)
        } else {
            Centres::Apart(Strips::new(data.points(), is_centre, radius, &data.job)?)
        };
        Ok(Self { data: *data, neighbours, period: data.period(correction)?, centres })
    }

    /// Around the points in the domain, whatever their types.
    pub fn new(data: &Data<'a>, correction: Correction, radius: f64) -> Result<Self> {
        Self::between(data, [Types::All; 2], correction, radius)
    }

    /// Around every point, whatever the domain.
    pub fn whole(data: &Data<'a>, correction: Correction, radius: f64) -> Result<Self> {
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

    pub fn finder(&self, with_slots: bool) -> Finder<'_> {
        Finder::new(&self.neighbours, self.period, with_slots, &self.data.job)
    }

    /// The centres' distances to the boundary, in their order. One that exceeds `reach` may be given
    /// as infinite.
    pub fn boundary_distances(&self, reach: f64) -> Result<Vec<f64>> {
        let (job, count) = (self.data.job, self.centre_count());
        if let Window::Cuboid(cuboid) = &self.data.scene.window {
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

    /// Refuses at once if the work would pass its limit, judging by a sample of centres. A centre
    /// with k neighbours within its `squared_radius` costs k / 2 pairs, or k^2 / 2 candidate triangles.
    pub fn allow(&self, work: Work, squared_radius: impl Fn(&Centre) -> f64) -> Result<()> {
        let (job, count) = (self.data.job, self.centre_count());
        let cost = |neighbours: usize| {
            (neighbours as f64).powi(if work == Work::Triangles { 2 } else { 1 }) / 2.0
        };
        if count as f64 * cost(self.neighbours.len()) <= job.limit(work) {
            return Ok(());
        }
        let sample = || (0..count).step_by(count.div_ceil(1024)).map(|index| self.centre(index));
        let (mut finder, share) = (self.finder(false), sample().len() as f64 / count as f64);
        let mut tested = |centre: Centre| {
            cost(finder.candidates(&centre, Reach::within(squared_radius(&centre))))
        };
        let at_most = sample().map(&mut tested).sum::<f64>() / share;
        if at_most <= job.limit(work) || at_most > 32.0 * job.limit(work) {
            return job.allow(work, at_most);
        }
        let mut amount = 0.0;
        for centre in sample() {
            let mut found = 0;
            finder.visit(&centre, Reach::within(squared_radius(&centre)), |batch| {
                found += batch.squared().len()
            })?;
            amount += cost(found) / share;
        }
        job.allow(work, amount)
    }
}
