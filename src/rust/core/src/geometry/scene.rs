//! A window and a domain, prepared once and shared by every pattern observed in them.

use std::sync::Arc;

use super::{Covariance, Cuboid, Erosion, Window};
use crate::base::{Cache, Error, Job, Result};

/// The region whose points serve as centres.
pub struct Domain {
    /// As given. It picks the centres, since clipping may round a point on the boundary away.
    pub given: Window,
    /// Its part inside the window.
    pub clipped: Window,
}

pub struct Scene {
    pub window: Window,
    pub domain: Option<Domain>,
    covariance: Cache<Covariance>,
    erosion: Cache<Erosion>,
}

impl Scene {
    pub fn new(window: Window, domain: Option<Domain>) -> Self {
        Self { window, domain, covariance: Cache::default(), erosion: Cache::default() }
    }

    pub fn dim(&self) -> usize {
        self.window.dim()
    }

    pub fn clipped_domain(&self) -> Option<&Window> {
        self.domain.as_ref().map(|domain| &domain.clipped)
    }

    /// Where the centres lie: the domain, or else the window.
    pub fn centre_region(&self) -> &Window {
        self.clipped_domain().unwrap_or(&self.window)
    }

    /// The window, for methods that need a rectangle or a box.
    pub fn cuboid(&self) -> Result<&Cuboid> {
        match &self.window {
            Window::Cuboid(cuboid) => Ok(cuboid),
            Window::Polygon(_) => Err(Error::Unsupported("this needs a rectangle or a box")),
        }
    }

    pub fn covariance(&self, reach: f64, job: &Job) -> Result<Arc<Covariance>> {
        self.covariance
            .get(reach, || Covariance::new(self.clipped_domain(), &self.window, reach, job))
    }

    pub fn erosion(&self, job: &Job) -> Result<Arc<Erosion>> {
        self.erosion.get(0.0, || Erosion::new(self.clipped_domain(), &self.window, job))
    }
}
