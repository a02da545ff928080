//! Smoothing, of curves and of points. The two share nothing but the word.

mod intensity;
mod spline;

pub use intensity::{Field, GaussianSmoother, Horizon, KernelEstimator, Layout, Outlook, Raster};
pub use spline::{CountCell, MonotoneSpline, SmoothRate};
