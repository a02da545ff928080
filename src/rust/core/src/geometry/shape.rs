//! A region as the user gives it, before any index is built.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Cuboid, Mask, Polygon, Vertex, Window};
use crate::base::{Job, Result};

#[derive(PartialEq)]
pub enum Shape {
    Cuboid(Cuboid),
    /// Outer rings run anticlockwise and holes clockwise.
    Rings(Vec<Vec<Vertex>>),
    Mask(Arc<Mask>),
}

impl Shape {
    /// The outline of a planar shape.
    pub fn rings(&self, job: &Job) -> Result<Cow<'_, [Vec<Vertex>]>> {
        Ok(match self {
            Self::Cuboid(cuboid) => Cow::Owned(vec![cuboid.corners().to_vec()]),
            Self::Rings(rings) => Cow::Borrowed(rings),
            Self::Mask(mask) => Cow::Owned(mask.rings(job)?),
        })
    }

    pub fn to_window(&self, job: &Job) -> Result<Window> {
        match self {
            Self::Cuboid(cuboid) => Ok(Window::Cuboid(*cuboid)),
            planar => Ok(Window::Polygon(Polygon::new(&planar.rings(job)?)?)),
        }
    }

    /// About how much memory it holds.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Cuboid(_) => 0,
            Self::Rings(rings) => rings.iter().map(|ring| size_of_val(&ring[..])).sum(),
            Self::Mask(mask) => mask.pixels.len(),
        }
    }
}
