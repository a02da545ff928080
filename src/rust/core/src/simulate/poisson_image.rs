//! A Poisson process whose intensity is constant in each pixel of an image.

use rand::RngExt;

use super::poisson::{clipped, poisson_count};
use super::{Process, Rng};
use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points, Window};
use crate::smooth::{Layout, Raster};

pub struct PoissonImage {
    layout: Layout,
    /// Per axis, how far the first and the last pixel must stretch to reach the window's frame.
    shortfalls: [[f64; 2]; 3],
    /// The expected number of points up to and including each pixel.
    totals: Vec<f64>,
}

impl PoissonImage {
    /// Undefined pixels that reach into the window from outside take the nearest defined value.
    /// Other undefined or negative ones hold no points.
    pub fn new(raster: Raster, window: &Window, job: &Job) -> Result<Self> {
        let reach = raster.layout.step[0].hypot(raster.layout.step[1]);
        let straddles =
            |centre| !window.contains(centre) && window.boundary_distance(centre) <= reach;
        let Raster { layout, values } = raster.filled(straddles, job)?;
        let shortfalls = std::array::from_fn(|axis| shortfalls(&layout, window.frame(), axis));
        let totals = memory::with_capacity(values.len())?;
        let mut image = Self { layout, shortfalls, totals };
        let mut total = 0.0;
        for (cell, value) in values.into_iter().enumerate() {
            let size: f64 = image.pixel(cell).sides.iter().product();
            total += value.max(0.0) * size;
            image.totals.push(total);
        }
        Ok(image)
    }

    fn pixel(&self, cell: usize) -> PixelBox {
        let place = self.layout.place(cell);
        let mut pixel = PixelBox { centre: self.layout.centre(cell), sides: self.layout.step };
        for (axis, [before, after]) in self.shortfalls.into_iter().enumerate() {
            if place[axis] == 0 {
                pixel.centre[axis] -= before / 2.0;
                pixel.sides[axis] += before;
            }
            if place[axis] + 1 == self.layout.counts[axis] {
                pixel.centre[axis] += after / 2.0;
                pixel.sides[axis] += after;
            }
        }
        pixel
    }
}

struct PixelBox {
    centre: Point,
    sides: Point,
}

/// The gaps between the cells and the two ends of `frame` on an axis, unless they are rounding.
fn shortfalls(layout: &Layout, frame: &Cuboid, axis: usize) -> [f64; 2] {
    let step = layout.step[axis];
    let low = layout.origin[axis] - step / 2.0;
    let high = low + layout.counts[axis] as f64 * step;
    let gaps = [low - frame.low[axis], frame.high[axis] - high];
    gaps.map(|gap| if gap > 1e-6 * step { gap } else { 0.0 })
}

impl Process for PoissonImage {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        let last = self.totals.len() - 1;
        let count = poisson_count(self.totals[last], rng, job)?;
        let mut points = memory::with_capacity(count)?;
        for _ in 0..count {
            let target = rng.random::<f64>() * self.totals[last];
            let cell = self.totals.partition_point(|&total| total <= target).min(last);
            let PixelBox { centre: mut point, sides } = self.pixel(cell);
            for axis in 0..self.layout.dim {
                point[axis] += (rng.random::<f64>() - 0.5) * sides[axis];
            }
            points.push(point);
        }
        clipped(&points, window, job)
    }
}
