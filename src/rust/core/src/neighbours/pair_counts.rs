//! Counts pairs by type, type and distance, for the parts in which every pair weighs the same.

use super::{Pairs, Part};
use crate::base::{Result, count_bins};
use crate::geometry::Cuboid;
use crate::search::{Centre, NeighbourSearch, QuickCount, SquaredRange};

/// The pairs of [`Part::Unit`] or of [`Part::BorderLoss`].
pub(super) struct PairCounts {
    pub part: Part,
    /// Whether each pair was met in only one of its orders.
    pub is_halved: bool,
    /// There is a block of this many counters for each row and column. Its first are the bins'.
    pub width: usize,
    pub counts: Vec<u64>,
}

pub(super) struct PairCounter<'a> {
    pairs: &'a Pairs<'a>,
    quick: Option<QuickCount<'a>>,
}

/// Which of a centre's neighbours are counted, and the first bin that they can fall in.
#[derive(Clone, Copy)]
struct Counted {
    later_only: bool,
    first_bin: usize,
}

impl<'a> PairCounter<'a> {
    pub fn new(pairs: &'a Pairs<'a>) -> Result<Self> {
        let neighbourhoods = &pairs.neighbourhoods;
        if neighbourhoods.period.is_some() {
            return Ok(Self { pairs, quick: None });
        }
        let context = &neighbourhoods.context;
        let frame = Cuboid::around(context.dim(), context.points().iter());
        let columns = pairs.columns_by_slot.as_deref();
        let grid = pairs.binning.grid();
        let quick =
            QuickCount::new(&neighbourhoods.neighbours, columns, &frame, grid, &context.job)?;
        Ok(Self { pairs, quick })
    }

    pub fn count(&self, part: Part) -> Result<PairCounts> {
        let pairs = self.pairs;
        let neighbourhoods = &pairs.neighbourhoods;
        let is_halved = part.is_symmetric() && pairs.is_symmetric();
        let width = self.quick.as_ref().map_or(pairs.layout.bins, QuickCount::width);
        let row_len = pairs.scope.columns.count() * width;
        let len = pairs.scope.rows.count() * row_len;
        let job = neighbourhoods.context.job;
        let counts = job.whole_sum(neighbourhoods.centre_count(), len, |indices, counts| {
            let mut search = match pairs.columns_by_slot {
                Some(_) => neighbourhoods.search_with_slots(),
                None => neighbourhoods.search(),
            };
            let mut bins = Vec::new();
            for centre in neighbourhoods.centres(indices) {
                let first_bin = if part == Part::BorderLoss { pairs.usable(centre.id) } else { 0 };
                if first_bin < pairs.layout.bins {
                    let row = &mut counts[pairs.row(&centre) * row_len..][..row_len];
                    let counted = Counted { later_only: is_halved, first_bin };
                    self.add(&centre, counted, &mut search, &mut bins, row)?;
                }
            }
            Ok(())
        })?;
        Ok(PairCounts { part, is_halved, width, counts })
    }

    #[inline]
    fn add(
        &self,
        centre: &Centre,
        Counted { later_only, first_bin }: Counted,
        search: &mut NeighbourSearch,
        bins: &mut Vec<u32>,
        row: &mut [u64],
    ) -> Result<()> {
        if let Some(quick) = &self.quick {
            return quick.add(centre, later_only, first_bin, search, bins, row);
        }
        let grid = self.pairs.binning.grid();
        let isa = search.isa();
        search.visit(
            centre,
            SquaredRange::up_to(grid.last_limit()).later_only(later_only),
            |batch| {
                grid.bins(isa, batch.squared(), bins);
                if first_bin > 0 {
                    for bin in bins.iter_mut() {
                        *bin = (*bin).max(first_bin as u32);
                    }
                }
                if let Some(columns) = &self.pairs.columns_by_slot {
                    for (bin, &slot) in bins.iter_mut().zip(batch.slots()) {
                        *bin += columns[slot as usize] * grid.len() as u32;
                    }
                }
                count_bins(bins, row);
            },
        )
    }
}
