//! Triangles of neighbours, one by one or a patch at a time, and sums over them.

mod counter;
pub(super) mod patches;
mod sums;

pub use counter::{
    TriangleCounter, closing_probability, clustering_coefficient, possible_triangles,
    translated_triangles,
};
pub use sums::{Counts, geometric_counts, sum_terms};
