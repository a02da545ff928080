//! What simulated points share with the data's, whatever the null model.
//!
//! A window that was guessed from the points has a *rim*: the band along its boundary whose points
//! made it what it is, and fit it better than random ones would. So every simulation keeps them in
//! place, and draws only the others, beyond the band. Given the points in the band, that is the law
//! of the data too, and a test is exact.
//!
//! Points on a lattice have only some distances, so simulated ones are moved to its nodes. If no
//! two of the data share a node, no two of a simulation do. That too is exact, whether the data's
//! were apart by chance or by rule.

use std::collections::HashSet;

use crate::base::{Job, Result, memory};
use crate::geometry::{Point, Points, Window, key};
use crate::pattern::Lattice;

/// After this many draws in a row that do not fit, there is taken to be no room.
const MOST_TRIALS: usize = 100_000;

/// The default is that of continuous coordinates in a known window.
#[derive(Default)]
pub struct Conditions {
    /// The rim's width.
    pub rim: f64,
    /// The ids of the data's points that stay in place, in increasing order.
    pub held: Vec<usize>,
    pub lattice: Option<Lattice>,
}

impl Conditions {
    /// The ids of the `points` that lie in a rim of this `width`.
    pub fn in_rim(window: &Window, points: &Points, width: f64, job: &Job) -> Result<Vec<usize>> {
        let depths = job.map(points.len(), |id| window.boundary_distance(points.get(id)))?;
        memory::collect((0..points.len()).filter(|&id| depths[id] <= width))
    }

    /// For one simulation of the `data`.
    pub fn placer<'a>(&'a self, window: &'a Window, data: &Points) -> Placer<'a> {
        let is_exclusive = self.lattice.as_ref().is_some_and(|lattice| lattice.is_exclusive);
        let taken = is_exclusive.then(|| self.held.iter().map(|&id| key(data.get(id))).collect());
        Placer { conditions: self, window, taken }
    }

    /// The `data`, with each point that is not held drawn anew by `draw(id)`.
    pub(super) fn redraw_others(
        &self,
        window: &Window,
        data: &Points,
        job: &Job,
        mut draw: impl FnMut(usize) -> Result<Point>,
    ) -> Result<Points<'static>> {
        let mut placer = self.placer(window, data);
        let mut held = self.held.iter().peekable();
        let mut points = memory::with_capacity(data.len())?;
        for (id, own) in data.iter().enumerate() {
            let is_held = held.next_if_eq(&&id).is_some();
            let drawn = if is_held { None } else { placer.first_placed(job, || draw(id))? };
            points.push(drawn.unwrap_or(own));
        }
        Points::collect(data.dim(), points.into_iter())
    }
}

pub struct Placer<'a> {
    conditions: &'a Conditions,
    window: &'a Window,
    /// The nodes that have a point, if each can have only one.
    taken: Option<HashSet<[u64; 3]>>,
}

impl Placer<'_> {
    /// Where a `point` of the window is put, or `None` if it does not fit.
    pub fn placed(&mut self, point: Point) -> Option<Point> {
        let Conditions { rim, lattice, .. } = self.conditions;
        let node = lattice.as_ref().map_or(point, |lattice| lattice.nearest_node(point));
        let fits = (lattice.is_none() || self.window.contains(node))
            && (*rim == 0.0 || self.window.boundary_distance(node) > *rim)
            && self.taken.as_mut().is_none_or(|taken| taken.insert(key(node)));
        fits.then_some(node)
    }

    /// The first of `draw`'s points that fits, or `None` if there is no room.
    pub(super) fn first_placed(
        &mut self,
        job: &Job,
        mut draw: impl FnMut() -> Result<Point>,
    ) -> Result<Option<Point>> {
        for _ in 0..MOST_TRIALS {
            if let Some(point) = self.placed(draw()?) {
                return Ok(Some(point));
            }
            job.check()?;
        }
        Ok(None)
    }
}
