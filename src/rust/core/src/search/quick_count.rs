//! Counts pairs on an even grid, sixteen at a time in single precision, and still exactly.
//!
//! Coordinates are held as 30-bit integers, so their differences lose nothing more. A distance that
//! comes out too near the end of a bin for its rounding error is marked, and binned again from the
//! original coordinates. [`NeighbourSearch::visit`] with [`Grid::bins`] is the plain version.

use std::ops::Range;

use super::{Centre, NeighbourSearch, SquaredRange, StripIndex};
use crate::base::simd::{LANES, max, min, nearest_integer, split_nearest};
use crate::base::{Grid, Job, Result, count_bins, memory};
use crate::geometry::{Cuboid, Point, distance};

/// With a larger error, in steps, so many guesses are unsure that the plain version is as fast.
const LARGEST_ERROR: f64 = 2e-3;

pub struct QuickCount<'a> {
    strips: &'a StripIndex,
    grid: &'a Grid,
    /// The integer coordinates. They are padded, so that a run can be read in whole blocks.
    axes: Vec<Vec<i32>>,
    /// The origin of the integer coordinates, and the length of one of their steps.
    origin: Point,
    digit: f64,
    /// Where each slot's counters start, if there are several columns. Padded likewise.
    column_starts: Option<Vec<u32>>,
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
    /// No guess is below this.
    first_bin: f32,
    /// Where each lane counts distances beyond the grid. One shared bin would be a bottleneck.
    beyond: [f32; LANES],
    /// The bin of unsure guesses. All columns use the first one's.
    doubt: u32,
}

impl<'a> QuickCount<'a> {
    /// `None` if the grid is uneven, or so fine that many guesses would be unsure. The `frame` must
    /// hold the points and all centres. Neighbours are counted apart by their `columns`, by slot.
    pub fn new(
        strips: &'a StripIndex,
        columns: Option<&[u32]>,
        frame: &Cuboid,
        grid: &'a Grid,
        job: &Job,
    ) -> Result<Option<Self>> {
        let Some(step) = grid.step() else { return Ok(None) };
        let points = strips.points();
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
            let digits = points.axis(axis).iter().map(|&x| digits(x, frame.low[axis], digit));
            axes.push(memory::collect(digits.chain([0; LANES]))?);
        }
        let rule = Rule {
            steps_per_digit: (digit / step) as f32,
            shift: (0.5 - grid.r()[0] / step) as f32,
            sure_within: (0.5 - error) as f32,
            first_bin: 0.0,
            beyond: std::array::from_fn(|lane| (grid.len() + 1 + lane) as f32),
            doubt: (grid.len() + 1 + LANES) as u32,
        };
        let mut column_starts = None;
        if let Some(columns) = columns {
            let starts = columns.iter().map(|column| column * (rule.doubt + 1));
            column_starts = Some(memory::collect(starts.chain([0; LANES]))?);
        }
        Ok(Some(Self { strips, grid, axes, origin: frame.low, digit, column_starts, rule }))
    }

    /// The number of counters that each column needs. Those past the grid's are working space.
    pub fn width(&self) -> usize {
        self.rule.doubt as usize + 1
    }

    /// Counts the neighbours of `centre`, or only those in later slots. Those that are nearer than
    /// the `first_bin` are counted in it.
    #[inline]
    pub fn add(
        &self,
        centre: &Centre,
        later_only: bool,
        first_bin: usize,
        search: &mut NeighbourSearch,
        bins: &mut Vec<u32>,
        counts: &mut [u64],
    ) -> Result<()> {
        let isa = search.isa();
        let [cx, cy, cz] = match centre.slot {
            Some(slot) => [0, 1, 2].map(|axis| self.axes.get(axis).map_or(0, |axis| axis[slot])),
            None => [0, 1, 2].map(|axis| digits(centre.point[axis], self.origin[axis], self.digit)),
        };
        let rule = Rule { first_bin: first_bin as f32, ..self.rule };
        let starts = self.column_starts.as_deref();
        let range = SquaredRange::up_to(self.grid.last_limit()).later_only(later_only);
        search.visit_candidates(centre, range, |runs, len| {
            bins.resize(bins.len().max(len + LANES), 0);
            isa.run(
                #[inline(always)]
                || match &self.axes[..] {
                    [x, y] => rule.guess([x, y], [cx, cy], starts, runs, bins),
                    axes => {
                        let axes = [&axes[0], &axes[1], &axes[2]];
                        rule.guess(axes, [cx, cy, cz], starts, runs, bins)
                    }
                },
            );
            count_bins(&bins[..len], counts);
            let unsure = std::mem::take(&mut counts[self.rule.doubt as usize]);
            if unsure > 0 {
                isa.run(
                    #[inline(always)]
                    || self.settle(centre, first_bin, runs, bins, unsure, counts),
                );
            }
        })
    }

    /// Bins the first `unsure` marked candidates exactly.
    #[inline(always)]
    fn settle(
        &self,
        centre: &Centre,
        first_bin: usize,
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
                let start = self.column_starts.as_ref().map_or(0, |starts| starts[slot] as usize);
                let bin = self.grid.bin(distance(neighbour, centre.point));
                counts[start + bin.max(first_bin)] += 1;
                unsure -= 1;
            }
            if unsure == 0 {
                return;
            }
        }
    }
}

#[inline(always)]
fn digits(coordinate: f64, origin: f64, digit: f64) -> i32 {
    nearest_integer((coordinate - origin) / digit) as i32
}

impl Rule {
    /// Writes the runs' bins end to end. Each run overwrites what the last block of the one before
    /// wrote too many.
    #[inline(always)]
    fn guess<const DIM: usize>(
        self,
        axes: [&Vec<i32>; DIM],
        centre: [i32; DIM],
        column_starts: Option<&[u32]>,
        runs: &[Range<usize>],
        bins: &mut [u32],
    ) {
        let mut written = 0;
        for run in runs {
            let padded = run.len().next_multiple_of(LANES);
            let blocks = axes.map(|axis| axis[run.start..][..padded].as_chunks::<LANES>().0);
            let bin_blocks = bins[written..][..padded].as_chunks_mut().0;
            // Without columns the loop is written again, so that it has nothing to add.
            if let Some(starts) = column_starts {
                let start_blocks = starts[run.start..][..padded].as_chunks().0;
                for (block, bins) in bin_blocks.iter_mut().enumerate() {
                    let block_axes = blocks.map(|blocks| &blocks[block]);
                    *bins = self.guess_block(block_axes, centre, &start_blocks[block]);
                }
            } else {
                for (block, bins) in bin_blocks.iter_mut().enumerate() {
                    let block_axes = blocks.map(|blocks| &blocks[block]);
                    *bins = self.guess_block(block_axes, centre, &[0; LANES]);
                }
            }
            written += run.len();
        }
    }

    #[inline(always)]
    fn guess_block<const DIM: usize>(
        &self,
        block: [&[i32; LANES]; DIM],
        centre: [i32; DIM],
        column_starts: &[u32; LANES],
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
            let (guess, offset) = split_nearest(min(max(steps, self.first_bin), self.beyond[lane]));
            let counter = column_starts[lane] + guess;
            *bin = if offset < self.sure_within { counter } else { self.doubt };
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
            // Odd and even ids are two columns, and in half the cases the first 100 points are
            // centres and no neighbours.
            let first_bin = |id: usize| id % 3 * 70;
            let first = 100 * (case / 3 % 2);
            let mut expected = vec![vec![0; grid.len() + 1]; 2];
            for i in 0..300 {
                for j in (first..points.len()).filter(|&j| j != i) {
                    let distance = plain_squared(points.get(i), points.get(j), None).sqrt();
                    let bin = grid.r().partition_point(|&r| r < distance);
                    expected[j % 2][bin.max(first_bin(i))] += 1;
                }
            }
            let frame = Cuboid::around(points.dim(), points.iter());
            for isa in Isa::available() {
                let job = Job::new(&signals, Limits::NONE, isa);
                let strips = StripIndex::new(&points, |id| id >= first, 1.0, &job).unwrap();
                let columns: Vec<u32> = strips.ids().iter().map(|id| id % 2).collect();
                let quick =
                    QuickCount::new(&strips, Some(&columns), &frame, &grid, &job).unwrap().unwrap();
                let mut search = NeighbourSearch::new(&strips, None, false, &job);
                let mut counts = vec![0; 2 * quick.width()];
                for id in 0..300 {
                    let slot = strips.ids().iter().position(|&other| other as usize == id);
                    let centre = Centre { slot, ..Centre::at(points.get(id)) };
                    let bins = &mut Vec::new();
                    quick
                        .add(&centre, false, first_bin(id), &mut search, bins, &mut counts)
                        .unwrap();
                }
                for (counts, expected) in counts.chunks(quick.width()).zip(&expected) {
                    assert_eq!(counts[..grid.len()], expected[..grid.len()], "case {case}");
                }
            }
        }
    }
}
