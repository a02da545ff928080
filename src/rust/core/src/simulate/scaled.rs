//! Locally scaled processes: a template of unit intensity, with all its distances measured in the
//! scaled metric of an intensity surface.

use std::f64::consts::PI;

use rand::RngExt;

use super::poisson::{clipped, scatter};
use super::thinning::{primary_intensity, survivors};
use super::{Process, Rng};
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Cuboid, Point, Points, Window, difference, squared_norm};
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
        let highest = self.field.range_near(frame.locate([0.5; 3]), frame.diagonal() / 2.0)[1];
        let mut points = scatter(frame, factor * highest, rng, job)?;
        points.retain(|&point| rng.random::<f64>() * highest < self.field.intensity(point));
        Ok(points)
    }

    fn are_close(&self, a: Point, b: Point) -> bool {
        self.field.distance(a, b, squared_norm(difference(a, b)).sqrt(), self.radius) <= self.radius
    }
}

impl Process for LocallyScaled {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        let span = window.frame().diagonal();
        let lowest = self.field.range_near(window.frame().low, 2.0 * span)[0];
        let enlarged = window.frame().grown((self.radius / lowest.sqrt()).min(span));
        let reach = |point| self.field.search_radius(point, self.radius, 2.0 * span);
        let points = match self.template {
            Template::HardCore => {
                let primary =
                    self.poisson(&enlarged, primary_intensity(1.0, self.radius), rng, job)?;
                survivors(
                    &primary,
                    reach,
                    |point, rival| self.are_close(point, rival.point),
                    rng,
                    job,
                )?
            }
            Template::Cluster { mu } => {
                let parents = self.poisson(&enlarged, 1.0 / mu, rng, job)?;
                job.check_limit(Work::Points, mu * parents.len() as f64)?;
                let mut points = memory::with_capacity(mu as usize * parents.len())?;
                for parent in parents {
                    let around = Cuboid { dim: 2, low: parent, high: parent }.grown(reach(parent));
                    let proposals =
                        self.poisson(&around, mu / (PI * self.radius * self.radius), rng, job)?;
                    points.extend(
                        proposals.into_iter().filter(|&point| self.are_close(parent, point)),
                    );
                }
                points
            }
        };
        clipped(&points, window, job)
    }
}
