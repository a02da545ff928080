//! Sums over pairs of the products of their numeric marks, for many labellings at once.
//!
//! A pair's bin and edge weight are worked out once, and then serve every *lane* of marks. The terms
//! are added in one fixed order, so a lane's sums do not depend on the others or on the threads.

use super::{PairStream, Pairs, Part};
use crate::base::fixed_point::UNITS_IN_ONE;
use crate::base::simd::{in_blocks, in_blocks_mut};
use crate::base::{Result, add_to, memory};

/// The bytes in a line of the processor's cache.
const CACHE_LINE: usize = 64;

/// Rows with a number for each lane. The first starts a cache line, so that no vector straddles two.
pub struct LaneRows<const LANES: usize> {
    values: Vec<f64>,
    start: usize,
}

impl<const LANES: usize> LaneRows<LANES> {
    pub fn filled(rows: usize, value: f64) -> Result<Self> {
        let spare = CACHE_LINE / size_of::<f64>();
        let mut values = memory::filled(rows * LANES + spare, value)?;
        let start = values.as_ptr().align_offset(CACHE_LINE).min(spare);
        values.truncate(start + rows * LANES);
        Ok(Self { values, start })
    }

    pub fn rows(&self) -> &[[f64; LANES]] {
        in_blocks(&self.values[self.start..]).0
    }

    pub fn rows_mut(&mut self) -> &mut [[f64; LANES]] {
        in_blocks_mut(&mut self.values[self.start..]).0
    }
}

/// For each lane, the cells of a [`super::Layout`]. The `pairs` are those of all points, under one
/// correction. The marks of the `centres` and of the `neighbours` are by slot. Without their own,
/// the neighbours have the centres'.
pub fn marked_sums<const LANES: usize>(
    pairs: &Pairs,
    centres: &[[f64; LANES]],
    neighbours: Option<&[[f64; LANES]]>,
) -> Result<Vec<Vec<f64>>> {
    let neighbourhoods = &pairs.neighbourhoods;
    let job = neighbourhoods.context.job;
    let parts = Part::shared_by(&pairs.corrections);
    let others = neighbours.unwrap_or(centres);
    let sum_chunk = |indices: std::ops::Range<usize>| {
        let mut chunk = LaneRows::<LANES>::filled(pairs.layout.cells(), 0.0)?;
        let sums = chunk.rows_mut();
        for part in parts.chunks(1) {
            let is_halved = neighbours.is_none() && pairs.is_halved(part[0]);
            let unit = if is_halved { 2.0 } else { 1.0 } / UNITS_IN_ONE as f64;
            let mut stream = PairStream::with_slots(pairs, part);
            for centre in neighbourhoods.centres(indices.clone()) {
                let slot = centre.slot.expect("every point is a neighbour");
                let own = centres[slot].map(|mark| unit * mark);
                stream.visit(&centre, is_halved, |terms| {
                    let sums = &mut sums[terms.start..];
                    let rows = terms.slots.iter().zip(terms.cells).zip(terms.amounts);
                    job.isa.run(
                        #[inline(always)]
                        || {
                            for ((&slot, &cell), &amount) in rows {
                                let sums = &mut sums[cell as usize];
                                add_products(sums, amount as f64, own, &others[slot as usize]);
                            }
                        },
                    );
                })?;
            }
        }
        Ok(chunk)
    };
    let mut by_cell = memory::filled(pairs.layout.cells(), [0.0; LANES])?;
    job.fold(neighbourhoods.centre_count(), sum_chunk, |chunk| {
        add_to(by_cell.as_flattened_mut(), chunk.rows().as_flattened());
    })?;
    Ok((0..LANES).map(|lane| by_cell.iter().map(|sums| sums[lane]).collect()).collect())
}

#[inline(always)]
fn add_products<const LANES: usize>(
    sums: &mut [f64; LANES],
    weight: f64,
    own: [f64; LANES],
    other: &[f64; LANES],
) {
    *sums = std::array::from_fn(|lane| sums[lane] + weight * own[lane] * other[lane]);
}
