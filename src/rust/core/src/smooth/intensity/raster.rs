//! Values on a regular grid of pixels or voxels.

use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points};
use crate::search::Nearest;

/// Where the cells of a raster lie. The third axis of a planar raster has one cell.
#[derive(Clone, Copy)]
pub struct Layout {
    pub dim: usize,
    /// The centre of the first cell.
    pub origin: Point,
    pub step: Point,
    pub counts: [usize; 3],
    /// The region that the cells stand for. The outer ones may fall short of it, or overhang it.
    pub frame: Cuboid,
}

impl Layout {
    /// Cells that tile `frame`, with this many on each axis.
    pub fn tiling(frame: &Cuboid, counts: [usize; 3]) -> Self {
        let mut step = [1.0; 3];
        let mut origin = [0.0; 3];
        for axis in 0..frame.dim {
            step[axis] = frame.sides()[axis] / counts[axis] as f64;
            origin[axis] = frame.low[axis] + step[axis] / 2.0;
        }
        Self { dim: frame.dim, origin, step, counts, frame: *frame }
    }

    pub fn cells(&self) -> usize {
        self.counts.iter().product()
    }

    /// Cells are numbered with x running fastest.
    #[inline(always)]
    pub fn index(&self, [i, j, k]: [usize; 3]) -> usize {
        (k * self.counts[1] + j) * self.counts[0] + i
    }

    pub fn place(&self, index: usize) -> [usize; 3] {
        let [across, up, _] = self.counts;
        [index % across, index / across % up, index / (across * up)]
    }

    pub fn centre(&self, index: usize) -> Point {
        let place = self.place(index);
        std::array::from_fn(|axis| self.origin[axis] + place[axis] as f64 * self.step[axis])
    }

    /// A point in units of cells from the first centre.
    #[inline(always)]
    pub fn position(&self, point: Point) -> Point {
        std::array::from_fn(|axis| (point[axis] - self.origin[axis]) / self.step[axis])
    }

    /// The cell that holds `point`, or is nearest to it within the frame.
    pub fn cell(&self, point: Point) -> Option<usize> {
        let position = self.position(point);
        for axis in 0..self.dim {
            // The slack admits a point that rounding has put just outside.
            let is_in_cell = (-0.501..=self.counts[axis] as f64 - 0.499).contains(&position[axis]);
            let is_in_frame = (self.frame.low[axis]..=self.frame.high[axis]).contains(&point[axis]);
            if !is_in_cell && !is_in_frame {
                return None;
            }
        }
        Some(self.nearest_cell(point))
    }

    /// As in spatstat's images, a point on a border takes the cell whose index, counted from 1, is
    /// even.
    pub fn nearest_cell(&self, point: Point) -> usize {
        let position = self.position(point);
        let mut place = [0; 3];
        for axis in 0..self.dim {
            let count = self.counts[axis] as f64;
            place[axis] = (1.0 + position[axis]).round_ties_even().clamp(1.0, count) as usize - 1;
        }
        self.index(place)
    }
}

pub struct Raster {
    pub layout: Layout,
    pub values: Vec<f64>,
}

impl Raster {
    /// The value of the cell that holds `point`.
    pub fn value(&self, point: Point) -> f64 {
        self.layout.cell(point).map_or(f64::NAN, |cell| self.values[cell])
    }

    /// Gives each undefined cell whose centre is `wanted` the value of the nearest defined one.
    pub fn filled(mut self, wanted: impl Fn(Point) -> bool + Sync, job: &Job) -> Result<Self> {
        let layout = self.layout;
        let defined =
            memory::collect((0..layout.cells()).filter(|&cell| self.values[cell].is_finite()))?;
        if defined.len() == layout.cells() {
            return Ok(self);
        }
        let centres = Points::collect(layout.dim, defined.iter().map(|&cell| layout.centre(cell)))?;
        let nearest = Nearest::new(&centres, job)?;
        self.values = job.map(layout.cells(), |cell| {
            let centre = layout.centre(cell);
            if self.values[cell].is_finite() {
                self.values[cell]
            } else if wanted(centre) {
                nearest.first(centre).map_or(f64::NAN, |(id, _)| self.values[defined[id]])
            } else {
                f64::NAN
            }
        })?;
        Ok(self)
    }
}
