//! All that a summary may look at: a pattern, its study region, and the job that it runs in.

use std::sync::Arc;

use super::point_pattern::BoundaryDistances;
use super::{Correction, Pattern};
use crate::base::{Job, Result, memory};
use crate::geometry::{Point, Points, StudyRegion, ball_volume};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub region: &'a StudyRegion,
    pub pattern: &'a Pattern<'a>,
    pub job: Job<'a>,
}

/// Tells whether a point lies in the domain. Without one, all do.
pub struct DomainTest(Option<Arc<Vec<bool>>>);

impl DomainTest {
    #[inline]
    pub fn holds(&self, id: usize) -> bool {
        self.0.as_ref().is_none_or(|inside| inside[id])
    }

    pub fn holds_everywhere(&self) -> bool {
        self.0.is_none()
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
        if correction != Correction::Periodic {
            return Ok(None);
        }
        Ok(Some(self.region.cuboid()?.sides()))
    }

    pub fn boundary_distances(&self, reach: f64) -> Result<Arc<BoundaryDistances>> {
        self.pattern.boundary_distances(&self.region.window, reach, &self.job)
    }

    pub fn domain_test(&self) -> Result<DomainTest> {
        let Some(domain) = &self.region.domain else { return Ok(DomainTest(None)) };
        Ok(DomainTest(Some(self.pattern.in_domain(domain, &self.job)?)))
    }

    /// The ids of the points in the domain.
    pub fn centres(&self) -> Result<Vec<usize>> {
        let in_domain = self.domain_test()?;
        memory::collect((0..self.count()).filter(|&id| in_domain.holds(id)))
    }
}
