//! Independent points whose intensity is constant in each pixel of an image: a Poisson number of
//! them, or a given one.

use rand::RngExt;

use super::poisson::{clipped, poisson_count, unit_point};
use super::{Process, Rng};
use crate::base::{Error, Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points, Window};
use crate::smooth::{Layout, Raster};

/// After this many failures in a row, which take about a second, the window is taken to hold none
/// of the intensity.
const MOST_TRIALS: usize = 10_000_000;

pub struct PoissonImage {
    layout: Layout,
    values: Vec<f64>,
    highest: f64,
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
        let highest = values.iter().copied().fold(0.0, f64::max);
        let mut image = Self { layout, values, highest, shortfalls, totals };
        let mut total = 0.0;
        for cell in 0..layout.cells() {
            let size: f64 = image.pixel(cell).sides.iter().product();
            total += image.values[cell].max(0.0) * size;
            image.totals.push(total);
        }
        Ok(image)
    }

    fn total(&self) -> f64 {
        self.totals[self.totals.len() - 1]
    }

    /// A point of the image, which may lie outside the window.
    fn point(&self, rng: &mut Rng) -> Point {
        let target = rng.random::<f64>() * self.total();
        let cell = self.totals.partition_point(|&total| total <= target).min(self.totals.len() - 1);
        let PixelBox { centre: mut point, sides } = self.pixel(cell);
        for axis in 0..self.layout.dim {
            point[axis] += (rng.random::<f64>() - 0.5) * sides[axis];
        }
        point
    }

    /// A point in the window. Points of the image are tried until one falls in it. If the window is
    /// a small part of the image, it is quicker to thin uniform points of the window.
    pub fn point_in(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Point> {
        let thins_uniform = self.highest * window.size() < self.total();
        for _ in 0..MOST_TRIALS {
            job.check()?;
            if thins_uniform {
                let point = window.sampler(job)?.locate(unit_point(window.dim(), rng));
                let value = self.values[self.layout.nearest_cell(point)];
                if rng.random::<f64>() * self.highest < value {
                    return Ok(point);
                }
            } else {
                let point = self.point(rng);
                if window.contains(point) {
                    return Ok(point);
                }
            }
        }
        Err(Error::NoIntensityInside)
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
        let count = poisson_count(self.total(), rng, job)?;
        let points = memory::collect((0..count).map(|_| self.point(rng)))?;
        clipped(&points, window, job)
    }
}
