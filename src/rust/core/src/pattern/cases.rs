//! Which estimates of a summary are wanted at once.

use std::collections::BTreeMap;

use super::{Blocks, Context, Correction, Pattern, TypePair};
use crate::base::{Error, Result};

/// One of a summary's estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variant {
    pub correction: Correction,
    pub types: TypePair,
}

impl From<Correction> for Variant {
    /// The estimate for all points.
    fn from(correction: Correction) -> Self {
        Self { correction, types: TypePair::ALL }
    }
}

/// Estimates that are all made on the same locations, and so can share their pairs.
#[derive(Clone, Copy)]
pub enum Cases<'a> {
    /// Several variants, on the pattern as it is.
    Variants(&'a [Variant]),
    /// One variant, on each of several relabellings of the pattern. Each counts as a simulation.
    Labellings(Variant, &'a [Pattern<'a>]),
    /// One variant on the whole pattern, and then without each block of the window in turn. Only
    /// sums over pairs can be had so.
    Deletions(Variant, &'a Blocks),
}

impl Cases<'_> {
    pub fn variants(&self) -> &[Variant] {
        match self {
            Self::Variants(variants) => variants,
            Self::Labellings(variant, _) | Self::Deletions(variant, _) => {
                std::slice::from_ref(variant)
            }
        }
    }

    /// `work` on each case by itself, with that case's pattern in the context.
    pub fn one_by_one<T: Send>(
        self,
        context: &Context,
        work: impl Fn(&Context, Variant) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        match self {
            Self::Variants(variants) => variants.iter().map(|&own| work(context, own)).collect(),
            Self::Labellings(variant, patterns) => {
                context.job.map_simulations(patterns.len(), |index, job| {
                    work(&Context { pattern: &patterns[index], job, ..*context }, variant)
                })
            }
            Self::Deletions(..) => Err(Error::bad_request("this summary cannot delete blocks")),
        }
    }

    /// `work` on each set of cases whose variants have one `key`, such as a bandwidth. It gives a
    /// result for each case, and they come back in the order of all cases.
    pub fn in_sets<Key: Ord, T>(
        self,
        key: impl Fn(Variant) -> Key,
        work: impl Fn(Key, Cases) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let Self::Variants(variants) = self else { return work(key(self.variants()[0]), self) };
        let mut places_by_key: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
        for (place, &variant) in variants.iter().enumerate() {
            places_by_key.entry(key(variant)).or_default().push(place);
        }
        let mut results: Vec<Option<T>> = variants.iter().map(|_| None).collect();
        for (key, places) in places_by_key {
            let set: Vec<Variant> = places.iter().map(|&place| variants[place]).collect();
            for (place, result) in places.into_iter().zip(work(key, Cases::Variants(&set))?) {
                results[place] = Some(result);
            }
        }
        Ok(results.into_iter().flatten().collect())
    }
}
