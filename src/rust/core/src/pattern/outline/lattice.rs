//! The lattice on which an outline is found.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::disc::Disc;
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

    pub fn len(&self) -> usize {
        self.columns * self.rows
    }

    pub fn place(&self, node: usize) -> Point {
        let x = self.origin[0] + (self.skipped[0] + node % self.columns) as f64 * self.step;
        let y = self.origin[1] + (self.skipped[1] + node / self.columns) as f64 * self.step;
        [x, y, 0.0]
    }

    /// The column and the row of the node that is nearest to a point within the lattice.
    fn nearest_place(&self, point: Point) -> [usize; 2] {
        let steps = |axis: usize| (point[axis] - self.origin[axis]) / self.step;
        [0, 1].map(|axis| (steps(axis) + 0.5) as usize - self.skipped[axis])
    }

    pub fn nearest_node(&self, point: Point) -> usize {
        let [column, row] = self.nearest_place(point);
        row * self.columns + column
    }

    fn distance(&self, node: usize, to: &Nearest) -> f64 {
        to.first(self.place(node)).map_or(0.0, |(_, distance)| distance)
    }

    /// Whether each node lies within `radius` of one of the `points`, which `nearest` holds.
    pub fn covered(
        &self,
        points: &Points,
        nearest: &Nearest,
        radius: f64,
        job: &Job,
    ) -> Result<Vec<bool>> {
        // A point covers all of a tile whose diagonal is the radius, so most nodes need no search.
        let side = (radius / self.step / SQRT_2) as usize;
        let across = self.columns.div_ceil(side);
        let tile_at = |[column, row]: [usize; 2]| row / side * across + column / side;
        let mut is_occupied = memory::filled(across * self.rows.div_ceil(side), false)?;
        for point in points.iter() {
            is_occupied[tile_at(self.nearest_place(point))] = true;
        }
        let row_covered = |nodes: Range<usize>| {
            let row = nodes.start / self.columns;
            let mut covered = Vec::with_capacity(self.columns);
            while covered.len() < self.columns {
                let column = covered.len();
                let (is_covered, run) = if is_occupied[tile_at([column, row])] {
                    (true, side - column % side)
                } else {
                    // Distance changes by at most one step per node, so the next few are alike.
                    let distance = self.distance(nodes.start + column, nearest);
                    (
                        distance <= radius,
                        1 + (0.999 * (distance - radius).abs() / self.step) as usize,
                    )
                };
                covered.resize(self.columns.min(column + run), is_covered);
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

    /// How many steps each node lies inside the outline, which follows the discs on the `shore`. It
    /// is negative outside, and only a lower bound beyond the rim.
    pub fn depths(
        &self,
        covered: &[bool],
        shore: &Nearest,
        disc: &Disc,
        job: &Job,
    ) -> Result<Vec<f32>> {
        let mut depths = memory::with_capacity(self.len())?;
        job.fold_by(
            self.len(),
            self.columns,
            |row| Ok(self.row_depths(row, covered, shore, disc)),
            |row| depths.extend(row),
        )?;
        Ok(depths)
    }

    fn row_depths(
        &self,
        row: Range<usize>,
        covered: &[bool],
        shore: &Nearest,
        disc: &Disc,
    ) -> Vec<f32> {
        let mut depths = Vec::with_capacity(row.len());
        let deep = disc.rim() + 0.5 * self.step;
        let mut depth = 0.0;
        for node in row {
            // Depth changes by at most one step per node, so deep nodes need no search.
            depth -= self.step;
            if covered[node] && depth < deep {
                depth = self.distance(node, shore) - disc.radius + disc.margin;
            }
            depths.push(if covered[node] { (depth / self.step) as f32 } else { -1.0 });
        }
        depths
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::distance;
    use crate::testing::{cuboid, scatter};

    #[test]
    fn the_covered_nodes_are_those_near_a_point() {
        let job = Job::unwatched();
        let points = scatter(&cuboid(&[7.0, 4.0]), 60, 1);
        let nearest = Nearest::new(&points, &job).unwrap();
        let frame = Cuboid::around(2, points.iter());
        let lattice = Lattice::over(&frame.grown(3.0), 0.1).part(&frame.grown(1.5));
        for radius in [0.3, 0.425, 0.57, 1.2] {
            let covered = lattice.covered(&points, &nearest, radius, &job).unwrap();
            for (node, is_covered) in covered.into_iter().enumerate() {
                let is_near = |point| distance(point, lattice.place(node)) <= radius;
                assert_eq!(is_covered, points.iter().any(is_near));
            }
        }
    }
}
