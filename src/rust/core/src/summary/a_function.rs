//! The A-function (Chiu 2008): A(s, r) is the mean of s^(number of neighbours within r).

use crate::base::{Grid, Remedy, Result, Work, memory, ratio};
use crate::neighbours::{CountTable, Observation, boundary_reach, distribution};
use crate::pattern::{Context, Correction};
use crate::search::Nearest;
use crate::summary::Summary;
use crate::summary::definition::undefined;

/// Neighbour distances are held for as many orders k at a time as fit in this many values.
const DISTANCES_HELD: usize = 1 << 25;

/// One curve for each s.
pub struct AFunction {
    pub grid: Grid,
    pub s: Vec<f64>,
}

impl Summary for AFunction {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        if data.count() < 2 {
            return undefined(self.s.len() * self.grid.len());
        }
        if matches!(correction, Correction::Hanisch | Correction::KaplanMeier) {
            return self.through_distances(data, correction);
        }
        let table = CountTable::new(
            data,
            correction,
            &self.grid,
            self.last_power_above(f64::MIN_POSITIVE),
        )?;
        let totals = table.power_sums(1.0);
        let mut values = memory::with_capacity(self.s.len() * self.grid.len())?;
        for &s in &self.s {
            data.job.check()?;
            values.extend(
                table.power_sums(s).into_iter().zip(&totals).map(|(sum, &total)| ratio(sum, total)),
            );
        }
        Ok(values)
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        let curve =
            |&s: &f64| self.grid.r().iter().map(move |&r| (-data.mean_count(r) * (1.0 - s)).exp());
        Ok(Some(self.s.iter().flat_map(curve).collect()))
    }
}

impl AFunction {
    /// A count from which every s^count is below `tiny`, or is 1 whatever the count.
    fn last_power_above(&self, tiny: f64) -> usize {
        let largest = self.s.iter().filter(|&&s| s < 1.0).map(|s| s.abs()).fold(0.0, f64::max);
        ((tiny.ln() / largest.ln()).abs() as usize).saturating_add(1)
    }

    /// A = 1 - (1 - s) * sum over k of s^(k-1) D_k, where D_k is the k-th neighbour distribution.
    fn through_distances(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let (grid, job) = (&self.grid, &data.job);
        // Beyond the most neighbours that any point is seen to have, every D_k is 0.
        let table = CountTable::new(
            data,
            Correction::None,
            &Grid::new(vec![grid.reach()]),
            self.last_power_above(1e-18),
        )?;
        let (orders, centres) = ((table.rows().len() - 1).max(1), data.centres()?);
        let block = (DISTANCES_HELD / centres.len().max(1)).clamp(1, orders);
        job.check_limit_or(
            Work::Pairs,
            100.0 * centres.len() as f64 * orders as f64 * orders.div_ceil(block) as f64,
            Remedy::Correction,
        )?;
        let (nearest, boundary) = (
            Nearest::new(data.points(), job)?,
            data.boundary_distances(boundary_reach(correction, grid))?,
        );

        let mut values = memory::filled(self.s.len() * grid.len(), 1.0)?;
        for first in (1..=orders).step_by(block) {
            let held = block.min(orders + 1 - first);
            let mut distances = memory::with_capacity(held * centres.len())?;
            let of_centres = |range: std::ops::Range<usize>| {
                let own = |&id: &usize| {
                    nearest.distances(data.points().get(id), first + held).skip(first)
                };
                Ok(centres[range].iter().flat_map(own).collect::<Vec<f64>>())
            };
            job.fold_by(
                centres.len(),
                (100_000 / (first + held)).clamp(1, 1024),
                of_centres,
                |part| distances.extend(part),
            )?;
            let of_order = |orders: std::ops::Range<usize>| {
                let observe = |(&id, own): (&usize, &[f64])| Observation {
                    distance: own[orders.start],
                    boundary: boundary.by_point[id],
                    weight: 1.0,
                };
                let observations =
                    memory::collect(centres.iter().zip(distances.chunks(held)).map(observe))?;
                Ok((first + orders.start, distribution(&observations, correction, grid, data)?))
            };
            if correction == Correction::Hanisch {
                // Made now, in parallel, and not by whichever thread first needs it.
                data.region.erosion(job)?;
            }
            job.fold_by(held, 1, of_order, |(k, curve)| {
                self.subtract_order(k, &curve, &mut values)
            })?;
        }
        Ok(values)
    }

    /// Where D_1 is defined but a later D_k is not, no k-th neighbour was seen: that D_k keeps its
    /// last value, or is 0.
    fn subtract_order(&self, k: usize, curve: &[f64], values: &mut [f64]) {
        for (&s, values) in self.s.iter().zip(values.chunks_mut(curve.len())) {
            let (factor, mut last) = ((1.0 - s) * s.powi(k as i32 - 1), 0.0);
            for (value, &share) in values.iter_mut().zip(curve) {
                last = if share.is_nan() && k > 1 { last } else { share };
                *value -= factor * last;
            }
        }
    }
}
