//! Each point's term of the sum behind K (Getis and Franklin 1987).

use super::{Estimate, Untyped};
use crate::base::{Grid, Remedy, Result, memory};
use crate::pairs::{Binning, PairStream, Pairs, Part, Weighting};
use crate::pattern::{Cases, Census, Context, Variant};

/// It has a row for each point, which is undefined outside the domain.
pub struct LocalK {
    pub r: f64,
    pub weighting: Weighting,
}

impl Untyped for LocalK {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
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
    let model = weighting.prepare(context, Cases::Variants(&[variant]))?;
    if !Census::new(context)?.has_pair(variant.types) {
        return Ok(by_id);
    }
    let grid = Grid::covering([inner, outer].into_iter());
    let pairs = Pairs::new(context, &model, &[variant], Binning::Grid(&grid))
        .map_err(|error| error.map_distance(|fitting| Remedy::Distance(fitting * inner / outer)))?;
    let neighbourhoods = &pairs.neighbourhoods;
    let by_index = context.job.map_with(
        neighbourhoods.centre_count(),
        || {
            (
                PairStream::new(&pairs, Part::fewest(variant.correction)),
                vec![0; pairs.layout.cells()],
            )
        },
        |(stream, cells), index| {
            let centre = neighbourhoods.centre(index);
            if !pairs.is_valid_at(variant.correction, outer) || pairs.usable(centre.id) < grid.len()
            {
                return Ok([f64::NAN; 2]);
            }
            cells.fill(0);
            stream.visit(&centre, false, |terms| terms.add_to(cells))?;
            let within = pairs.layout.up_to(cells);
            Ok([within[0], within[grid.len() - 1]])
        },
    )?;
    for (index, sums) in by_index.into_iter().enumerate() {
        by_id[neighbourhoods.centre(index).id] = sums;
    }
    Ok(by_id)
}
