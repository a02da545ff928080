//! The pairs of two types, seen from the side of one of them.
//!
//! Hold the cells of type i in place, and shuffle all others. With D the pairs from i to a cell of
//! another type, E = D n_j / (n - n_i) of them are then expected to lead to type j. For i = j the
//! same formula, with n_i - 1 for n_j, is what i would have if it mixed with its own kind as it
//! does with the others. Unlike the mean under a shuffle of all labels, E takes no notice of how
//! other types lie among themselves, or of how many cells type i has.
//!
//! With compartments, n_j and n - n_i become sums over them of those cells' shares, each weighted
//! by the neighbours that type i has there.

use super::Shuffle;
use super::shuffle::add_multiple;
use crate::base::ratio;
use crate::neighbours::Contacts;
use crate::pattern::Types;

/// A side compares type j with the cells of neither type. If those are fewer than this share of its
/// cells, they are no yardstick.
const LEAST_THIRD_SHARE: f64 = 0.1;

/// The type that is held in place.
pub struct Side<'a> {
    pub held: Types,
    /// Its ordered pairs with itself, within each distance.
    pub own_pairs: &'a [f64],
    /// Of the held type as centres, and its partner as neighbours.
    pub shuffle: Shuffle,
    pub is_one_type: bool,
}

impl Side<'_> {
    /// The `observed` pairs over E. The `contacts` must have their degrees.
    pub fn ratios(&self, observed: &[f64], contacts: &Contacts) -> Vec<f64> {
        let counts = self.shuffle.counts();
        let total = |column: usize| counts.iter().map(|own| f64::from(own[column])).sum::<f64>();
        let [all, held, partners] = [0, 1, 2].map(total);
        let thirds = all - held - if self.is_one_type { 0.0 } else { partners };
        if thirds < LEAST_THIRD_SHARE * partners {
            return vec![f64::NAN; observed.len()];
        }

        let mut to_any = vec![0.0; observed.len()];
        let mut to_partners = to_any.clone();
        let mut to_others = to_any.clone();
        for (&(_, t), degrees) in contacts.degrees.range((self.held, 0)..=(self.held, usize::MAX)) {
            let [all, held, partners] = counts[t].map(f64::from);
            add_multiple(&mut to_any, 1.0, degrees);
            add_multiple(&mut to_partners, partners / all, degrees);
            add_multiple(&mut to_others, 1.0 - held / all, degrees);
        }
        // A type's own pairs are no part of D, which may then be 0. For a count, 1 / (D + 1) is
        // finite and nearly unbiased.
        let (scale, padding) = if self.is_one_type { (1.0 - 1.0 / held, 1.0) } else { (1.0, 0.0) };
        let at = |bin: usize| {
            let mixed = to_any[bin] - self.own_pairs[bin] + padding;
            ratio(observed[bin], scale * mixed * ratio(to_partners[bin], to_others[bin]))
        };
        (0..observed.len()).map(at).collect()
    }
}
