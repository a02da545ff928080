//! The numbers of pairs by type, type and distance.

use super::Pairs;
use crate::base::{Result, count_bins};
use crate::geometry::Cuboid;
use crate::search::{Centre, NeighbourSearch, QuickCount, SquaredRange};

/// A block of `width` counters for each row and column. Its first ones are the bins'.
pub(super) struct PairCounts {
    pub width: usize,
    pub counts: Vec<u64>,
}

impl PairCounts {
    /// If the pairs are symmetric, each is counted in only one of its orders.
    pub fn new(pairs: &Pairs) -> Result<Self> {
        let neighbourhoods = &pairs.neighbourhoods;
        let later_only = pairs.is_symmetric();
        let quick = quick_count(pairs)?;
        let width = quick.as_ref().map_or(pairs.layout.bins, QuickCount::width);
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
                let row = &mut counts[pairs.row(&centre) * row_len..][..row_len];
                match &quick {
                    Some(quick) => quick.add(&centre, later_only, &mut search, &mut bins, row)?,
                    None => count_plainly(pairs, &centre, &mut search, &mut bins, row)?,
                }
            }
            Ok(())
        })?;
        Ok(Self { width, counts })
    }
}

fn quick_count<'a>(pairs: &'a Pairs) -> Result<Option<QuickCount<'a>>> {
    let neighbourhoods = &pairs.neighbourhoods;
    if neighbourhoods.period.is_some() {
        return Ok(None);
    }
    let context = &neighbourhoods.context;
    let frame = Cuboid::around(context.dim(), context.points().iter());
    let columns = pairs.columns_by_slot.as_deref();
    QuickCount::new(&neighbourhoods.neighbours, columns, &frame, pairs.binning.grid(), &context.job)
}

fn count_plainly(
    pairs: &Pairs,
    centre: &Centre,
    search: &mut NeighbourSearch,
    bins: &mut Vec<u32>,
    row: &mut [u64],
) -> Result<()> {
    let grid = pairs.binning.grid();
    let isa = search.isa();
    let range = SquaredRange::up_to(grid.last_limit()).later_only(pairs.is_symmetric());
    search.visit(centre, range, |batch| {
        grid.bins(isa, batch.squared(), bins);
        if let Some(columns) = &pairs.columns_by_slot {
            for (bin, &slot) in bins.iter_mut().zip(batch.slots()) {
                *bin += columns[slot as usize] * grid.len() as u32;
            }
        }
        count_bins(bins, row);
    })
}
