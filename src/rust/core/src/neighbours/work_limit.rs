//! Refuses a sweep at once if it would pass its limit, and finds a distance that would not.

use super::{Neighbourhoods, UsableRadii};
use crate::base::{Grid, Remedy, Result, Work};
use crate::neighbours::triangles::patches::MOST_POINTS;
use crate::search::{Centre, SquaredRange};

/// Work is judged by this many centres, spread evenly through the pattern.
const SAMPLED_CENTRES: usize = 1024;

/// A suggestion aims at this share of the limit, since the next call judges by another sample.
const TARGET_SHARE: f64 = 0.25;

/// Beyond this many times the limit, counting the sample's neighbours would itself take seconds.
const FAR_BEYOND: f64 = 32.0;

/// Where a patch can count them, triangles take about this share of the time that they take one by
/// one, once there are enough of them to matter.
const PATCH_SHARE: f64 = 1.0 / 16.0;

/// How triangles are counted.
#[derive(Clone, Copy, PartialEq)]
pub enum Counting {
    OneByOne,
    ByPatch,
}

/// Checks the work up to the distance `reach`. `radius(centre, distance)` is how far a centre
/// searches for the neighbours within a distance.
pub fn check_work(
    neighbourhoods: &Neighbourhoods,
    work: Work,
    reach: f64,
    radius: impl Fn(&Centre, f64) -> f64,
) -> Result<()> {
    Sample::new(neighbourhoods, work, Counting::OneByOne).check(reach, radius)
}

/// Checks the pairs of centres that search as far as the last distance that they can be used at.
pub fn check_usable_pairs(
    neighbourhoods: &Neighbourhoods,
    grid: &Grid,
    usable: &UsableRadii,
) -> Result<()> {
    Sample::new(neighbourhoods, Work::Pairs, Counting::OneByOne).check_usable(grid, usable)
}

/// The same for their triangles.
pub fn check_triangle_work(
    neighbourhoods: &Neighbourhoods,
    grid: &Grid,
    usable: &UsableRadii,
    counting: Counting,
) -> Result<()> {
    Sample::new(neighbourhoods, Work::Triangles, counting).check_usable(grid, usable)
}

/// Checks the pairs in the geometric graph of this radius.
pub fn check_graph_work(neighbourhoods: &Neighbourhoods, radius: f64) -> Result<()> {
    let outcome = check_work(neighbourhoods, Work::Pairs, radius, |_, distance| distance);
    outcome.map_err(|error| error.map_distance(Remedy::GraphRadius))
}

/// A centre with k neighbours accounts for k / 2 pairs, or k^2 / 2 candidate triangles.
fn cost(work: Work, neighbours: usize) -> f64 {
    let neighbours = neighbours as f64;
    if work == Work::Triangles { neighbours * neighbours / 2.0 } else { neighbours / 2.0 }
}

struct Sample<'a> {
    neighbourhoods: &'a Neighbourhoods<'a>,
    work: Work,
    counting: Counting,
    limit: f64,
}

impl<'a> Sample<'a> {
    fn new(neighbourhoods: &'a Neighbourhoods<'a>, work: Work, counting: Counting) -> Self {
        Self { neighbourhoods, work, counting, limit: neighbourhoods.context.job.limit(work) }
    }

    fn check(&self, reach: f64, radius: impl Fn(&Centre, f64) -> f64) -> Result<()> {
        let Self { neighbourhoods, work, limit, .. } = *self;
        let all_with_all =
            neighbourhoods.centre_count() as f64 * cost(work, neighbourhoods.neighbours.len());
        if all_with_all <= limit {
            return Ok(());
        }
        let amount = self.estimate(|centre| radius(centre, reach))?;
        if amount <= limit {
            return Ok(());
        }
        let remedy = self.fitting_distance(reach, amount, radius)?;
        neighbourhoods.context.job.check_limit_or(work, amount, remedy)
    }

    fn check_usable(&self, grid: &Grid, usable: &UsableRadii) -> Result<()> {
        self.check(grid.reach(), |centre, distance| {
            // On a shorter grid, any centre may be usable up to its end.
            if distance < grid.reach() {
                distance
            } else {
                grid.r()[usable.count(centre).max(1) - 1]
            }
        })
    }

    /// In tight clusters the work falls far more slowly than in uniform points, so each guess at a
    /// distance is tried.
    fn fitting_distance(
        &self,
        mut distance: f64,
        mut amount: f64,
        radius: impl Fn(&Centre, f64) -> f64,
    ) -> Result<Remedy> {
        let target = TARGET_SHARE * self.limit;
        if self.estimate(|_| 0.0)? > target {
            return Ok(Remedy::Duplicates);
        }
        // In uniform points the work grows as this power of the distance.
        let dim = self.neighbourhoods.context.dim() as f64;
        let power = if self.work == Work::Triangles { 2.0 * dim } else { dim };
        while amount > target {
            distance *= (target / amount).powf(1.0 / power).min(0.7);
            amount = self.estimate(|centre| radius(centre, distance))?;
        }
        Ok(Remedy::Distance(distance))
    }

    /// Where the number of points that a search would test is far from the limit, that cheap bound
    /// stands in for the number of neighbours.
    fn estimate(&self, radius: impl Fn(&Centre) -> f64) -> Result<f64> {
        let count = self.neighbourhoods.centre_count();
        let stride = count.div_ceil(SAMPLED_CENTRES);
        let centres_each = count as f64 / count.div_ceil(stride) as f64;
        let mut search = self.neighbourhoods.search();
        let mut queries = Vec::new();
        for index in (0..count).step_by(stride) {
            let centre = self.neighbourhoods.centre(index);
            let radius = radius(&centre);
            // The points around a centre's patch lie within about twice the radius.
            let fits_a_patch = self.counting == Counting::ByPatch
                && search.candidates(&centre, SquaredRange::ball(2.0 * radius)) <= MOST_POINTS;
            let weight = if fits_a_patch { PATCH_SHARE * centres_each } else { centres_each };
            queries.push((centre, SquaredRange::ball(radius), weight));
        }
        let mut at_most = 0.0;
        for (centre, range, weight) in &queries {
            at_most += weight * cost(self.work, search.candidates(centre, *range));
        }
        let counts_duplicates = queries.iter().all(|(_, range, _)| range.outer == 0.0);
        let is_far_beyond = at_most > FAR_BEYOND * self.limit && !counts_duplicates;
        if at_most <= TARGET_SHARE * self.limit || is_far_beyond {
            return Ok(at_most);
        }
        let mut amount = 0.0;
        for (centre, range, weight) in &queries {
            let mut found = 0;
            search.visit(centre, *range, |batch| found += batch.squared().len())?;
            amount += weight * cost(self.work, found);
        }
        Ok(amount)
    }
}
