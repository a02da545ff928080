//! The statistics. Each is a value that describes itself fully and can be evaluated on any pattern.

mod a_function;
mod clustering;
mod connectivity;
mod definition;
mod graph_marks;
mod interevent;
mod lcf;
mod local;
mod nearest_distance;
mod neighbour_counts;
mod pair_correlation;
mod ripley;
#[cfg(test)]
mod tests;
mod triplets;

pub use a_function::AFunction;
pub use clustering::{Clustering, ClusteringMethod};
pub use connectivity::{Connectivity, CumulativeConnectivity};
pub use definition::Summary;
pub use graph_marks::GraphMarks;
pub use interevent::Interevent;
pub use lcf::{Lcf, LcfMethod, interpolate, mean_between, ratio_lcf, spline_lcf};
pub use local::{InDomain, LocalK, LocalLcf};
pub use nearest_distance::{EmptySpace, JFunction, NearestNeighbour};
pub use neighbour_counts::{NeighbourCounts, NeighbourDistribution};
pub use pair_correlation::PairCorrelation;
pub use ripley::{Ripley, RipleyForm};
pub use triplets::TripletIntensity;
