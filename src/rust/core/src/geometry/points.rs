//! Coordinates.

use std::borrow::Cow;
use std::ops::Range;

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

#[inline(always)]
pub fn distance(a: Point, b: Point) -> f64 {
    squared_norm(difference(a, b)).sqrt()
}

/// Equal for two points just if they are. Adding 0 turns -0 into 0.
pub fn key(point: Point) -> [u64; 3] {
    point.map(|x| (x + 0.0).to_bits())
}

/// The point reached by going `length` times `direction` from `start`.
#[inline(always)]
pub fn moved(start: Point, direction: Point, length: f64) -> Point {
    std::array::from_fn(|axis| start[axis] + length * direction[axis])
}

/// Points in two or three dimensions, one vector per axis. The caller's vectors are not copied.
#[derive(Clone)]
pub struct Points<'a> {
    x: Cow<'a, [f64]>,
    y: Cow<'a, [f64]>,
    z: Option<Cow<'a, [f64]>>,
}

impl<'a> Points<'a> {
    /// The vectors must have one length.
    pub fn new<Axis: Into<Cow<'a, [f64]>>>(x: Axis, y: Axis, z: Option<Axis>) -> Self {
        Self { x: x.into(), y: y.into(), z: z.map(Into::into) }
    }

    /// The size hint of `points` must have an upper bound.
    pub fn collect(dim: usize, points: impl Iterator<Item = Point>) -> Result<Self> {
        let (least, most) = points.size_hint();
        let room = most.unwrap_or(least);
        let mut x = memory::with_capacity(room)?;
        let mut y = memory::with_capacity(room)?;
        let mut z = if dim == 3 { Some(memory::with_capacity(room)?) } else { None };
        for point in points {
            x.push(point[0]);
            y.push(point[1]);
            if let Some(z) = &mut z {
                z.push(point[2]);
            }
        }
        Ok(Self::new(x, y, z))
    }

    #[inline(always)]
    pub fn dim(&self) -> usize {
        if self.z.is_some() { 3 } else { 2 }
    }

    pub fn len(&self) -> usize {
        self.x.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One coordinate of every point. `axis` must be below the dimension.
    #[inline(always)]
    pub fn axis(&self, axis: usize) -> &[f64] {
        match axis {
            0 => &self.x,
            1 => &self.y,
            _ => self.z.as_deref().expect("a planar pattern has two axes"),
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Point {
        let z = self.z.as_ref().map_or(0.0, |z| z[index]);
        [self.x[index], self.y[index], z]
    }

    /// How many of those with these `indices` have a squared distance of at most `limit` from `centre`.
    #[inline(always)]
    pub fn count_within(&self, indices: Range<usize>, centre: Point, limit: f64) -> usize {
        let plane = self.x[indices.clone()].iter().zip(&self.y[indices.clone()]);
        let squared = plane.map(|(x, y)| (x - centre[0]).powi(2) + (y - centre[1]).powi(2));
        match &self.z {
            None => squared.filter(|&squared| squared <= limit).count(),
            Some(z) => {
                let squared = squared.zip(&z[indices]).map(|(s, z)| s + (z - centre[2]).powi(2));
                squared.filter(|&squared| squared <= limit).count()
            }
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Point> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// Working space for copies of some points, side by side.
#[derive(Default)]
pub struct PointBuffer([Vec<f64>; 3]);

impl PointBuffer {
    /// The points with these indices.
    #[inline]
    pub fn copy_each(&mut self, points: &Points, indices: &[u32]) -> Points<'_> {
        for (axis, copies) in self.0.iter_mut().enumerate().take(points.dim()) {
            let coordinates = points.axis(axis);
            copies.clear();
            copies.extend(indices.iter().map(|&index| coordinates[index as usize]));
        }
        self.points(points.dim())
    }

    /// The points in these runs of indices.
    #[inline]
    pub fn copy_runs(&mut self, points: &Points, runs: &[Range<usize>]) -> Points<'_> {
        for (axis, copies) in self.0.iter_mut().enumerate().take(points.dim()) {
            copies.clear();
            for run in runs {
                copies.extend_from_slice(&points.axis(axis)[run.clone()]);
            }
        }
        self.points(points.dim())
    }

    fn points(&self, dim: usize) -> Points<'_> {
        let [x, y, z] = &self.0;
        Points::new(&x[..], &y[..], (dim == 3).then_some(&z[..]))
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
