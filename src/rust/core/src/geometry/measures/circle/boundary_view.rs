//! A polygon's boundary as seen from one point.
//!
//! Follow a ray from the centre of a circle out to the circle: it changes between inside and outside
//! at each edge that it crosses. So the angle of the circle that lies inside is the angle inside at
//! the centre, less the signed angles under which the centre sees the parts of the edges within the
//! circle. Only edges that come within the radius take part.
//!
//! A [`Stretch`] is measured from the foot of the perpendicular to its line. From a circle that
//! encloses it, it hides the angle between the two dotted rays.
//!
//! ```text
//!           |<------------ far ------------>|
//!           |<-- near -->|                  |
//!      foot + . . . . . .+==================+  the stretch
//!           |         .               .
//!    offset |       .          .
//!           |    .       .
//!           |  .  .
//!    viewer o
//! ```

use std::f64::consts::TAU;

use crate::base::simd::{Isa, count_if, max, min};
use crate::base::{Result, memory};
use crate::geometry::chains::{CHAIN, Chain};
use crate::geometry::edge::Edge;
use crate::geometry::vertex::minus;
use crate::geometry::{Polygon, Vertex};

/// A stretch of an edge along which the distance to the viewer increases.
#[derive(Clone, Copy, Default)]
pub(super) struct Stretch {
    /// The distance to the edge's line, positive if the viewer is on its inner side.
    pub offset: f64,
    /// How far its ends lie along the line, from the foot of the perpendicular.
    pub near: f64,
    pub far: f64,
}

#[derive(Default)]
pub(super) struct BoundaryView {
    /// The angle of a tiny circle that is inside: a full turn unless the viewer is on an edge.
    pub inner_angle: f64,
    chains: Vec<usize>,
    /// It is only ever lengthened. The first `len` are in use.
    stretches: Vec<Stretch>,
    len: usize,
}

/// What the edges so far say about the place of the viewer itself.
struct Surroundings {
    viewer: Vertex,
    /// The squared distances up to which an edge touches the viewer, and is within reach.
    touching: f64,
    within_reach: f64,
    /// The angle between the edges that touch the viewer, if any do.
    wedge: Option<f64>,
    /// The squared distance to the nearest edge in each row of a chain.
    nearest: [f64; CHAIN],
    /// The same for all the edges that the viewer faces from their inner side, between their ends.
    nearest_faced: f64,
}

impl BoundaryView {
    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches[..self.len]
    }

    /// Looks from `viewer` as far as `reach`.
    pub fn look(&mut self, polygon: &Polygon, viewer: Vertex, reach: f64, isa: Isa) -> Result<()> {
        let contact = polygon.contact();
        polygon.chains().list_near(viewer, reach + contact, &mut self.chains);
        let room = 2 * CHAIN * self.chains.len();
        if let Some(more) = room.checked_sub(self.stretches.len()) {
            memory::reserve(&mut self.stretches, more)?;
            self.stretches.resize(room, Stretch::default());
        }
        let mut around = Surroundings {
            viewer,
            touching: contact * contact,
            within_reach: reach * reach,
            wedge: None,
            nearest: [f64::INFINITY; CHAIN],
            nearest_faced: f64::INFINITY,
        };
        self.len = 0;
        isa.run(
            #[inline(always)]
            || {
                for &number in &self.chains {
                    let room = &mut self.stretches[self.len..][..2 * CHAIN];
                    self.len += around.see(polygon.chains().get(number), room);
                }
            },
        );
        self.inner_angle = around.inner_angle(polygon);
        Ok(())
    }
}

impl Surroundings {
    /// Writes the stretches of a chain that are within reach, and tells how many they are.
    #[inline(always)]
    fn see(&mut self, chain: &Chain, stretches: &mut [Stretch]) -> usize {
        let mut offsets = [0.0; CHAIN];
        let mut nears = [0.0; CHAIN];
        let mut fars = [0.0; CHAIN];
        let mut squared_distances = [0.0; CHAIN];
        for row in 0..CHAIN {
            let view = chain.edge(row).seen_from(self.viewer);
            offsets[row] = view.offset;
            nears[row] = view.closest().abs();
            fars[row] = max(view.to, -view.from);
            squared_distances[row] = view.squared_distance();
            self.nearest[row] = min(self.nearest[row], squared_distances[row]);
        }
        let mut len = 0;
        for row in 0..chain.len.min(CHAIN) {
            let squared_distance = squared_distances[row];
            if squared_distance <= self.touching {
                self.touch(&chain.edge(row));
                continue;
            }
            // Every stretch is written, and the next overwrites it unless it is within reach.
            stretches[len] = Stretch { offset: offsets[row], near: nears[row], far: fars[row] };
            len = count_if(len, squared_distance <= self.within_reach);
            if nears[row] == 0.0 && squared_distance <= self.within_reach {
                stretches[len] = self.pass_foot(&chain.edge(row));
                len += 1;
            }
        }
        len
    }

    /// An edge that passes the foot of the perpendicular has a stretch on each side of it. This gives
    /// the shorter, which may have no length.
    fn pass_foot(&mut self, edge: &Edge) -> Stretch {
        let view = edge.seen_from(self.viewer);
        let far = min(view.to, -view.from);
        if view.offset > 0.0 && far > 0.0 {
            self.nearest_faced = min(self.nearest_faced, view.squared_distance());
        }
        Stretch { offset: view.offset, near: 0.0, far }
    }

    /// An edge that touches the viewer is bent to pass through it.
    #[cold]
    fn touch(&mut self, edge: &Edge) {
        let angle = bearing(edge.start, self.viewer) - bearing(edge.end, self.viewer);
        *self.wedge.get_or_insert(0.0) += angle;
    }

    /// Beside a vertex, the side of the nearest edge does not tell whether the viewer is inside.
    fn inner_angle(&self, polygon: &Polygon) -> f64 {
        let nearest = self.nearest.into_iter().fold(f64::INFINITY, min);
        let faces_inner_side = self.nearest_faced.is_finite() && self.nearest_faced == nearest;
        match self.wedge {
            Some(wedge) => wedge.rem_euclid(TAU),
            None if faces_inner_side || polygon.contains(self.viewer) => TAU,
            None => 0.0,
        }
    }
}

fn bearing(vertex: Vertex, viewer: Vertex) -> f64 {
    let [x, y] = minus(vertex, viewer);
    y.atan2(x)
}
