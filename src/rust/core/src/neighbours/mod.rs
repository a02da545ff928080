//! What the statistics share: the stream of pairs, counts, triangles, graphs and censoring.

mod censoring;
mod count_table;
mod graph;
mod neighbourhoods;
mod pair_sums;
mod pairs;
mod scaled_search;
mod second_order;
mod triangles;

pub use censoring::{Observation, boundary_reach, distribution};
pub use count_table::CountTable;
pub use graph::Graph;
pub use neighbourhoods::Neighbourhoods;
pub use pairs::{Factor, PairChoice, Pairs};
pub use scaled_search::ScaledSearch;
pub use second_order::{PairScale, SecondOrder, Weighting, valid_below};
pub use triangles::{
    TriangleCounter, closing_probability, clustering_coefficient, possible_triangles,
    sum_over_centres,
};
