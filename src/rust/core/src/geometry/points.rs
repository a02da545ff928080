//! Coordinates.

use std::borrow::Cow;

use crate::base::{Result, memory};

/// A location or a displacement. In the plane the third coordinate is 0.
pub type Point = [f64; 3];

#[inline(always)]
pub fn difference(to: Point, from: Point) -> Point {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

#[inline(always)]
pub fn squared_norm(v: Point) -> f64 {
    v[0] * v[0] + v[1] * v[1] + v[2] * v[2]
}

/// Points in two or three dimensions, one vector per axis. The caller's vectors are not copied.
#[derive(Clone)]
pub struct Points<'a> {
    axes: [Cow<'a, [f64]>; 3],
    dim: usize,
}

impl<'a> Points<'a> {
    /// `axes` are two or three vectors of one length.
    pub fn new(axes: impl IntoIterator<Item = impl Into<Cow<'a, [f64]>>>) -> Self {
        let mut points = Self { axes: Default::default(), dim: 0 };
        for axis in axes {
            points.axes[points.dim] = axis.into();
            points.dim += 1;
        }
        points
    }

    pub fn collect(dim: usize, points: impl Iterator<Item = Point>) -> Result<Self> {
        let (least, most) = points.size_hint();
        let room = |_| memory::with_capacity(most.unwrap_or(least));
        let mut axes: Vec<Vec<f64>> = (0..dim).map(room).collect::<Result<_>>()?;
        for point in points {
            axes.iter_mut().zip(point).for_each(|(axis, value)| axis.push(value));
        }
        Ok(Self::new(axes))
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    pub fn len(&self) -> usize {
        self.axes[0].len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One coordinate of every point; empty for the third axis in the plane.
    #[inline(always)]
    pub fn axis(&self, axis: usize) -> &[f64] {
        &self.axes[axis]
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Point {
        let z = if self.dim == 3 { self.axes[2][index] } else { 0.0 };
        [self.axes[0][index], self.axes[1][index], z]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Point> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// The area of a disc or the volume of a ball.
pub fn ball_volume(dim: usize, radius: f64) -> f64 {
    let disc = std::f64::consts::PI * radius * radius;
    if dim == 2 { disc } else { disc * radius * 4.0 / 3.0 }
}

/// The side of a square or cube of this size.
#[inline]
pub fn root(dim: usize, size: f64) -> f64 {
    if dim == 2 { size.sqrt() } else { size.cbrt() }
}
