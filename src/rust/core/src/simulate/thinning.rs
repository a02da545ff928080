//! Matern's second kind of thinning: a point is deleted by a rival with a smaller random mark.

use rand::RngExt;

use super::Rng;
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Point, Points};
use crate::search::{Centre, NeighbourSearch, SquaredRange, StripIndex};

/// A point with a smaller mark than the one that it may delete.
pub struct Rival {
    pub point: Point,
    pub distance: f64,
    pub mark: f64,
}

/// The points that no rival within their `radius` `deletes`. Deleted points still delete others.
pub fn survivors(
    points: &[Point],
    radius: impl Fn(Point) -> f64 + Sync,
    deletes: impl Fn(Point, Rival) -> bool + Sync,
    rng: &mut Rng,
    job: &Job,
) -> Result<Vec<Point>> {
    let Some(&first) = points.first() else { return Ok(Vec::new()) };
    let marks_by_id: Vec<f64> = memory::collect(points.iter().map(|_| rng.random()))?;
    let strips = StripIndex::new(
        &Points::collect(2, points.iter().copied())?,
        |_| true,
        radius(first),
        job,
    )?;
    let marks = strips.by_slot(&marks_by_id)?;
    let new_search = || NeighbourSearch::new(&strips, None, true, job);
    let typical = new_search().candidates(&Centre::at(first), SquaredRange::ball(radius(first)));
    job.check_limit(Work::Pairs, typical as f64 * points.len() as f64)?;

    let kept = job.map_with(points.len(), new_search, |search, slot| {
        let centre = Centre::member(&strips, slot);
        let mut is_deleted = false;
        search.visit(&centre, SquaredRange::ball(radius(centre.point)), |batch| {
            for (&other, squared) in batch.slots().iter().zip(batch.squared()) {
                let mark = marks[other as usize];
                if !is_deleted && mark < marks[slot] {
                    let point = strips.points().get(other as usize);
                    is_deleted =
                        deletes(centre.point, Rival { point, distance: squared.sqrt(), mark });
                }
            }
        })?;
        Ok((!is_deleted).then_some(centre.id))
    })?;
    // The order of the points should say nothing about where they are.
    let mut ids = memory::collect(kept.into_iter().flatten())?;
    ids.sort_unstable();
    memory::collect(ids.into_iter().map(|id| points[id]))
}

/// The intensity before thinning that leaves `intensity` with a hard core of `radius`. A primary
/// intensity k leaves (1 - exp(-k a)) / a, where a is the area of the core (Matern 1960).
pub fn primary_intensity(intensity: f64, radius: f64) -> f64 {
    let core = std::f64::consts::PI * radius * radius;
    if core > 0.0 { -(-intensity * core).ln_1p() / core } else { intensity }
}
