//! Summaries of spatial point patterns. This crate knows nothing of R.
//!
//! The modules are layers: each uses only those declared before it. NaN stands for an undefined
//! value throughout.

pub mod base;

pub mod geometry;

pub mod search;

pub mod smooth;

pub mod pattern;

pub mod neighbours;

pub mod summary;

pub mod simulate;

pub mod inference;

#[cfg(test)]
mod testing;
