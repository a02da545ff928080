//! Colocation: the pairs from type i to type j within r, over their mean when the labels of a
//! reference population are shuffled.
//!
//! [`crate::pairs::Shuffle`] has the mean and the variance.

use std::collections::BTreeMap;

use super::{Estimate, Summary, or_undefined};
use crate::base::{Grid, Result, ratio, ratios};
use crate::geometry::ball_volume;
use crate::neighbours::Contacts;
use crate::pairs::{Binning, Reference, Side, Weighting, map_cases, map_references};
use crate::pattern::{Among, Cases, Census, Context, TypePair, Types, Variant};

/// The columns that measure the same pairs against other yardsticks than the whole reference: from
/// the side of each type, and against points that fill the window evenly.
pub(super) const YARDSTICKS: [&str; 3] = ["from_i", "from_j", "by_area"];

/// A variance below this share of the mean is rounding error: every shuffle gives the same count.
const NO_VARIANCE: f64 = 1e-12;

/// Its columns are `value`, `observed`, `expected` and, if they are wanted, `zscore` and the
/// yardsticks `from_i`, `from_j` and `by_area`.
pub struct Colocation {
    pub grid: Grid,
    pub among: Among,
    /// Both need each point's number of neighbours, which takes longer than all else.
    pub with_zscore: bool,
    pub with_yardsticks: bool,
}

impl Summary for Colocation {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        map_references(context, &self.among, cases, |context, reference, cases| {
            self.against(context, reference, cases)
        })
    }

    fn poisson(&self, _context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.grid.len()]))
    }
}

impl Colocation {
    pub(super) fn against(
        &self,
        context: &Context,
        reference: &Reference,
        cases: Cases,
    ) -> Result<Vec<Estimate>> {
        let contacts = reference.contacts(&self.grid, self.with_zscore || self.with_yardsticks)?;
        match cases {
            Cases::Variants(variants) if self.with_yardsticks => {
                self.by_all_yardsticks(context, reference, &contacts, variants)
            }
            _ => self.estimates(context, reference, &contacts, cases),
        }
    }

    fn by_all_yardsticks(
        &self,
        context: &Context,
        reference: &Reference,
        contacts: &Contacts,
        wanted: &[Variant],
    ) -> Result<Vec<Estimate>> {
        // A side needs its type's pairs with itself, which the same sweep counts.
        let mut variants = wanted.to_vec();
        let mut own_places = BTreeMap::new();
        for variant in wanted {
            for held in [variant.types.centres, variant.types.neighbours] {
                own_places.entry(held).or_insert_with(|| {
                    let types = TypePair { centres: held, neighbours: held };
                    variants.push(Variant { types, ..*variant });
                    variants.len() - 1
                });
            }
        }
        let mut estimates =
            self.estimates(context, reference, contacts, Cases::Variants(&variants))?;
        let own_estimates = estimates.split_off(wanted.len());

        let census = Census::new(context)?;
        let size = context.region.window.size();
        let shares_of_window = self.grid.map(|r| ratio(ball_volume(context.dim(), r), size));
        let side = |held: Types, partner: Types| Side {
            held,
            own_pairs: observed(&own_estimates[own_places[&held] - wanted.len()]),
            shuffle: reference.shuffle(&census, TypePair { centres: held, neighbours: partner }),
            is_one_type: held == partner,
        };
        let yardsticks = context.job.map_each(wanted.len(), |place| {
            let TypePair { centres, neighbours } = wanted[place].types;
            let observed = observed(&estimates[place]);
            let sides = [side(centres, neighbours), side(neighbours, centres)];
            let total = sides[0].shuffle.total();
            let if_even: Vec<f64> = shares_of_window.iter().map(|share| share * total).collect();
            let [from_i, from_j] = sides.map(|side| side.ratios(observed, contacts));
            Ok([from_i, from_j, ratios(observed, &if_even)])
        })?;
        Ok(estimates.into_iter().zip(yardsticks).map(with_yardsticks).collect())
    }

    fn estimates(
        &self,
        context: &Context,
        reference: &Reference,
        contacts: &Contacts,
        cases: Cases,
    ) -> Result<Vec<Estimate>> {
        let binning = Binning::Grid(&self.grid);
        let estimates = map_cases(context, &Weighting::Stationary, cases, binning, |sums| {
            let shuffle = reference.shuffle(sums.census, sums.variant.types);
            let observed = sums.up_to();
            let expected = shuffle.means(contacts);
            let variances = if self.with_zscore { shuffle.variances(contacts) } else { Vec::new() };
            let mut zscores = Vec::new();
            for (bin, &variance) in variances.iter().enumerate() {
                let spread =
                    if variance > NO_VARIANCE * expected[bin] { variance.sqrt() } else { 0.0 };
                zscores.push(ratio(observed[bin] - expected[bin], spread));
            }
            Ok(self.columns(observed, expected, zscores))
        })?;
        let zeros = vec![0.0; self.grid.len()];
        let without_pairs = self.columns(zeros.clone(), zeros, vec![f64::NAN; self.grid.len()]);
        Ok(or_undefined(estimates, without_pairs))
    }

    fn columns(&self, observed: Vec<f64>, expected: Vec<f64>, zscores: Vec<f64>) -> Estimate {
        let values = Estimate::of(ratios(&observed, &expected));
        let estimate = values.with("observed", observed).with("expected", expected);
        if self.with_zscore { estimate.with("zscore", zscores) } else { estimate }
    }
}

fn observed(estimate: &Estimate) -> &[f64] {
    estimate.column("observed").expect("every colocation has it")
}

pub(super) fn with_yardsticks((estimate, columns): (Estimate, [Vec<f64>; 3])) -> Estimate {
    let named = YARDSTICKS.into_iter().zip(columns);
    named.fold(estimate, |estimate, (name, values)| estimate.with(name, values))
}
