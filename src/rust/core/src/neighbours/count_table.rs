//! How many points have exactly k neighbours within r.

use std::sync::Mutex;

use super::Neighbourhoods;
use crate::base::{Error, Grid, Job, Result, Work, add_to};
use crate::pattern::{Context, Correction};
use crate::search::SquaredRange;

/// Row k holds the number of centres with k neighbours at each distance, and one spare value.
pub struct CountTable {
    cells: Vec<i32>,
    width: usize,
}

impl CountTable {
    /// Centres with more than `most` neighbours are counted in row `most`.
    pub fn new(data: &Context, correction: Correction, grid: &Grid, most: usize) -> Result<Self> {
        let (sweep, job) = (Neighbourhoods::new(data, correction, grid.reach())?, &data.job);
        let served = sweep.served(grid, correction)?;
        sweep.allow_served(Work::Pairs, grid, &served)?;
        let empty = || Self { cells: vec![0; grid.len() + 1], width: grid.len() + 1 };
        // Integer sums do not depend on their order, so a chunk may add to any free table.
        let tables = Mutex::new(Vec::new());
        let free = || tables.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let count_chunk = |centres: std::ops::Range<usize>| {
            let mut table = free().pop().unwrap_or_else(empty);
            let (mut finder, mut bins, mut all) =
                (sweep.finder(false), Vec::new(), Vec::<u32>::new());
            for centre in
                centres.map(|index| sweep.centre(index)).filter(|centre| served(centre) > 0)
            {
                all.clear();
                finder.visit(
                    &centre,
                    SquaredRange::within(grid.limit(served(&centre) - 1)),
                    |found| {
                        grid.bins(job.isa, found.squared(), &mut bins);
                        all.extend(&bins);
                    },
                )?;
                if all.len() > most {
                    all.select_nth_unstable(most);
                    all.truncate(most);
                }
                all.sort_unstable();
                table.record(&all, served(&centre), job)?;
            }
            free().push(table);
            Ok(())
        };
        job.fold(sweep.centre_count(), count_chunk, |()| {})?;

        let mut tables = std::mem::take(&mut *free());
        tables.sort_by_key(|table| table.cells.len());
        let mut total = tables.pop().unwrap_or_else(empty);
        tables.iter().for_each(|table| add_to(&mut total.cells, &table.cells));
        for row in total.cells.chunks_mut(total.width) {
            (1..row.len()).for_each(|k| row[k] += row[k - 1]);
        }
        Ok(total)
    }

    /// Notes where a centre enters and leaves each row, given its neighbours' bins in order.
    fn record(&mut self, bins: &[u32], served: usize, job: &Job) -> Result<()> {
        let needed = (bins.len() + 1) * self.width;
        if needed > self.cells.len() {
            job.check_limit(Work::Values, needed as f64)?;
            self.cells
                .try_reserve(needed - self.cells.len())
                .map_err(|_| Error::OutOfMemory { bytes: 4.0 * needed as f64 })?;
            self.cells.resize(needed, 0);
        }
        let mut entered = 0;
        for (row, left) in self
            .cells
            .chunks_mut(self.width)
            .zip(bins.iter().map(|&bin| bin as usize).chain([served]))
        {
            row[entered] += 1;
            row[left] -= 1;
            entered = left;
        }
        Ok(())
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[i32]> + ExactSizeIterator {
        self.cells.chunks(self.width).map(|row| &row[..self.width - 1])
    }

    /// The sum of s^(number of neighbours) over the centres at each distance, by Horner's rule.
    pub fn power_sums(&self, s: f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.width - 1];
        for row in self.rows().rev() {
            sums.iter_mut().zip(row).for_each(|(sum, &count)| *sum = *sum * s + f64::from(count));
        }
        sums
    }
}
