//! The observation window.

use super::{Cuboid, Point, Points, Polygon, Sampler, distance, enclosing};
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

    /// About how much memory it holds.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Cuboid(_) => 0,
            Self::Polygon(polygon) => polygon.bytes(),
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
        if matches!(self, Self::Cuboid(_)) || points.len() < FEWEST_FOR_POSTS || reach.is_infinite()
        {
            return job.map(points.len(), |id| self.boundary_distance(points.get(id)));
        }
        // The distance from a nearby post spares the deep points a search among the edges.
        let posts = Posts {
            frame: self.frame(),
            across: (points.len() / POINTS_PER_POST).isqrt().min(256),
        };
        let depths = job.map(posts.count(), |post| self.boundary_distance(posts.place(post)))?;
        job.map(points.len(), |id| {
            let point = points.get(id);
            let post = posts.nearest(point);
            let least_depth = depths[post] - distance(point, posts.place(post));
            // The margin covers the rounding of that bound.
            if least_depth > 1.001 * reach { f64::INFINITY } else { self.boundary_distance(point) }
        })
    }
}

/// A post costs as much as a point, so there are few enough to add only a few percent.
const POINTS_PER_POST: usize = 32;

/// With fewer points, the posts would be too far apart to rule many out.
const FEWEST_FOR_POSTS: usize = 4096;

/// The centres of a square grid of cells over a frame.
struct Posts<'a> {
    frame: &'a Cuboid,
    across: usize,
}

impl Posts<'_> {
    fn count(&self) -> usize {
        self.across * self.across
    }

    fn place(&self, post: usize) -> Point {
        let [x, y] = [post % self.across, post / self.across]
            .map(|step| (step as f64 + 0.5) / self.across as f64);
        self.frame.locate([x, y, 0.0])
    }

    fn nearest(&self, point: Point) -> usize {
        let [column, row] = [0, 1].map(|axis| {
            let share = (point[axis] - self.frame.low[axis]) / self.frame.sides()[axis];
            ((share * self.across as f64) as usize).min(self.across - 1)
        });
        row * self.across + column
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
