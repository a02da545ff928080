//! Gives each of several cases its sums over pairs, from as few sweeps as it can.

use super::deletions::map_deletions;
use super::fill::{fill_table, labellings_share_a_sweep, relabelled_entries};
use super::plan::{MOST_CELLS, plan_tables};
use super::{Binning, Layout, PairModel, PairSums, Pairs, Weighting};
use crate::base::{Error, Result, memory};
use crate::pattern::{Cases, Census, Context, Pattern, Variant};

/// A finished estimate has up to four columns of doubles, and some bytes that describe them.
const BYTES_PER_BIN: usize = 32;
const BYTES_PER_ESTIMATE: usize = 256;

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
            map_variants(context, &weighting.prepare(context, cases)?, variants, binning, &finish)
        }
        Cases::Labellings(..) if weighting.depends_on_labels() => {
            cases.one_by_one(context, |context, variant| {
                let model = weighting.prepare(context, Cases::Variants(&[variant]))?;
                map_case(context, &model, variant, binning, &finish)
            })
        }
        Cases::Labellings(variant, labellings) => {
            let model = weighting.prepare(context, cases)?;
            map_labellings(context, &model, variant, labellings, binning, &finish)
        }
        Cases::Deletions(variant, blocks) => match weighting {
            Weighting::Stationary => map_deletions(context, variant, blocks, binning, &finish),
            _ => Err(Error::bad_request("blocks are deleted only from stationary sums")),
        },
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
    Ok(map_variants(context, model, &[variant], binning, &finish)?.pop().flatten())
}

fn map_variants<T: Send>(
    context: &Context,
    model: &PairModel,
    variants: &[Variant],
    binning: Binning,
    finish: &(dyn Fn(&PairSums) -> Result<T> + Sync),
) -> Result<Vec<Option<T>>> {
    let census = &Census::new(context)?;
    let layout = Layout::new(binning, model.tiers());
    let defined =
        (0..variants.len()).filter(|&place| model.is_defined(census, variants[place].types));
    let mut results: Vec<Option<T>> = memory::collect(variants.iter().map(|_| None))?;
    for places in plan_tables(variants, defined, layout) {
        let own: Vec<Variant> = places.iter().map(|&place| variants[place]).collect();
        let pairs = &Pairs::new(context, model, &own, binning)?;
        let table = fill_table(pairs)?;
        // Each result is too small to be checked, but a million of them are not.
        memory::ensure_available(own.len() * (BYTES_PER_BIN * layout.bins + BYTES_PER_ESTIMATE))?;
        let job = if own.len() > 1 { context.job.serial() } else { context.job };
        let finished = context.job.map_each(own.len(), |index| {
            let variant = own[index];
            finish(&PairSums { pairs, census, variant, entry: &table.entry(variant), job })
        })?;
        for (place, result) in places.into_iter().zip(finished) {
            results[place] = Some(result);
        }
    }
    Ok(results)
}

fn map_labellings<T: Send>(
    context: &Context,
    model: &PairModel,
    variant: Variant,
    labellings: &[Pattern],
    binning: Binning,
    finish: &(dyn Fn(&PairSums) -> Result<T> + Sync),
) -> Result<Vec<Option<T>>> {
    let one_by_one = || {
        Cases::Labellings(variant, labellings)
            .one_by_one(context, |context, _| map_case(context, model, variant, binning, finish))
    };
    // Shares of one size leave no short last one, which could not pay for its sweep.
    let most = (MOST_CELLS / Layout::new(binning, model.tiers()).cells()).max(1);
    let share = labellings.len().div_ceil(labellings.len().div_ceil(most));
    if !labellings_share_a_sweep(context, variant, share)? {
        return one_by_one();
    }
    let pairs = &match Pairs::new(context, model, &[variant.correction.into()], binning) {
        // The limit is on the pairs of one curve.
        Err(Error::TooMuchWork { .. }) => return one_by_one(),
        pairs => pairs?,
    };
    let job = context.job.serial();
    let mut results = Vec::new();
    for some in labellings.chunks(share) {
        let entries = relabelled_entries(pairs, variant, some)?;
        results.extend(context.job.map_each(some.len(), |index| {
            let census = &Census::new(&Context { pattern: &some[index], job, ..*context })?;
            let sums = PairSums { pairs, census, variant, entry: &entries[index], job };
            model.is_defined(census, variant.types).then(|| finish(&sums)).transpose()
        })?);
    }
    Ok(results)
}
