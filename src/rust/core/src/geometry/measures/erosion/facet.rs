//! The region between a site and a straight segment, and the part of it beyond a given depth.
//!
//! The stars mark the segment, over an edge on the left and over a corner on the right. Depth is
//! the height above the edge, or the distance from the corner, and # marks the area beyond one
//! depth.
//!
//! ```text
//!                                                   along[0]         along[1]
//!                              +                 + . . + * * * * * * * * +
//!                         *####|                 |    /              .
//!    depth - - - - - *#########|                 |   / near      .
//!               *              | far      offset |  /        .  far
//!          +                   |                 | /     .
//!     near |                   |                 |/  .
//!          +===================+                 o  the corner
//!                  width
//!
//!                Trapezoid                           Triangle
//! ```

use super::site::Kind;
use crate::base::{Result, memory};
use crate::geometry::Vertex;
use crate::geometry::vertex::{cross, dot, minus};

/// The normals of a site as far as a segment, along which depth rises from `near` to `far`. Its
/// area may count as negative, so that any polygon in a site's cell is a sum of facets.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub near: f64,
    pub far: f64,
    figure: Figure,
}

#[derive(Clone, Copy)]
enum Figure {
    /// Under the segment and above an edge. Its width carries the sign.
    Trapezoid { width: f64 },
    /// Between the segment and a corner. The segment's line passes `offset` from the corner, which
    /// carries the sign, and the segment runs `along` that line from its nearest point.
    Triangle { offset: f64, along: [f64; 2] },
}

/// A sum of facets, at depths short of them all: the area left is `area - width r - angle r^2 / 2`.
#[derive(Clone, Copy, Default)]
pub(super) struct DeepFacets {
    area: f64,
    width: f64,
    angle: f64,
}

impl DeepFacets {
    pub fn add(&mut self, facet: &Facet) {
        self.area += facet.area();
        match facet.figure {
            Figure::Trapezoid { width } => self.width += width,
            Figure::Triangle { offset, along } => self.angle += angle_between(offset, along),
        }
    }

    pub fn area_beyond(&self, depth: f64) -> f64 {
        self.area - depth * (self.width + depth * self.angle / 2.0)
    }
}

impl Facet {
    /// Adds the facets of a segment in a site's coordinates. Their area is positive if the segment
    /// runs from earlier normals to later ones.
    pub fn push_under(kind: Kind, [from, to]: [Vertex; 2], facets: &mut Vec<Self>) -> Result<()> {
        match kind {
            Kind::Edge if from[0] != to[0] => {
                let figure = Figure::Trapezoid { width: to[0] - from[0] };
                memory::push(
                    facets,
                    Self { near: from[1].min(to[1]), far: from[1].max(to[1]), figure },
                )
            }
            Kind::Corner if cross(to, from) != 0.0 => Self::push_triangles(from, to, facets),
            _ => Ok(()),
        }
    }

    /// A segment that passes the nearest point of its line makes a facet on each side of it.
    fn push_triangles(from: Vertex, to: Vertex, facets: &mut Vec<Self>) -> Result<()> {
        let step = minus(to, from);
        let length = dot(step, step).sqrt();
        let offset = cross(step, from) / length;
        let start = dot(from, step) / length;
        let end = start + length;
        for along in [[start.max(0.0), end], [(-end).max(0.0), -start]] {
            if along[0] < along[1] {
                let [near, far] = along.map(|along| (offset * offset + along * along).sqrt());
                memory::push(
                    facets,
                    Self { near, far, figure: Figure::Triangle { offset, along } },
                )?;
            }
        }
        Ok(())
    }

    pub fn area(&self) -> f64 {
        match self.figure {
            Figure::Trapezoid { width } => width * (self.near + self.far) / 2.0,
            Figure::Triangle { offset, along } => offset * (along[1] - along[0]) / 2.0,
        }
    }

    /// The area beyond a depth between `near` and `far`.
    pub fn area_beyond(&self, depth: f64) -> f64 {
        match self.figure {
            Figure::Trapezoid { width } => {
                width * (self.far - depth).powi(2) / (2.0 * (self.far - self.near))
            }
            // The triangle on the stretch of the segment outside the circle, less the sector in it.
            Figure::Triangle { offset, along } => {
                let crossing = ((depth - offset) * (depth + offset)).max(0.0).sqrt();
                let outside = [crossing.clamp(along[0], along[1]), along[1]];
                let triangle = offset * (outside[1] - outside[0]);
                (triangle - depth * depth * angle_between(offset, outside)) / 2.0
            }
        }
    }
}

/// The angle under which a corner sees a stretch of a line, with the sign of `offset`.
fn angle_between(offset: f64, [from, to]: [f64; 2]) -> f64 {
    (offset * (to - from)).atan2(offset * offset + from * to)
}
