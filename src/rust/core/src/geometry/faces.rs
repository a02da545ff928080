//! The flat parts of a window's boundary near a point, and minima of functions over them.

use super::{Cuboid, Point, Polygon, Window, moved};
use crate::base::{Result, memory};

/// The search for a minimum stops when a round gains less than this share, which is a tenth of the
/// error allowed in an intensity, or after this many rounds.
const LEAST_GAIN: f64 = 1e-4;
const MOST_ROUNDS: usize = 16;

/// An edge of a polygon or a face of a box, in coordinates whose origin is its point nearest to
/// the viewer.
pub struct Face {
    /// From the viewer.
    pub distance: f64,
    nearest: Point,
    /// An edge has only the first.
    axes: [Option<FaceAxis>; 2],
}

#[derive(Clone, Copy)]
struct FaceAxis {
    /// A unit vector.
    direction: Point,
    /// How far the face extends backwards and forwards.
    extent: [f64; 2],
}

/// A place on a face, and a function's value there.
#[derive(Clone, Copy)]
struct Trial {
    place: [f64; 2],
    value: f64,
}

/// The faces within `radius` of the viewer, and some others.
pub fn faces_near(window: &Window, viewer: Point, radius: f64) -> Result<Vec<Face>> {
    match window {
        Window::Cuboid(cuboid) => Ok(cuboid_faces(cuboid, viewer, radius)),
        Window::Polygon(polygon) => polygon_faces(polygon, viewer, radius),
    }
}

fn cuboid_faces(cuboid: &Cuboid, viewer: Point, radius: f64) -> Vec<Face> {
    let mut faces = Vec::new();
    for across in 0..cuboid.dim {
        let ends = [cuboid.low[across], cuboid.high[across]];
        for (end, distance) in ends.into_iter().zip(cuboid.gaps(viewer, across)) {
            if distance > radius {
                continue;
            }
            let mut nearest = viewer;
            nearest[across] = end;
            let mut axes = [None; 2];
            let others = (0..cuboid.dim).filter(|&along| along != across);
            for (axis, along) in axes.iter_mut().zip(others) {
                let mut direction = [0.0; 3];
                direction[along] = 1.0;
                *axis = Some(FaceAxis { direction, extent: cuboid.gaps(viewer, along) });
            }
            faces.push(Face { distance, nearest, axes });
        }
    }
    faces
}

fn polygon_faces(polygon: &Polygon, [x, y, _]: Point, radius: f64) -> Result<Vec<Face>> {
    let mut faces = Vec::new();
    polygon.visit_edges_near([x, y], radius, |edge| {
        let view = edge.seen_from([x, y]);
        let direction = [edge.direction[0], edge.direction[1], 0.0];
        let extent = [view.closest() - view.from, view.to - view.closest()];
        let face = Face {
            distance: view.squared_distance().sqrt(),
            nearest: moved([edge.start[0], edge.start[1], 0.0], direction, extent[0]),
            axes: [Some(FaceAxis { direction, extent }), None],
        };
        memory::push(&mut faces, face)
    })?;
    Ok(faces)
}

impl Face {
    /// The minimum of a smooth function that is reached downhill from the nearest point, by steps
    /// along each axis in turn.
    pub fn minimum(&self, function: impl Fn(Point) -> f64) -> f64 {
        let mut best = Trial { place: [0.0; 2], value: function(self.point_at([0.0; 2])) };
        let mut stride = self.distance / 4.0;
        for _ in 0..MOST_ROUNDS {
            let before = best.value;
            for (index, axis) in self.axes.iter().flatten().enumerate() {
                let start = best;
                best = step_downhill(start, stride, |step| {
                    let mut place = start.place;
                    place[index] = (place[index] + step).clamp(-axis.extent[0], axis.extent[1]);
                    Trial { place, value: function(self.point_at(place)) }
                });
            }
            if before - best.value <= LEAST_GAIN * best.value {
                break;
            }
            stride *= 0.7;
        }
        best.value
    }

    fn point_at(&self, place: [f64; 2]) -> Point {
        let mut point = self.nearest;
        for (axis, length) in self.axes.iter().flatten().zip(place) {
            point = moved(point, axis.direction, length);
        }
        point
    }
}

/// The best of `start`, the trials a `stride` behind and ahead of it, and the one at the vertex of
/// the parabola through those three.
fn step_downhill(start: Trial, stride: f64, try_step: impl Fn(f64) -> Trial) -> Trial {
    let behind = try_step(-stride);
    let ahead = try_step(stride);
    let curvature = behind.value + ahead.value - 2.0 * start.value;
    let vertex = stride * (behind.value - ahead.value) / (2.0 * curvature);
    // A nearly flat parabola says little about a vertex far away.
    let guess =
        if vertex.is_nan() { ahead } else { try_step(vertex.clamp(-4.0 * stride, 4.0 * stride)) };
    let mut best = start;
    for trial in [behind, ahead, guess] {
        if trial.value < best.value {
            best = trial;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{difference, squared_norm};
    use crate::testing::{cuboid, framed_hole};

    #[test]
    fn the_search_finds_the_boundary_point_nearest_to_another_place() {
        for (window, z) in
            [(Window::Polygon(framed_hole(0.0)), 0.0), (cuboid(&[6.0, 4.0, 9.0]), 4.0)]
        {
            let (viewer, target) = ([4.5, 3.0, z], [4.9, 3.2, 1.1 * z]);
            let distance = |point| squared_norm(difference(point, target)).sqrt();
            let minima = faces_near(&window, viewer, 1.2)
                .unwrap()
                .into_iter()
                .map(|side| side.minimum(distance));
            assert!((minima.fold(f64::INFINITY, f64::min) - 0.8).abs() < 1e-4);
        }
    }
}
