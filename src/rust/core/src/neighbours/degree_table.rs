//! How many points have exactly k neighbours within r.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard};

use super::work_limit::check_usable_pairs;
use super::{Neighbourhoods, UsableRadii};
use crate::base::{Grid, Job, Result, Work, add_to, cumulate_in_place, memory};
use crate::pattern::{Context, Correction};
use crate::search::SquaredRange;

/// Row k holds the number of centres with k neighbours at each distance.
pub struct DegreeTable(Rows);

/// Rows end to end. Each has a place for every distance, and one for what lies beyond them.
struct Rows {
    cells: Vec<i32>,
    width: usize,
}

/// How many centres enter each row at each distance, less those that leave it.
struct Changes(Rows);

impl DegreeTable {
    /// Centres with more than `most` neighbours are counted in row `most`.
    pub fn new(
        context: &Context,
        correction: Correction,
        grid: &Grid,
        most: usize,
    ) -> Result<Self> {
        let neighbourhoods = Neighbourhoods::new(context, correction, grid.reach())?;
        let usable = neighbourhoods.usable_radii(grid, correction)?;
        check_usable_pairs(&neighbourhoods, grid, &usable)?;
        let counter = Counter {
            neighbourhoods: &neighbourhoods,
            usable,
            grid,
            most,
            spare: Mutex::default(),
        };
        context.job.fold(
            neighbourhoods.centre_count(),
            |indices| counter.count(indices),
            |()| {},
        )?;

        let mut total = Changes::new(grid).0;
        for Changes(mut part) in counter.spare().drain(..) {
            if part.cells.len() > total.cells.len() {
                std::mem::swap(&mut part, &mut total);
            }
            add_to(&mut total.cells, &part.cells);
        }
        for row in total.cells.chunks_mut(total.width) {
            cumulate_in_place(row);
        }
        Ok(Self(total))
    }

    /// From that of 0 neighbours to that of the most that any centre has.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[i32]> + ExactSizeIterator {
        self.0.cells.chunks(self.0.width).map(|row| &row[..row.len() - 1])
    }

    /// The number of centres at each distance.
    pub fn totals(&self) -> Vec<f64> {
        self.power_sums(1.0)
    }

    /// The sum of s^(number of neighbours) over the centres at each distance, by Horner's rule.
    pub fn power_sums(&self, s: f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.0.width - 1];
        for row in self.rows().rev() {
            for (sum, &count) in sums.iter_mut().zip(row) {
                *sum = *sum * s + f64::from(count);
            }
        }
        sums
    }
}

impl Changes {
    fn new(grid: &Grid) -> Self {
        let width = grid.len() + 1;
        Self(Rows { cells: vec![0; width], width })
    }

    /// Notes one centre, given its neighbours' bins in order. It moves up a row at each of those,
    /// and leaves the table at its first unusable distance.
    fn record(&mut self, bins: &[u32], usable: usize, job: &Job) -> Result<()> {
        let Rows { cells, width } = &mut self.0;
        let needed = (bins.len() + 1) * *width;
        if needed > cells.len() {
            job.check_limit(Work::Values, needed as f64)?;
            memory::reserve(cells, needed - cells.len())?;
            cells.resize(needed, 0);
        }
        let exits = bins.iter().map(|&bin| bin as usize).chain([usable]);
        let mut entry = 0;
        for (row, exit) in cells.chunks_mut(*width).zip(exits) {
            row[entry] += 1;
            row[exit] -= 1;
            entry = exit;
        }
        Ok(())
    }
}

struct Counter<'a> {
    neighbourhoods: &'a Neighbourhoods<'a>,
    usable: UsableRadii<'a>,
    grid: &'a Grid,
    most: usize,
    /// Integer sums do not depend on their order, so a chunk may add to any table that is not in use.
    spare: Mutex<Vec<Changes>>,
}

impl Counter<'_> {
    fn spare(&self) -> MutexGuard<'_, Vec<Changes>> {
        self.spare.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn count(&self, indices: Range<usize>) -> Result<()> {
        let job = &self.neighbourhoods.context.job;
        let mut changes = self.spare().pop().unwrap_or_else(|| Changes::new(self.grid));
        let mut search = self.neighbourhoods.search();
        let mut batch_bins = Vec::new();
        let mut bins: Vec<u32> = Vec::new();
        for centre in self.neighbourhoods.centres(indices) {
            let usable = self.usable.count(&centre);
            if usable == 0 {
                continue;
            }
            bins.clear();
            search.visit(&centre, SquaredRange::up_to(self.grid.limit(usable - 1)), |batch| {
                self.grid.bins(job.isa, batch.squared(), &mut batch_bins);
                bins.extend(&batch_bins);
            })?;
            if bins.len() > self.most {
                bins.select_nth_unstable(self.most);
                bins.truncate(self.most);
            }
            bins.sort_unstable();
            changes.record(&bins, usable, job)?;
        }
        self.spare().push(changes);
        Ok(())
    }
}
