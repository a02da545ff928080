//! Locally scaled distances (Hahn et al. 2003): lengths in units of the local spacing of points.

use std::sync::Arc;

use super::{Context, Intensity};
use crate::base::Result;
use crate::geometry::{Point, Window, difference, root, squared_norm};
use crate::search::Centre;
use crate::smooth::Field;

#[derive(Clone, Copy, PartialEq)]
pub enum Metric {
    /// The integral of intensity^(1/d) along the segment.
    Integral,
    /// The segment's length times the mean of intensity^(1/d) at its ends.
    Mean,
}

pub struct Scaling {
    pub intensity: Intensity,
    pub metric: Metric,
}

/// A location with its scale, intensity^(1/d).
pub type ScaledPoint = (Point, f64);

/// A scaling made ready for one pattern.
pub struct LocalScale {
    pub at_points: Vec<f64>,
    field: Option<Arc<Field>>,
    metric: Metric,
    dim: usize,
    smallest: f64,
    /// The mean scale of the points.
    pub typical: f64,
    /// No two locations are further apart than this.
    span: f64,
}

impl Scaling {
    pub fn prepare(&self, data: &Context) -> Result<LocalScale> {
        let field = self.intensity.field(data)?;
        let mut at_points = self.intensity.at_points(data, field.as_deref(), |_| true)?;
        at_points.iter_mut().for_each(|value| *value = root(data.dim(), *value));
        let smallest = at_points.iter().copied().fold(f64::INFINITY, f64::min);
        let excess: f64 = at_points.iter().map(|scale| scale - smallest).sum();
        let typical = smallest + excess / at_points.len() as f64;
        let span = 1.5 * data.region.window.frame().diagonal();
        Ok(LocalScale {
            at_points,
            field,
            metric: self.metric,
            dim: data.dim(),
            smallest,
            typical,
            span,
        })
    }
}

impl LocalScale {
    pub fn site(&self, centre: &Centre) -> ScaledPoint {
        (centre.point, self.at_points[centre.id])
    }

    /// Any location as a site. Without a surface the scale is taken to be constant.
    pub fn locate(&self, point: Point) -> ScaledPoint {
        (
            point,
            self.field
                .as_ref()
                .map_or(self.smallest, |field| root(self.dim, field.intensity(point))),
        )
    }

    /// The surface to integrate over. With a constant intensity the two metrics agree.
    fn path(&self) -> Option<&Field> {
        self.field.as_deref().filter(|_| self.metric == Metric::Integral)
    }

    /// The scaled length of a segment. One that exceeds `cutoff` may be any value that does.
    #[inline]
    pub fn distance(&self, from: ScaledPoint, to: ScaledPoint, length: f64, cutoff: f64) -> f64 {
        match self.path() {
            Some(field) => field.distance(from.0, to.0, length, cutoff),
            None => length * ((from.1 + to.1) / 2.0),
        }
    }

    /// A Euclidean radius that holds every point within the scaled distance `reach` of a site.
    pub fn search_radius(&self, (point, scale): ScaledPoint, reach: f64) -> f64 {
        match self.path() {
            Some(field) => field.search_radius(point, reach, self.span),
            None => (2.000_001 * reach / (scale + self.smallest)).min(self.span),
        }
    }

    pub fn search_radii(&self, data: &Context, reach: f64) -> Result<Vec<f64>> {
        data.job.map(data.count(), |id| {
            self.search_radius((data.points().get(id), self.at_points[id]), reach)
        })
    }

    /// The scaled distance to the boundary, given the Euclidean `distance`. If it exceeds the reach
    /// whose search radius is `radius`, it may be given as infinite.
    pub fn boundary_distance(
        &self,
        window: &Window,
        (point, scale): ScaledPoint,
        distance: f64,
        radius: f64,
    ) -> Result<f64> {
        let Some(field) = self.path() else { return Ok(distance * scale) };
        let mut shortest = f64::INFINITY;
        if distance > radius {
            return Ok(shortest);
        }
        let slowest = root(self.dim, field.range_near(point, radius)[0]);
        let mut sides = window.sides_near(point, radius)?;
        sides.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        for side in sides {
            if side.distance * slowest < shortest {
                let length = |to: Point| squared_norm(difference(to, point)).sqrt();
                shortest = shortest
                    .min(side.minimum(|to| field.distance(point, to, length(to), f64::INFINITY)));
            }
        }
        Ok(shortest)
    }
}
