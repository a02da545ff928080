//! The flat parts of a window's boundary near a point, and minima of functions over them.

use super::{Point, Window};
use crate::base::{Result, memory};

/// An edge or a face, in coordinates whose origin is its point nearest to the viewer.
pub struct Side {
    /// From the viewer.
    pub distance: f64,
    nearest: Point,
    /// Unit vectors along it, and how far it extends backwards and forwards along each.
    axes: [Option<(Point, [f64; 2])>; 2],
}

impl Window {
    pub fn sides_near(&self, viewer: Point, radius: f64) -> Result<Vec<Side>> {
        let mut sides = Vec::new();
        match self {
            Self::Cuboid(cuboid) => {
                for (axis, end) in (0..cuboid.dim).flat_map(|axis| [(axis, 0), (axis, 1)]) {
                    let distance = cuboid.gaps(viewer, axis)[end];
                    let mut nearest = viewer;
                    nearest[axis] = [cuboid.low, cuboid.high][end][axis];
                    let along = |other: usize| {
                        (
                            [0, 1, 2].map(|k| f64::from(u8::from(k == other))),
                            cuboid.gaps(viewer, other),
                        )
                    };
                    let mut axes = (0..cuboid.dim).filter(|&other| other != axis).map(along);
                    sides.extend((distance <= radius).then(|| Side {
                        distance,
                        nearest,
                        axes: [axes.next(), axes.next()],
                    }));
                }
            }
            Self::Polygon(polygon) => {
                polygon.visit_edges_near([viewer[0], viewer[1]], radius, |edge| {
                    let (view, [dx, dy]) = (edge.seen_from([viewer[0], viewer[1]]), edge.direction);
                    let extent = [view.closest() - view.from, view.to - view.closest()];
                    let nearest =
                        [edge.start[0] + extent[0] * dx, edge.start[1] + extent[0] * dy, 0.0];
                    let distance = view.squared_distance().sqrt();
                    let axes = [Some(([dx, dy, 0.0], extent)), None];
                    memory::push(&mut sides, Side { distance, nearest, axes })
                })?
            }
        }
        Ok(sides)
    }
}

impl Side {
    /// The minimum of a smooth function that is reached downhill from the nearest point: along each
    /// axis in turn, steps to the vertex of a parabola through three values.
    pub fn minimum(&self, value: impl Fn(Point) -> f64) -> f64 {
        let mut place = [0.0; 2];
        let at = |place: [f64; 2]| {
            let moves = self.axes.iter().flatten().zip(place);
            value(moves.fold(self.nearest, |point, ((axis, _), by)| {
                [0, 1, 2].map(|k| point[k] + by * axis[k])
            }))
        };
        let (mut lowest, mut stride) = (at(place), self.distance / 4.0);
        for _ in 0..16 {
            let before = lowest;
            for (axis, (_, [back, forth])) in self.axes.iter().flatten().enumerate() {
                let start = place;
                let trial = |by: f64| {
                    let mut moved = start;
                    moved[axis] = (start[axis] + by).clamp(-back, *forth);
                    (at(moved), moved)
                };
                let (behind, ahead) = (trial(-stride), trial(stride));
                let vertex =
                    stride * (behind.0 - ahead.0) / (2.0 * (behind.0 + ahead.0 - 2.0 * lowest));
                let guess = if vertex.is_nan() {
                    ahead
                } else {
                    trial(vertex.clamp(-4.0 * stride, 4.0 * stride))
                };
                for (value, moved) in [behind, ahead, guess] {
                    if value < lowest {
                        (lowest, place) = (value, moved);
                    }
                }
            }
            if before - lowest <= 1e-4 * lowest {
                break;
            }
            stride *= 0.7;
        }
        lowest
    }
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
            let minima = window
                .sides_near(viewer, 1.2)
                .unwrap()
                .into_iter()
                .map(|side| side.minimum(distance));
            assert!((minima.fold(f64::INFINITY, f64::min) - 0.8).abs() < 1e-4);
        }
    }
}
