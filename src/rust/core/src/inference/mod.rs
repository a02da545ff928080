//! Monte Carlo inference for any summary: simulated curves, their ranks, and envelopes.

mod alternative;
mod curves;
mod envelope;
mod mahalanobis;
mod rank;
mod rank_length;
mod replicate;

pub use alternative::Alternative;
pub use curves::Curves;
pub use envelope::Envelope;
pub use rank::{Ranking, Statistic};
pub use replicate::{Replicates, replicate, replicate_labellings};
