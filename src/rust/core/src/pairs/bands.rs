//! Kernel sums over pair distances, exact and without storing the pairs.
//!
//! The ends of all the kernels' supports cut the distances into bins. Within a bin every kernel is
//! one polynomial, so a few moments per bin give every sum.

use std::ops::Range;

use crate::base::simd::{Isa, min};
use crate::base::{Grid, Job, Result};

/// The bands |d - r| < half-width around the distances r.
pub struct Bands<'a> {
    r: &'a [f64],
    pub half_width: f64,
    /// The bins that the bands' ends make.
    pub grid: Grid,
    /// The bins of each band.
    spans: Vec<Range<usize>>,
}

impl<'a> Bands<'a> {
    /// `half_width` must be positive.
    pub fn new(r: &'a [f64], half_width: f64) -> Self {
        // A band holds the distances above its floor, if it has one, and up to its top. Both are
        // found from the comparison that defines the band, so ties fall as that has them.
        let mut floors = Vec::with_capacity(r.len());
        let mut tops = Vec::with_capacity(r.len());
        for &r in r {
            floors.push(
                (r >= half_width).then(|| last_where(r - half_width, r, |d| r - d >= half_width)),
            );
            tops.push(last_where(r + half_width, r + half_width, |d| d - r < half_width));
        }
        let grid = Grid::joining(&floors.iter().flatten().copied().collect::<Vec<_>>(), &tops);
        let mut spans = Vec::with_capacity(r.len());
        for (floor, top) in floors.into_iter().zip(tops) {
            let first = floor.map_or(0, |floor| grid.bin(floor) + 1);
            spans.push(first..grid.bin(top) + 1);
        }
        Self { r, half_width, grid, spans }
    }

    /// Each band's total, from the totals per bin.
    pub fn box_sums(&self, totals: &[f64], job: &Job) -> Result<Vec<f64>> {
        job.map(self.r.len(), |k| totals[self.spans[k].clone()].iter().sum())
    }

    /// How far each distance falls short of its bin's end, in widths of a band. Moments are taken of
    /// this, which keeps them from cancelling. It is at most 1, since a wider bin is in no band.
    pub fn shortfalls(&self, isa: Isa, bins: &[u32], squared: &[f64], shortfalls: &mut Vec<f64>) {
        // The square roots vectorise and the look-ups do not, so each has its own loop.
        shortfalls.clear();
        shortfalls.extend(bins.iter().map(|&bin| self.grid.r()[bin as usize]));
        let per_width = 0.5 / self.half_width;
        isa.run(
            #[inline(always)]
            || {
                for (end, squared) in shortfalls.iter_mut().zip(squared) {
                    *end = min((*end - squared.sqrt()) * per_width, 1.0);
                }
            },
        );
    }

    /// The weighted sum at each r of the Epanechnikov kernel, 3 (1 - z^2) / (4 h) with
    /// z = (d - r) / h. The `moments` are each bin's weighted sums of the shortfall's powers 0, 1
    /// and 2.
    pub fn epanechnikov_sums(&self, moments: [&[f64]; 3], job: &Job) -> Result<Vec<f64>> {
        let h = self.half_width;
        let [totals, firsts, seconds] = moments;
        job.map(self.r.len(), |k| {
            let mut sum = 0.0;
            for bin in self.spans[k].clone() {
                // z is its value at the bin's end, less twice the shortfall.
                let end = (self.grid.r()[bin] - self.r[k]) * (1.0 / h);
                sum += (1.0 - end * end) * totals[bin] + 4.0 * (end * firsts[bin] - seconds[bin]);
            }
            0.75 * sum.max(0.0) / h
        })
    }
}

/// The largest non-negative double for which `holds` is true, given that it differs from `guess`
/// only by the rounding of numbers the size of `scale`.
fn last_where(guess: f64, scale: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let slack = 4.0 * f64::EPSILON * scale;
    // Non-negative doubles are in the order of their bits.
    let mut low = (guess - slack).max(0.0).to_bits();
    let mut high = (guess + slack).to_bits();
    while high - low > 1 {
        let middle = low.midpoint(high);
        if holds(f64::from_bits(middle)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    f64::from_bits(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_equal_direct_ones_even_at_the_ends_of_bands() {
        let r: Vec<f64> = (0..40).map(|k| 0.1 * f64::from(k)).collect();
        let distances: Vec<f64> = (0..80).map(|k| f64::from(k) / 20.0).collect();
        for h in [0.1, 0.25, 0.3, 9.0] {
            let (bands, job) = (Bands::new(&r, h), Job::unwatched());
            let mut moments = [0; 3].map(|_| vec![0.0; bands.grid.len()]);
            for &d in distances.iter().filter(|&&d| d <= bands.grid.reach()) {
                let bin = bands.grid.bin(d);
                let mut shortfalls = Vec::new();
                bands.shortfalls(job.isa, &[bin as u32], &[d * d], &mut shortfalls);
                for (power, sums) in (0..).zip(&mut moments) {
                    sums[bin] += shortfalls[0].powi(power);
                }
            }
            let counts = bands.box_sums(&moments[0], &job).unwrap();
            let smooth = bands.epanechnikov_sums(moments.each_ref().map(|m| &m[..]), &job).unwrap();
            for (k, r) in r.iter().enumerate() {
                let near = distances.iter().filter(|&d| (d - r).abs() < h);
                assert_eq!(counts[k], near.clone().count() as f64);
                let plain: f64 = near.map(|d| 0.75 / h * (1.0 - ((d - r) / h).powi(2))).sum();
                assert!((smooth[k] - plain).abs() < 1e-11);
            }
        }
    }
}
