//! Poisson processes, and the random steps that cluster processes take from them.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Distribution, Poisson};

use super::Rng;
use crate::base::{Job, Result, Work, cumulate, memory};
use crate::geometry::{Cuboid, Point, Points, Window};
use crate::smooth::{Layout, Raster};

/// A Poisson number of points.
pub fn count(mean: f64, rng: &mut Rng, job: &Job) -> Result<usize> {
    job.check()?;
    job.allow(Work::Points, mean)?;
    Ok(Poisson::new(mean).map_or(0, |law| law.sample(rng) as usize))
}

pub fn uniform_points(window: &Window, count: usize, rng: &mut Rng) -> Result<Points<'static>> {
    Points::collect(window.dim(), (0..count).map(|_| window.locate(unit_point(window.dim(), rng))))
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
        let size: f64 = layout.step.iter().product();
        Ok(Self { layout, totals: cumulate(values.iter().map(|value| value.max(0.0) * size)) })
    }
}

impl super::Process for PoissonImage {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        let (last, step) = (self.totals.len() - 1, self.layout.step);
        let count = count(self.totals[last], rng, job)?;
        let point = |_| {
            let target = rng.random::<f64>() * self.totals[last];
            let mut point =
                self.layout.centre(self.totals.partition_point(|&total| total <= target).min(last));
            (0..self.layout.dim)
                .for_each(|axis| point[axis] += (rng.random::<f64>() - 0.5) * step[axis]);
            point
        };
        clipped(&memory::collect((0..count).map(point))?, window, job)
    }
}
