//! The local correlation function and its estimators.

mod auc;
mod estimator;
mod formula;
mod likelihood;
mod spline;

pub use auc::{interpolate, mean_between};
pub use estimator::{Lcf, LcfMethod};
pub use formula::{ratio_lcf, ratio_power};
pub use spline::spline_lcf;
