//! Gives each of several cases its sums over pairs, from as few sweeps as it can.

use super::plan::{MOST_CELLS, PlannedTable, plan_tables};
use super::{Binning, Layout, PairModel, PairSums, PairTable, Pairs, Scope, Weighting};
use crate::base::{Error, Result, memory};
use crate::pairs::fill::relabelled::relabelled_totals;
use crate::pattern::{Cases, Census, Context, Pattern, Variant};

/// One sweep for all labellings meets every pair of points. That pays if each then serves this many
/// labellings on average, as measured with uniform points in a square.
const FEWEST_USES: f64 = 1.0;

/// A finished estimate has up to four columns of doubles.
const BYTES_PER_BIN: usize = 32;

/// `finish` of each case's sums, in parallel. A case with too few points of its types gets `None`.
pub fn map_cases<T: Send>(
    context: &Context,
    weighting: &Weighting,
    cases: Cases,
    binning: Binning,
    finish: impl Fn(&PairSums) -> Result<T> + Sync,
) -> Result<Vec<Option<T>>> {
    match cases {
        Cases::Variants(variants) => {
            let model = &weighting.prepare(context, cases)?;
            Sweeper { model, binning, finish }.variants(context, variants)
        }
        Cases::Labellings(variant, labellings) if weighting.depends_on_labels() => {
            context.job.map_simulations(labellings.len(), |index, job| {
                let context = Context { pattern: &labellings[index], job, ..*context };
                let model = weighting.prepare(&context, Cases::Variants(&[variant]))?;
                map_case(&context, &model, variant, binning, &finish)
            })
        }
        Cases::Labellings(variant, labellings) => {
            let model = &weighting.prepare(context, cases)?;
            Sweeper { model, binning, finish }.labellings(context, variant, labellings)
        }
    }
}

/// [`map_cases`] for one variant, under a model that is ready.
pub fn map_case<T: Send>(
    context: &Context,
    model: &PairModel,
    variant: Variant,
    binning: Binning,
    finish: impl Fn(&PairSums) -> Result<T> + Sync,
) -> Result<Option<T>> {
    Sweeper { model, binning, finish }.variant(context, variant)
}

struct Sweeper<'a, Finish> {
    model: &'a PairModel,
    binning: Binning<'a>,
    finish: Finish,
}

impl<T: Send, Finish: Fn(&PairSums) -> Result<T> + Sync> Sweeper<'_, Finish> {
    fn layout(&self) -> Layout {
        Layout::new(self.binning, self.model.tiers())
    }

    fn variant(&self, context: &Context, variant: Variant) -> Result<Option<T>> {
        Ok(self.variants(context, &[variant])?.pop().flatten())
    }

    fn variants(&self, context: &Context, variants: &[Variant]) -> Result<Vec<Option<T>>> {
        let census = Census::new(context)?;
        let defined = (0..variants.len())
            .filter(|&place| self.model.is_defined(&census, variants[place].types));
        let mut results: Vec<Option<T>> = variants.iter().map(|_| None).collect();
        for PlannedTable { scope, places } in plan_tables(variants, defined, self.layout()) {
            let pairs = Pairs::new(context, self.model, scope, self.binning)?;
            let table = PairTable::new(&pairs)?;
            // Each result is too small to be checked, but a million of them are not.
            memory::ensure_available(places.len() * (BYTES_PER_BIN * self.layout().bins + 256))?;
            let job = if places.len() > 1 { context.job.serial() } else { context.job };
            let finished = context.job.map_each(places.len(), |index| {
                let variant = variants[places[index]];
                let totals = &table.totals(variant);
                (self.finish)(&PairSums { pairs: &pairs, census: &census, variant, totals, job })
            })?;
            for (place, result) in places.into_iter().zip(finished) {
                results[place] = Some(result);
            }
        }
        Ok(results)
    }

    fn labellings(
        &self,
        context: &Context,
        variant: Variant,
        labellings: &[Pattern],
    ) -> Result<Vec<Option<T>>> {
        // Shares of one size leave no short last one, which could not pay for its sweep.
        let most = (MOST_CELLS / self.layout().cells()).max(1);
        let share = labellings.len().div_ceil(labellings.len().div_ceil(most));
        if uses_of_a_pair(context, variant, share)? < FEWEST_USES {
            return self.labellings_apart(context, variant, labellings);
        }
        let scope = Scope::from(Variant::from(variant.correction));
        let pairs = match Pairs::new(context, self.model, scope, self.binning) {
            // The limit is on the pairs of one curve.
            Err(Error::TooMuchWork { .. }) => {
                return self.labellings_apart(context, variant, labellings);
            }
            pairs => pairs?,
        };
        let mut results = Vec::new();
        for some in labellings.chunks(share) {
            results.extend(self.labellings_together(&pairs, variant, some)?);
        }
        Ok(results)
    }

    fn labellings_together(
        &self,
        pairs: &Pairs,
        variant: Variant,
        labellings: &[Pattern],
    ) -> Result<Vec<Option<T>>> {
        let context = &pairs.neighbourhoods.context;
        let totals = relabelled_totals(pairs, variant, labellings)?;
        let job = context.job.serial();
        context.job.map_each(labellings.len(), |index| {
            let census = Census::new(&Context { pattern: &labellings[index], job, ..*context })?;
            let totals = &totals[index];
            let sums = PairSums { pairs, census: &census, variant, totals, job };
            self.model.is_defined(&census, variant.types).then(|| (self.finish)(&sums)).transpose()
        })
    }

    fn labellings_apart(
        &self,
        context: &Context,
        variant: Variant,
        labellings: &[Pattern],
    ) -> Result<Vec<Option<T>>> {
        context.job.map_simulations(labellings.len(), |index, job| {
            self.variant(&Context { pattern: &labellings[index], job, ..*context }, variant)
        })
    }
}

/// In how many of `count` random labellings a pair has the variant's types, on average.
fn uses_of_a_pair(context: &Context, variant: Variant, count: usize) -> Result<f64> {
    let census = Census::new(context)?;
    let share = |types| census.count(types) as f64 / context.count().max(1) as f64;
    Ok(count as f64 * share(variant.types.centres) * share(variant.types.neighbours))
}
