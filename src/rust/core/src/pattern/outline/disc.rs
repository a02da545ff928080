//! The size of the empty disc that traces an outline.

use std::f64::consts::PI;

use crate::geometry::{Cuboid, Point, Points};
use crate::search::Nearest;

/// A bound on the lattice's length along a thin cloud.
const MOST_STEPS: f64 = 1e5;

/// How far the default disc sinks into uniform points on average, in spacings. It was found by
/// simulation, and a test holds it to the area of a known window.
const SINKING: f64 = 0.5;

pub(super) struct Disc {
    pub radius: f64,
    /// That of the lattice on whose nodes the disc is tried.
    pub step: f64,
    /// How far the outline lies beyond what the disc cannot reach.
    pub margin: f64,
}

impl Disc {
    /// `None` if all the points coincide.
    pub fn new(
        points: &Points,
        nearest: &Nearest,
        gap: Option<f64>,
        most_nodes: f64,
    ) -> Option<Self> {
        let frame = Cuboid::around(2, points.iter());
        if frame.diagonal() == 0.0 {
            return None;
        }
        let count = points.len() as f64;
        let spacing = sparse_spacing(points, nearest).unwrap_or(frame.diagonal() / count.sqrt());
        let default_radius = spacing * (telling_count(count) / PI).sqrt();
        // A disc much larger than the cloud gives its convex hull, whatever its size.
        let radius = gap.map_or(default_radius, |gap| gap / 2.0).min(4.0 * frame.diagonal());
        let finest =
            (frame.grown(radius).size() / most_nodes).sqrt().max(frame.diagonal() / MOST_STEPS);
        // A point lies within sqrt(2) steps of the nodes around it, so 1.5 steps keep it inside.
        let step = (SINKING * spacing.min(radius) / 1.5).max(finest);
        Some(Self { radius: radius.max(3.0 * step), step, margin: 1.5 * step })
    }

    /// The width of the band inside the outline that any disc has looked into. The last that were
    /// tried lie a step beyond the shore.
    pub fn rim(&self) -> f64 {
        self.margin + self.step
    }
}

/// How many of `count` uniform points a disc must be expected to hold, if it is to tell of a hole
/// by being empty. With that number m, about `count` m exp(-m) such discs fit in by chance (Janson
/// 1987), and the lattice finds a quarter of them.
fn telling_count(count: f64) -> f64 {
    // A hole that is missed sways a test as 1 / sqrt(count), so few points get a keener disc. This
    // finds a false hole in 6% of patterns of 1,000 points, and in 2% of those of 10,000.
    let by_chance = (7.0 / count.sqrt()).min(0.4);
    let mut expected = 10.0;
    for _ in 0..5 {
        expected = libm::log(count * expected / by_chance);
    }
    expected
}

/// Intensity^(-1/2) in the sparse parts of the tissue, which would otherwise fall to pieces. It is
/// judged by the 95th percentile of the room that a point and eight neighbours take, in a sample.
fn sparse_spacing(points: &Points, nearest: &Nearest) -> Option<f64> {
    // That percentile at unit intensity, from 200,000 uniform points.
    const UNIFORM_ROOM: f64 = 11.6;
    const SAMPLE: usize = 500;
    let mut rooms = Vec::new();
    for point in points.iter().step_by(points.len().div_ceil(SAMPLE)) {
        let neighbours: Vec<(usize, f64)> = nearest.neighbours(point, 9).collect();
        if let Some(&(_, reach)) = neighbours.get(8) {
            let places: Vec<Point> = neighbours.iter().map(|&(id, _)| points.get(id)).collect();
            // Points in rows, as in a plantation, have an ellipse without area.
            rooms.push(ellipse_area(&places).max(0.4 * PI * reach * reach));
        }
    }
    rooms.retain(|room| room.is_normal());
    rooms.sort_by(f64::total_cmp);
    let percentile = rooms.get(rooms.len() * 19 / 20)?;
    Some((percentile / UNIFORM_ROOM).sqrt())
}

/// The area of the ellipse that has the same covariance as the `places`. Unlike a circle around
/// them, it is no larger at the tissue's edge, where all of a point's neighbours lie on one side.
fn ellipse_area(places: &[Point]) -> f64 {
    let count = places.len() as f64;
    let mean = [0, 1].map(|axis| places.iter().map(|place| place[axis]).sum::<f64>() / count);
    let covariance = |a: usize, b: usize| {
        let products = places.iter().map(|place| (place[a] - mean[a]) * (place[b] - mean[b]));
        products.sum::<f64>() / count
    };
    let determinant = covariance(0, 0) * covariance(1, 1) - covariance(0, 1).powi(2);
    4.0 * PI * determinant.max(0.0).sqrt()
}
