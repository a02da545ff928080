//! `guess` with AVX2, which leaves out the candidates that are no neighbours by a table of
//! permutations.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::guess::{Blocks, MARGIN, Rule, note_doubtful_lanes};
use crate::base::simd::{Isa, LANES, Level};

/// The floats in a vector.
const WIDTH: usize = 8;

/// Writes the cells of the sure neighbours end to end, tells how many they are, and lists the places
/// of the unsure ones.
#[inline(always)]
pub(super) fn guess_packed<const DIM: usize>(
    isa: Isa,
    rule: Rule,
    blocks: &Blocks<DIM>,
    cells: &mut [u32],
    unsure: &mut Vec<usize>,
) -> usize {
    assert_eq!(isa.level(), Level::Avx2);
    // SAFETY: an `Isa` has its level only if the processor has those instructions.
    unsafe { avx2(rule, blocks, cells, unsure) }
}

/// For each choice of lanes, their numbers packed to the front.
static PACKINGS: [[u8; WIDTH]; 1 << WIDTH] = {
    let mut packings = [[0; WIDTH]; 1 << WIDTH];
    let mut choice: usize = 0;
    while choice < packings.len() {
        let mut left = choice;
        let mut place = 0;
        while left != 0 {
            packings[choice][place] = left.trailing_zeros() as u8;
            left &= left - 1;
            place += 1;
        }
        choice += 1;
    }
    packings
};

/// # Safety
/// The processor must have AVX2.
#[target_feature(enable = "avx2,popcnt")]
unsafe fn avx2<const DIM: usize>(
    rule: Rule,
    blocks: &Blocks<DIM>,
    cells: &mut [u32],
    unsure: &mut Vec<usize>,
) -> usize {
    let count = blocks.column_starts.len() * LANES;
    let cells = &mut cells[..count];
    let axes: [_; DIM] = std::array::from_fn(|axis| &blocks.axes[axis].as_flattened()[..count]);
    let column_starts = blocks.column_starts.as_flattened();
    let mut len = 0;
    // SAFETY: every slice has `count` values, which are whole vectors. At most those before `first`
    // were kept, so `cells` has room for one more vector.
    unsafe {
        let squared_reach = _mm256_set1_ps((rule.reach + 2.0 * MARGIN as f32).powi(2));
        let step_bits = _mm256_set1_epi32(rule.step_bits as i32);
        let zero = _mm256_setzero_si256();
        for first in (0..count).step_by(WIDTH) {
            let mut squared = _mm256_set1_ps(-0.0);
            for (axis, centre) in axes.iter().zip(rule.centre) {
                let coordinates = _mm256_loadu_ps(axis.as_ptr().add(first));
                let gap = _mm256_sub_ps(coordinates, _mm256_set1_ps(centre));
                squared = _mm256_add_ps(squared, _mm256_mul_ps(gap, gap));
            }
            let near = _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LE_OQ>(squared, squared_reach));
            let ticks = _mm256_cvtps_epi32(_mm256_sqrt_ps(squared));
            let shifted = _mm256_add_epi32(ticks, _mm256_set1_epi32(rule.shift));
            let bins = _mm256_max_epi32(_mm256_srav_epi32(shifted, step_bits), zero);
            let starts = _mm256_loadu_si256(column_starts.as_ptr().add(first).cast());
            let sure_bits = _mm256_and_si256(shifted, _mm256_set1_epi32(rule.sure_bits()));
            let is_doubtful = _mm256_castsi256_ps(_mm256_cmpeq_epi32(sure_bits, zero));
            let doubts = near & _mm256_movemask_ps(is_doubtful);
            let mut kept = near;
            if doubts != 0 {
                note_doubtful_lanes(first, doubts as u16, unsure);
                kept &= !doubts;
            }
            let packing = PACKINGS[usize::from(kept as u8)].as_ptr();
            let order = _mm256_cvtepu8_epi32(_mm_loadl_epi64(packing.cast()));
            let packed = _mm256_permutevar8x32_epi32(_mm256_add_epi32(bins, starts), order);
            _mm256_storeu_si256(cells.as_mut_ptr().add(len).cast(), packed);
            len += kept.count_ones() as usize;
        }
    }
    len
}
