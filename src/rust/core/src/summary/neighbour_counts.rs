//! How many points have exactly k neighbours within r (Chiu 2008).

use super::{Estimate, Untyped};
use crate::base::{Grid, Result, memory, ratio};
use crate::neighbours::DegreeTable;
use crate::pattern::{Context, Correction, Variant};

/// The numbers of centres with 0, 1, ..., `most` neighbours at one distance.
pub struct NeighbourCounts {
    pub r: f64,
    pub most: usize,
}

impl Untyped for NeighbourCounts {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        // The row after the last that is wanted takes all centres with more.
        let table =
            DegreeTable::new(context, variant.correction, &Grid::new(vec![self.r]), self.most + 1)?;
        if context.count() < 2 || table.totals()[0] == 0.0 {
            return Estimate::undefined(self.most + 1);
        }
        let mut counts: Vec<f64> = table.rows().map(|row| f64::from(row[0])).collect();
        counts.resize(self.most + 1, 0.0);
        Ok(Estimate::of(counts))
    }
}

/// It has a row for each `k` up to the largest seen and each `r`, which runs fastest. Its other
/// columns are the share `p` of the centres that have k neighbours, the intensity `lambda` of such
/// points, and their Poisson values `p_theo` and `lambda_theo`.
pub struct NeighbourDistribution {
    pub grid: Grid,
}

impl Untyped for NeighbourDistribution {
    fn estimate_one(
        &self,
        context: &Context,
        Variant { correction, .. }: Variant,
    ) -> Result<Estimate> {
        let table = DegreeTable::new(context, correction, &self.grid, usize::MAX)?;
        let centres = if context.count() < 2 { vec![0.0; self.grid.len()] } else { table.totals() };
        let sizes = self.usable_sizes(context, correction)?;

        let len = table.rows().len() * self.grid.len();
        let mut radii = memory::with_capacity(len)?;
        let mut orders = memory::with_capacity(len)?;
        let mut shares = memory::with_capacity(len)?;
        let mut intensities = memory::with_capacity(len)?;
        for (k, row) in table.rows().enumerate() {
            for (bin, &count) in row.iter().enumerate() {
                let count = f64::from(count);
                radii.push(self.grid.r()[bin]);
                orders.push(k as f64);
                shares.push(ratio(count, centres[bin]));
                intensities.push(if centres[bin] > 0.0 {
                    ratio(count, sizes[bin])
                } else {
                    f64::NAN
                });
            }
        }
        let poisson_shares = self.poisson_shares(context, table.rows().len())?;
        let poisson_intensities =
            memory::collect(poisson_shares.iter().map(|share| share * context.intensity()))?;
        Ok(Estimate::new("p", shares)
            .with("r", radii)
            .with("k", orders)
            .with("lambda", intensities)
            .with("p_theo", poisson_shares)
            .with("lambda_theo", poisson_intensities))
    }
}

impl NeighbourDistribution {
    /// The size of the region in which the usable centres lie, at each distance.
    fn usable_sizes(&self, context: &Context, correction: Correction) -> Result<Vec<f64>> {
        let size = context.region.centre_region().size();
        if correction != Correction::Border {
            return Ok(vec![size; self.grid.len()]);
        }
        let erosion = context.region.erosion(&context.job)?;
        Ok(self.grid.map(|r| size * erosion.share(r)))
    }

    /// Probabilities are built up in logarithms, since the first of them may underflow.
    fn poisson_shares(&self, context: &Context, orders: usize) -> Result<Vec<f64>> {
        let log_means = self.grid.map(|r| context.mean_count(r).ln());
        let mut log_shares = self.grid.map(|r| -context.mean_count(r));
        let mut shares = memory::with_capacity(orders * self.grid.len())?;
        for next_order in 1..=orders {
            let log_order = (next_order as f64).ln();
            for (log_share, log_mean) in log_shares.iter_mut().zip(&log_means) {
                shares.push(log_share.exp());
                *log_share += log_mean - log_order;
            }
        }
        Ok(shares)
    }
}
