//! Chiu's mixture of clustering and regularity: clusters first, then sequential inhibition.

use std::collections::HashMap;

use rand::RngExt;

use super::poisson::{direction, moved, uniform_points, unit_point};
use super::{Process, Rng};
use crate::base::{Error, Job, Result, Work, memory};
use crate::geometry::{Point, Points, Window, difference, squared_norm};

/// Placing gives up after this many failures in a row.
const ATTEMPTS: usize = 100_000;

pub struct Mixed {
    pub total: usize,
    pub clustered: usize,
    pub clusters: usize,
    pub cluster_radius: f64,
    pub inhibition: f64,
}

impl Process for Mixed {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>> {
        job.check_limit(Work::Points, self.total.max(self.clusters) as f64)?;
        let sampler = window.sampler(job)?;
        let (frame, centres) = (window.frame(), uniform_points(sampler, self.clusters, rng)?);
        // Points are filed by square cells at least as wide as the inhibition distance.
        let width = self.inhibition.max(frame.diagonal() * 1e-9);
        let cell =
            |point: Point| [0, 1].map(|axis| ((point[axis] - frame.low[axis]) / width) as i64);
        memory::ensure_available(200 * self.total)?;
        let mut cells: HashMap<[i64; 2], Vec<Point>> = HashMap::new();
        let mut points = memory::with_capacity(self.total)?;
        for placed in 0..self.total {
            job.check()?;
            let attempt = |_| {
                if placed < self.clustered {
                    let centre = centres.get(rng.random_range(0..self.clusters as u64) as usize);
                    let offset = difference(
                        moved(centre, direction(rng), self.cluster_radius * rng.random::<f64>()),
                        frame.low,
                    );
                    let [across, up] =
                        [0, 1].map(|axis| (offset[axis] / frame.sides()[axis]).rem_euclid(1.0));
                    return Some(frame.locate([across, up, 0.0]))
                        .filter(|&point| window.contains(point));
                }
                let point = sampler.locate(unit_point(2, rng));
                let [i, j] = cell(point);
                let mut near =
                    (0..9).filter_map(|k| cells.get(&[i + k % 3 - 1, j + k / 3 - 1])).flatten();
                near.all(|&other| squared_norm(difference(other, point)).sqrt() >= self.inhibition)
                    .then_some(point)
            };
            let point = (0..ATTEMPTS)
                .find_map(attempt)
                .ok_or(Error::NoRoom { placed, wanted: self.total })?;
            cells.entry(cell(point)).or_default().push(point);
            points.push(point);
        }
        Points::collect(2, points.into_iter())
    }
}
