//! Windows, and the lengths, areas and volumes behind the edge corrections.
//!
//! Everything is computed relative to the point in question, without absolute tolerances, so a
//! window behaves the same in any unit and at any distance from the origin.

mod chains;
mod clip;
mod contour;
mod cuboid;
mod depths;
mod edge;
mod edge_runs;
mod enclosing;
mod faces;
mod interior;
mod mask;
mod measures;
mod points;
mod polygon;
mod region_cache;
mod sampler;
mod shape;
mod study_region;
mod trapezoids;
mod vertex;
mod window;

pub use clip::{difference_of_rings, intersection};
pub use contour::contours;
pub use cuboid::Cuboid;
pub use depths::Depths;
pub use faces::faces_near;
pub use interior::Interior;
pub use mask::{EvenPixels, Mask, PixelAxis};
pub use measures::{
    BallOverlap, Erosion, IsotropicWeights, SetCovariance, Shifts, angle_along, capped_weight,
    distance_law, distance_law_in_mask, half_arc,
};
pub use points::{
    Point, PointBuffer, Points, ball_volume, difference, distance, key, moved, root, squared_norm,
};
pub use polygon::Polygon;
pub use region_cache::{DomainShape, RegionCache, RegionShape};
pub use sampler::Sampler;
pub use shape::Shape;
pub use study_region::{Domain, StudyRegion};
pub use vertex::Vertex;
pub use window::Window;
