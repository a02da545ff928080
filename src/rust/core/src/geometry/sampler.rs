//! Places points evenly in a window, without rejection.

use super::trapezoids::Trapezoids;
use super::{Cuboid, Point, Polygon};
use crate::base::{Job, Result};

/// One over the golden ratio, and over the plastic number. Their multiples fill the unit interval
/// and the unit square more evenly than those of other numbers.
const GOLDEN: f64 = 0.618_033_988_749_894_9;
const PLASTIC: f64 = 0.754_877_666_246_692_7;

#[derive(Clone, Copy)]
pub struct Sampler<'a>(Source<'a>);

#[derive(Clone, Copy)]
enum Source<'a> {
    Cuboid(&'a Cuboid),
    Polygon(&'a Trapezoids),
}

impl<'a> Sampler<'a> {
    pub(super) fn cuboid(cuboid: &'a Cuboid) -> Self {
        Self(Source::Cuboid(cuboid))
    }

    pub(super) fn polygon(polygon: &'a Polygon, job: &Job) -> Result<Self> {
        Ok(Self(Source::Polygon(polygon.trapezoids(job)?)))
    }

    pub fn dim(&self) -> usize {
        match self.0 {
            Source::Cuboid(cuboid) => cuboid.dim,
            Source::Polygon(_) => 2,
        }
    }

    /// Maps the unit square or cube onto the window, preserving shares of size.
    pub fn locate(&self, unit: Point) -> Point {
        match self.0 {
            Source::Cuboid(cuboid) => cuboid.locate(unit),
            Source::Polygon(trapezoids) => trapezoids.locate(unit),
        }
    }

    /// The `index`-th of `count` evenly spread points: a Kronecker lattice, which unlike a grid does
    /// not line up with a regular pattern. Successive points have nearly the same last coordinate.
    pub fn lattice_point(&self, index: usize, count: usize) -> Point {
        let k = index as f64 + 0.5;
        let last = k / count as f64;
        if self.dim() == 2 {
            self.locate([fraction(GOLDEN * k), last, 0.0])
        } else {
            self.locate([fraction(PLASTIC * k), fraction(PLASTIC * PLASTIC * k), last])
        }
    }
}

/// `f64::fract` for positive values, which on older processors is a slow library call.
fn fraction(value: f64) -> f64 {
    value - value as u64 as f64
}
