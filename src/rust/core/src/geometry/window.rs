//! The observation window.

use super::{Cuboid, Point, Polygon, Sampler, Vertex, enclosing};
use crate::base::{Job, Result};

/// The region in which points were observed: a rectangle, a box or a polygon.
///
/// ```
/// use palmstat_core::geometry::{Polygon, Window};
///
/// // A square of side 10 with a hole of side 2. The ring of a hole runs clockwise.
/// let outer = vec![[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
/// let hole = vec![[4.0, 4.0], [4.0, 6.0], [6.0, 6.0], [6.0, 4.0]];
/// let window = Window::Polygon(Polygon::new(&[outer, hole])?);
/// assert_eq!(window.size(), 100.0 - 4.0);
/// assert!(!window.contains([5.0, 5.0, 0.0]));
///
/// // This point is 3 from the left side, but only 1 from the hole.
/// assert_eq!(window.boundary_distance([3.0, 5.0, 0.0]), 1.0);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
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

    /// The rings that bound a planar window.
    pub fn rings(&self) -> Result<Vec<Vec<Vertex>>> {
        self.with_polygon(Polygon::rings)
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
}
