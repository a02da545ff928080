//! The reference population that a pair of types is measured against.
//!
//! Its pairs take the place of the window. They are the same however its labels are shuffled, so
//! they are counted once for all labellings, and for all the pairs of types that share them.

use super::{Binning, PairModel, map_case};
use crate::base::{Error, Grid, Result};
use crate::geometry::Points;
use crate::neighbours::DegreeTable;
use crate::pattern::{Among, Cases, Context, Correction, Pattern, Types, Variant};

/// The points of the reference, as a pattern of their own.
pub struct Reference<'a>(Context<'a>);

impl Reference<'_> {
    pub fn points(&self) -> &Points<'_> {
        self.0.points()
    }

    /// S: the number of ordered pairs within each distance.
    pub fn pair_counts(&self, grid: &Grid) -> Result<Vec<f64>> {
        let variant = Variant::from(Correction::None);
        let counts =
            map_case(&self.0, &PairModel::Stationary, variant, Binning::Grid(grid), |sums| {
                Ok(sums.up_to())
            })?;
        Ok(counts.unwrap_or_else(|| vec![0.0; grid.len()]))
    }

    /// At each distance, the sum of the squared deviations of the points' numbers of neighbours
    /// from their mean. The sums are whole numbers, so nothing is lost in their difference.
    pub fn degree_scatters(&self, grid: &Grid) -> Result<Vec<f64>> {
        let table = DegreeTable::new(&self.0, Correction::None, grid, usize::MAX)?;
        let mut sums = vec![0; grid.len()];
        let mut squares = vec![0; grid.len()];
        for (degree, row) in (0i128..).zip(table.rows()) {
            for (bin, &points) in row.iter().enumerate() {
                sums[bin] += i128::from(points) * degree;
                squares[bin] += i128::from(points) * degree * degree;
            }
        }
        let count = self.0.count().max(1) as i128;
        let mut scatters = Vec::new();
        for (sum, square) in sums.into_iter().zip(squares) {
            scatters.push((count * square - sum * sum) as f64 / count as f64);
        }
        Ok(scatters)
    }
}

/// A result for each of the cases. `work` is given those that share a reference, which is the
/// points of the types `among` and of the case's own two.
pub fn map_references<T: Send>(
    context: &Context,
    among: &Among,
    cases: Cases,
    work: impl Fn(&Context, &Reference, Cases) -> Result<Vec<T>> + Sync,
) -> Result<Vec<T>> {
    let run = |context: &Context, among: &Among, cases: Cases| {
        let pattern = reference_pattern(context, among)?;
        work(context, &Reference(Context { pattern: &pattern, ..*context }), cases)
    };
    let is_unfit = |variant: &Variant| {
        variant.correction != Correction::None || variant.types.neighbours == Types::All
    };
    if cases.variants().iter().any(is_unfit) {
        return Err(Error::bad_request("a reference needs two types, and no edge correction"));
    }
    cases.in_sets(
        |variant| among.with(variant.types),
        |among, cases| {
            let Cases::Labellings(_, labellings) = cases else {
                return run(context, &among, cases);
            };
            let keeps_reference =
                |labelling: &Pattern| among.members(labelling).eq(among.members(context.pattern));
            if among == Among::All || labellings.iter().all(keeps_reference) {
                return run(context, &among, cases);
            }
            cases.one_by_one(context, |context, variant| {
                Ok(run(context, &among, Cases::Variants(&[variant]))?.swap_remove(0))
            })
        },
    )
}

fn reference_pattern<'a>(context: &Context<'a>, among: &Among) -> Result<Pattern<'a>> {
    if *among == Among::All {
        return Ok(context.pattern.relabelled(None));
    }
    let points = among.members(context.pattern).map(|id| context.points().get(id));
    Ok(Pattern::new(Points::collect(context.dim(), points)?, None))
}
