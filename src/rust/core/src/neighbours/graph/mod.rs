//! Graphs on the points, and their connected components.

mod delaunay;
mod rules;

pub use rules::Graph;
