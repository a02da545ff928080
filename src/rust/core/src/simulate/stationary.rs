//! Stationary planar processes. Each is made in an enlarged frame and clipped to the window.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::poisson::{clipped, count, direction, moved, scatter};
use super::thinning::{primary_intensity, survivors};
use super::{Process, Rng};
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Point, Points, Window};

/// A normal step longer than this many standard deviations has probability 2e-9.
const TAIL: f64 = 6.0;

pub enum Stationary {
    /// `mu` points on average on each of `kappa` segments per unit area.
    SegmentCox { kappa: f64, length: f64, mu: f64 },
    /// A Matern II hard core, each of whose points gains an intruder with probability `p`.
    Intrusion { lambda: f64, radius: f64, p: f64, sigma: f64 },
    /// A point of mark m deletes those with larger marks within min(m, `delta`).
    MaternBartlett { kappa: f64, delta: f64 },
    /// Each point has a partner at a normal distance in a uniform direction.
    Paired { kappa: f64, distance: f64, sd: f64 },
}

impl Process for Stationary {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        let parents = |intensity: f64, margin: f64, rng: &mut Rng| {
            scatter(&window.frame().grown(margin), intensity, rng, job)
        };
        let points = match *self {
            Self::SegmentCox { kappa, length, mu } => {
                let middles = parents(kappa, length / 2.0, rng)?;
                job.check_limit(Work::Points, mu * middles.len() as f64)?;
                let counts: Vec<usize> =
                    middles.iter().map(|_| count(mu, rng, job)).collect::<Result<_>>()?;
                let mut points = memory::with_capacity(counts.iter().sum())?;
                for (middle, count) in middles.into_iter().zip(counts) {
                    let along = direction(rng);
                    points.extend(
                        (0..count)
                            .map(|_| moved(middle, along, length * (rng.random::<f64>() - 0.5))),
                    );
                }
                points
            }
            Self::Intrusion { lambda, radius, p, sigma } => {
                let primary = parents(
                    primary_intensity(lambda / (1.0 + p), radius),
                    radius + TAIL * sigma,
                    rng,
                )?;
                with_partners(&survivors(&primary, |_| radius, |_, _| true, rng, job)?, |host| {
                    let step = [rng.sample(StandardNormal), rng.sample(StandardNormal), 0.0];
                    rng.random_bool(p).then(|| moved(host, step, sigma))
                })?
            }
            Self::MaternBartlett { kappa, delta } => {
                let reach = delta.min(1.0);
                survivors(
                    &parents(kappa, reach, rng)?,
                    |_| reach,
                    |_, rival| rival.distance <= rival.mark,
                    rng,
                    job,
                )?
            }
            Self::Paired { kappa, distance, sd } => {
                with_partners(&parents(kappa, distance + TAIL * sd, rng)?, |first| {
                    Some(moved(
                        first,
                        direction(rng),
                        distance + sd * rng.sample::<f64, _>(StandardNormal),
                    ))
                })?
            }
        };
        clipped(&points, window, job)
    }
}

fn with_partners(
    points: &[Point],
    partner: impl FnMut(Point) -> Option<Point>,
) -> Result<Vec<Point>> {
    memory::collect(points.iter().copied().chain(points.iter().copied().filter_map(partner)))
}
