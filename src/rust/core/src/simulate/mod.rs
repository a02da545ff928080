//! Random patterns: null models for Monte Carlo tests, and generators that spatstat lacks.

mod mixed;
mod null;
mod poisson;
mod poisson_image;
mod process;
mod rim;
mod scaled;
mod stationary;
mod thinning;

pub use mixed::Mixed;
pub use null::{Draw, Null};
pub use poisson_image::PoissonImage;
pub use process::{Process, Rng, stream};
pub use rim::Rim;
pub use scaled::{LocallyScaled, Template};
pub use stationary::Stationary;
