//! The reference population that a pair of types is measured against.
//!
//! Its pairs take the place of the window. They are the same however its labels are shuffled, so
//! they are counted once for all labellings, and for all the pairs of types that share them.

use super::{Binning, PairModel, Shuffle, map_case};
use crate::base::{Error, Grid, Result, memory};
use crate::geometry::Points;
use crate::neighbours::{Contacts, compartment_sizes};
use crate::pattern::{
    Among, Cases, Census, Context, Correction, Pattern, TypePair, Types, Variant,
};

/// The points of the reference, as a pattern of their own.
pub struct Reference<'a> {
    own: Context<'a>,
    /// The pattern that it was taken from.
    whole: &'a Pattern<'a>,
    /// Its number of points in each compartment.
    sizes: Vec<usize>,
}

impl Reference<'_> {
    pub fn points(&self) -> &Points<'_> {
        self.own.points()
    }

    pub fn has_compartments(&self) -> bool {
        self.whole.compartments().is_some()
    }

    /// Its ordered pairs within each distance and, for a variance and the sides, its degrees.
    pub fn contacts(&self, grid: &Grid, with_scatters: bool) -> Result<Contacts> {
        if with_scatters || self.has_compartments() {
            return Contacts::new(&self.own, grid, with_scatters);
        }
        // Pairs that need only be counted are faster by the tile.
        let variant = Variant::from(Correction::None);
        let counts =
            map_case(&self.own, &PairModel::Stationary, variant, Binning::Grid(grid), |sums| {
                Ok(([0, 0], sums.up_to()))
            })?;
        let pairs = counts.into_iter().collect();
        Ok(Contacts { distances: grid.len(), pairs, ..Contacts::default() })
    }

    /// The shuffle of its labels, as it bears on two `types`. The `census` is of the whole pattern.
    pub fn shuffle(&self, census: &Census, types: TypePair) -> Shuffle {
        Shuffle::new(census, self.whole.compartments(), &self.sizes, types)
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
        let own = Context { pattern: &pattern, ..*context };
        let sizes = compartment_sizes(&pattern);
        work(context, &Reference { own, whole: context.pattern, sizes }, cases)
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
        return Ok(context.pattern.relabelled(context.pattern.types().map(Into::into)));
    }
    let points = among.members(context.pattern).map(|id| context.points().get(id));
    let own_codes =
        |codes: &[i32]| memory::collect(among.members(context.pattern).map(|id| codes[id]));
    let compartments = context.pattern.compartments().map(own_codes).transpose()?;
    let types = context.pattern.types().map(own_codes).transpose()?;
    let pattern = Pattern::new(Points::collect(context.dim(), points)?, types.map(Into::into));
    Ok(pattern.with_compartments(compartments.map(Into::into)))
}
