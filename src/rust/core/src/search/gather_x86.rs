//! The inner loop with AVX-512 and AVX2, which can pack the chosen lanes of a vector together.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::batch::{Batch, SLACK, ShellQuery};
use crate::base::simd::{Isa, Level};
use crate::geometry::Points;

#[inline(always)]
pub(super) fn gather<const DIM: usize, const WRAP: bool>(
    isa: Isa,
    batch: &mut Batch,
    points: &Points,
    runs: &[Range<usize>],
    query: &ShellQuery,
) -> usize {
    // SAFETY: an `Isa` has its level only if the processor has those instructions.
    unsafe {
        match isa.level() {
            Level::Avx512 => avx512::<DIM, WRAP>(batch, points, runs, query),
            Level::Avx2 => avx2::<DIM, WRAP>(batch, points, runs, query),
            Level::Portable => unreachable!("the portable path has no intrinsics"),
        }
    }
}

#[target_feature(enable = "avx512f,avx512vl,avx512dq,popcnt")]
fn avx512<const DIM: usize, const WRAP: bool>(
    batch: &mut Batch,
    points: &Points,
    runs: &[Range<usize>],
    query: &ShellQuery,
) -> usize {
    let period = query.period.unwrap_or_default();
    let inner = _mm512_set1_pd(query.inner);
    let outer = _mm512_set1_pd(query.outer);
    let mut len = batch.len;
    let mut inside = 0;
    for run in runs {
        let axes: [&[f64]; DIM] = std::array::from_fn(|axis| &points.axis(axis)[run.clone()]);
        let squared_out = batch.squared[..len + run.len() + SLACK].as_mut_ptr();
        let slots_out = batch.slots[..len + run.len() + SLACK].as_mut_ptr();
        let mut slots = _mm256_add_epi32(
            _mm256_set1_epi32(run.start as i32),
            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
        );
        // One vector of points. It is written once for the whole vectors and the partial last one.
        let mut step = |at: usize, live: __mmask8| {
            let mut squared = _mm512_setzero_pd();
            for axis in 0..DIM {
                // SAFETY: only the live lanes are read, and they lie within the run.
                let values = unsafe { _mm512_maskz_loadu_pd(live, axes[axis].as_ptr().add(at)) };
                let mut gap = _mm512_sub_pd(values, _mm512_set1_pd(query.centre[axis]));
                if WRAP {
                    gap = _mm512_abs_pd(gap);
                    gap = _mm512_min_pd(gap, _mm512_sub_pd(_mm512_set1_pd(period[axis]), gap));
                }
                let part = _mm512_mul_pd(gap, gap);
                squared = if axis == 0 { part } else { _mm512_add_pd(squared, part) };
            }
            let near = _mm512_mask_cmp_pd_mask::<_CMP_LE_OQ>(live, squared, inner);
            let keep = _mm512_mask_cmp_pd_mask::<_CMP_LE_OQ>(live, squared, outer) & !near;
            // SAFETY: both buffers were checked to have room for the run and one vector more.
            unsafe {
                _mm512_storeu_pd(
                    squared_out.add(len),
                    _mm512_mask_compress_pd(squared, keep, squared),
                );
                if batch.with_slots {
                    _mm256_storeu_si256(
                        slots_out.add(len).cast(),
                        _mm256_mask_compress_epi32(slots, keep, slots),
                    );
                }
            }
            slots = _mm256_add_epi32(slots, _mm256_set1_epi32(8));
            len += keep.count_ones() as usize;
            inside += near.count_ones() as usize;
        };
        let whole = run.len() / 8;
        for vector in 0..whole {
            step(8 * vector, 0xff);
        }
        step(8 * whole, (1 << (run.len() % 8)) - 1);
    }
    batch.len = len;
    inside
}

/// For each choice of four lanes, their numbers packed to the front: first as pairs of 32-bit
/// halves, then plain.
static PACKINGS: [([i32; 8], [i32; 4]); 16] = {
    let mut packings = [([0; 8], [0; 4]); 16];
    let mut choice: usize = 0;
    while choice < 16 {
        let mut left = choice;
        let mut place = 0;
        while left != 0 {
            let lane = left.trailing_zeros() as i32;
            packings[choice].0[2 * place] = 2 * lane;
            packings[choice].0[2 * place + 1] = 2 * lane + 1;
            packings[choice].1[place] = lane;
            left &= left - 1;
            place += 1;
        }
        choice += 1;
    }
    packings
};

/// A bit for each of the first `lanes` whose value is at most `limit`.
#[inline]
#[target_feature(enable = "avx2")]
fn lanes_within(values: __m256d, limit: __m256d, lanes: usize) -> usize {
    let bits = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(values, limit)) as usize;
    bits & ((1 << lanes) - 1)
}

#[target_feature(enable = "avx2,popcnt")]
fn avx2<const DIM: usize, const WRAP: bool>(
    batch: &mut Batch,
    points: &Points,
    runs: &[Range<usize>],
    query: &ShellQuery,
) -> usize {
    let period = query.period.unwrap_or_default();
    let inner = _mm256_set1_pd(query.inner);
    let outer = _mm256_set1_pd(query.outer);
    let mut len = batch.len;
    let mut inside = 0;
    for run in runs {
        let axes: [&[f64]; DIM] = std::array::from_fn(|axis| &points.axis(axis)[run.clone()]);
        let squared_out = batch.squared[..len + run.len() + SLACK].as_mut_ptr();
        let slots_out = batch.slots[..len + run.len() + SLACK].as_mut_ptr();
        // One vector of points. It is written once for the whole vectors and the partial last one.
        let mut step = |at: usize, lanes: usize| {
            let live = _mm256_cmpgt_epi64(
                _mm256_set1_epi64x(lanes as i64),
                _mm256_setr_epi64x(0, 1, 2, 3),
            );
            let mut squared = _mm256_setzero_pd();
            for axis in 0..DIM {
                // SAFETY: only the live lanes are read, and they lie within the run.
                let values = unsafe { _mm256_maskload_pd(axes[axis].as_ptr().add(at), live) };
                let mut gap = _mm256_sub_pd(values, _mm256_set1_pd(query.centre[axis]));
                if WRAP {
                    gap = _mm256_andnot_pd(_mm256_set1_pd(-0.0), gap);
                    gap = _mm256_min_pd(gap, _mm256_sub_pd(_mm256_set1_pd(period[axis]), gap));
                }
                let part = _mm256_mul_pd(gap, gap);
                squared = if axis == 0 { part } else { _mm256_add_pd(squared, part) };
            }
            let near = lanes_within(squared, inner, lanes);
            let keep = lanes_within(squared, outer, lanes) & !near;
            let (halves, numbers) = &PACKINGS[keep];
            // SAFETY: each load reads one whole array, and both buffers were checked to have room
            // for the run and one vector more.
            unsafe {
                let packed = _mm256_permutevar8x32_ps(
                    _mm256_castpd_ps(squared),
                    _mm256_loadu_si256(halves.as_ptr().cast()),
                );
                _mm256_storeu_pd(squared_out.add(len), _mm256_castps_pd(packed));
                if batch.with_slots {
                    let slots = _mm_add_epi32(
                        _mm_loadu_si128(numbers.as_ptr().cast()),
                        _mm_set1_epi32((run.start + at) as i32),
                    );
                    _mm_storeu_si128(slots_out.add(len).cast(), slots);
                }
            }
            len += keep.count_ones() as usize;
            inside += near.count_ones() as usize;
        };
        let whole = run.len() / 4;
        for vector in 0..whole {
            step(4 * vector, 4);
        }
        step(4 * whole, run.len() % 4);
    }
    batch.len = len;
    inside
}
