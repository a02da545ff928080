//! Counts pairs on an even grid, sixteen at a time in single precision, and still exactly.
//!
//! Coordinates are held as 30-bit integers, so their differences lose nothing more. A distance that
//! comes out too near the end of a bin for its rounding error is marked, and binned again from the
//! original coordinates. [`NeighbourSearch::visit`] with [`Grid::bins`] is the plain version.

use std::ops::Range;

use super::{Centre, NeighbourSearch, SquaredRange, StripIndex};
use crate::base::simd::{LANES, max, min, nearest_integer, split_nearest};
use crate::base::{Grid, Job, Result, count_bins, memory};
use crate::geometry::{Cuboid, distance};

/// With a larger error, in steps, so many guesses are unsure that the plain version is as fast.
const LARGEST_ERROR: f64 = 2e-3;

pub struct QuickCount<'a> {
    strips: &'a StripIndex,
    grid: &'a Grid,
    /// The integer coordinates. They are padded, so that a run can be read in whole blocks.
    axes: Vec<Vec<i32>>,
    rule: Rule,
}

/// How a difference of integer coordinates becomes a bin.
#[derive(Clone, Copy)]
struct Rule {
    steps_per_digit: f32,
    /// Distance in steps plus this has its bin as the nearest integer.
    shift: f32,
    /// A guess is sure when it lies this close to that integer.
    sure_within: f32,
    /// Where each lane counts distances beyond the grid. One shared bin would be a bottleneck.
    beyond: [f32; LANES],
    /// The bin of unsure guesses.
    doubt: u32,
}

impl<'a> QuickCount<'a> {
    /// `None` if the grid is uneven, or so fine that many guesses would be unsure.
    pub fn new(strips: &'a StripIndex, grid: &'a Grid, job: &Job) -> Result<Option<Self>> {
        let Some(step) = grid.step() else { return Ok(None) };
        let points = strips.points();
        let frame = Cuboid::around(points.dim(), points.iter());
        let digit = frame.sides().into_iter().fold(step, f64::max) / f64::from(1 << 30);
        // Half a digit on each coordinate, and eight roundings of at most 2^-24 of the distance.
        let error =
            2.0 * digit / step + 4.0 * f64::from(f32::EPSILON) * (grid.reach() / step + 1.0);
        if error > LARGEST_ERROR {
            return Ok(None);
        }
        let mut axes = Vec::new();
        for axis in 0..points.dim() {
            job.check()?;
            let digits = points
                .axis(axis)
                .iter()
                .map(|x| nearest_integer((x - frame.low[axis]) / digit) as i32);
            axes.push(memory::collect(digits.chain([0; LANES]))?);
        }
        let rule = Rule {
            steps_per_digit: (digit / step) as f32,
            shift: (0.5 - grid.r()[0] / step) as f32,
            sure_within: (0.5 - error) as f32,
            beyond: std::array::from_fn(|lane| (grid.len() + 1 + lane) as f32),
            doubt: (grid.len() + 1 + LANES) as u32,
        };
        Ok(Some(Self { strips, grid, axes, rule }))
    }

    /// The number of counters needed. Those past the grid's are working space.
    pub fn width(&self) -> usize {
        self.rule.doubt as usize + 1
    }

    /// Counts the pairs of the point in `slot` with those in later slots.
    #[inline]
    pub fn add(
        &self,
        slot: usize,
        search: &mut NeighbourSearch,
        bins: &mut Vec<u32>,
        counts: &mut [u64],
    ) -> Result<()> {
        let centre = Centre::member(self.strips, slot);
        let isa = search.isa();
        let range = SquaredRange::up_to(self.grid.last_limit()).later_only(true);
        search.visit_candidates(&centre, range, |runs, len| {
            bins.resize(bins.len().max(len + LANES), 0);
            isa.run(
                #[inline(always)]
                || match &self.axes[..] {
                    [x, y] => self.rule.guess([x, y], slot, runs, bins),
                    axes => self.rule.guess([&axes[0], &axes[1], &axes[2]], slot, runs, bins),
                },
            );
            count_bins(&bins[..len], counts);
            let unsure = std::mem::take(&mut counts[self.rule.doubt as usize]);
            if unsure > 0 {
                isa.run(
                    #[inline(always)]
                    || self.settle(&centre, runs, bins, unsure, counts),
                );
            }
        })
    }

    /// Bins the first `unsure` marked candidates exactly.
    #[inline(always)]
    fn settle(
        &self,
        centre: &Centre,
        runs: &[Range<usize>],
        bins: &[u32],
        mut unsure: u64,
        counts: &mut [u64],
    ) {
        for (number, block) in bins.as_chunks::<LANES>().0.iter().enumerate() {
            // Unlike `any`, this has no early exit, and becomes one comparison of vectors.
            let has_doubt = block.iter().fold(false, |any, &bin| any | (bin == self.rule.doubt));
            if !has_doubt {
                continue;
            }
            for lane in (0..LANES).filter(|&lane| block[lane] == self.rule.doubt) {
                let candidate = number * LANES + lane;
                let Some(slot) = runs.iter().cloned().flatten().nth(candidate) else { return };
                let neighbour = self.strips.points().get(slot);
                counts[self.grid.bin(distance(neighbour, centre.point))] += 1;
                unsure -= 1;
            }
            if unsure == 0 {
                return;
            }
        }
    }
}

impl Rule {
    /// Writes the runs' bins end to end. Each run overwrites what the last block of the one before
    /// wrote too many.
    #[inline(always)]
    fn guess<const DIM: usize>(
        self,
        axes: [&Vec<i32>; DIM],
        slot: usize,
        runs: &[Range<usize>],
        bins: &mut [u32],
    ) {
        let centre = axes.map(|axis| axis[slot]);
        let mut written = 0;
        for run in runs {
            let padded = run.len().next_multiple_of(LANES);
            let blocks = axes.map(|axis| axis[run.start..][..padded].as_chunks::<LANES>().0);
            let bin_blocks = bins[written..][..padded].as_chunks_mut().0;
            for (block, bins) in bin_blocks.iter_mut().enumerate() {
                *bins = self.guess_block(blocks.map(|blocks| &blocks[block]), centre);
            }
            written += run.len();
        }
    }

    #[inline(always)]
    fn guess_block<const DIM: usize>(
        &self,
        block: [&[i32; LANES]; DIM],
        centre: [i32; DIM],
    ) -> [u32; LANES] {
        let mut bins = [0; LANES];
        for (lane, bin) in bins.iter_mut().enumerate() {
            // -0 is the one start that the compiler may leave out of the sum.
            let mut squared = -0.0;
            for axis in 0..DIM {
                let gap = (block[axis][lane] - centre[axis]) as f32;
                squared += gap * gap;
            }
            let steps = squared.sqrt() * self.steps_per_digit + self.shift;
            let (guess, offset) = split_nearest(min(max(steps, 0.0), self.beyond[lane]));
            *bin = if offset < self.sure_within { guess } else { self.doubt };
        }
        bins
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simd::Isa;
    use crate::base::{Limits, Signals};
    use crate::geometry::Points;
    use crate::testing::{cuboid, plain_squared, snapped};

    #[test]
    fn counts_equal_the_definition_on_and_beside_ties() {
        let signals = Signals::default();
        for case in 0..24 {
            let near = snapped(
                &cuboid(&[3.0, 2.0, 1.0][..2 + case % 2]),
                900,
                [1e-9, 0.01, 0.125][case % 3],
                case as u64,
            );
            // One far point makes the integer coordinates as coarse as is allowed.
            let far = (case / 6 % 2 == 1).then_some([2500.0, 0.0, 0.0]);
            let points = Points::collect(near.dim(), near.iter().chain(far)).unwrap();
            let grid = Grid::new(
                (0..300).map(|k| f64::from(k + 40 * (case as i32 / 12)) * 0.005).collect(),
            );
            let mut expected = vec![0; grid.len() + 1];
            for (i, j) in (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let distance = plain_squared(points.get(i), points.get(j), None).sqrt();
                expected[grid.r().partition_point(|&r| r < distance)] += 1;
            }
            for isa in Isa::available() {
                let job = Job::new(&signals, Limits::NONE, isa);
                let strips = StripIndex::new(&points, |_| true, grid.reach(), &job).unwrap();
                let quick = QuickCount::new(&strips, &grid, &job).unwrap().unwrap();
                let (mut search, mut bins, mut counts) = (
                    NeighbourSearch::new(&strips, None, false, &job),
                    Vec::new(),
                    vec![0; quick.width()],
                );
                (0..strips.len())
                    .for_each(|slot| quick.add(slot, &mut search, &mut bins, &mut counts).unwrap());
                assert_eq!(counts[..grid.len()], expected[..grid.len()], "case {case}");
            }
        }
    }
}
