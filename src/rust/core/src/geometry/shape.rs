//! A region as the user gives it, before any index is built.

use super::{Cuboid, Mask, Polygon, Vertex, Window};
use crate::base::{Job, Result};

pub enum Shape {
    Cuboid(Cuboid),
    /// Outer rings run anticlockwise and holes clockwise.
    Rings(Vec<Vec<Vertex>>),
    Mask(Mask),
}

impl Shape {
    /// The outline of a planar shape.
    pub fn into_rings(self, job: &Job) -> Result<Vec<Vec<Vertex>>> {
        match self {
            Self::Cuboid(cuboid) => Ok(vec![cuboid.corners().to_vec()]),
            Self::Rings(rings) => Ok(rings),
            Self::Mask(mask) => mask.rings(job),
        }
    }

    pub fn into_window(self, job: &Job) -> Result<Window> {
        match self {
            Self::Cuboid(cuboid) => Ok(Window::Cuboid(cuboid)),
            planar => Ok(Window::Polygon(Polygon::new(&planar.into_rings(job)?)?)),
        }
    }
}
