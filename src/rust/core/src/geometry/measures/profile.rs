//! Functions of one variable, tabulated at uneven nodes and interpolated linearly.

use crate::base::simd::{count_if, min};
use crate::base::{Result, memory};

/// Increasing positions from 0, which cut a range into cells.
pub(super) struct Nodes {
    positions: Vec<f64>,
    /// For equal buckets of the range: a cell at or before that of every position in the bucket.
    first_cells: Vec<u32>,
    buckets_per_unit: f64,
}

impl Nodes {
    /// There must be at least two positions.
    pub fn new(positions: Vec<f64>) -> Result<Self> {
        let cells = positions.len() - 1;
        let buckets = 2 * cells;
        let buckets_per_unit = buckets as f64 / positions[cells];
        let mut first_cells = memory::with_capacity(buckets + 2)?;
        let mut cell = 0;
        for bucket in 0..buckets + 2 {
            while cell + 1 < cells && positions[cell + 1] * buckets_per_unit < bucket as f64 {
                cell += 1;
            }
            first_cells.push(cell as u32);
        }
        Ok(Self { positions, first_cells, buckets_per_unit })
    }

    pub fn positions(&self) -> &[f64] {
        &self.positions
    }

    pub fn last(&self) -> f64 {
        self.positions[self.positions.len() - 1]
    }

    /// The last cell that starts before `x`, or else the first.
    #[inline]
    pub fn cell(&self, x: f64) -> usize {
        let bucket = ((x * self.buckets_per_unit) as u32 as usize).min(self.first_cells.len() - 2);
        let cell = self.first_cells[bucket] as usize;
        let last = self.first_cells[bucket + 1] as usize;
        if last > cell + 1 {
            return cell + self.positions[cell + 1..=last].partition_point(|&node| node < x);
        }
        // Most buckets hold at most one node, which this passes without a branch.
        count_if(cell, self.positions[last] < x).min(last)
    }
}

pub(super) struct Profile {
    pub nodes: Nodes,
    pub values: Vec<f64>,
}

impl Profile {
    pub fn bytes(&self) -> usize {
        let Nodes { positions, first_cells, .. } = &self.nodes;
        size_of_val(&positions[..]) + size_of_val(&first_cells[..]) + size_of_val(&self.values[..])
    }

    /// The value at `x`. Beyond the last node it stays as it is there.
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let cell = self.nodes.cell(x);
        let ends = &self.nodes.positions[cell..cell + 2];
        let values = &self.values[cell..cell + 2];
        let share = min((x - ends[0]) / (ends[1] - ends[0]), 1.0);
        values[0] + share * (values[1] - values[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rng, uniform};

    #[test]
    fn cells_are_found_among_even_and_crowded_nodes() {
        let mut rng = rng(1);
        for power in [1, 2, 9] {
            let positions: Vec<f64> = (0..=50).map(|k| (f64::from(k) / 7.0).powi(power)).collect();
            let nodes = Nodes::new(positions.clone()).unwrap();
            let between = (0..2000).map(|_| uniform(&mut rng, 0.0, 8.0).powi(power));
            for x in between.chain(positions.iter().copied()) {
                let before = positions.partition_point(|&node| node < x);
                assert_eq!(nodes.cell(x), before.clamp(1, 50) - 1);
            }
        }
    }
}
