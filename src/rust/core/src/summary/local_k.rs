//! Each point's term of the sum behind K (Getis and Franklin 1987).

use super::{Estimate, Summary, Variant};
use crate::base::{Grid, Remedy, Result, memory, tally};
use crate::neighbours::{PairStream, Weighting};
use crate::pattern::Context;

/// It has a row for each point, which is undefined outside the domain.
pub struct LocalK {
    pub r: f64,
    pub weighting: Weighting,
}

impl Summary for LocalK {
    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        let sums = neighbour_sums(&self.weighting, context, variant, [self.r; 2])?;
        memory::collect(sums.into_iter().map(|[_, within]| within)).map(Estimate::of)
    }
}

/// By id, each point's edge-corrected number of neighbours within an inner and an outer radius.
pub(super) fn neighbour_sums(
    weighting: &Weighting,
    context: &Context,
    variant: Variant,
    [inner, outer]: [f64; 2],
) -> Result<Vec<[f64; 2]>> {
    let mut by_id = memory::filled(context.count(), [f64::NAN; 2])?;
    let Some(model) = weighting.prepare(context, variant.types)? else { return Ok(by_id) };
    let pairs = model
        .pairs(variant.correction, outer)
        .map_err(|error| error.map_distance(|fitting| Remedy::Distance(fitting * inner / outer)))?;
    let neighbourhoods = &pairs.neighbourhoods;
    let grid = Grid::covering([inner, outer].into_iter());
    let by_index = context.job.map_with(
        neighbourhoods.centre_count(),
        || (PairStream::new(&pairs), Vec::new()),
        |(stream, bins), index| {
            let centre = neighbourhoods.centre(index);
            if !pairs.is_valid_at(outer) || outer > pairs.margin(&centre)? {
                return Ok([f64::NAN; 2]);
            }
            let mut by_bin = [0.0; 2];
            stream.visit(&centre, false, |squared, weights| {
                grid.bins(context.job.isa, squared, bins);
                tally(bins, weights, &mut by_bin);
            })?;
            Ok([by_bin[0], by_bin[0] + by_bin[1]])
        },
    )?;
    for (index, sums) in by_index.into_iter().enumerate() {
        by_id[neighbourhoods.centre(index).id] = sums;
    }
    Ok(by_id)
}
