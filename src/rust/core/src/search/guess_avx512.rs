//! `guess` with AVX-512, which can leave out the candidates that are no neighbours.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::guess::{Blocks, MARGIN, Rule, note_doubtful_lanes};
use crate::base::simd::{Isa, LANES, Level};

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
    assert_eq!(isa.level(), Level::Avx512);
    // SAFETY: an `Isa` has its level only if the processor has those instructions.
    unsafe { avx512(rule, blocks, cells, unsure) }
}

#[target_feature(enable = "avx512f,avx512vl,avx512dq,popcnt")]
fn avx512<const DIM: usize>(
    rule: Rule,
    blocks: &Blocks<DIM>,
    cells: &mut [u32],
    unsure: &mut Vec<usize>,
) -> usize {
    let count = blocks.column_starts.len();
    let cells = &mut cells[..count * LANES];
    let axes: [_; DIM] = std::array::from_fn(|axis| &blocks.axes[axis][..count]);
    let squared_reach = _mm512_set1_ps((rule.reach + 2.0 * MARGIN as f32).powi(2));
    let step_bits = _mm512_set1_epi32(rule.step_bits as i32);
    let mut len = 0;
    for (block, column_starts) in blocks.column_starts.iter().enumerate() {
        let mut squared = _mm512_setzero_ps();
        for (axis, centre) in axes.iter().zip(rule.centre) {
            let gap = _mm512_sub_ps(floats(&axis[block]), _mm512_set1_ps(centre));
            squared = _mm512_fmadd_ps(gap, gap, squared);
        }
        let near = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(squared, squared_reach);
        let ticks = _mm512_cvtps_epi32(_mm512_sqrt_ps(squared));
        let shifted = _mm512_add_epi32(ticks, _mm512_set1_epi32(rule.shift));
        let bins = _mm512_max_epi32(_mm512_srav_epi32(shifted, step_bits), _mm512_setzero_si512());
        let guesses = _mm512_add_epi32(bins, integers(column_starts));
        let doubts =
            _mm512_mask_testn_epi32_mask(near, shifted, _mm512_set1_epi32(rule.sure_bits()));
        let mut kept = near;
        if doubts != 0 {
            note_doubtful_lanes(block * LANES, doubts, unsure);
            kept &= !doubts;
        }
        let packed = _mm512_mask_compress_epi32(guesses, kept, guesses);
        // SAFETY: `cells` has room for all blocks, and at most those before this one were kept.
        unsafe { _mm512_storeu_si512(cells.as_mut_ptr().add(len).cast(), packed) };
        len += kept.count_ones() as usize;
    }
    len
}

#[inline]
#[target_feature(enable = "avx512f")]
fn floats(block: &[f32; LANES]) -> __m512 {
    // SAFETY: a block is one whole vector.
    unsafe { _mm512_loadu_ps(block.as_ptr()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn integers(block: &[u32; LANES]) -> __m512i {
    // SAFETY: a block is one whole vector.
    unsafe { _mm512_loadu_si512(block.as_ptr().cast()) }
}
