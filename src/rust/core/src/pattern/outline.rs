//! An outline that follows a cloud of points and leaves out its gaps.
//!
//! It is what no empty disc of a given radius can reach (the morphological closing), widened by
//! about half a spacing so that the outermost points lie inside it as they do in their tissue.

use std::collections::HashMap;

use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points, Vertex};
use crate::search::Nearest;

const MOST_NODES: f64 = 1.6e7;

/// The rings of the outline, given the width of the narrowest `gap` to leave out. By default that
/// is seven point spacings. There are none if all the points coincide.
pub fn outline(points: &Points, gap: Option<f64>, job: &Job) -> Result<Vec<Vec<Vertex>>> {
    let (nearest, frame) = (Nearest::new(points, job)?, Cuboid::around(2, points.iter()));
    if frame.diagonal() == 0.0 {
        return Ok(Vec::new());
    }
    let spacing = typical_spacing(points, &nearest)
        .unwrap_or(frame.diagonal() / (points.len() as f64).sqrt());
    let radius = gap.map_or(3.5 * spacing, |gap| gap / 2.0).min(4.0 * frame.diagonal());
    let coarsest = (frame.grown(radius).size() / MOST_NODES).sqrt().max(frame.diagonal() / 1e5);
    let step = (spacing.min(radius) / 3.0).max(coarsest);
    // A point lies within sqrt(2) steps of the nodes around it, so this margin keeps it inside.
    let margin = 1.5 * step;
    let radius = radius.max(3.0 * step);

    let frame = frame.grown(radius + 2.0 * step);
    let [columns, rows] = [0, 1].map(|axis| (frame.sides()[axis] / step) as usize + 2);
    let place = |node: usize| -> Point {
        [
            frame.low[0] + (node % columns) as f64 * step,
            frame.low[1] + (node / columns) as f64 * step,
            0.0,
        ]
    };
    let distance =
        |to: &Nearest, node: usize| to.first(place(node)).map_or(0.0, |nearest| nearest.1);
    let covered = job.map(columns * rows, |node| distance(&nearest, node) <= radius)?;
    let beside =
        |node: usize| [node.wrapping_sub(1), node + 1, node.wrapping_sub(columns), node + columns];
    let on_shore = |&node: &usize| {
        !covered[node] && beside(node).iter().any(|&next| covered.get(next) == Some(&true))
    };
    let mut shore = Vec::new();
    for node in (0..covered.len()).filter(on_shore) {
        memory::push(&mut shore, node)?;
    }

    // Each empty disc on the shore carves the covered region; depth is positive in what is left.
    let carve = radius - margin;
    let shore = Nearest::new(&Points::collect(2, shore.into_iter().map(place))?, job)?;
    let depth_row = |row: std::ops::Range<usize>| {
        let mut clear = 0.0;
        let depth = |node: usize| {
            // Depth changes by at most one step per node, so deep nodes need no search.
            clear -= step;
            if covered[node] && clear < 2.0 * step {
                clear = distance(&shore, node) - carve;
            }
            if covered[node] { (clear / step) as f32 } else { -1.0 }
        };
        Ok(row.map(depth).collect::<Vec<f32>>())
    };
    let mut depths: Vec<f32> = memory::with_capacity(covered.len())?;
    job.fold_by(covered.len(), columns, depth_row, |part| depths.extend(part))?;

    let crossing = |(inside, outside): (usize, usize)| {
        let share =
            f64::from(depths[inside] / (depths[inside] - depths[outside])).clamp(0.01, 0.99);
        [0, 1]
            .map(|axis| place(inside)[axis] + share * (place(outside)[axis] - place(inside)[axis]))
    };
    let rings = link_rings(&contour_steps(&depths, columns)?)?;
    Ok(rings.into_iter().map(|ring| ring.into_iter().map(crossing).collect()).collect())
}

/// Intensity^(-1/2) in the sparse parts of the tissue, which would otherwise fall to pieces. It is
/// judged by the 95th percentile of the distance to the eighth neighbour.
fn typical_spacing(points: &Points, nearest: &Nearest) -> Option<f64> {
    // That percentile of the number of random points expected within such a distance.
    const EXPECTED: f64 = 13.15;
    let sample = points.iter().step_by(points.len().div_ceil(20_000));
    let mut distances: Vec<f64> = sample
        .map(|point| nearest.kth_distance(point, 8))
        .filter(|distance| distance.is_normal())
        .collect();
    distances.sort_by(f64::total_cmp);
    distances
        .get(distances.len() * 19 / 20)
        .map(|distance| distance * (std::f64::consts::PI / EXPECTED).sqrt())
}

/// Where the contour passes between a node inside and a node outside, in that order.
type Crossing = (usize, usize);

/// Joins steps, of which one enters and one leaves each crossing, into closed rings.
fn link_rings(steps: &[(Crossing, Crossing)]) -> Result<Vec<Vec<Crossing>>> {
    // The map and the rings, here and as vertices.
    memory::ensure_available(160 * steps.len())?;
    let mut exits: HashMap<Crossing, Crossing> = steps.iter().copied().collect();
    let mut rings = Vec::new();
    for &(start, _) in steps {
        let mut ring = Vec::new();
        let mut crossing = start;
        while let Some(next) = exits.remove(&crossing) {
            ring.push(crossing);
            crossing = next;
        }
        if !ring.is_empty() {
            rings.push(ring);
        }
    }
    Ok(rings)
}

/// Marching squares. Each step keeps the inside on its left.
fn contour_steps(depths: &[f32], columns: usize) -> Result<Vec<(Crossing, Crossing)>> {
    let mut steps = Vec::new();
    for node in (0..depths.len() - columns).filter(|node| node % columns + 1 < columns) {
        let corner = |k: usize| [node, node + 1, node + columns + 1, node + columns][k % 4];
        let inside = |k: usize| depths[corner(k)] > 0.0;
        for exit in (0..4).filter(|&k| inside(k) && !inside(k + 1)) {
            let entry = (exit + 1..exit + 4).find(|&k| inside(k + 1)).unwrap_or(exit + 3);
            let from = (corner(exit), corner(exit + 1));
            let to = (corner(entry + 1), corner(entry));
            memory::push(&mut steps, (from, to))?;
        }
    }
    Ok(steps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Polygon, Window};
    use crate::testing::{framed_hole, scatter};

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
