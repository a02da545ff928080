//! The distances r at which a summary is wanted, and exact binning of pair distances among them.
//!
//! A distance d falls in bin k when r[k] is the first value with d <= r[k]; bin `len()` is for
//! distances past the last. All comparisons are made on squares, against limits chosen so that
//! they agree with `sqrt(dx^2 + dy^2) <= r` in double precision.

use super::simd::{self, Isa, LANES};

/// The largest double whose square root is at most `r`.
pub fn squared_limit(r: f64) -> f64 {
    let mut limit = (r * r).min(f64::MAX);
    while limit.sqrt() > r {
        limit = limit.next_down();
    }
    while limit < f64::MAX && limit.next_up().sqrt() <= r {
        limit = limit.next_up();
    }
    limit
}

#[derive(Clone)]
pub struct Grid {
    r: Vec<f64>,
    /// The squared limit of each r, then infinity twice.
    limits: Vec<f64>,
    /// For equal cells of distance: a bin at or before that of every distance in the cell.
    guide: Vec<u32>,
    cells_per_unit: f64,
    even: Option<EvenSteps>,
}

impl Grid {
    /// `r` must be finite, non-negative, increasing and not empty.
    pub fn new(r: Vec<f64>) -> Self {
        let reach = r[r.len() - 1];
        let limits = r.iter().map(|&r| squared_limit(r)).chain([f64::INFINITY; 2]).collect();
        let cells = (4 * r.len()).max(1024);
        let cells_per_unit = (cells as f64 / reach).min(f64::MAX);
        let mut bin = 0;
        let first_bin = |cell: usize| {
            // Cells are found by rounding, so one starts half a unit early; the rest is slack.
            let start = (cell as f64 - 0.501) / cells_per_unit;
            bin += r[bin..].iter().take_while(|&&r| r < start).count();
            bin as u32
        };
        let guide = (0..=cells).map(first_bin).collect();
        Self { even: EvenSteps::of(&r), r, limits, guide, cells_per_unit }
    }

    /// `len` even distances from 0 to `reach`.
    pub fn even(reach: f64, len: usize) -> Self {
        Self::new((0..len).map(|k| reach * (k as f64 / (len - 1) as f64)).collect())
    }

    /// The grid of the distinct values among `distances`.
    pub fn covering(distances: impl Iterator<Item = f64>) -> Self {
        let mut r: Vec<f64> = distances.collect();
        r.sort_by(f64::total_cmp);
        r.dedup();
        Self::new(r)
    }

    pub fn r(&self) -> &[f64] {
        &self.r
    }

    #[expect(clippy::len_without_is_empty, reason = "a grid is never empty")]
    pub fn len(&self) -> usize {
        self.r.len()
    }

    /// The largest distance.
    pub fn reach(&self) -> f64 {
        self.r[self.r.len() - 1]
    }

    /// The step between the distances, if they are evenly spaced.
    pub fn step(&self) -> Option<f64> {
        self.even.map(|_| (self.reach() - self.r[0]) / (self.len() - 1) as f64)
    }

    /// The largest squared distance in bin `bin`.
    pub fn limit(&self, bin: usize) -> f64 {
        self.limits[bin]
    }

    /// How many of the distances are at most `distance`.
    pub fn count_up_to(&self, distance: f64) -> usize {
        if distance >= self.reach() {
            self.len()
        } else {
            self.r.partition_point(|&r| r <= distance)
        }
    }

    /// The bin of a distance.
    #[inline]
    pub fn bin(&self, distance: f64) -> usize {
        // The square root of a double's square is that double again.
        self.bin_from(self.cell(distance), distance * distance)
    }

    /// The bins of squared distances.
    pub fn bins(&self, isa: Isa, squared: &[f64], bins: &mut Vec<u32>) {
        bins.resize(squared.len(), 0);
        let Some(even) = self.even else {
            isa.run(
                #[inline(always)]
                || bins.iter_mut().zip(squared).for_each(|(cell, s)| *cell = self.cell(s.sqrt())),
            );
            let cells = bins.iter_mut().zip(squared);
            return cells.for_each(|(bin, &squared)| *bin = self.bin_from(*bin, squared) as u32);
        };
        // One doubtful value costs a second look at its whole block.
        const BLOCK: usize = 256;
        for (bins, squared) in bins.chunks_mut(BLOCK).zip(squared.chunks(BLOCK)) {
            if isa.run(
                #[inline(always)]
                || even.guess(squared, bins),
            ) {
                let doubtful = bins.iter_mut().zip(squared).filter(|(bin, _)| **bin >= DOUBT);
                doubtful.for_each(|(bin, squared)| *bin = self.settle(*bin - DOUBT, *squared));
            }
        }
    }

    #[inline(always)]
    fn cell(&self, distance: f64) -> u32 {
        let last = (self.guide.len() - 1) as f64;
        simd::nearest_integer(simd::min(distance * self.cells_per_unit, last))
    }

    #[inline]
    fn bin_from(&self, cell: u32, squared: f64) -> usize {
        let mut bin = self.guide[cell as usize] as usize;
        bin += usize::from(self.limits[bin] < squared);
        if self.limits[bin] < squared {
            bin += self.limits[bin..].partition_point(|&limit| limit < squared);
        }
        bin
    }

    /// The true bin, given a guess that is at most one off.
    fn settle(&self, guess: u32, squared: f64) -> u32 {
        let bin = guess.saturating_sub(1) as usize;
        let passed = |bin: usize| u32::from(self.limits[bin] < squared);
        bin as u32 + passed(bin) + passed(bin + 1)
    }
}

/// Adds 1 to the count of each bin.
#[inline]
pub fn count_bins(bins: &[u32], counts: &mut [u64]) {
    let (groups, rest) = bins.as_chunks::<8>();
    for group in groups {
        group.iter().for_each(|&bin| counts[bin as usize] += 1);
    }
    rest.iter().for_each(|&bin| counts[bin as usize] += 1);
}

/// Adds each weight to the sum of its bin.
#[inline]
pub fn tally(bins: &[u32], weights: &[f64], sums: &mut [f64]) {
    let ((groups, rest), (grouped, left)) = (bins.as_chunks::<4>(), weights.as_chunks::<4>());
    for (bins, weights) in groups.iter().zip(grouped) {
        (0..4).for_each(|k| sums[bins[k] as usize] += weights[k]);
    }
    rest.iter().zip(left).for_each(|(&bin, weight)| sums[bin as usize] += weight);
}

/// Added to a guessed bin that rounding may have got wrong.
const DOUBT: u32 = 1 << 31;

/// Binning by arithmetic, in single precision, for evenly spaced distances.
#[derive(Clone, Copy)]
struct EvenSteps {
    squared_scale: f64,
    /// Distance in steps plus this has its bin as the nearest integer.
    shift: f32,
    last_bin: f32,
    /// A guess is sure when it lies this close to that integer.
    sure_within: f32,
}

impl EvenSteps {
    fn of(r: &[f64]) -> Option<Self> {
        let (first, reach) = (r[0], r[r.len() - 1]);
        let step = (reach - first) / (r.len() - 1) as f64;
        let (steps, squared_scale) = (reach / step + 1.0, step.powi(-2));
        let on_step = |(k, &r): (usize, &f64)| ((r - first) / step - k as f64).abs() < 1e-8;
        let even = squared_scale.is_normal() && steps < 1e5 && r.iter().enumerate().all(on_step);
        // Four roundings, each of at most 2^-24 of the number of steps.
        let error = 2.5 * f64::from(f32::EPSILON) * steps;
        even.then(|| Self {
            squared_scale,
            shift: (0.5 - first / step) as f32,
            last_bin: r.len() as f32,
            sure_within: (0.5 - error) as f32,
        })
    }

    /// Fills `bins`, and tells whether any of them carries [`DOUBT`].
    #[inline(always)]
    fn guess(self, squared: &[f64], bins: &mut [u32]) -> bool {
        let ((blocks, rest), (bin_blocks, last_bins)) = (squared.as_chunks(), bins.as_chunks_mut());
        let mut flags = [0; LANES];
        for (bins, squared) in bin_blocks.iter_mut().zip(blocks) {
            *bins = self.guess_block(squared, &mut flags);
        }
        // A padded last block is much faster than a scalar tail.
        let padded = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f64::INFINITY));
        let last = self.guess_block(&padded, &mut flags);
        last_bins.iter_mut().zip(last).for_each(|(bin, guess)| *bin = guess);
        flags.iter().fold(0, |any, flag| any | flag) != 0
    }

    #[inline(always)]
    fn guess_block(self, squared: &[f64; LANES], flags: &mut [u32; LANES]) -> [u32; LANES] {
        let mut bins = [0; LANES];
        for lane in 0..LANES {
            let steps = ((squared[lane] * self.squared_scale) as f32).sqrt() + self.shift;
            let (bin, off) = simd::split_nearest(simd::min(simd::max(steps, 0.0), self.last_bin));
            let doubt = if off < self.sure_within { 0 } else { DOUBT };
            (bins[lane], flags[lane]) = (bin | doubt, flags[lane] | doubt);
        }
        bins
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rng, uniform};

    #[test]
    fn bins_follow_the_definition_at_and_beside_every_tie() {
        let mut rng = rng(1);
        for case in 0..60 {
            let scale = 10f64.powf(uniform(&mut rng, -9.0, 9.0));
            let len = [1, 2, 7, 513, 20_000][case % 5];
            let r: Vec<f64> = match case % 4 {
                0 => (0..len).map(|k| k as f64 * scale).collect(),
                1 => (0..len).map(|k| (k as f64 + 37.3) * scale).collect(),
                2 => (0..len).map(|k| 1.001f64.powi(k) * scale).collect(),
                _ => (0..len).map(|k| (k as f64).sqrt()).collect(),
            };
            let grid = Grid::new(r.clone());
            let mut squared = vec![0.0, 1e300];
            for &r in &r {
                let limit = squared_limit(r);
                squared.extend([r * r, limit, limit.next_up(), limit * (1.0 - 1e-7)]);
                squared.push((uniform(&mut rng, 0.0, 1.1) * grid.reach()).powi(2));
            }
            let plain = |s: &f64| r.partition_point(|&r| r < s.sqrt()) as u32;
            let expected: Vec<u32> = squared.iter().map(plain).collect();
            for isa in Isa::available() {
                let mut bins = Vec::new();
                grid.bins(isa, &squared, &mut bins);
                assert_eq!(bins, expected, "case {case} on {}", isa.name());
            }
            assert!(r.iter().enumerate().all(|(k, &r)| grid.bin(r) == k));
        }
    }
}
