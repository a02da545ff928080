//! A polygon's boundary as seen from one point.
//!
//! The angle of a circle that lies inside a polygon is the angle inside at the centre, less the
//! signed angles under which the centre sees the parts of the edges within the circle. Only edges
//! that come within the radius take part.

use std::f64::consts::TAU;

use super::angles;
use crate::base::simd::Isa;
use crate::base::{Result, memory};
use crate::geometry::vertex::minus;
use crate::geometry::{Polygon, Vertex};

/// A place on an edge's line.
#[derive(Clone, Copy, Default)]
pub(super) struct Station {
    /// The distance along the line from the foot of the perpendicular.
    pub along: f64,
    pub distance: f64,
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
    /// Per station of each stretch: the offset, the place along the line, the distance, the angle.
    columns: [Vec<f64>; 4],
    signs: Vec<f64>,
}

impl BoundaryView {
    /// Looks from `viewer` as far as `reach`.
    pub fn look(&mut self, polygon: &Polygon, viewer: Vertex, reach: f64, isa: Isa) -> Result<()> {
        let [offsets, alongs, distances, angles] = &mut self.columns;
        offsets.clear();
        alongs.clear();
        self.signs.clear();
        let contact = polygon.contact();
        let mut wedge = None;
        // The distance and side of the nearest edge, if its nearest point is not a vertex.
        let mut nearest = (f64::INFINITY, None);
        polygon.visit_edges_near(viewer, reach + contact, |edge| {
            let view = edge.seen_from(viewer);
            let squared_distance = view.squared_distance();
            if squared_distance <= contact * contact {
                // An edge that touches the viewer is bent to pass through it.
                let bearing = |vertex| minus(vertex, viewer)[1].atan2(minus(vertex, viewer)[0]);
                *wedge.get_or_insert(0.0) += bearing(edge.start) - bearing(edge.end);
            } else if squared_distance <= reach * reach {
                if squared_distance < nearest.0 {
                    nearest = (squared_distance, (view.closest() == 0.0).then_some(view.offset));
                }
                for (near, far) in [(view.from, view.to), (-view.to, -view.from)] {
                    if far > 0.0 {
                        memory::reserve(offsets, 2)?;
                        memory::reserve(alongs, 2)?;
                        offsets.extend([view.offset.abs(); 2]);
                        alongs.extend([near.max(0.0), far]);
                        memory::push(&mut self.signs, view.offset.signum())?;
                    }
                }
            }
            Ok(())
        })?;
        self.inner_angle = match wedge {
            Some(wedge) => f64::rem_euclid(wedge, TAU),
            None if nearest.1.is_some_and(|side| side > 0.0) || polygon.contains(viewer) => TAU,
            None => 0.0,
        };

        // Padding spares the loop a scalar tail.
        let padded = offsets.len().next_multiple_of(8);
        for column in [&mut *offsets, &mut *alongs, &mut *distances, &mut *angles] {
            memory::reserve(column, padded.saturating_sub(column.len()))?;
            column.resize(padded, 1.0);
        }
        isa.run(
            #[inline(always)]
            || {
                let places = offsets.iter().zip(&*alongs);
                for ((offset, along), (distance, angle)) in
                    places.zip(distances.iter_mut().zip(&mut *angles))
                {
                    let squared = offset * offset + along * along;
                    let inverse = 1.0 / squared;
                    *distance = squared.sqrt();
                    *angle = angles::angle(offset * offset * inverse, along * along * inverse);
                }
            },
        );
        let station =
            |k: usize| Station { along: alongs[k], distance: distances[k], angle: angles[k] };
        self.stretches.clear();
        memory::reserve(&mut self.stretches, self.signs.len())?;
        self.stretches.extend(self.signs.iter().enumerate().map(|(k, &sign)| Stretch {
            offset: offsets[2 * k],
            sign,
            near: station(2 * k),
            far: station(2 * k + 1),
        }));
        Ok(())
    }
}
