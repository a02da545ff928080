//! Poisson processes, and the random steps that cluster processes take from them.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Distribution, Poisson};

use super::Rng;
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Cuboid, Point, Points, Sampler, Window};
use crate::smooth::{Layout, Raster};

/// A Poisson number of points.
pub fn count(mean: f64, rng: &mut Rng, job: &Job) -> Result<usize> {
    job.check()?;
    job.check_limit(Work::Points, mean)?;
    Ok(Poisson::new(mean).map_or(0, |law| law.sample(rng) as usize))
}

pub fn uniform_points(sampler: Sampler, count: usize, rng: &mut Rng) -> Result<Points<'static>> {
    let dim = sampler.dim();
    Points::collect(dim, (0..count).map(|_| sampler.locate(unit_point(dim, rng))))
}

pub fn unit_point(dim: usize, rng: &mut Rng) -> Point {
    [rng.random(), rng.random(), if dim == 3 { rng.random() } else { 0.0 }]
}

/// A Poisson process in a cuboid.
pub fn scatter(frame: &Cuboid, intensity: f64, rng: &mut Rng, job: &Job) -> Result<Vec<Point>> {
    let count = count(intensity * frame.size(), rng, job)?;
    memory::collect((0..count).map(|_| frame.locate(unit_point(frame.dim, rng))))
}

/// A uniform direction in the plane.
pub fn direction(rng: &mut Rng) -> Point {
    let (sine, cosine) = (TAU * rng.random::<f64>()).sin_cos();
    [cosine, sine, 0.0]
}

pub fn moved(from: Point, direction: Point, distance: f64) -> Point {
    std::array::from_fn(|axis| from[axis] + distance * direction[axis])
}

/// The points that lie in the window.
pub fn clipped(points: &[Point], window: &Window, job: &Job) -> Result<Points<'static>> {
    let inside = job.map(points.len(), |id| window.contains(points[id]))?;
    Points::collect(
        window.dim(),
        points.iter().zip(inside).filter_map(|(&point, inside)| inside.then_some(point)),
    )
}

/// A Poisson process whose intensity is constant in each pixel.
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
        let mut image = Self { layout, shortfalls, totals: values };
        let mut total = 0.0;
        for cell in 0..layout.cells() {
            let size: f64 = image.pixel(cell).sides.iter().product();
            total += image.totals[cell].max(0.0) * size;
            image.totals[cell] = total;
        }
        Ok(image)
    }

    fn pixel(&self, cell: usize) -> Pixel {
        let place = self.layout.place(cell);
        let mut pixel = Pixel { centre: self.layout.centre(cell), sides: self.layout.step };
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

struct Pixel {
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

impl super::Process for PoissonImage {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        let last = self.totals.len() - 1;
        let count = count(self.totals[last], rng, job)?;
        let mut points = memory::with_capacity(count)?;
        for _ in 0..count {
            let target = rng.random::<f64>() * self.totals[last];
            let cell = self.totals.partition_point(|&total| total <= target).min(last);
            let Pixel { centre: mut point, sides } = self.pixel(cell);
            for axis in 0..self.layout.dim {
                point[axis] += (rng.random::<f64>() - 0.5) * sides[axis];
            }
            points.push(point);
        }
        clipped(&points, window, job)
    }
}
