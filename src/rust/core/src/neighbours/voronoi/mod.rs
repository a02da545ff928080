//! The Voronoi cells of planar points, from spade's Delaunay triangulation.

mod cells;
mod triangulation;

pub use cells::{Cells, Side};
pub(super) use triangulation::Triangulation;
