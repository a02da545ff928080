//! The statistics. Each is a value that describes itself fully and can be evaluated on any pattern.

mod a_function;
mod censoring;
mod clustering;
mod connectivity;
mod data;
mod graph;
mod graph_marks;
mod intensity;
mod interevent;
mod lcf;
mod lcf_auc;
mod lcf_likelihood;
mod local;
mod nearest_distance;
mod neighbour_counts;
mod pair_correlation;
mod pair_sums;
mod pairs;
mod ripley;
mod scaled_search;
mod scaling;
mod second_order;
mod sweep;
mod triangles;
mod triplets;

pub use a_function::AFunction;
pub use clustering::{Clustering, ClusteringMethod};
pub use connectivity::{Connectivity, CumulativeConnectivity};
pub use data::{Data, Pattern, Types};
pub use graph::Graph;
pub use graph_marks::GraphMarks;
pub use intensity::Intensity;
pub use interevent::Interevent;
pub use lcf::{Lcf, LcfMethod, ratio_lcf, spline_lcf};
pub use lcf_auc::{interpolate, mean_between};
pub use local::{InDomain, LocalK, LocalLcf};
pub use nearest_distance::{EmptySpace, JFunction, NearestNeighbour};
pub use neighbour_counts::{NeighbourCounts, NeighbourDistribution};
pub use pair_correlation::PairCorrelation;
pub use ripley::{Ripley, RipleyForm};
pub use scaling::{Metric, Scaling};
pub use second_order::{SecondOrder, Weighting};
pub use triplets::TripletIntensity;

use crate::base::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Correction {
    None,
    Isotropic,
    Translation,
    Periodic,
    Border,
    Hanisch,
    KaplanMeier,
}

const NO_SUCH_CORRECTION: Error = Error::Unsupported("this summary lacks the correction");

pub trait Summary: Sync {
    /// The estimate at each distance. A summary with several curves gives them end to end.
    fn estimate(&self, data: &Data, correction: Correction) -> Result<Vec<f64>>;

    /// The value under complete spatial randomness, where it is known.
    fn poisson(&self, _data: &Data) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }
}

/// A curve of undefined values.
fn undefined(len: usize) -> Result<Vec<f64>> {
    crate::base::memory::filled(len, f64::NAN)
}

/// The values, undefined from the distance `range` on.
fn valid_below(range: f64, r: &[f64], mut values: Vec<f64>) -> Vec<f64> {
    values[r.partition_point(|&r| r < range)..].fill(f64::NAN);
    values
}

#[cfg(test)]
mod tests;
