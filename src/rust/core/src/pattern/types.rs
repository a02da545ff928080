//! Which points a summary uses as centres, and as neighbours.

/// Types are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Types {
    All,
    Only(i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TypePair {
    pub centres: Types,
    pub neighbours: Types,
}

impl TypePair {
    pub const ALL: Self = Self { centres: Types::All, neighbours: Types::All };

    /// Whether the centres and the neighbours are the same points.
    pub fn is_alike(self) -> bool {
        self.centres == self.neighbours
    }

    /// Whether every centre is among the neighbours.
    pub fn is_nested(self) -> bool {
        self.is_alike() || self.neighbours == Types::All
    }
}
