//! What every layer needs: errors, parallel jobs, vector instructions and the grid of distances.

mod cache;
mod error;
mod even_steps;
pub mod fixed_point;
mod grid;
mod job;
pub mod memory;
pub mod simd;
mod sums;

pub use cache::Cache;
pub use error::{Error, Remedy, Result, Work};
pub use grid::{Grid, squared_limit};
pub use job::{Job, Limits, Signals};

pub use sums::{add_to, count_bins, cumulate, cumulate_in_place, ratio, ratios, tally};
