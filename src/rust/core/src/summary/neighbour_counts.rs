//! How many points have exactly k neighbours within r.

use crate::base::{Grid, Result, memory, ratio};
use crate::neighbours::CountTable;
use crate::pattern::{Context, Correction};
use crate::summary::Summary;
use crate::summary::definition::undefined;

/// The numbers of centres with 0, 1, ..., `most` neighbours at one distance.
pub struct NeighbourCounts {
    pub r: f64,
    pub most: usize,
}

impl Summary for NeighbourCounts {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let table = CountTable::new(data, correction, &Grid::new(vec![self.r]), self.most + 1)?;
        if data.count() < 2 || table.power_sums(1.0)[0] == 0.0 {
            return undefined(self.most + 1);
        }
        let counts = table.rows().map(|row| f64::from(row[0])).chain(std::iter::repeat(0.0));
        Ok(counts.take(self.most + 1).collect())
    }
}

/// For each k up to the largest seen, the share p_r(k) of the centres that have k neighbours; then
/// for each k the intensity lambda_k(r) of such points; then for each k the Poisson share.
pub struct NeighbourDistribution {
    pub grid: Grid,
}

impl Summary for NeighbourDistribution {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let table = CountTable::new(data, correction, &self.grid, usize::MAX)?;
        let mut totals = table.power_sums(1.0);
        let mut sizes = vec![data.region.centre_region().size(); self.grid.len()];
        if correction == Correction::Border {
            let erosion = data.region.erosion(&data.job)?;
            sizes.iter_mut().zip(self.grid.r()).for_each(|(size, &r)| *size *= erosion.share(r));
        }
        if data.count() < 2 {
            totals.fill(0.0);
        }
        sizes
            .iter_mut()
            .zip(&totals)
            .filter(|pair| *pair.1 == 0.0)
            .for_each(|(size, _)| *size = 0.0);
        let mut values = memory::with_capacity(3 * table.rows().len() * self.grid.len())?;
        for divisors in [totals, sizes] {
            let counts = table.rows().flat_map(|row| row.iter().zip(&divisors));
            values.extend(counts.map(|(&count, &divisor)| ratio(f64::from(count), divisor)));
        }
        let means: Vec<f64> = self.grid.r().iter().map(|&r| data.mean_count(r)).collect();
        let mut log_shares: Vec<f64> = means.iter().map(|mean| -mean).collect();
        let log_means: Vec<f64> = means.iter().map(|mean| mean.ln()).collect();
        for k in 1..=table.rows().len() {
            values.extend(log_shares.iter().map(|log_share| log_share.exp()));
            let log_k = (k as f64).ln();
            log_shares
                .iter_mut()
                .zip(&log_means)
                .for_each(|(log_share, log_mean)| *log_share += log_mean - log_k);
        }
        Ok(values)
    }
}
