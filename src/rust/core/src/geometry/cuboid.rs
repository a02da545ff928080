//! Rectangles and boxes.

use super::{Point, Vertex, difference, squared_norm};
use crate::base::simd::{max, min};

/// In the plane, the third coordinates are 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cuboid {
    pub dim: usize,
    pub low: Point,
    pub high: Point,
}

impl Cuboid {
    /// The smallest cuboid around `points`.
    pub fn around(dim: usize, mut points: impl Iterator<Item = Point>) -> Self {
        let first = points.next().unwrap_or_default();
        let mut frame = Self { dim, low: first, high: first };
        for point in points {
            frame.low = std::array::from_fn(|axis| min(frame.low[axis], point[axis]));
            frame.high = std::array::from_fn(|axis| max(frame.high[axis], point[axis]));
        }
        frame
    }

    #[inline(always)]
    pub fn sides(&self) -> Point {
        difference(self.high, self.low)
    }

    /// The area or volume.
    pub fn size(&self) -> f64 {
        self.sides()[..self.dim].iter().product()
    }

    pub fn diagonal(&self) -> f64 {
        squared_norm(self.sides()).sqrt()
    }

    pub fn shortest_side(&self) -> f64 {
        self.sides()[..self.dim].iter().copied().fold(f64::INFINITY, min)
    }

    pub fn contains(&self, point: Point) -> bool {
        (0..self.dim).all(|axis| self.low[axis] <= point[axis] && point[axis] <= self.high[axis])
    }

    /// The distances from `point` to the low and high face on `axis`; 0 for a face it lies beyond.
    #[inline(always)]
    pub fn gaps(&self, point: Point, axis: usize) -> [f64; 2] {
        [max(point[axis] - self.low[axis], 0.0), max(self.high[axis] - point[axis], 0.0)]
    }

    pub fn boundary_distance(&self, point: Point) -> f64 {
        (0..self.dim).flat_map(|axis| self.gaps(point, axis)).fold(f64::INFINITY, min)
    }

    /// The cuboid with `margin` added on every side.
    pub fn grown(&self, margin: f64) -> Self {
        let mut grown = *self;
        for axis in 0..self.dim {
            grown.low[axis] -= margin;
            grown.high[axis] += margin;
        }
        grown
    }

    /// The point with these coordinates in the unit cube.
    pub fn locate(&self, unit: Point) -> Point {
        let sides = self.sides();
        std::array::from_fn(|axis| min(self.low[axis] + unit[axis] * sides[axis], self.high[axis]))
    }

    /// The length, on `axis`, of the part of `self` that stays in `window` under every shift
    /// from `least` to `most`.
    #[inline(always)]
    pub fn staying(&self, window: &Self, axis: usize, least: f64, most: f64) -> f64 {
        let lost_low = max(window.low[axis] - self.low[axis] - least, 0.0);
        let lost_high = max(self.high[axis] - window.high[axis] + most, 0.0);
        max(self.high[axis] - self.low[axis] - lost_low - lost_high, 0.0)
    }

    /// The length of the shortest shift that takes all of `self` out of `window`.
    pub fn shortest_escape(&self, window: &Self) -> f64 {
        let mut shortest = f64::INFINITY;
        for axis in 0..self.dim {
            shortest = shortest.min(window.high[axis] - self.low[axis]);
            shortest = shortest.min(self.high[axis] - window.low[axis]);
        }
        shortest
    }

    /// A rectangle's corners, anticlockwise.
    pub fn corners(&self) -> [Vertex; 4] {
        let [x0, y0, _] = self.low;
        let [x1, y1, _] = self.high;
        [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
    }
}
