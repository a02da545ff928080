//! Relates the curves of subjects to their groups, or to an outcome.
//!
//! A *sample* is one subject in one group, with all its images pooled. A subject that is seen
//! before and after a treatment has two. The curves of one pair of types are [`Pooled`], then
//! [`Shrunk`] so that groups with fewer cells can be compared with richer ones, and then tested: by
//! Welch's statistic or, with covariates, by a score. [`compare`] does the last two steps, and
//! a [`Finding`] then tells whether the result is the pair's own.

mod centring;
mod comparison;
mod credits;
mod design;
mod pooling;
mod regression;
mod shrinking;
mod small_groups;
mod statistic;
mod unequal_images;
mod welch;

pub use centring::{Finding, Yardstick};
pub use comparison::{Comparison, Question, Status, compare, group_means};
pub use credits::Weighing;
pub use design::{Sample, Verdict};
pub use pooling::{ImageCurve, Pooled};
pub use regression::Model;
pub use shrinking::{GroupMean, Shrunk};
