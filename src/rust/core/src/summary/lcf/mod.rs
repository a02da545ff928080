//! The local correlation function (Martynova and Textor 2024) and its estimators.

mod auc;
mod cluster_model;
mod cluster_size;
mod estimator;
mod formula;
mod likelihood;
mod local;
mod relative;
mod spline;

pub use auc::{interpolate, mean_between};
pub use cluster_model::ClusterShape;
pub use cluster_size::{NoSize, Sampling, cluster_size};
pub use estimator::{Lcf, LcfMethod};
pub use formula::ratio_lcf;
pub use local::LocalLcf;
pub use relative::RelativeLcf;
pub use spline::spline_lcf;
