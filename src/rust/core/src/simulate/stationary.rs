//! Stationary planar processes. Each is made in an enlarged frame and clipped to the window.
//!
//! The first two are from Rajala (2010), the others from Collins, Pluzhnikov and Stein (1994).

use rand::RngExt;
use rand_distr::StandardNormal;

use super::poisson::{clipped, direction, poisson_count, scatter};
use super::thinning::{primary_intensity, survivors};
use super::{Process, Rng};
use crate::base::{Job, Result, Work, memory};
use crate::geometry::{Point, Points, Window, moved};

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
        let frame = window.frame();
        let points = match *self {
            Self::SegmentCox { kappa, length, mu } => {
                let middles = scatter(&frame.grown(length / 2.0), kappa, rng, job)?;
                along_segments(&middles, length, mu, rng, job)?
            }
            Self::Intrusion { lambda, radius, p, sigma } => {
                let kappa = primary_intensity(lambda / (1.0 + p), radius);
                let primary = scatter(&frame.grown(radius + TAIL * sigma), kappa, rng, job)?;
                let hosts = survivors(&primary, |_| radius, |_, _| true, rng, job)?;
                with_partners(&hosts, |host| {
                    let step = [rng.sample(StandardNormal), rng.sample(StandardNormal), 0.0];
                    rng.random_bool(p).then(|| moved(host, step, sigma))
                })?
            }
            Self::MaternBartlett { kappa, delta } => {
                // No mark exceeds 1.
                let reach = delta.min(1.0);
                let primary = scatter(&frame.grown(reach), kappa, rng, job)?;
                survivors(&primary, |_| reach, |_, rival| rival.distance <= rival.mark, rng, job)?
            }
            Self::Paired { kappa, distance, sd } => {
                let firsts = scatter(&frame.grown(distance + TAIL * sd), kappa, rng, job)?;
                with_partners(&firsts, |first| {
                    let direction = direction(rng);
                    let deviation: f64 = rng.sample(StandardNormal);
                    Some(moved(first, direction, distance + sd * deviation))
                })?
            }
        };
        clipped(&points, window, job)
    }
}

/// A Poisson number of uniform points, with mean `mu`, on a segment through each of the `middles`.
fn along_segments(
    middles: &[Point],
    length: f64,
    mu: f64,
    rng: &mut Rng,
    job: &Job,
) -> Result<Vec<Point>> {
    job.check_limit(Work::Points, mu * middles.len() as f64)?;
    let mut counts = memory::with_capacity(middles.len())?;
    for _ in middles {
        counts.push(poisson_count(mu, rng, job)?);
    }
    let mut points = memory::with_capacity(counts.iter().sum())?;
    for (&middle, count) in middles.iter().zip(counts) {
        let along = direction(rng);
        for _ in 0..count {
            points.push(moved(middle, along, length * (rng.random::<f64>() - 0.5)));
        }
    }
    Ok(points)
}

/// The points, followed by the partners of those that have one.
fn with_partners(
    points: &[Point],
    partner: impl FnMut(Point) -> Option<Point>,
) -> Result<Vec<Point>> {
    let partners = points.iter().copied().filter_map(partner);
    memory::collect(points.iter().copied().chain(partners))
}
