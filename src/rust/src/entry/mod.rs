//! The functions that R calls. Each answers through [`reply`](crate::reply::reply).

pub mod cohorts;
pub mod curves;
pub mod files;
pub mod groups;
pub mod maps;
pub mod simulations;
pub mod summaries;
pub mod tables;
pub mod windows;
