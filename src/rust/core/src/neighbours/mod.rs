//! What the statistics share: the stream of pairs, counts, triangles, graphs and censoring.

mod censoring;
mod count_table;
mod forest;
mod graph;
mod neighbourhoods;
mod pair_stream;
mod pair_sums;
mod pairs;
mod scaled_search;
mod second_order;
mod triangles;
mod work_limit;

pub use censoring::{Observation, boundary_reach, distribution};
pub use count_table::CountTable;
pub use graph::Graph;
pub use neighbourhoods::{Neighbourhoods, UsableRadii};
pub use pair_stream::PairStream;
pub use pair_sums::{accumulate, sums_by_bin, sums_up_to};
pub use pairs::{Factor, PairChoice, Pairs};
pub use scaled_search::ScaledSearch;
pub use second_order::{KEstimate, PairModel, PairScale, Weighting};
pub use triangles::{
    TriangleCounter, closing_probability, clustering_coefficient, possible_triangles,
    sum_over_centres,
};
pub use work_limit::check_graph_work;
