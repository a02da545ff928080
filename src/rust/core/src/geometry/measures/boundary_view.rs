//! A polygon's boundary as seen from one point.
//!
//! Follow a ray from the centre of a circle out to the circle: it changes between inside and outside
//! at each edge that it crosses. So the angle of the circle that lies inside is the angle inside at
//! the centre, less the signed angles under which the centre sees the parts of the edges within the
//! circle. Only edges that come within the radius take part.

use std::f64::consts::TAU;

use super::angles;
use crate::base::simd::{Isa, max};
use crate::base::{Result, memory};
use crate::geometry::edge::EdgeView;
use crate::geometry::vertex::minus;
use crate::geometry::{Polygon, Vertex};

/// Stations are measured in whole blocks of this many, so that the loop has no scalar tail.
const BLOCK: usize = 8;

/// A place on an edge's line.
#[derive(Clone, Copy, Default)]
pub(super) struct Station {
    /// The distance along the line from the foot of the perpendicular.
    pub along: f64,
    pub squared_distance: f64,
    /// The angle from the perpendicular.
    pub angle: f64,
}

/// A stretch of an edge along which the distance to the viewer increases.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// The distance to the edge's line.
    pub offset: f64,
    /// 1 if the viewer is on the inner side of the edge, otherwise -1.
    pub sign: f64,
    pub near: Station,
    pub far: Station,
}

#[derive(Default)]
pub(super) struct BoundaryView {
    /// The angle of a tiny circle that is inside: a full turn unless the viewer is on an edge.
    pub inner_angle: f64,
    pub stretches: Vec<Stretch>,
}

impl BoundaryView {
    /// Looks from `viewer` as far as `reach`.
    pub fn look(&mut self, polygon: &Polygon, viewer: Vertex, reach: f64, isa: Isa) -> Result<()> {
        self.stretches.clear();
        let contact = polygon.contact();
        // The angle between the edges that touch the viewer, if any do.
        let mut wedge = None;
        let mut nearest = f64::INFINITY;
        let mut faces_inner_side = false;
        polygon.visit_edges_near(viewer, reach + contact, |edge| {
            let view = edge.seen_from(viewer);
            let squared_distance = view.squared_distance();
            if squared_distance <= contact * contact {
                // An edge that touches the viewer is bent to pass through it.
                *wedge.get_or_insert(0.0) +=
                    bearing(edge.start, viewer) - bearing(edge.end, viewer);
            } else if squared_distance <= reach * reach {
                if squared_distance < nearest {
                    nearest = squared_distance;
                    // Beside a vertex, the side of one edge does not tell.
                    faces_inner_side = view.closest() == 0.0 && view.offset > 0.0;
                }
                self.push_stretches(&view)?;
            }
            Ok(())
        })?;
        self.inner_angle = match wedge {
            Some(wedge) => f64::rem_euclid(wedge, TAU),
            None if faces_inner_side || polygon.contains(viewer) => TAU,
            None => 0.0,
        };
        isa.run(
            #[inline(always)]
            || {
                for stretches in self.stretches.chunks_mut(BLOCK / 2) {
                    measure_stations(stretches);
                }
            },
        );
        Ok(())
    }

    /// An edge that passes the foot of the perpendicular has a stretch on each side of it.
    #[inline]
    fn push_stretches(&mut self, view: &EdgeView) -> Result<()> {
        for [near, far] in [[view.from, view.to], [-view.to, -view.from]] {
            if far > 0.0 {
                let stretch = Stretch {
                    offset: view.offset.abs(),
                    sign: view.offset.signum(),
                    near: Station { along: near.max(0.0), ..Station::default() },
                    far: Station { along: far, ..Station::default() },
                };
                memory::push(&mut self.stretches, stretch)?;
            }
        }
        Ok(())
    }
}

fn bearing(vertex: Vertex, viewer: Vertex) -> f64 {
    let [x, y] = minus(vertex, viewer);
    y.atan2(x)
}

/// Fills in the distances and angles of one block of stations, two for each stretch.
#[inline(always)]
fn measure_stations(stretches: &mut [Stretch]) {
    let mut offsets = [1.0; BLOCK];
    let mut alongs = [1.0; BLOCK];
    for (k, stretch) in stretches.iter().enumerate() {
        offsets[2 * k..2 * k + 2].fill(stretch.offset);
        alongs[2 * k] = stretch.near.along;
        alongs[2 * k + 1] = stretch.far.along;
    }
    let mut squared_distances = [0.0; BLOCK];
    let mut angles = [0.0; BLOCK];
    for lane in 0..BLOCK {
        let squared_offset = offsets[lane] * offsets[lane];
        let squared_along = alongs[lane] * alongs[lane];
        let squared = squared_offset + squared_along;
        let inverse = 1.0 / squared;
        squared_distances[lane] = squared;
        angles[lane] = angles::angle(squared_offset * inverse, squared_along * inverse);
    }
    for (k, stretch) in stretches.iter_mut().enumerate() {
        stretch.near.squared_distance = squared_distances[2 * k];
        stretch.near.angle = angles[2 * k];
        stretch.far.squared_distance = squared_distances[2 * k + 1];
        // Rounding must not put the ends of a very short stretch out of order.
        stretch.far.angle = max(angles[2 * k + 1], angles[2 * k]);
    }
}
