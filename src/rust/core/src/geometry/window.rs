//! The observation window.

use super::{Cuboid, Point, Points, Polygon, Sampler, difference, enclosing, squared_norm};
use crate::base::{Job, Result};

pub enum Window {
    Cuboid(Cuboid),
    Polygon(Polygon),
}

impl Window {
    pub fn frame(&self) -> &Cuboid {
        match self {
            Self::Cuboid(cuboid) => cuboid,
            Self::Polygon(polygon) => polygon.frame(),
        }
    }

    pub fn dim(&self) -> usize {
        self.frame().dim
    }

    /// The area or volume.
    pub fn size(&self) -> f64 {
        match self {
            Self::Cuboid(cuboid) => cuboid.size(),
            Self::Polygon(polygon) => polygon.area(),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        match self {
            Self::Cuboid(cuboid) => cuboid.contains(point),
            Self::Polygon(polygon) => polygon.contains([point[0], point[1]]),
        }
    }

    pub fn sampler(&self, job: &Job) -> Result<Sampler<'_>> {
        match self {
            Self::Cuboid(cuboid) => Ok(Sampler::cuboid(cuboid)),
            Self::Polygon(polygon) => Sampler::polygon(polygon, job),
        }
    }

    /// The radius of the smallest ball around the window. One that exceeds `reach` may be given
    /// as infinite.
    pub fn bounding_radius(&self, reach: f64) -> Result<f64> {
        let frame = self.frame();
        match self {
            Self::Cuboid(_) => Ok(frame.diagonal() / 2.0),
            Self::Polygon(_) if 2.0 * reach < frame.shortest_side() => Ok(f64::INFINITY),
            Self::Polygon(polygon) => enclosing::radius(polygon),
        }
    }

    /// Calls `work` with a planar window as a polygon.
    pub(super) fn with_polygon<T>(&self, work: impl FnOnce(&Polygon) -> T) -> T {
        match self {
            Self::Cuboid(cuboid) => work(&Polygon::rectangle(cuboid)),
            Self::Polygon(polygon) => work(polygon),
        }
    }

    /// Calls `work` with a planar domain, if there is one, and window as polygons.
    pub(super) fn with_polygons<T>(
        domain: Option<&Self>,
        window: &Self,
        work: impl FnOnce(Option<&Polygon>, &Polygon) -> T,
    ) -> T {
        window.with_polygon(|window| match domain {
            Some(domain) => domain.with_polygon(|domain| work(Some(domain), window)),
            None => work(None, window),
        })
    }

    pub fn boundary_distance(&self, point: Point) -> f64 {
        match self {
            Self::Cuboid(cuboid) => cuboid.boundary_distance(point),
            Self::Polygon(polygon) => polygon.boundary_distance([point[0], point[1]]),
        }
    }

    /// Each point's distance to the boundary. One that exceeds `reach` may be given as infinite.
    pub fn boundary_distances(&self, points: &Points, reach: f64, job: &Job) -> Result<Vec<f64>> {
        let exact = |index: usize| self.boundary_distance(points.get(index));
        if matches!(self, Self::Cuboid(_)) || points.len() < 4096 || reach.is_infinite() {
            return job.map(points.len(), exact);
        }
        // The distance from a nearby post spares the deep points a search among the edges.
        let frame = self.frame();
        let across = (points.len() / 32).isqrt().min(256);
        let post = |cell: usize| {
            let middle = |step: usize| (step as f64 + 0.5) / across as f64;
            frame.locate([middle(cell % across), middle(cell / across), 0.0])
        };
        let depths = job.map(across * across, |cell| self.boundary_distance(post(cell)))?;
        job.map(points.len(), |index| {
            let point = points.get(index);
            let [column, row] = [0, 1].map(|axis| {
                let share = (point[axis] - frame.low[axis]) / frame.sides()[axis];
                ((share * across as f64) as usize).min(across - 1)
            });
            let cell = row * across + column;
            let depth = depths[cell] - squared_norm(difference(point, post(cell))).sqrt();
            if depth > 1.001 * reach { f64::INFINITY } else { exact(index) }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{ragged, scatter};

    #[test]
    fn boundary_distances_are_exact_within_reach() {
        let window = Window::Polygon(ragged(200, 5));
        let points = scatter(&window, 20_000, 1);
        let distances = window.boundary_distances(&points, 0.2, &Job::unwatched()).unwrap();
        for (point, &distance) in points.iter().zip(&distances) {
            let exact = window.boundary_distance(point);
            assert!(distance == exact || (exact > 0.2 && distance.is_infinite()));
        }
        assert!(distances.iter().any(|distance| distance.is_infinite()));
    }
}
