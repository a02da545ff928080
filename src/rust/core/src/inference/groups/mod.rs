//! Compares the curves of groups of subjects.
//!
//! A *sample* is one subject in one group, with all its images pooled. A subject that is seen before
//! and after a treatment has two.

mod comparison;
mod design;
mod pooling;
mod statistic;

pub use comparison::{Comparison, compare, members};
pub use design::Sample;
pub use pooling::{GroupMean, ImageCurve, Pooled};
