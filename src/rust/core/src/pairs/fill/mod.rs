//! The ways to fill a table of pairs.

pub(super) mod counted;
pub(super) mod relabelled;
mod search;
pub(super) mod stream;
mod terms;
pub(super) mod tiled;
