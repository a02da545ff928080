//! Maps: where a planar pattern is clustered, and where two types meet.
//!
//! Each close pair of points is counted in the pixel that holds its midpoint. A *place* is a pixel's
//! centre, and its *neighbourhood* the pixels whose centres lie within a radius of it. The pairs of
//! a neighbourhood give its place a value and a z-score.
//!
//! ```text
//!      .  .  #  #  #  .  .
//!      .  #  #  #  #  #  .        #  the neighbourhood of the place P
//!      #  #  #  #  #  #  #
//!      #  #  #  P  #  o-----o     a pair that counts, since its midpoint is inside
//!      #  #  #  #  #  #  #
//!      .  #  #  #  #  #  .
//!      .  .  #  #  #  .  .
//! ```
//!
//! A *region* is a set of nearby places whose z-scores pass a threshold. That comes from the
//! most extreme place of each simulated map, so it bounds the chance of any false region.

mod canvas;
mod close_shares;
mod colocation;
mod labels;
mod lcf;
mod map;
mod midpoints;
mod pixels;
mod regions;
mod thresholds;
mod tiles;

pub use colocation::colocation_map;
pub use lcf::lcf_map;
pub use map::{Map, Settings};
pub use regions::Region;
pub use thresholds::Tail;
