//! Monte Carlo inference for any summary: simulated curves, their ranks, and envelopes.

mod curves;
mod envelope;
mod mahalanobis;
mod rank;
mod replicate;

pub use curves::Curves;
pub use envelope::Envelope;
pub use rank::{Alternative, Ranking, Statistic};
pub use replicate::replicate;
