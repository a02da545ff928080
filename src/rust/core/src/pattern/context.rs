//! A pattern, and all that a summary may look at.

use std::borrow::Cow;
use std::sync::Arc;

use super::Correction;
use crate::base::{Cache, Job, Result, memory};
use crate::geometry::{Point, Points, StudyRegion, ball_volume};

/// Which points a summary uses in some role.
#[derive(Clone, Copy, PartialEq)]
pub enum Types {
    All,
    Only(i32),
}

/// Locations with a type each. It belongs to one scene.
#[derive(Clone)]
pub struct Pattern<'a> {
    sites: Arc<Sites<'a>>,
    /// Empty if the points have no types.
    pub types: Cow<'a, [i32]>,
}

/// The locations, and what is known of them whatever their types.
struct Sites<'a> {
    points: Points<'a>,
    boundary_distances: Cache<BoundaryDistances>,
    in_domain: Cache<Vec<bool>>,
}

/// Each point's distance to the boundary. One that exceeds `reach` may be given as infinite.
pub struct BoundaryDistances {
    reach: f64,
    pub by_point: Vec<f64>,
}

impl<'a> Pattern<'a> {
    pub fn new(points: Points<'a>, types: impl Into<Cow<'a, [i32]>>) -> Self {
        let sites =
            Sites { points, boundary_distances: Cache::default(), in_domain: Cache::default() };
        Self { sites: Arc::new(sites), types: types.into() }
    }

    /// The same locations with other types. Their geometry is not computed again.
    pub fn relabelled(&self, types: Vec<i32>) -> Self {
        Self { sites: self.sites.clone(), types: types.into() }
    }

    pub fn points(&self) -> &Points<'a> {
        &self.sites.points
    }

    #[inline]
    pub fn is(&self, types: Types, id: usize) -> bool {
        match types {
            Types::All => true,
            Types::Only(wanted) => self.types[id] == wanted,
        }
    }

    pub fn count(&self, types: Types) -> usize {
        (0..self.points().len()).filter(|&id| self.is(types, id)).count()
    }
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub region: &'a StudyRegion,
    pub pattern: &'a Pattern<'a>,
    pub job: Job<'a>,
}

/// Tells whether a point lies in the domain.
pub struct DomainTest(Option<Arc<Vec<bool>>>);

impl DomainTest {
    #[inline]
    pub fn holds(&self, id: usize) -> bool {
        self.0.as_ref().is_none_or(|inside| inside[id])
    }
}

impl<'a> Context<'a> {
    pub fn points(&self) -> &'a Points<'a> {
        self.pattern.points()
    }

    pub fn count(&self) -> usize {
        self.points().len()
    }

    pub fn dim(&self) -> usize {
        self.region.dim()
    }

    pub fn intensity(&self) -> f64 {
        self.count() as f64 / self.region.window.size()
    }

    /// The expected number of points in a ball of this radius.
    pub fn mean_count(&self, radius: f64) -> f64 {
        self.intensity() * ball_volume(self.dim(), radius)
    }

    /// The sides of the torus, under the periodic correction.
    pub fn period(&self, correction: Correction) -> Result<Option<Point>> {
        (correction == Correction::Periodic).then(|| Ok(self.region.cuboid()?.sides())).transpose()
    }

    pub fn boundary_distances(&self, reach: f64) -> Result<Arc<BoundaryDistances>> {
        let measure = || {
            let by_point =
                self.region.window.boundary_distances(self.points(), reach, &self.job)?;
            Ok(BoundaryDistances { reach, by_point })
        };
        self.pattern.sites.boundary_distances.get_if(|known| known.reach >= reach, measure)
    }

    pub fn domain_test(&self) -> Result<DomainTest> {
        let Some(domain) = &self.region.domain else { return Ok(DomainTest(None)) };
        let test = || self.job.map(self.count(), |id| domain.contains(self.points().get(id)));
        self.pattern.sites.in_domain.get(test).map(|inside| DomainTest(Some(inside)))
    }

    /// The numbers of the points in the domain.
    pub fn centres(&self) -> Result<Vec<usize>> {
        let in_domain = self.domain_test()?;
        memory::collect((0..self.count()).filter(|&id| in_domain.holds(id)))
    }
}
