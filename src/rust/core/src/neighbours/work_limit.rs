//! Refuses a sweep at once if it would pass its limit, and finds a distance that would not.

use super::{Neighbourhoods, UsableRadii};
use crate::base::{Grid, Remedy, Result, Work};
use crate::search::{Centre, SquaredRange};

/// Work is judged by this many centres, spread evenly through the pattern.
const SAMPLED_CENTRES: usize = 1024;

/// A suggestion aims at this share of the limit, since the next call judges by another sample.
const TARGET_SHARE: f64 = 0.25;

/// Beyond this many times the limit, counting the sample's neighbours would itself take seconds.
const FAR_BEYOND: f64 = 32.0;

/// Checks the work up to the distance `reach`. `radius(centre, distance)` is how far a centre
/// searches for the neighbours within a distance.
pub fn check_work(
    neighbourhoods: &Neighbourhoods,
    work: Work,
    reach: f64,
    radius: impl Fn(&Centre, f64) -> f64,
) -> Result<()> {
    let job = neighbourhoods.context.job;
    let limit = job.limit(work);
    let all_with_all =
        neighbourhoods.centre_count() as f64 * cost(work, neighbourhoods.neighbours.len());
    if all_with_all <= limit {
        return Ok(());
    }
    let sample = Sample { neighbourhoods, work, limit };
    let amount = sample.estimate(|centre| radius(centre, reach))?;
    if amount <= limit {
        return Ok(());
    }
    job.check_limit_or(work, amount, sample.fitting_distance(reach, amount, radius)?)
}

/// [`check_work`] for centres that search as far as the last distance that they can be used at.
pub fn check_usable_work(
    neighbourhoods: &Neighbourhoods,
    work: Work,
    grid: &Grid,
    usable: &UsableRadii,
) -> Result<()> {
    check_work(neighbourhoods, work, grid.reach(), |centre, distance| {
        // On a shorter grid, any centre may be usable up to its end.
        if distance < grid.reach() { distance } else { grid.r()[usable.count(centre).max(1) - 1] }
    })
}

/// Checks the work in the geometric graph of this radius.
pub fn check_graph_work(neighbourhoods: &Neighbourhoods, work: Work, radius: f64) -> Result<()> {
    let outcome = check_work(neighbourhoods, work, radius, |_, distance| distance);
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
    limit: f64,
}

impl Sample<'_> {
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
        let mut queries = Vec::new();
        for index in (0..count).step_by(count.div_ceil(SAMPLED_CENTRES)) {
            let centre = self.neighbourhoods.centre(index);
            queries.push((centre, SquaredRange::ball(radius(&centre))));
        }
        let centres_each = count as f64 / queries.len() as f64;
        let mut search = self.neighbourhoods.search();
        let mut at_most = 0.0;
        for (centre, range) in &queries {
            at_most += centres_each * cost(self.work, search.candidates(centre, *range));
        }
        let counts_duplicates = queries.iter().all(|(_, range)| range.outer == 0.0);
        let is_far_beyond = at_most > FAR_BEYOND * self.limit && !counts_duplicates;
        if at_most <= TARGET_SHARE * self.limit || is_far_beyond {
            return Ok(at_most);
        }
        let mut amount = 0.0;
        for (centre, range) in &queries {
            let mut found = 0;
            search.visit(centre, *range, |batch| found += batch.squared().len())?;
            amount += centres_each * cost(self.work, found);
        }
        Ok(amount)
    }
}
