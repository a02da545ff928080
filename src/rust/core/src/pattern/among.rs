//! The types whose points make up a reference population.

use super::{Pattern, TypePair, Types};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Among {
    All,
    /// In increasing order.
    Types(Vec<i32>),
}

impl Among {
    pub fn of(codes: &[i32]) -> Self {
        let mut codes = codes.to_vec();
        codes.sort_unstable();
        codes.dedup();
        Self::Types(codes)
    }

    /// These types, and those of a pair.
    pub fn with(&self, pair: TypePair) -> Self {
        match (self, pair.centres, pair.neighbours) {
            (Self::Types(codes), Types::Only(centres), Types::Only(neighbours)) => {
                Self::of(&[codes.as_slice(), &[centres, neighbours]].concat())
            }
            _ => Self::All,
        }
    }

    /// The ids of the points that have these types.
    pub fn members(&self, pattern: &Pattern) -> impl Iterator<Item = usize> {
        (0..pattern.points().len()).filter(move |&id| match (self, pattern.type_of(id)) {
            (Self::All, _) => true,
            (Self::Types(codes), Types::Only(code)) => codes.binary_search(&code).is_ok(),
            (Self::Types(_), Types::All) => false,
        })
    }
}
