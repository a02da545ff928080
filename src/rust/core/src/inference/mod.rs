//! Any summary on many patterns: cohorts, simulated curves, their ranks, and envelopes.

mod alternative;
mod cohort;
mod curves;
mod envelope;
mod mahalanobis;
mod rank;
mod rank_length;
mod replicate;

pub use alternative::Alternative;
pub use cohort::{Evaluated, Evaluation, evaluate_each};
pub use curves::Curves;
pub use envelope::Envelope;
pub use rank::{Ranking, Scale, Statistic};
pub use replicate::{Replicates, replicate, replicate_labellings};
