//! Penalised splines for K and for counts of pairs, fitted by banded least squares.

mod banded_qr;
mod basis;
mod monotone;
mod rate;
mod tuning;

pub use monotone::MonotoneSpline;
pub use rate::{CountCell, SmoothRate};
