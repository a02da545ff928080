//! The smallest circle around a polygon, by Welzl's (1991) randomised incremental method.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::vertex::{cross, dot, minus};
use super::{Polygon, Vertex};
use crate::base::{Result, memory};

struct Circle {
    centre: Vertex,
    squared_radius: f64,
}

impl Circle {
    fn through(centre: Vertex, point: Vertex) -> Self {
        Self { centre, squared_radius: dot(minus(point, centre), minus(point, centre)) }
    }

    /// The smallest circle with one, two or three given points on it.
    fn resting_on(points: &[Vertex]) -> Self {
        let a = points[0];
        let b = minus(points[points.len() / 2], a);
        let c = minus(points[points.len() - 1], a);
        // The centre o, from a, solves 2 o . b = |b|^2 and 2 o . c = |c|^2.
        let determinant = 2.0 * cross(b, c);
        let offset = if determinant == 0.0 {
            c.map(|part| part / 2.0)
        } else {
            let x = c[1] * dot(b, b) - b[1] * dot(c, c);
            let y = b[0] * dot(c, c) - c[0] * dot(b, b);
            [x / determinant, y / determinant]
        };
        Self::through([a[0] + offset[0], a[1] + offset[1]], a)
    }

    /// The slack keeps a point on the circle from being taken for one outside.
    fn holds(&self, point: Vertex) -> bool {
        Self::through(self.centre, point).squared_radius <= self.squared_radius * (1.0 + 1e-12)
    }

    /// The smallest circle around `points` that has `support` on it.
    fn around(points: &[Vertex], support: &[Vertex]) -> Self {
        let mut circle = Self::resting_on(if support.is_empty() { &points[..1] } else { support });
        for (index, &point) in points.iter().enumerate() {
            if support.len() < 3 && !circle.holds(point) {
                circle = Self::around(&points[..index], &[support, &[point]].concat());
            }
        }
        circle
    }
}

pub(super) fn radius(polygon: &Polygon) -> Result<f64> {
    let origin = polygon.edges()[0].start;
    let mut vertices =
        memory::collect(polygon.edges().iter().map(|edge| minus(edge.start, origin)))?;
    // The order affects only the time taken.
    vertices.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    Ok(Circle::around(&vertices, &[]).squared_radius.sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::framed_hole;

    #[test]
    fn known_radii() {
        let of = |ring: &[Vertex]| radius(&Polygon::new(&[ring.to_vec()]).unwrap()).unwrap();
        assert!((of(&[[0.0, 0.0], [8.0, 0.0], [4.0, 8.0]]) - 5.0).abs() < 1e-12);
        assert!((of(&[[0.0, 0.0], [8.0, 0.0], [4.0, 1.0]]) - 4.0).abs() < 1e-12);
        assert!((radius(&framed_hole(1e6)).unwrap() - 13f64.sqrt()).abs() < 1e-12);
    }
}
