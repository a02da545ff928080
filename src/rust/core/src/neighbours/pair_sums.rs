//! Sums of pair weights by distance: the weighted sum for any pairs, and a count for plain ones.

use super::Pairs;
use crate::base::{Grid, Result, add_to, count_bins, cumulate, squared_limit, tally};
use crate::geometry::IsotropicWeights;
use crate::pattern::Correction;
use crate::search::{QuickCount, SquaredRange};

impl Pairs<'_> {
    /// At each distance, the total weight of the ordered pairs up to it. Under the border
    /// correction only centres at least that far from the boundary count.
    pub fn cumulative(&self, grid: &Grid) -> Result<Vec<f64>> {
        match self.correction {
            Correction::Border if !self.is_plain() => self.weighted_within_margins(grid),
            _ => self.by_bin(grid).map(cumulate),
        }
    }

    /// The increments of [`Pairs::cumulative`].
    pub fn by_bin(&self, grid: &Grid) -> Result<Vec<f64>> {
        let countable = !matches!(self.correction, Correction::Translation | Correction::Hanisch);
        if !(countable && self.is_plain()) {
            return self.weighted(grid);
        }
        // Most pairs have weight 1: count them all, then revisit those that reach the boundary.
        let mut sums = self.counts(grid)?;
        match self.correction {
            Correction::Isotropic => add_to(&mut sums, &self.isotropic_excess(grid)?),
            Correction::Border => add_to(&mut sums, &self.border_losses(grid)?),
            _ => {}
        }
        Ok(sums)
    }

    /// The total, over the centres, of what `add(bins, squared distances, weights, sums)` puts in
    /// `width` sums.
    pub fn accumulate(
        &self,
        grid: &Grid,
        width: usize,
        add: impl Fn(&[u32], &[f64], &[f64], &mut [f64]) + Sync,
    ) -> Result<Vec<f64>> {
        let (job, symmetric) = (self.sweep.data.job, self.is_symmetric());
        let mut sums = job.sum(self.sweep.centre_count(), width, |centres, sums| {
            let (mut stream, mut bins) = (self.stream(), Vec::new());
            centres.map(|index| self.sweep.centre(index)).try_for_each(|centre| {
                stream.visit(&centre, symmetric, |squared, weights| {
                    grid.bins(job.isa, squared, &mut bins);
                    add(&bins, squared, weights, sums);
                })
            })
        })?;
        sums.iter_mut().for_each(|sum| *sum *= if symmetric { 2.0 } else { 1.0 });
        Ok(sums)
    }

    pub fn weighted(&self, grid: &Grid) -> Result<Vec<f64>> {
        self.accumulate(grid, grid.len(), |bins, _, weights, sums| tally(bins, weights, sums))
    }

    /// A centre near the boundary adds its own running totals. Adding its pairs and taking them
    /// away again later would leave rounding errors where the sum is 0.
    pub fn weighted_within_margins(&self, grid: &Grid) -> Result<Vec<f64>> {
        let (job, len) = (self.sweep.data.job, grid.len());
        let mut sums = job.sum(self.sweep.centre_count(), 2 * len, |centres, sums| {
            let (increments, totals) = sums.split_at_mut(len);
            let (mut stream, mut bins, mut own) = (self.stream(), Vec::new(), vec![0.0; len]);
            for centre in centres.map(|index| self.sweep.centre(index)) {
                let served = grid.count_up_to(self.margin(&centre)?);
                stream.visit(&centre, false, |squared, weights| {
                    grid.bins(job.isa, squared, &mut bins);
                    tally(&bins, weights, if served == len { increments } else { &mut own });
                })?;
                if served < len {
                    add_to(totals, &cumulate(own[..served].iter().copied()));
                    own.fill(0.0);
                }
            }
            Ok(())
        })?;
        let mut totals = sums.split_off(len);
        add_to(&mut totals, &cumulate(sums));
        Ok(totals)
    }

    /// The number of ordered pairs in each bin.
    fn counts(&self, grid: &Grid) -> Result<Vec<f64>> {
        let (sweep, job, later_only) =
            (&self.sweep, self.sweep.data.job, self.sweep.is_symmetric());
        let reach = SquaredRange { inner: -1.0, outer: grid.limit(grid.len() - 1), later_only };
        let quick = if later_only && sweep.period.is_none() {
            QuickCount::new(&sweep.neighbours, grid, &job)?
        } else {
            None
        };
        let width = quick.as_ref().map_or(grid.len(), QuickCount::width);
        let counts = job.sum(sweep.centre_count(), width, |mut centres, counts: &mut [u64]| {
            let (mut finder, mut bins) = (sweep.finder(false), Vec::new());
            centres.try_for_each(|index| match &quick {
                Some(quick) => quick.add(index, &mut finder, &mut bins, counts),
                None => finder.visit(&sweep.centre(index), reach, |found| {
                    grid.bins(job.isa, found.squared(), &mut bins);
                    count_bins(&bins, counts);
                }),
            })
        })?;
        Ok(counts[..grid.len()]
            .iter()
            .map(|count| (count << u8::from(later_only)) as f64)
            .collect())
    }

    /// The weights less 1 of the pairs whose circles cross the boundary.
    fn isotropic_excess(&self, grid: &Grid) -> Result<Vec<f64>> {
        let (data, outer) = (&self.sweep.data, grid.limit(grid.len() - 1));
        data.job.sum(self.sweep.centre_count(), grid.len(), |centres, sums| {
            let mut circles = IsotropicWeights::new(&data.region.window, data.job.isa);
            let (mut finder, mut bins) = (self.sweep.finder(false), Vec::new());
            let centres = centres.map(|index| self.sweep.centre(index));
            for centre in centres.filter(|centre| self.boundary[centre.index] < grid.reach()) {
                circles.move_to(centre.point, grid.reach())?;
                let inner = squared_limit(self.boundary[centre.index]);
                finder.visit(
                    &centre,
                    SquaredRange { inner, outer, later_only: false },
                    |found| {
                        grid.bins(data.job.isa, found.squared(), &mut bins);
                        for (&bin, weight) in bins.iter().zip(circles.weigh(found.squared())) {
                            sums[bin as usize] += *weight - 1.0;
                        }
                    },
                )?;
            }
            Ok(())
        })
    }

    /// Minus the pairs that are lost at each distance, because their centre is too near the
    /// boundary. The sums are whole numbers, so they cancel exactly.
    fn border_losses(&self, grid: &Grid) -> Result<Vec<f64>> {
        let (job, reach) = (self.sweep.data.job, SquaredRange::within(grid.limit(grid.len() - 1)));
        job.sum(self.sweep.centre_count(), grid.len(), |centres, sums| {
            let (mut finder, mut bins) = (self.sweep.finder(false), Vec::new());
            for centre in centres.map(|index| self.sweep.centre(index)) {
                let served = grid.count_up_to(self.boundary[centre.index]);
                if served < grid.len() {
                    finder.visit(&centre, reach, |found| {
                        grid.bins(job.isa, found.squared(), &mut bins);
                        bins.iter().for_each(|&bin| sums[served.max(bin as usize)] -= 1.0);
                    })?;
                }
            }
            Ok(())
        })
    }
}
