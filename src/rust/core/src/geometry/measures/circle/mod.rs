//! How much of a circle, a disc or a ball around a point lies in the window.

mod angles;
mod ball;
mod boundary_view;
mod disc;
mod hidden_shares;
mod weights;

pub use angles::{angle_along, half_arc};
pub use disc::BallOverlap;
pub use weights::IsotropicWeights;
