//! Windows, and the lengths, areas and volumes behind the edge corrections.
//!
//! Everything is computed relative to the point in question, without absolute tolerances, so a
//! window behaves the same in any unit and at any distance from the origin.

mod angles;
mod ball;
mod chords;
mod circle;
mod clip;
mod covariance;
mod cuboid;
mod disc;
mod distance_law;
mod enclosing;
mod erosion;
mod facet;
mod mask;
mod points;
mod polygon;
mod polygon_law;
mod profile;
mod ray;
mod sampler;
mod scene;
mod shape;
mod sides;
mod sight;
mod site;
mod trapezoids;
mod voronoi;
mod window;

pub use circle::IsotropicWeights;
pub use clip::intersection;
pub use covariance::{Covariance, Shifts};
pub use cuboid::Cuboid;
pub use disc::BallOverlap;
pub use distance_law::distance_law;
pub use erosion::Erosion;
pub use mask::{Mask, PixelAxis};
pub use points::{Point, Points, difference, squared_norm};
pub use polygon::{Polygon, Vertex};
pub use sampler::Sampler;
pub use scene::{Domain, Scene};
pub use shape::Shape;
pub use window::Window;

/// No edge weight exceeds this, as in spatstat.
pub const MAX_WEIGHT: f64 = 100.0;

/// The edge weight of a pair that is seen with probability `share`.
#[inline(always)]
pub fn capped_weight(share: f64) -> f64 {
    1.0 / crate::base::simd::max(share, 1.0 / MAX_WEIGHT)
}

/// The area of a disc or the volume of a ball.
pub fn ball_volume(dim: usize, radius: f64) -> f64 {
    let disc = std::f64::consts::PI * radius * radius;
    if dim == 2 { disc } else { disc * radius * 4.0 / 3.0 }
}

/// The side of a square or cube of this size.
#[inline]
pub fn root(dim: usize, size: f64) -> f64 {
    if dim == 2 { size.sqrt() } else { size.cbrt() }
}
