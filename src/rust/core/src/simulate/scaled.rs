//! Locally scaled processes: a template of unit intensity, with all its distances measured in the
//! scaled metric of an intensity surface (Hahn et al. 2003).

use std::f64::consts::PI;

use rand::RngExt;

use super::poisson::{clipped, scatter};
use super::thinning::{primary_intensity, survivors};
use super::{Process, Rng};
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Cuboid, Point, Points, Window, distance};
use crate::smooth::Field;

pub enum Template {
    /// Matern II.
    HardCore,
    /// Matern clusters of `mu` points on average.
    Cluster { mu: f64 },
}

pub struct LocallyScaled {
    pub field: Field,
    pub template: Template,
    /// Of the hard core or the clusters, in scaled units.
    pub radius: f64,
}

impl LocallyScaled {
    /// A Poisson process in `frame` with `factor` times the surface as its intensity, by thinning.
    fn poisson(&self, frame: &Cuboid, factor: f64, rng: &mut Rng, job: &Job) -> Result<Vec<Point>> {
        let highest =
            self.field.bounds_near(frame.locate([0.5; 3]), frame.diagonal() / 2.0).greatest;
        let mut points = scatter(frame, factor * highest, rng, job)?;
        points.retain(|&point| rng.random::<f64>() * highest < self.field.intensity(point));
        Ok(points)
    }

    fn are_close(&self, a: Point, b: Point) -> bool {
        self.field.distance(a, b, distance(a, b), self.radius) <= self.radius
    }

    /// A Euclidean radius that holds all that is close to `point`.
    fn reach(&self, point: Point, window: &Window) -> f64 {
        self.field.search_radius(point, self.radius, 2.0 * window.frame().diagonal())
    }

    fn hard_core(
        &self,
        frame: &Cuboid,
        window: &Window,
        rng: &mut Rng,
        job: &Job,
    ) -> Result<Vec<Point>> {
        let primary = self.poisson(frame, primary_intensity(1.0, self.radius), rng, job)?;
        survivors(
            &primary,
            |point| self.reach(point, window),
            |point, rival| self.are_close(point, rival.point),
            rng,
            job,
        )
    }

    /// A scaled disc expects pi radius^2 points of unit intensity, so each parent's offspring are the
    /// points in its disc of a process with `mu` over that times the intensity.
    fn clusters(
        &self,
        mu: f64,
        frame: &Cuboid,
        window: &Window,
        rng: &mut Rng,
        job: &Job,
    ) -> Result<Vec<Point>> {
        let parents = self.poisson(frame, 1.0 / mu, rng, job)?;
        job.check_limit(Work::Points, mu * parents.len() as f64)?;
        let factor = mu / (PI * self.radius * self.radius);
        let mut points = memory::with_capacity(mu as usize * parents.len())?;
        for parent in parents {
            let around =
                Cuboid { dim: 2, low: parent, high: parent }.grown(self.reach(parent, window));
            let mut offspring = self.poisson(&around, factor, rng, job)?;
            offspring.retain(|&point| self.are_close(parent, point));
            memory::extend(&mut points, &offspring)?;
        }
        Ok(points)
    }
}

impl Process for LocallyScaled {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        // Points outside matter as far as the radius reaches where the intensity is lowest.
        let span = window.frame().diagonal();
        let lowest = self.field.bounds_near(window.frame().low, 2.0 * span).least;
        let enlarged = window.frame().grown((self.radius / lowest.sqrt()).min(span));
        let points = match self.template {
            Template::HardCore => self.hard_core(&enlarged, window, rng, job)?,
            Template::Cluster { mu } => self.clusters(mu, &enlarged, window, rng, job)?,
        };
        clipped(&points, window, job)
    }
}
