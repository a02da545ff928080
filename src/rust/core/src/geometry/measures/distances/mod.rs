//! The law of the distance between two uniform points of a window.

mod distance_law;
mod pixel_law;
mod polygon_law;

pub use distance_law::{distance_law, distance_law_in_mask};
