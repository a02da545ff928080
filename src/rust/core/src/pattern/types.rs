//! Which points a summary uses as centres, and as neighbours.

/// Types are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Types {
    All,
    Only(i32),
}

/// If all points are centres, then all are neighbours too.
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

/// The rows or the columns of a table by type. Each point belongs to at most one of them.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeList {
    /// All points together.
    All,
    /// These types, in increasing order.
    Each(Vec<i32>),
}

impl TypeList {
    /// The distinct ones among `types`, which must not mix [`Types::All`] with others.
    pub fn of(types: impl IntoIterator<Item = Types>) -> Self {
        let mut codes = Vec::new();
        for types in types {
            let Types::Only(code) = types else { return Self::All };
            if let Err(place) = codes.binary_search(&code) {
                codes.insert(place, code);
            }
        }
        Self::Each(codes)
    }

    pub fn count(&self) -> usize {
        match self {
            Self::All => 1,
            Self::Each(codes) => codes.len(),
        }
    }

    /// The row or column of the points of some types, if they have one.
    #[inline]
    pub fn place(&self, types: Types) -> Option<usize> {
        match (self, types) {
            (Self::All, _) => Some(0),
            (Self::Each(codes), Types::Only(code)) => codes.binary_search(&code).ok(),
            (Self::Each(_), Types::All) => None,
        }
    }

    /// Whether some points belong to both lists.
    pub fn overlaps(&self, other: &Self) -> bool {
        match self {
            Self::All => true,
            Self::Each(codes) => codes.iter().any(|&code| other.place(Types::Only(code)).is_some()),
        }
    }

    /// Whether every point of the `other` list belongs to this one.
    pub fn covers(&self, other: &Self) -> bool {
        match other {
            Self::All => *self == Self::All,
            Self::Each(codes) => codes.iter().all(|&code| self.place(Types::Only(code)).is_some()),
        }
    }
}
