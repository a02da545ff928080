//! Poisson processes, and the random steps that cluster processes take from them.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Distribution, Poisson};

use super::Rng;
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Cuboid, Point, Points, Sampler, Window};

/// A Poisson number of points.
pub fn poisson_count(mean: f64, rng: &mut Rng, job: &Job) -> Result<usize> {
    job.check()?;
    job.check_limit(Work::Points, mean)?;
    Ok(Poisson::new(mean).map_or(0, |law| law.sample(rng) as usize))
}

pub fn uniform_points(sampler: Sampler, count: usize, rng: &mut Rng) -> Result<Points<'static>> {
    let dim = sampler.dim();
    Points::collect(dim, (0..count).map(|_| sampler.locate(unit_point(dim, rng))))
}

/// A uniform point of the unit square or cube.
pub fn unit_point(dim: usize, rng: &mut Rng) -> Point {
    [rng.random(), rng.random(), if dim == 3 { rng.random() } else { 0.0 }]
}

/// A Poisson process in a cuboid.
pub fn scatter(frame: &Cuboid, intensity: f64, rng: &mut Rng, job: &Job) -> Result<Vec<Point>> {
    let count = poisson_count(intensity * frame.size(), rng, job)?;
    memory::collect((0..count).map(|_| frame.locate(unit_point(frame.dim, rng))))
}

/// A uniform direction in the plane.
pub fn direction(rng: &mut Rng) -> Point {
    let (sine, cosine) = (TAU * rng.random::<f64>()).sin_cos();
    [cosine, sine, 0.0]
}

/// The points that lie in the window.
pub fn clipped(points: &[Point], window: &Window, job: &Job) -> Result<Points<'static>> {
    let inside = job.map(points.len(), |id| window.contains(points[id]))?;
    Points::collect(
        window.dim(),
        points.iter().zip(inside).filter_map(|(&point, inside)| inside.then_some(point)),
    )
}
