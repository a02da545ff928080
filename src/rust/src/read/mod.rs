//! Turns R's plain lists into the core's values. R/request.R gives the shapes of the lists.
//!
//! R objects may be touched only on R's thread. So a reader that has heavy preparation to do takes
//! the [`Driver`](crate::driver::Driver), and hands it that part to run where it can be interrupted.

pub mod geometry;
pub mod model;
pub mod null;
pub mod study;
pub mod summary;
pub mod test;
mod weighting;
