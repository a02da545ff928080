//! Sums over pairs of the products of their numeric marks, for many labellings at once.
//!
//! A pair's bin and edge weight are worked out once, and then serve every *lane* of marks. The terms
//! are added in one fixed order, so a lane's sums do not depend on the others or on the threads.

use super::{PairStream, Pairs, Part};
use crate::base::Result;
use crate::base::fixed_point::UNITS_IN_ONE;
use crate::base::simd::{in_blocks, in_blocks_mut};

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
    let len = pairs.layout.cells() * LANES;
    let sums = job.sum(neighbourhoods.centre_count(), len, |indices, sums: &mut [f64]| {
        let sums = in_blocks_mut::<LANES, _>(sums).0;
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
                                add_products(sums, amount as f64, own, others[slot as usize]);
                            }
                        },
                    );
                })?;
            }
        }
        Ok(())
    })?;
    let by_cell = in_blocks::<LANES, _>(&sums).0;
    Ok((0..LANES).map(|lane| by_cell.iter().map(|sums| sums[lane]).collect()).collect())
}

#[inline(always)]
fn add_products<const LANES: usize>(
    sums: &mut [f64; LANES],
    weight: f64,
    own: [f64; LANES],
    other: [f64; LANES],
) {
    for lane in 0..LANES {
        sums[lane] += weight * own[lane] * other[lane];
    }
}
