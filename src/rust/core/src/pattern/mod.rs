//! A pattern with its types, its intensity, its local scale and its outline; and the corrections.

mod among;
mod blocks;
mod cases;
mod census;
mod context;
mod correction;
mod intensity;
mod lattice;
mod outline;
mod point_pattern;
mod scaling;
mod spacing;
mod stacking;
mod types;

pub use among::Among;
pub use blocks::{BLOCKS, Blocks};
pub use cases::{Cases, Variant};
pub use census::Census;
pub use context::{Context, DomainTest};
pub use correction::Correction;
pub use intensity::{Intensity, Pixels};
pub use lattice::Lattice;
pub use outline::{Filling, Outline, filling, outline};
pub use point_pattern::{BoundaryDistances, Pattern};
pub use scaling::{LocalScale, Metric, ScaledPoint, Scaling};
pub use spacing::{Spacing, is_packed, spacings};
pub use stacking::{ClosePairs, Codes};
pub use types::{TypeList, TypePair, Types};
