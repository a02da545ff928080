//! Lengths, areas and volumes in a window, from which the edge corrections are made.
//!
//! | folder | measure | serves |
//! |---|---|---|
//! | `circle` | the share of a circle, and of a disc, inside | Ripley's weight; the projected inter-event estimate |
//! | `overlap` | the overlap with a shifted copy | the translation weight |
//! | `erosion` | the part beyond a depth | Hanisch's weight |
//! | `distances` | the law of a distance | the Poisson inter-event curve |

mod chords;
mod circle;
mod distances;
mod erosion;
mod overlap;
mod profile;
mod weight;

pub use circle::{BallOverlap, IsotropicWeights, angle_along, half_arc};
pub use distances::{distance_law, distance_law_in_mask};
pub use erosion::Erosion;
pub use overlap::{SetCovariance, Shifts};
pub use weight::capped_weight;
