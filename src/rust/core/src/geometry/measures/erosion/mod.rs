//! How much of a window lies beyond each depth, from the Voronoi cells of its boundary.

mod capsules;
mod facet;
mod shares;
mod site;
mod voronoi;

pub use shares::Erosion;
