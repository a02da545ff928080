//! The close pairs of some points, each with the pixel that holds its midpoint.

use super::pixels::Pixels;
use crate::base::{Job, Result, memory};
use crate::search::{Batch, Centre, NeighbourSearch, SquaredRange, StripIndex};

pub(super) struct Midpoints<'a> {
    strips: &'a StripIndex,
    range: SquaredRange,
    /// Each slot's position, in pixels.
    positions: Vec<[f64; 2]>,
    columns: u32,
}

impl<'a> Midpoints<'a> {
    /// Of the pairs that are at most `distance` apart.
    pub fn new(strips: &'a StripIndex, distance: f64, pixels: &Pixels) -> Result<Self> {
        let positions =
            memory::collect(strips.points().iter().map(|point| pixels.position(point)))?;
        let range = SquaredRange::ball(distance).later_only(true);
        Ok(Self { strips, range, positions, columns: pixels.columns() as u32 })
    }

    /// Meets each pair once, unless its earlier slot is not `wanted`. `visit` gets that slot, a batch
    /// of its neighbours, and the pixel of each of these pairs.
    #[inline(always)]
    pub fn visit(
        &self,
        wanted: impl Fn(usize) -> bool,
        job: &Job,
        mut visit: impl FnMut(usize, &Batch, &[u32]),
    ) -> Result<()> {
        let mut search = NeighbourSearch::new(self.strips, None, true, job);
        let mut pixels = Vec::new();
        for slot in (0..self.strips.len()).filter(|&slot| wanted(slot)) {
            let own = self.positions[slot];
            search.visit(&Centre::member(self.strips, slot), self.range, |batch| {
                let pixel = |&other: &u32| self.pixel_between(own, self.positions[other as usize]);
                pixels.clear();
                pixels.extend(batch.slots().iter().map(pixel));
                visit(slot, batch, &pixels);
            })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn pixel_between(&self, first: [f64; 2], second: [f64; 2]) -> u32 {
        let [column, row] = [0, 1].map(|axis| (0.5 * (first[axis] + second[axis])) as u32);
        row * self.columns + column
    }
}
