//! The sums over pairs that are left when one block of the window after another is deleted.
//!
//! A block takes with it its size, its points, and the pairs whose centres lie in it. Under the
//! isotropic correction each centre has the same mean sum, so the blocks' sums are alike.
//!
//! One thing must be put back. A point near a border is counted by the centres across it too. So a
//! chance excess of points on one side moves pairs into the next block, without changing the total.
//! With hundreds of neighbours this *flux* would make the blocks differ far more than whole patterns
//! do. It is measured by dummy centres that fill the window evenly, as in the estimator of Landy and
//! Szalay (1993):
//!
//! ```text
//!       block k    |    block l
//!     +   +   + <--|--- o          The flux into k is the pairs from its dummies (+) to points (o)
//!       +   o -----|-> +   +       elsewhere, less those from dummies elsewhere to its points.
//! ```

use super::fill::fill_table;
use super::{Binning, PairModel, PairSums, Pairs};
use crate::base::{Error, Result, add_to, memory};
use crate::geometry::{Point, Points};
use crate::pattern::{
    BLOCKS, Blocks, Census, Context, Correction, Pattern, TypePair, Types, Variant,
};

/// `finish` of the whole pattern's sums, and then of those without each block. These are scaled, so
/// that the whole pattern's divisor suits them.
pub(super) fn map_deletions<T: Send>(
    context: &Context,
    variant: Variant,
    blocks: &Blocks,
    binning: Binning,
    finish: &(dyn Fn(&PairSums) -> Result<T> + Sync),
) -> Result<Vec<Option<T>>> {
    if variant.correction != Correction::Isotropic || context.region.domain.is_some() {
        return Err(Error::bad_request("blocks need the isotropic correction, in a whole window"));
    }
    let census = &Census::new(context)?;
    if !census.has_pair(variant.types) {
        return Ok((0..=BLOCKS).map(|_| None).collect());
    }
    let types = variant.types;
    let point = |id: usize| context.points().get(id);
    let centres = memory::collect(census.members(types.centres).map(point))?;
    let neighbours = &memory::collect(census.members(types.neighbours).map(point))?;

    // The centres' types are their blocks, and the other neighbours have the type after those.
    let others =
        census.members(types.neighbours).filter(|&id| !context.pattern.is(types.centres, id));
    let pattern =
        typed(context, blocks, &centres, &memory::collect(others.map(point))?, |_| BLOCKS)?;
    let last_type = if types.is_nested() { Types::All } else { block_type(BLOCKS) };
    let rows: Vec<Variant> = (0..BLOCKS)
        .map(|block| Variant {
            types: TypePair { centres: block_type(block), neighbours: last_type },
            ..variant
        })
        .collect();
    let model = PairModel::Stationary;
    let pairs = &Pairs::new(&Context { pattern: &pattern, ..*context }, &model, &rows, binning)?;
    let table = fill_table(pairs)?;
    let by_block: Vec<Vec<i128>> = rows.iter().map(|&row| table.entry(row)).collect();
    let mut whole = vec![0; pairs.layout.cells()];
    by_block.iter().for_each(|own| add_to(&mut whole, own));

    let fluxes = fluxes(context, blocks, neighbours, binning)?;
    let centres_per_dummy = centres.len() as f64 / blocks.dummies.len() as f64;
    let scales = scales(blocks, &centres, neighbours, types);
    let without = |block: usize| -> Vec<i128> {
        let left = |cell: usize| {
            // Where no pair was seen, none can have moved.
            let flux = if whole[cell] > 0 { fluxes[block][cell] as f64 } else { 0.0 };
            let left = (whole[cell] - by_block[block][cell]) as f64 + centres_per_dummy * flux;
            (scales[block] * left.max(0.0)) as i128
        };
        (0..whole.len()).map(left).collect()
    };
    let job = context.job.serial();
    context.job.map_each(1 + BLOCKS, |case| {
        let entry = match case.checked_sub(1) {
            None => &whole,
            Some(block) if scales[block].is_finite() => &without(block),
            Some(_) => return Ok(None),
        };
        finish(&PairSums { pairs, census, variant, entry, job }).map(Some)
    })
}

fn block_type(block: usize) -> Types {
    Types::Only(block as i32 + 1)
}

/// A pattern of some `centres`, whose types are their blocks, and of some `others`. Each of those has
/// the type of the block with its `number`, which lies beyond the real blocks.
fn typed(
    context: &Context,
    blocks: &Blocks,
    centres: &[Point],
    others: &[Point],
    number: impl Fn(Point) -> usize,
) -> Result<Pattern<'static>> {
    let of_centres = centres.iter().map(|&point| blocks.holding(point));
    let numbers = of_centres.chain(others.iter().map(|&point| number(point)));
    let types = memory::collect(numbers.map(|number| number as i32 + 1))?;
    let points = Points::collect(context.dim(), centres.iter().chain(others).copied())?;
    Ok(Pattern::new(points, Some(types.into())))
}

/// The flux into each block, in the cells of an entry. It needs no edge correction, since what one
/// block gains another loses.
fn fluxes(
    context: &Context,
    blocks: &Blocks,
    neighbours: &[Point],
    binning: Binning,
) -> Result<Vec<Vec<i128>>> {
    let number = |point| BLOCKS + blocks.holding(point);
    let pattern = typed(context, blocks, &blocks.dummies, neighbours, number)?;
    let between = |[into, from]: [usize; 2]| Variant {
        correction: Correction::None,
        types: TypePair { centres: block_type(into), neighbours: block_type(BLOCKS + from) },
    };
    let crossings: Vec<[usize; 2]> = (0..BLOCKS * BLOCKS)
        .map(|index| [index / BLOCKS, index % BLOCKS])
        .filter(|[into, from]| into != from)
        .collect();
    let variants: Vec<Variant> = crossings.iter().copied().map(between).collect();
    let model = PairModel::Stationary;
    let pairs = Pairs::new(&Context { pattern: &pattern, ..*context }, &model, &variants, binning)?;
    let table = fill_table(&pairs)?;

    let mut fluxes = vec![vec![0; pairs.layout.cells()]; BLOCKS];
    for [into, from] in crossings {
        for (cell, sum) in table.entry(between([into, from])).into_iter().enumerate() {
            fluxes[into][cell] += sum;
            fluxes[from][cell] -= sum;
        }
    }
    Ok(fluxes)
}

/// The divisor of the whole pattern over that without each block. It is infinite if no pair is left.
fn scales(blocks: &Blocks, centres: &[Point], neighbours: &[Point], types: TypePair) -> Vec<f64> {
    let [of_centres, of_neighbours] = [centres, neighbours].map(|points| {
        let mut counts = [0; BLOCKS];
        points.iter().for_each(|&point| counts[blocks.holding(point)] += 1);
        counts
    });
    let pair_count = |centres: usize, neighbours: usize| {
        centres as f64 * neighbours.saturating_sub(usize::from(types.is_alike())) as f64
    };
    let all = pair_count(centres.len(), neighbours.len());
    let size_left = 1.0 - 1.0 / BLOCKS as f64;
    let scale = |block: usize| {
        let left =
            pair_count(centres.len() - of_centres[block], neighbours.len() - of_neighbours[block]);
        size_left * all / left
    };
    (0..BLOCKS).map(scale).collect()
}
