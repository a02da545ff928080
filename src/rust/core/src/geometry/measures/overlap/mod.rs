//! How much of a window overlaps its own shifted copy.
//!
//! A polygon has a table along rays, which falls back on the exact overlap. A mask of even pixels has
//! its overlaps from its pixels instead, unless there is a domain.

mod exact;
pub(super) mod pixel_overlaps;
mod ray;
mod ray_table;
mod set_covariance;
mod shifts;

pub use set_covariance::SetCovariance;
pub use shifts::Shifts;
