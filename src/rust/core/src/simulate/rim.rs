//! The band along the boundary of a window that was guessed from the points.
//!
//! The points in it have made the window what it is, and fit it better than random ones would. So
//! every simulation keeps them in place, and draws only the others, beyond the band. Given the
//! points in the band, that is the law of the data too, and a test is exact.

use crate::base::{Job, Result, memory};
use crate::geometry::{Point, Points, Window};

/// After this many draws in a row within the rim, there is taken to be no room beyond it.
const MOST_TRIALS: usize = 100_000;

/// The default is that of a known window, which has no rim.
#[derive(Default)]
pub struct Rim {
    pub width: f64,
    /// The ids of the data's points that stay in place, in increasing order.
    pub held: Vec<usize>,
}

impl Rim {
    /// The ids of the `points` that lie in a rim of this `width`.
    pub fn members(window: &Window, points: &Points, width: f64, job: &Job) -> Result<Vec<usize>> {
        let depths = job.map(points.len(), |id| window.boundary_distance(points.get(id)))?;
        memory::collect((0..points.len()).filter(|&id| depths[id] <= width))
    }

    pub(super) fn contains(&self, window: &Window, point: Point) -> bool {
        self.width > 0.0 && window.boundary_distance(point) <= self.width
    }

    /// The first of `draw`'s points that lies beyond the rim, or `None` if there is no room.
    pub(super) fn first_beyond(
        &self,
        window: &Window,
        job: &Job,
        mut draw: impl FnMut() -> Result<Point>,
    ) -> Result<Option<Point>> {
        for _ in 0..MOST_TRIALS {
            let point = draw()?;
            if !self.contains(window, point) {
                return Ok(Some(point));
            }
            job.check()?;
        }
        Ok(None)
    }

    /// The `data`, with each point that is not held drawn anew by `draw(id)`.
    pub(super) fn redraw_others(
        &self,
        window: &Window,
        data: &Points,
        job: &Job,
        mut draw: impl FnMut(usize) -> Result<Point>,
    ) -> Result<Points<'static>> {
        let mut held = self.held.iter().peekable();
        let mut points = memory::with_capacity(data.len())?;
        for (id, own) in data.iter().enumerate() {
            let is_held = held.next_if_eq(&&id).is_some();
            let drawn = if is_held { None } else { self.first_beyond(window, job, || draw(id))? };
            points.push(drawn.unwrap_or(own));
        }
        Points::collect(data.dim(), points.into_iter())
    }
}
