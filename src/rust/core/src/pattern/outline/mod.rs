//! An outline that follows a cloud of points and leaves out its gaps.
//!
//! It is what no empty disc of a given radius can reach (the morphological closing), widened by
//! about half a spacing so that the outermost points lie inside it as they do in their tissue. It is
//! found on a lattice: first the nodes that the discs around the points cover, then the depth of
//! each behind the shore of that cover, and last the contour at the discs' radius.

mod clouds;
mod contour;
mod lattice;

use std::f64::consts::PI;

use self::clouds::separate_clouds;
use self::contour::contours;
use self::lattice::Lattice;
use crate::base::{Job, Result};
use crate::geometry::{Cuboid, Points, Vertex};
use crate::search::Nearest;

/// These bound the lattice's memory, at about 100 MB, and its length along a thin cloud.
const MOST_NODES: f64 = 1.6e7;
const MOST_STEPS: f64 = 1e5;

/// The default radius, in spacings. A disc that size is empty by chance with probability 2e-17.
const DEFAULT_RADIUS: f64 = 3.5;

/// The rings of the outline, given the width of the narrowest `gap` to leave out. There are none if
/// all the points coincide.
pub fn outline(points: &Points, gap: Option<f64>, job: &Job) -> Result<Vec<Vec<Vertex>>> {
    let frame = Cuboid::around(2, points.iter());
    if frame.diagonal() == 0.0 {
        return Ok(Vec::new());
    }
    let nearest = Nearest::new(points, job)?;
    let spacing = typical_spacing(points, &nearest)
        .unwrap_or(frame.diagonal() / (points.len() as f64).sqrt());
    // A disc much larger than the cloud gives its convex hull, whatever its size.
    let radius = gap.map_or(DEFAULT_RADIUS * spacing, |gap| gap / 2.0).min(4.0 * frame.diagonal());
    let finest =
        (frame.grown(radius).size() / MOST_NODES).sqrt().max(frame.diagonal() / MOST_STEPS);
    // Three steps resolve a spacing, and a disc.
    let step = (spacing.min(radius) / 3.0).max(finest);
    let radius = radius.max(3.0 * step);
    // A point lies within sqrt(2) steps of the nodes around it, so this margin keeps it inside.
    let margin = 1.5 * step;

    let lattice = Lattice::over(&frame.grown(radius + 2.0 * step), step);
    let around = |points: &Points, nearest: &Nearest| {
        let part = lattice.part(&Cuboid::around(2, points.iter()).grown(radius + 2.0 * step));
        let covered = part.covered(nearest, radius, job)?;
        let shore = Nearest::new(&part.shore(&covered)?, job)?;
        let depths = part.depths(&covered, &shore, radius - margin, job)?;
        contours(&depths, part.columns, |node| part.place(node))
    };
    // Clouds whose covers do not touch have outlines of their own, and the space between is free.
    let clouds = separate_clouds(points, 2.0 * radius + 4.0 * step)?;
    if clouds.len() == 1 {
        return around(points, &nearest);
    }
    let by_cloud = job.map_each(clouds.len(), |cloud| {
        around(&clouds[cloud], &Nearest::new(&clouds[cloud], job)?)
    })?;
    Ok(by_cloud.into_iter().flatten().collect())
}

/// Intensity^(-1/2) in the sparse parts of the tissue, which would otherwise fall to pieces. It is
/// judged by the 95th percentile of the distance to the eighth neighbour, in a sample of points.
fn typical_spacing(points: &Points, nearest: &Nearest) -> Option<f64> {
    // The number of random points expected within that distance: `qgamma(0.95, 8)`.
    const EXPECTED: f64 = 13.15;
    const SAMPLE: usize = 20_000;
    let sample = points.iter().step_by(points.len().div_ceil(SAMPLE));
    let mut distances: Vec<f64> = sample.map(|point| nearest.kth_distance(point, 8)).collect();
    distances.retain(|distance| distance.is_normal());
    distances.sort_by(f64::total_cmp);
    let percentile = distances.get(distances.len() * 19 / 20)?;
    Some(percentile * (PI / EXPECTED).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Polygon, Window};
    use crate::testing::{framed_hole, scatter};

    #[test]
    fn clouds_far_apart_have_the_outlines_that_they_have_alone() {
        let job = Job::unwatched();
        let area = |points: &Points| {
            let polygon = Polygon::new(&outline(points, Some(0.8), &job).unwrap()).unwrap();
            assert!(points.iter().all(|[x, y, _]| polygon.contains([x, y])));
            polygon.area()
        };
        let cloud = scatter(&Window::Polygon(framed_hole(0.0)), 3000, 1);
        let offsets = [[0.0, 0.0], [9.0, 1.0], [40.0, -30.0]];
        let copies: Vec<Point> = offsets
            .iter()
            .flat_map(|[dx, dy]| cloud.iter().map(move |[x, y, _]| [x + dx, y + dy, 0.0]))
            .collect();
        let together = area(&Points::collect(2, copies.into_iter()).unwrap());
        assert!((together / area(&cloud) - 3.0).abs() < 0.01);
    }

    #[test]
    fn the_outline_holds_every_point_and_recovers_the_window() {
        let window = Window::Polygon(framed_hole(5e6));
        for count in [2, 3, 40, 8000] {
            let points = scatter(&window, count, 1);
            let polygon =
                Polygon::new(&outline(&points, None, &Job::unwatched()).unwrap()).unwrap();
            assert!(points.iter().all(|[x, y, _]| polygon.contains([x, y])));
            if count == 8000 {
                assert!((polygon.area() / 22.0 - 1.0).abs() < 0.02, "{}", polygon.area());
                assert!(!polygon.contains([5e6 + 2.0, 5e6 + 1.5]));
            }
        }
    }
}
