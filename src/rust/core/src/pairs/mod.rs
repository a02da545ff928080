//! Sums over pairs of points: from the cases that are wanted to a table of sums, and its divisors.

mod bands;
mod binning;
mod cases;
mod deletions;
mod edge_weights;
mod fill;
mod marked;
mod model;
mod plan;
mod prepared;
mod reference;
mod shuffle;
mod sides;
mod sums;
mod table;
#[cfg(test)]
mod tests;

pub use bands::Bands;
pub use binning::{Binning, Layout};
pub use cases::{map_case, map_cases};
use edge_weights::EdgeWeights;
pub use edge_weights::Part;
pub use fill::PairStream;
pub use marked::{LaneRows, marked_sums};
pub use model::{PairModel, Weighting};
pub use prepared::Pairs;
pub use reference::{Reference, map_references};
pub use shuffle::Shuffle;
pub use sides::Side;
pub use sums::{KEstimate, PairScale, PairSums};
use table::PairTable;
