//! Turns a batch of neighbours into the terms of a sum: a cell and a whole amount for each.

use super::pair_search::Found;
use crate::base::fixed_point::{small_to_units, to_units, within_tier};
use crate::base::simd::Isa;
use crate::pairs::prepared::SweptFactor;
use crate::pairs::{Binning, Layout, Pairs};
use crate::search::Centre;

/// Columns with a row for each neighbour of a batch.
pub(super) struct TermBuffers<'a> {
    pairs: &'a Pairs<'a>,
    isa: Isa,
    bins: Vec<u32>,
    /// In the centre's row of a table, for the first moment. With one column and one tier they are
    /// the bins.
    cells: Option<Vec<u32>>,
    /// What multiplies the edge weight, in the scale of its tier.
    factors: Vec<f64>,
    shortfalls: Vec<f64>,
    /// The latest terms.
    moved_cells: Vec<u32>,
    amounts: Vec<i64>,
}

/// The weights of one part for a batch.
#[derive(Clone, Copy)]
pub(super) enum Weights<'a> {
    One,
    Given(&'a [f64]),
    GivenLessOne(&'a [f64]),
    /// Minus 1, in this bin if the pair's own is an earlier one.
    LostFrom(u32),
}

impl<'a> TermBuffers<'a> {
    pub fn new(pairs: &'a Pairs<'a>) -> Self {
        let has_cells = pairs.columns_by_slot.is_some() || pairs.layout.tiers.count > 1;
        Self {
            pairs,
            isa: pairs.neighbourhoods.context.job.isa,
            bins: Vec::new(),
            cells: has_cells.then(Vec::new),
            factors: Vec::new(),
            shortfalls: Vec::new(),
            moved_cells: Vec::new(),
            amounts: Vec::new(),
        }
    }

    /// Works out all that the parts have in common.
    #[inline]
    pub fn locate(&mut self, centre: &Centre, found: &Found) {
        let pairs = self.pairs;
        pairs.binning.grid().bins(self.isa, found.squared, &mut self.bins);
        if let Some(cells) = &mut self.cells {
            cells.clone_from(&self.bins);
        }
        if let (Some(cells), Some(columns)) = (&mut self.cells, &pairs.columns_by_slot) {
            let cells_per_column = pairs.layout.cells() as u32;
            for (cell, &slot) in cells.iter_mut().zip(found.slots) {
                *cell += columns[slot as usize] * cells_per_column;
            }
        }
        match &pairs.factor {
            Some(factor) => self.fill_factors(factor, centre, found.slots),
            None => self.factors.resize(self.factors.len().max(self.bins.len()), 1.0),
        }
        if let Binning::Kernel(bands) = pairs.binning {
            bands.shortfalls(self.isa, &self.bins, found.squared, &mut self.shortfalls);
        }
    }

    fn fill_factors(&mut self, factor: &SweptFactor, centre: &Centre, slots: &[u32]) {
        let Layout { tiers, bins, .. } = self.pairs.layout;
        let own = factor.centres_by_id[centre.id];
        self.factors.clear();
        self.factors.extend(slots.iter().map(|&slot| factor.neighbours_by_slot[slot as usize]));
        let factors = &mut self.factors[..];
        let cells = self.cells.as_deref_mut().unwrap_or_default();
        self.isa.run(
            #[inline(always)]
            move || {
                if factor.is_match {
                    for other in factors {
                        // A branch would be slow, since matches follow no pattern.
                        *other = f64::from(u8::from(own == *other));
                    }
                    return;
                }
                for (cell, other) in cells.iter_mut().zip(&*factors) {
                    *cell += tiers.tier(own * other) * bins as u32;
                }
                for other in factors {
                    *other = within_tier(own * *other);
                }
            },
        );
    }

    /// The cells and the amounts of the batch that was located last. The cells are counted from the
    /// start of the moment.
    #[inline]
    pub fn terms(&mut self, weights: Weights, moment: usize) -> (&[u32], &[i64]) {
        let count = self.bins.len();
        self.amounts.resize(self.amounts.len().max(count), 0);
        let amounts = &mut self.amounts[..count];
        // Factors that are known to be 1 cost nothing.
        let has_factors = self.pairs.factor.is_some();
        let factors = self.factors.iter().copied();
        let with_shortfalls = factors.clone().zip(&self.shortfalls);
        self.isa.run(
            #[inline(always)]
            || match moment {
                0 if !has_factors => fill_amounts(amounts, weights, factors.map(|_| 1.0)),
                1 | 2 if !has_factors && matches!(weights, Weights::One) => {
                    for (amount, &s) in amounts.iter_mut().zip(&self.shortfalls) {
                        *amount = small_to_units(if moment == 1 { s } else { s * s });
                    }
                }
                0 => fill_amounts(amounts, weights, factors),
                1 => fill_amounts(amounts, weights, with_shortfalls.map(|(f, s)| f * s)),
                _ => fill_amounts(amounts, weights, with_shortfalls.map(|(f, s)| f * s * s)),
            },
        );
        let cells = self.cells.as_ref().unwrap_or(&self.bins);
        let Weights::LostFrom(first_bin) = weights else { return (cells, amounts) };
        self.moved_cells.clear();
        let rows = cells.iter().zip(&self.bins);
        self.moved_cells.extend(rows.map(|(cell, &bin)| cell + first_bin.saturating_sub(bin)));
        (&self.moved_cells, amounts)
    }
}

/// Each product is rounded before anything is taken from it, so that parts add up exactly.
#[inline(always)]
fn fill_amounts(amounts: &mut [i64], weights: Weights, factors: impl Iterator<Item = f64>) {
    let rows = amounts.iter_mut().zip(factors);
    match weights {
        Weights::One => {
            for (amount, factor) in rows {
                *amount = to_units(factor);
            }
        }
        Weights::LostFrom(_) => {
            for (amount, factor) in rows {
                *amount = -to_units(factor);
            }
        }
        Weights::Given(weights) => {
            for ((amount, factor), weight) in rows.zip(weights) {
                *amount = to_units(weight * factor);
            }
        }
        Weights::GivenLessOne(weights) => {
            for ((amount, factor), weight) in rows.zip(weights) {
                *amount = to_units(weight * factor) - to_units(factor);
            }
        }
    }
}
