//! The lattice on which an outline is found.

use std::ops::Range;

use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points};
use crate::search::Nearest;

/// Nodes are numbered with x running fastest.
pub(super) struct Lattice {
    origin: Point,
    step: f64,
    /// How many columns and rows lie between the origin and the first node.
    skipped: [usize; 2],
    pub columns: usize,
    rows: usize,
}

impl Lattice {
    pub fn over(frame: &Cuboid, step: f64) -> Self {
        let [columns, rows] = [0, 1].map(|axis| (frame.sides()[axis] / step) as usize + 2);
        Self { origin: frame.low, step, skipped: [0; 2], columns, rows }
    }

    /// The nodes that span a frame within the lattice's own.
    pub fn part(&self, frame: &Cuboid) -> Self {
        let before =
            |end: Point| [0, 1].map(|axis| ((end[axis] - self.origin[axis]) / self.step) as usize);
        let skipped = before(frame.low);
        let [columns, rows] = [0, 1].map(|axis| before(frame.high)[axis] + 2 - skipped[axis]);
        Self { skipped, columns, rows, ..*self }
    }

    fn len(&self) -> usize {
        self.columns * self.rows
    }

    pub fn place(&self, node: usize) -> Point {
        let x = self.origin[0] + (self.skipped[0] + node % self.columns) as f64 * self.step;
        let y = self.origin[1] + (self.skipped[1] + node / self.columns) as f64 * self.step;
        [x, y, 0.0]
    }

    fn distance(&self, node: usize, to: &Nearest) -> f64 {
        to.first(self.place(node)).map_or(0.0, |(_, distance)| distance)
    }

    /// Whether each node lies within `radius` of a point.
    pub fn covered(&self, points: &Nearest, radius: f64, job: &Job) -> Result<Vec<bool>> {
        let row_covered = |row: Range<usize>| {
            let mut covered = Vec::with_capacity(row.len());
            while covered.len() < row.len() {
                let distance = self.distance(row.start + covered.len(), points);
                // Distance changes by at most one step per node, so the next few are alike.
                let alike = (0.999 * (distance - radius).abs() / self.step) as usize;
                covered.resize(row.len().min(covered.len() + 1 + alike), distance <= radius);
            }
            Ok(covered)
        };
        let mut covered = memory::with_capacity(self.len())?;
        job.fold_by(self.len(), self.columns, row_covered, |row| covered.extend(row))?;
        Ok(covered)
    }

    /// The uncovered nodes beside a covered one.
    pub fn shore(&self, covered: &[bool]) -> Result<Points<'static>> {
        let mut shore = Vec::new();
        for node in 0..covered.len() {
            let beside = [
                node.wrapping_sub(1),
                node + 1,
                node.wrapping_sub(self.columns),
                node + self.columns,
            ];
            if !covered[node] && beside.iter().any(|&next| covered.get(next) == Some(&true)) {
                memory::push(&mut shore, self.place(node))?;
            }
        }
        Points::collect(2, shore.into_iter())
    }

    /// How many steps each node lies beyond the discs of this `radius` on the shore. It is negative
    /// outside the outline, and only a lower bound deep inside.
    pub fn depths(
        &self,
        covered: &[bool],
        shore: &Nearest,
        radius: f64,
        job: &Job,
    ) -> Result<Vec<f32>> {
        let mut depths = memory::with_capacity(self.len())?;
        job.fold_by(
            self.len(),
            self.columns,
            |row| Ok(self.row_depths(row, covered, shore, radius)),
            |row| depths.extend(row),
        )?;
        Ok(depths)
    }

    fn row_depths(
        &self,
        row: Range<usize>,
        covered: &[bool],
        shore: &Nearest,
        radius: f64,
    ) -> Vec<f32> {
        let mut depths = Vec::with_capacity(row.len());
        let mut depth = 0.0;
        for node in row {
            // Depth changes by at most one step per node, so deep nodes need no search.
            depth -= self.step;
            if covered[node] && depth < 2.0 * self.step {
                depth = self.distance(node, shore) - radius;
            }
            depths.push(if covered[node] { (depth / self.step) as f32 } else { -1.0 });
        }
        depths
    }
}
