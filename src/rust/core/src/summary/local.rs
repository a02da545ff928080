//! Summaries with one value per point. Points outside the domain have none.

use super::lcf::{ratio_lcf, ratio_power};
use crate::base::{Grid, Remedy, Result, tally};
use crate::neighbours::SecondOrder;
use crate::pattern::{Context, Correction};
use crate::summary::Summary;
use crate::summary::definition::undefined;

/// Each point's edge-corrected number of neighbours within each of two distances.
fn neighbour_sums(
    choice: &SecondOrder,
    data: &Context,
    correction: Correction,
    radii: [f64; 2],
) -> Result<Vec<[f64; 2]>> {
    let mut by_point = crate::base::memory::filled(data.count(), [f64::NAN; 2])?;
    let Some(model) = choice.prepare(data)? else { return Ok(by_point) };
    let grid = Grid::covering(radii.into_iter());
    let inner = |outer: f64| Remedy::Distance(outer * radii[0] / radii[1]);
    let pairs = model.pairs(correction, grid.reach()).map_err(|error| error.map_distance(inner))?;
    let scratch = || (pairs.stream(), Vec::new());
    let by_centre =
        data.job.map_with(pairs.sweep.centre_count(), scratch, |(stream, bins), index| {
            let centre = pairs.sweep.centre(index);
            if grid.reach() >= pairs.range || grid.reach() > pairs.margin(&centre)? {
                return Ok([f64::NAN; 2]);
            }
            let mut rings = [0.0; 2];
            stream.visit(&centre, false, |squared, weights| {
                grid.bins(data.job.isa, squared, bins);
                tally(bins, weights, &mut rings);
            })?;
            Ok([rings[0], rings[0] + rings[1]])
        })?;
    for (index, sums) in by_centre.into_iter().enumerate() {
        by_point[pairs.sweep.centre(index).id] = sums;
    }
    Ok(by_point)
}

/// Each point's term of the sum behind K.
pub struct LocalK {
    pub pairs: SecondOrder,
    pub r: f64,
}

impl Summary for LocalK {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        Ok(neighbour_sums(&self.pairs, data, correction, [self.r; 2])?
            .into_iter()
            .map(|sums| sums[1])
            .collect())
    }
}

/// The ratio form of the LCF for each point, followed by each point's z-score. Under complete
/// spatial randomness its variance is p^2 (1 - h^-d) / E N(r) (Martynova and Textor, Proposition 3.5).
pub struct LocalLcf {
    pub r: f64,
    pub h: f64,
}

impl Summary for LocalLcf {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let (&Self { r, h }, dim) = (self, data.dim());
        let deviation =
            ratio_power(h, dim) * ((1.0 - h.powi(-(dim as i32))) / data.mean_count(r)).sqrt();
        let mut values = undefined(2 * data.count())?;
        for (id, [inner, outer]) in
            neighbour_sums(&SecondOrder::PLAIN, data, correction, [r, h * r])?
                .into_iter()
                .enumerate()
        {
            values[id] = ratio_lcf(inner, outer, h, dim);
            values[data.count() + id] = values[id] / deviation;
        }
        Ok(values)
    }
}

/// 1 for the points in the domain, 0 for the others.
pub struct InDomain;

impl Summary for InDomain {
    fn estimate(&self, data: &Context, _: Correction) -> Result<Vec<f64>> {
        let in_domain = data.domain_test()?;
        data.job.map(data.count(), |id| f64::from(u8::from(in_domain.holds(id))))
    }
}
