//! The points of each type, listed once for all the pairs of types that ask.

use super::{Context, DomainTest, TypePair, Types};
use crate::base::{Result, cumulate_in_place, memory};

pub struct Census {
    total: usize,
    in_domain: DomainTest,
    /// The ids in order of type, and increasing within each.
    ids: Vec<u32>,
    /// Where the ids of each type start, and then where the last end.
    starts: Vec<usize>,
}

impl Census {
    pub fn new(context: &Context) -> Result<Self> {
        let types = context.pattern.types().unwrap_or_default();
        let last_type = types.iter().copied().max().unwrap_or(0);
        let mut starts = memory::filled(last_type as usize + 2, 0)?;
        for &code in types {
            starts[code as usize] += 1;
        }
        // Each type is filled downwards from its end, which leaves the mark at its start.
        cumulate_in_place(&mut starts);
        let mut ids = memory::filled(types.len(), 0)?;
        for (id, &code) in types.iter().enumerate().rev() {
            starts[code as usize] -= 1;
            ids[starts[code as usize]] = id as u32;
        }
        Ok(Self { total: context.count(), in_domain: context.domain_test()?, ids, starts })
    }

    /// Every type up to the last that a point has.
    pub fn types(&self) -> impl Iterator<Item = Types> {
        (0..self.starts.len() as i32 - 1).map(Types::Only)
    }

    /// The ids of the points of some types, in the whole window.
    pub fn members(&self, types: Types) -> impl Iterator<Item = usize> {
        let (all, listed) = match types {
            Types::All => (0..self.total, &[][..]),
            Types::Only(code) => (0..0, self.listed(code)),
        };
        all.chain(listed.iter().map(|&id| id as usize))
    }

    pub fn count(&self, types: Types) -> usize {
        match types {
            Types::All => self.total,
            Types::Only(code) => self.listed(code).len(),
        }
    }

    /// The members that lie in the domain.
    pub fn centres(&self, types: Types) -> impl Iterator<Item = usize> {
        self.members(types).filter(|&id| self.in_domain.holds(id))
    }

    pub fn centre_count(&self, types: Types) -> usize {
        if self.in_domain.holds_everywhere() {
            self.count(types)
        } else {
            self.centres(types).count()
        }
    }

    /// Whether two different points have these types.
    pub fn has_pair(&self, types: TypePair) -> bool {
        let fewest_neighbours = if types.is_nested() { 2 } else { 1 };
        self.count(types.centres) > 0 && self.count(types.neighbours) >= fewest_neighbours
    }

    fn listed(&self, code: i32) -> &[u32] {
        match self.starts.get(code as usize..) {
            Some(&[start, end, ..]) => &self.ids[start..end],
            _ => &[],
        }
    }
}
