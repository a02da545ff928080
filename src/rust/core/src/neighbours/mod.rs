//! Each point's neighbours: how many it has, how near they are, and the graphs and the triangles
//! that they form.

mod censoring;
mod contacts;
mod degree_table;
mod forest;
mod graph;
mod neighbourhoods;
mod scaled_search;
mod triangles;
mod type_table;
mod voronoi;
mod work_limit;

pub use censoring::{Observation, boundary_reach, distribution};
pub use contacts::{Contacts, compartment_sizes};
pub use degree_table::DegreeTable;
pub use graph::Graph;
pub use neighbourhoods::{Neighbourhoods, UsableRadii};
pub use scaled_search::ScaledSearch;
pub use triangles::{
    Counts, TriangleCounter, closing_probability, clustering_coefficient, geometric_counts,
    possible_triangles, sum_terms, translated_triangles,
};
pub use type_table::neighbours_by_type;
pub use voronoi::{Cells, Side};
pub use work_limit::check_work;
