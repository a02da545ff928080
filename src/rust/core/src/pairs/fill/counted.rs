//! Counts pairs by type, type and distance, for the parts in which every pair weighs the same.

use std::ops::Range;

use crate::base::{Result, add_to, count_bins, memory};
use crate::pairs::{Pairs, Part};
use crate::search::{Centre, QuickBins, SquaredRange};

/// The pairs of [`Part::Unit`] or of [`Part::BorderLoss`].
pub struct PairCounts {
    pub part: Part,
    /// Whether each pair was met in only one of its orders.
    pub is_halved: bool,
    /// There is a block of this many counters for each row and column. Its first are the bins'.
    pub width: usize,
    pub counts: Vec<u64>,
}

impl PairCounts {
    pub fn new(pairs: &Pairs, part: Part) -> Result<Self> {
        let is_halved = part.is_symmetric() && pairs.is_symmetric();
        let quick = pairs.quick_bins(is_halved);
        let width = quick.as_ref().map_or(pairs.layout.bins, QuickBins::width);
        let row_len = pairs.scope.columns.count() * width;
        let counter = PairCounter { pairs, part, is_halved, row_len };
        let centre_count = pairs.neighbourhoods.centre_count();
        let job = pairs.neighbourhoods.context.job;
        let len = pairs.scope.rows.count() * row_len;
        let counts = job.whole_sum(centre_count, len, |indices, counts| match quick.clone() {
            Some(quick) => counter.count_quickly(indices, quick, counts),
            None => counter.count_plainly(indices, counts),
        })?;
        Ok(Self { part, is_halved, width, counts })
    }
}

struct PairCounter<'a> {
    pairs: &'a Pairs<'a>,
    part: Part,
    is_halved: bool,
    row_len: usize,
}

impl PairCounter<'_> {
    /// Those of some centres that have anything to count.
    fn centres(&self, indices: Range<usize>) -> impl Iterator<Item = Centre> {
        let centres = self.pairs.neighbourhoods.centres(indices);
        centres.filter(|centre| self.first_bin(centre) < self.pairs.layout.bins)
    }

    #[inline]
    fn first_bin(&self, centre: &Centre) -> usize {
        if self.part == Part::BorderLoss { self.pairs.usable(centre.id) } else { 0 }
    }

    #[inline]
    fn row<'c>(&self, centre: &Centre, counts: &'c mut [u64]) -> &'c mut [u64] {
        &mut counts[self.pairs.row(centre) * self.row_len..][..self.row_len]
    }

    fn count_quickly(
        &self,
        indices: Range<usize>,
        mut quick: QuickBins,
        counts: &mut [u64],
    ) -> Result<()> {
        let isa = self.pairs.neighbourhoods.context.job.isa;
        let is_loss = self.part == Part::BorderLoss;
        let mut own = memory::filled(if is_loss { self.row_len } else { 0 }, 0)?;
        self.pairs.tile_search(self.is_halved).sweep(self.centres(indices), |tile, runs| {
            quick.load(tile, runs);
            for centre in tile {
                let row = self.row(centre, counts);
                if !is_loss {
                    quick.count(centre, row);
                    continue;
                }
                // Counting all near neighbours in the first bin would make each wait for the last.
                quick.count(centre, &mut own);
                isa.run(
                    #[inline(always)]
                    || move_counts(&mut own, self.first_bin(centre), quick.width(), row),
                );
            }
            Ok(())
        })
    }

    fn count_plainly(&self, indices: Range<usize>, counts: &mut [u64]) -> Result<()> {
        let Pairs { neighbourhoods, columns_by_slot, .. } = self.pairs;
        let grid = self.pairs.binning.grid();
        let range = SquaredRange::up_to(grid.last_limit()).later_only(self.is_halved);
        let mut search = match columns_by_slot {
            Some(_) => neighbourhoods.search_with_slots(),
            None => neighbourhoods.search(),
        };
        let mut bins = Vec::new();
        for centre in self.centres(indices) {
            let first_bin = self.first_bin(&centre) as u32;
            let row = self.row(&centre, counts);
            search.visit(&centre, range, |batch| {
                grid.bins(neighbourhoods.context.job.isa, batch.squared(), &mut bins);
                if first_bin > 0 {
                    for bin in &mut bins {
                        *bin = first_bin.max(*bin);
                    }
                }
                if let Some(columns) = columns_by_slot {
                    for (bin, &slot) in bins.iter_mut().zip(batch.slots()) {
                        *bin += columns[slot as usize] * grid.len() as u32;
                    }
                }
                count_bins(&bins, row);
            })?;
        }
        Ok(())
    }
}

/// Empties one centre's counts into a `row`. In each column, those before the `first_bin` go to it.
#[inline(always)]
fn move_counts(own: &mut [u64], first_bin: usize, width: usize, row: &mut [u64]) {
    for (own, column) in own.chunks(width).zip(row.chunks_mut(width)) {
        let (near, far) = own.split_at(first_bin);
        column[first_bin] += near.iter().sum::<u64>();
        add_to(&mut column[first_bin..], far);
    }
    own.fill(0);
}
