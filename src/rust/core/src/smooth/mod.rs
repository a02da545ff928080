//! Smoothing: spline fits of K by banded least squares, kernels, and intensity surfaces.

mod band;
mod basis;
mod field;
mod gaussian;
mod kernel;
mod monotone;
mod raster;
mod rate;
mod tuning;

pub use field::Field;
pub use gaussian::GaussianSmoother;
pub use kernel::Bands;
pub use monotone::MonotoneSpline;
pub use raster::{Layout, Raster};
pub use rate::SmoothRate;
