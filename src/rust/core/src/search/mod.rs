//! Finding neighbours: all within a radius by a sweep, the nearest few by a k-d tree.

mod gather;
#[cfg(target_arch = "x86_64")]
mod gather_x86;
mod nearest;
mod outline;
mod quick_count;
mod strips;
mod sweep;

pub use gather::{BATCH, Found, Probe};
pub use nearest::Nearest;
pub use outline::outline;
pub use quick_count::QuickCount;
pub use strips::Strips;
pub use sweep::{Centre, Finder, Reach};
