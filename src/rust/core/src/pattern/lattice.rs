//! The lattice that points lie on, as they do if their coordinates are whole pixels.
//!
//! Each axis is asked for a step of its own, since slices may be far thicker than pixels and the
//! values may have been rounded. In the plane, the nodes may then be only some of those, as on a
//! hexagonal grid, or have been turned so that no axis has a step. Euclid's algorithm finds both.

use std::collections::BTreeMap;

use crate::base::{Result, memory};
use crate::geometry::{Point, Points, Window, key};

/// Fewer points, or fewer of their different gaps, could fit a lattice by chance.
const FEWEST_POINTS: usize = 12;

/// Rounding may have moved a gap by this share of a step.
const SLACK: f64 = 0.05;

/// A lattice with more steps than this to a side is too fine to matter.
const MOST_STEPS: f64 = 1e5;

/// If random points would have fewer pairs than this at each step's distance, no count can show
/// the steps.
const FEWEST_SHARED: f64 = 0.05;

/// Distinct points that take more than this share of the nodes are the lattice itself, like trees
/// in an orchard. No measurement put them there.
const MOST_FILLED: f64 = 0.5;

type Vector = [f64; 2];

pub struct Lattice {
    axes: [Option<Steps>; 3],
    /// In units of the steps, if the first two axes have them.
    plane: Option<Plane>,
    /// Whether no two points share a node.
    pub is_exclusive: bool,
}

impl Lattice {
    pub fn of(points: &Points, window: &Window) -> Result<Option<Self>> {
        if points.len() < FEWEST_POINTS {
            return Ok(None);
        }
        let mut axes = [None, None, None];
        for (axis, steps) in axes.iter_mut().enumerate().take(points.dim()) {
            *steps = Steps::of(points.axis(axis))?;
        }
        let mut lattice = Self { axes, plane: None, is_exclusive: false };
        if lattice.axes[0].is_some() == lattice.axes[1].is_some() {
            let places = memory::collect(points.iter().map(|point| lattice.in_steps(point)))?;
            lattice.plane = Plane::of(&places);
        }
        if lattice.plane.is_none() && lattice.axes.iter().all(Option::is_none) {
            return Ok(None);
        }

        let Some(node) = lattice.size_of_node(points.dim()) else { return Ok(Some(lattice)) };
        let count = points.len() as f64;
        let filled = count * node / window.size();
        lattice.is_exclusive = are_distinct(points)?;
        let matters = count * filled / 2.0 > FEWEST_SHARED;
        Ok((matters && !(lattice.is_exclusive && filled > MOST_FILLED)).then_some(lattice))
    }

    pub fn nearest_node(&self, point: Point) -> Point {
        let mut place = self.in_steps(point);
        if let Some(plane) = &self.plane {
            [place[0], place[1]] = plane.node([place[0], place[1]]);
        }
        std::array::from_fn(|axis| match &self.axes[axis] {
            Some(steps) => steps.value(place[axis].round()),
            None => place[axis],
        })
    }

    fn in_steps(&self, point: Point) -> Point {
        std::array::from_fn(|axis| {
            self.axes[axis].as_ref().map_or(point[axis], |steps| steps.place(point[axis]))
        })
    }

    /// `None` if some axis is continuous.
    fn size_of_node(&self, dim: usize) -> Option<f64> {
        let step = |axis: usize| self.axes[axis].as_ref().map(|steps| steps.step);
        let area = cross(self.plane.as_ref()?.basis).abs()
            * step(0).unwrap_or(1.0)
            * step(1).unwrap_or(1.0);
        if dim == 3 { Some(area * step(2)?) } else { Some(area) }
    }
}

fn are_distinct(points: &Points) -> Result<bool> {
    let mut keys = memory::collect(points.iter().map(key))?;
    keys.sort_unstable();
    Ok(keys.windows(2).all(|two| two[0] != two[1]))
}

/// Even steps along one axis.
struct Steps {
    first: f64,
    step: f64,
    /// The data's own value at each step, or NaN. Computed ones would differ in their last digits,
    /// and so would the pairs that are just within a round distance.
    values: Vec<f64>,
}

impl Steps {
    fn of(coordinates: &[f64]) -> Result<Option<Self>> {
        let mut values = memory::collect(coordinates.iter().copied())?;
        values.sort_unstable_by(f64::total_cmp);
        let first = values[0];
        let side = values[values.len() - 1] - first;
        values.dedup_by(|next, kept| *next - *kept <= 1e-9 * side);
        let mut gaps = memory::collect(values.windows(2).map(|two| two[1] - two[0]))?;
        gaps.sort_unstable_by(f64::total_cmp);
        let Some(&least) = gaps.first() else { return Ok(None) };

        // A few slices are known by their repeats, and must fit exactly.
        let slack = if gaps.len() < FEWEST_POINTS { 1e-6 } else { SLACK };
        let candidates = (1..1000).map(|parts| least / f64::from(parts));
        let mut candidates = candidates.take_while(|step| step * MOST_STEPS > side);
        let Some(step) = candidates.find_map(|step| common_step(&gaps, step, slack)) else {
            return Ok(None);
        };
        let mut steps = Self { first, step, values: Vec::new() };
        let known: BTreeMap<usize, f64> =
            values.iter().map(|&value| (steps.place(value).round() as usize, value)).collect();
        let last = (side / step).round() as usize;
        steps.values = (0..=last).map(|k| known.get(&k).copied().unwrap_or(f64::NAN)).collect();
        let is_near =
            |&value: &f64| (steps.place(value) - steps.place(value).round()).abs() < SLACK;
        Ok(values.iter().all(is_near).then_some(steps))
    }

    fn place(&self, value: f64) -> f64 {
        (value - self.first) / self.step
    }

    /// At a whole `place`.
    fn value(&self, place: f64) -> f64 {
        let known = self.values.get(place as usize).filter(|own| place >= 0.0 && !own.is_nan());
        known.copied().unwrap_or(self.first + place * self.step)
    }
}

/// The step of which the increasing `gaps` are multiples, if there is one near the `guess`. Each
/// gap makes it more precise for the next.
fn common_step(gaps: &[f64], guess: f64, slack: f64) -> Option<f64> {
    let mut step = guess;
    let mut length = 0.0;
    let mut count = 0.0;
    for gap in gaps {
        let multiple = (gap / step).round();
        if (gap / step - multiple).abs() > slack {
            return None;
        }
        length += gap;
        count += multiple;
        step = length / count;
    }
    Some(step)
}

/// The nodes that whole multiples of two vectors lead to.
struct Plane {
    origin: Vector,
    basis: [Vector; 2],
}

impl Plane {
    /// The coarsest that holds the `places`. Whole numbers may be off by [`SLACK`], and others only
    /// in their last digits.
    fn of(places: &[Point]) -> Option<Self> {
        let is_whole = |x: f64| (x - x.round()).abs() < SLACK;
        let are_whole = places.iter().all(|place| is_whole(place[0]) && is_whole(place[1]));
        let vector =
            |place: &Point| [0, 1].map(|k| if are_whole { place[k].round() } else { place[k] });
        let origin = vector(&places[0]);
        let offsets = || places.iter().map(|place| less(vector(place), origin, 1.0));
        let least = offsets().map(length).fold(0.0, f64::max) / MOST_STEPS;

        // Short vectors come first, since each step of the algorithm multiplies their errors.
        let mut near: Vec<Vector> = offsets().collect();
        let kept = near.len().min(100);
        near.select_nth_unstable_by(kept - 1, |a, b| length(*a).total_cmp(&length(*b)));
        near.truncate(kept);
        near.sort_unstable_by(|a, b| length(*a).total_cmp(&length(*b)));
        let mut generators = Vec::new();
        for vector in near {
            generators.push(vector);
            reduce(&mut generators, least);
        }
        let plane = Self { origin, basis: generators.try_into().ok()? };
        let is_node = |place: &Point| {
            length(less(plane.node(vector(place)), vector(place), 1.0)) < 0.01 * least
        };
        places.iter().all(is_node).then_some(plane)
    }

    /// Each node has a parallelogram of the same size.
    fn node(&self, place: Vector) -> Vector {
        let [u, v] = self.basis;
        let offset = less(place, self.origin, 1.0);
        let [a, b] = [[offset, v], [u, offset]].map(|two| (cross(two) / cross(self.basis)).round());
        less(less(self.origin, u, -a), v, -b)
    }
}

/// Takes multiples of the `generators` from each other until none gets shorter, and drops those
/// that are shorter than the `least`. At most two are then left.
fn reduce(generators: &mut Vec<Vector>, least: f64) {
    loop {
        generators.retain(|&vector| length(vector) > least);
        generators.sort_unstable_by(|a, b| length(*a).total_cmp(&length(*b)));
        let [u, v, ..] = generators[..] else { return };
        let multiple = (u[0] * v[0] + u[1] * v[1]) / length(u).powi(2);
        if multiple.abs() > 0.501 {
            generators[1] = less(v, u, multiple.round());
        } else if let [_, _, w] = &mut generators[..] {
            *w = less(*w, Plane { origin: [0.0; 2], basis: [u, v] }.node(*w), 1.0);
        } else {
            return;
        }
    }
}

fn less(from: Vector, taken: Vector, times: f64) -> Vector {
    [from[0] - times * taken[0], from[1] - times * taken[1]]
}

fn length([x, y]: Vector) -> f64 {
    (x * x + y * y).sqrt()
}

fn cross([u, v]: [Vector; 2]) -> f64 {
    u[0] * v[1] - u[1] * v[0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::distance;
    use crate::testing::{cuboid, scatter};

    /// Whether the lattice of points that were moved by `snap` moves others to the same nodes.
    fn is_found(
        sides: &[f64],
        count: usize,
        tolerance: f64,
        snap: impl Fn(Point) -> Point,
    ) -> bool {
        let window = cuboid(sides);
        let points = Points::collect(sides.len(), scatter(&window, count, 1).iter().map(&snap));
        let Some(lattice) = Lattice::of(&points.unwrap(), &window).unwrap() else { return false };
        scatter(&window, 200, 2).iter().all(|point| {
            let node = lattice.nearest_node(point);
            distance(snap(node), node) <= tolerance
                && distance(lattice.nearest_node(snap(point)), snap(point)) <= tolerance
        })
    }

    #[test]
    fn pixels_are_found_however_they_were_scaled_rounded_or_turned() {
        let pixel = |x: f64, step: f64| (x / step).round() * step;
        for count in [300, 3000] {
            let sides = [300.0, 200.0];
            assert!(is_found(&sides, count, 0.0, |point| point.map(f64::round)));
            let microns = |point: Point| point.map(|x| pixel(pixel(x, 0.37744), 0.001));
            assert!(is_found(&sides, count, 0.005, microns));
            let slices = |[x, y, z]: Point| [x, y, pixel(z, 2.5)];
            assert!(is_found(&[30.0, 20.0, 10.0], count, 0.0, slices));
            let turn = |[x, y, z]: Point, sine: f64| [0.8 * x - sine * y, sine * x + 0.8 * y, z];
            let slanted = |point: Point| turn(turn(point, 0.6).map(|x| pixel(x, 1.1)), -0.6);
            assert!(is_found(&sides, count, 1e-6, slanted));
            let hexagons = |[x, y, z]: Point| {
                let row = (y / 1.732).round();
                [pixel(x - row, 2.0) + row, 1.732 * row, z]
            };
            assert!(is_found(&sides, count, 1e-9, hexagons));
        }
    }

    #[test]
    fn continuous_points_and_an_orchard_have_none() {
        let window = cuboid(&[10.0, 10.0]);
        for seed in 0..300 {
            let points = scatter(&window, 12 + seed as usize, seed);
            assert!(Lattice::of(&points, &window).unwrap().is_none(), "{seed}");
        }
        let rows = (0..100).map(|k| [f64::from(k % 10) + 0.5, f64::from(k / 10) + 0.5, 0.0]);
        assert!(Lattice::of(&Points::collect(2, rows).unwrap(), &window).unwrap().is_none());
    }
}
