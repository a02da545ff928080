//! The A-function (Chiu 2008): A(s, r) is the mean of s^N, where N is the number of neighbours of
//! the typical point within r.

use std::ops::Range;

use super::{Estimate, Untyped};
use crate::base::{Grid, Remedy, Result, Work, memory, ratios};
use crate::neighbours::{DegreeTable, Observation, boundary_reach, distribution};
use crate::pattern::{Context, Correction, Variant};
use crate::search::Nearest;

/// Neighbour distances are held for as many orders k at a time as fit in this many values: 256 MB.
const DISTANCES_HELD: usize = 1 << 25;

/// A thread looks up about this many distances at a time, which takes a few milliseconds.
const DISTANCES_PER_CHUNK: usize = 100_000;

/// A power of s below this is lost in the rounding of a sum that starts at 1.
const NEGLIGIBLE_POWER: f64 = 1e-18;

/// One neighbour from the k-d tree takes about as long as this many pairs in a sweep.
const PAIRS_PER_NEIGHBOUR: f64 = 100.0;

/// It has a row for each s and r, with r running fastest.
pub struct AFunction {
    pub grid: Grid,
    pub s: Vec<f64>,
}

impl Untyped for AFunction {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        if context.count() < 2 {
            return Estimate::undefined(self.s.len() * self.grid.len());
        }
        let values = match variant.correction {
            Correction::Hanisch | Correction::KaplanMeier => {
                self.through_distances(context, variant.correction)?
            }
            correction => self.through_counts(context, correction)?,
        };
        Ok(Estimate::of(values))
    }

    /// N is Poisson with some mean m, whose generating function is exp(-m (1 - s)).
    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        let mut values = memory::with_capacity(self.s.len() * self.grid.len())?;
        for s in &self.s {
            values.extend(self.grid.map(|r| (-context.mean_count(r) * (1.0 - s)).exp()));
        }
        Ok(Some(values))
    }
}

impl AFunction {
    /// A count from which every s^count is below `tiny`, or is 1 whatever the count.
    fn count_beyond(&self, tiny: f64) -> usize {
        let largest = self.s.iter().filter(|&&s| s < 1.0).map(|s| s.abs()).fold(0.0, f64::max);
        ((tiny.ln() / largest.ln()).abs() as usize).saturating_add(1)
    }

    /// The mean of s^N over the centres that are usable at each r.
    fn through_counts(&self, context: &Context, correction: Correction) -> Result<Vec<f64>> {
        let most = self.count_beyond(f64::MIN_POSITIVE);
        let table = DegreeTable::new(context, correction, &self.grid, most)?;
        let centres = table.totals();
        let mut values = memory::with_capacity(self.s.len() * self.grid.len())?;
        for &s in &self.s {
            context.job.check()?;
            values.extend(ratios(&table.power_sums(s), &centres));
        }
        Ok(values)
    }

    /// N >= k exactly when the k-th neighbour is within r, which has the probability D_k(r). Since
    /// 1 - s^N is (1 - s) times the sum of s^(k-1) over k up to N, taking means gives
    /// A = 1 - (1 - s) * sum over k >= 1 of s^(k-1) D_k.
    fn through_distances(&self, context: &Context, correction: Correction) -> Result<Vec<f64>> {
        let job = &context.job;
        let last_order = self.last_order(context)?;
        let centres = context.centres()?;
        let orders_held = (DISTANCES_HELD / centres.len().max(1)).clamp(1, last_order);
        // Each block of orders looks up all the lower ones again.
        let neighbours =
            centres.len() as f64 * last_order as f64 * last_order.div_ceil(orders_held) as f64;
        job.check_limit_or(Work::Pairs, PAIRS_PER_NEIGHBOUR * neighbours, Remedy::Correction)?;

        let nearest = Nearest::new(context.points(), job)?;
        let boundary = context.boundary_distances(boundary_reach(correction, &self.grid))?;
        if correction == Correction::Hanisch {
            // Made now, on all threads, and not by whichever one first needs it.
            context.region.erosion(job)?;
        }
        let mut values = memory::filled(self.s.len() * self.grid.len(), 1.0)?;
        for first in (1..=last_order).step_by(orders_held) {
            let orders = first..(first + orders_held).min(last_order + 1);
            let distances = neighbour_distances(context, &nearest, &centres, orders.clone())?;
            let curves = job.map_each(orders.len(), |offset| {
                let mut observations = memory::with_capacity(centres.len())?;
                for (&id, own) in centres.iter().zip(distances.chunks(orders.len())) {
                    observations.push(Observation {
                        distance: own[offset],
                        boundary: boundary.by_id[id],
                        weight: 1.0,
                    });
                }
                distribution(&observations, correction, &self.grid, context)
            })?;
            for (k, curve) in orders.zip(curves) {
                self.subtract_order(k, &curve, &mut values);
            }
        }
        Ok(values)
    }

    /// Beyond the most neighbours that any point is seen to have, every D_k is 0.
    fn last_order(&self, context: &Context) -> Result<usize> {
        let last_distance = Grid::new(vec![self.grid.reach()]);
        let most = self.count_beyond(NEGLIGIBLE_POWER);
        let table = DegreeTable::new(context, Correction::None, &last_distance, most)?;
        Ok((table.rows().len() - 1).max(1))
    }

    /// Where D_1 is defined but a later D_k is not, no k-th neighbour was seen: that D_k keeps its
    /// last value, or is 0.
    fn subtract_order(&self, k: usize, curve: &[f64], values: &mut [f64]) {
        for (&s, values) in self.s.iter().zip(values.chunks_mut(curve.len())) {
            let factor = (1.0 - s) * s.powi(k as i32 - 1);
            let mut latest = 0.0;
            for (value, &share) in values.iter_mut().zip(curve) {
                if k == 1 || !share.is_nan() {
                    latest = share;
                }
                *value -= factor * latest;
            }
        }
    }
}

/// For one centre after another, the distances to its neighbours of these orders.
fn neighbour_distances(
    context: &Context,
    nearest: &Nearest,
    centres: &[usize],
    orders: Range<usize>,
) -> Result<Vec<f64>> {
    let mut distances = memory::with_capacity(orders.len() * centres.len())?;
    let chunk = (DISTANCES_PER_CHUNK / orders.end).clamp(1, 1024);
    context.job.fold_by(
        centres.len(),
        chunk,
        |indices| {
            let mut part = Vec::new();
            for &id in &centres[indices] {
                // A point finds itself first, as its neighbour of order 0.
                part.extend(
                    nearest.distances(context.points().get(id), orders.end).skip(orders.start),
                );
            }
            Ok(part)
        },
        |part| distances.extend(part),
    )?;
    Ok(distances)
}
