//! Intensity surfaces: kernel estimates, and the integrals along lines that scale distances.

mod field;
mod gaussian;
mod horizon;
mod kernel_estimate;
mod lattice;
mod pyramid;
mod raster;
mod segment;

pub use field::Field;
pub use gaussian::GaussianSmoother;
pub use horizon::{Horizon, Outlook};
pub use kernel_estimate::KernelEstimator;
pub use raster::{Layout, Raster};
