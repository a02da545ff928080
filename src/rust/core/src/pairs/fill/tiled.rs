//! Sums the edge weights of plain pairs in a rectangle or a box, a tile at a time.
//!
//! The weights there are so cheap that most of a [`super::PairStream`]'s time goes to finding the
//! pairs and adding them up. That is the plain version, and gives the same bits.

use std::ops::Range;
use std::slice;

use crate::base::fixed_point::{Accumulator, UNITS_IN_ONE, to_units};
use crate::base::{Result, squared_limit};
use crate::geometry::{IsotropicWeights, PointBuffer};
use crate::pairs::table::Sheet;
use crate::pairs::{Pairs, Part};
use crate::search::{Batch, QuickBins, ShellQuery, gather};

/// The one entry of [`Part::Translation`] or of [`Part::IsotropicExcess`].
pub fn sheet(pairs: &Pairs, part: Part, quick: QuickBins) -> Result<Sheet> {
    let neighbourhoods = &pairs.neighbourhoods;
    let context = &neighbourhoods.context;
    let sums = context.job.accumulate(
        neighbourhoods.centre_count(),
        || Accumulator::new(quick.width()),
        |indices, sums| match part {
            Part::Translation => add_translated(pairs, indices, quick.clone(), sums),
            _ => add_isotropic_excess(pairs, indices, sums),
        },
        Accumulator::merge,
    )?;
    Ok(Sheet::Units(sums.values().take(pairs.layout.bins).collect()))
}

/// It pays to give a weight to every candidate, by the vector, rather than pick out the neighbours.
/// The others land in spare cells.
fn add_translated(
    pairs: &Pairs,
    indices: Range<usize>,
    mut quick: QuickBins,
    sums: &mut Accumulator,
) -> Result<()> {
    let neighbourhoods = &pairs.neighbourhoods;
    let isa = neighbourhoods.context.job.isa;
    let mut buffer = PointBuffer::default();
    let mut amounts = Vec::new();
    pairs.tile_search(Part::Translation).sweep(neighbourhoods.centres(indices), |tile, runs| {
        quick.load(tile, runs);
        let candidates = buffer.copy_runs(neighbourhoods.neighbours.points(), runs);
        amounts.resize(candidates.len(), 0);
        for centre in tile {
            pairs.edges.covariance().weigh(isa, centre.point, &candidates, to_units, &mut amounts);
            sums.add(isa, &quick.cells(centre)[..amounts.len()], &amounts);
        }
        Ok(())
    })
}

/// Only the neighbours that are farther than the boundary add anything. A centre is not among them.
fn add_isotropic_excess(
    pairs: &Pairs,
    indices: Range<usize>,
    sums: &mut Accumulator,
) -> Result<()> {
    let neighbourhoods = &pairs.neighbourhoods;
    let isa = neighbourhoods.context.job.isa;
    let grid = pairs.binning.grid();
    let mut circles = IsotropicWeights::new(&neighbourhoods.context.region.window, isa);
    let mut buffer = PointBuffer::default();
    let mut found = Batch::new(false);
    let mut bins = Vec::new();
    let mut amounts = Vec::new();
    let centres = neighbourhoods.centres(indices);
    let near_boundary = centres.filter(|centre| pairs.edges.depth(centre) < grid.reach());
    pairs.tile_search(Part::IsotropicExcess).in_long_batches().sweep(near_boundary, |tile, runs| {
        let candidates = buffer.copy_runs(neighbourhoods.neighbours.points(), runs);
        let all = 0..candidates.len();
        for centre in tile {
            let inner = squared_limit(pairs.edges.depth(centre));
            let outer = grid.last_limit();
            let query = ShellQuery { centre: centre.point, inner, outer, period: None };
            found.clear();
            gather(isa, &mut found, &candidates, slice::from_ref(&all), &query);
            grid.bins(isa, found.squared(), &mut bins);
            circles.move_to(centre.point, grid.reach())?;
            amounts.resize(bins.len(), 0);
            let excess = |weight| to_units(weight) - UNITS_IN_ONE;
            circles.weigh(found.squared(), excess, &mut amounts);
            sums.add(isa, &bins, &amounts);
        }
        Ok(())
    })
}
