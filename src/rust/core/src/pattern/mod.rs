//! A pattern with its types, its intensity, its local scale and its outline; and the corrections.

mod context;
mod correction;
mod intensity;
mod outline;
mod scaling;

pub use context::{Context, Pattern, Types};
pub use correction::{Correction, NO_SUCH_CORRECTION};
pub use intensity::Intensity;
pub use outline::outline;
pub use scaling::{LocalScale, Metric, ScaledPoint, Scaling};
