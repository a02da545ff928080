//! Nearest neighbours, through kiddo's immutable k-d tree.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::slice::ParallelSliceMut;

use crate::base::{Job, Result, memory};
use crate::geometry::{Point, Points, distance};

/// A bound on the memory that kiddo takes while it builds its tree. It aborts if it gets less.
const TREE_BYTES_PER_POINT: usize = 64;

enum Tree {
    /// It has the coordinates on these two axes.
    Plane(ImmutableKdTree<f64, 2>, [usize; 2]),
    Space(ImmutableKdTree<f64, 3>),
}

impl Tree {
    fn plane(locations: &[Location], axes: [usize; 2]) -> Result<Self> {
        Ok(Self::Plane(build_tree(locations, axes)?, axes))
    }
}

/// Finds the points that are nearest to a place, however far away they are.
///
/// ```
/// use palmstat_core::{base::Job, geometry::Points, search::Nearest};
///
/// // The corners of a right-angled triangle with sides 3, 4 and 5.
/// let points = Points::new(vec![0.0, 3.0, 0.0], vec![0.0, 0.0, 4.0], None);
/// let nearest = Nearest::new(&points, &Job::unwatched())?;
///
/// // The place (5, 0) is nearest to point 1, which is 2 away.
/// assert_eq!(nearest.first([5.0, 0.0, 0.0]), Some((1, 2.0)));
/// // The second neighbour of point 1 is at the other end of the longest side.
/// assert_eq!(nearest.kth_distance(points.get(1), 2), 5.0);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub struct Nearest {
    /// Coincident points are stored once, or every query near them would visit them all.
    locations: Vec<Location>,
    /// `None` if there are no points.
    tree: Option<Tree>,
}

/// A place, the ids of the first and the last point there, and how many there are.
struct Location {
    point: Point,
    id: u32,
    last_id: u32,
    count: u32,
}

impl Location {
    /// An order in which coincident points come together.
    fn key(&self) -> ([u64; 3], u32) {
        (self.point.map(f64::to_bits), self.id)
    }
}

impl Nearest {
    pub fn new(points: &Points, job: &Job) -> Result<Self> {
        let locations = distinct_locations(points, job)?;
        job.check()?;
        // kiddo splits on each axis in turn, so one on which all points agree would waste half of
        // the tree's levels. Points on a line get their one axis twice.
        let varies = |&axis: &usize| points.axis(axis).windows(2).any(|two| two[0] != two[1]);
        let axes: Vec<usize> = (0..points.dim()).filter(varies).collect();
        let tree = match axes[..] {
            _ if locations.is_empty() => None,
            [] => Some(Tree::plane(&locations, [0, 1])?),
            [only] => Some(Tree::plane(&locations, [only, only])?),
            [first, second] => Some(Tree::plane(&locations, [first, second])?),
            _ => Some(Tree::Space(build_tree(&locations, [0, 1, 2])?)),
        };
        Ok(Self { locations, tree })
    }

    /// The id of a point nearest to `place`, and its distance.
    pub fn first(&self, place: Point) -> Option<(usize, f64)> {
        let nearest = match self.tree.as_ref()? {
            Tree::Plane(tree, axes) => {
                tree.nearest_one::<SquaredEuclidean>(&axes.map(|axis| place[axis])).item
            }
            Tree::Space(tree) => tree.nearest_one::<SquaredEuclidean>(&place).item,
        };
        let location = &self.locations[nearest as usize];
        // Distances are computed here, so that they are rounded as in the sweep over pairs.
        Some((location.id as usize, distance(location.point, place)))
    }

    /// The distances from `place` to the `count` nearest points in order, or to all if there are
    /// fewer. A point of the pattern finds itself first.
    pub fn distances(&self, place: Point, count: usize) -> impl Iterator<Item = f64> {
        self.neighbours(place, count).map(|(_, distance)| distance)
    }

    /// The same with the points' ids. Of coincident points, all but the first get the id of the
    /// last.
    pub fn neighbours(&self, place: Point, count: usize) -> impl Iterator<Item = (usize, f64)> {
        let found = match (&self.tree, NonZero::new(count.min(self.locations.len()))) {
            (Some(Tree::Plane(tree, axes)), Some(most)) => {
                tree.nearest_n::<SquaredEuclidean>(&axes.map(|axis| place[axis]), most)
            }
            (Some(Tree::Space(tree)), Some(most)) => {
                tree.nearest_n::<SquaredEuclidean>(&place, most)
            }
            _ => Vec::new(),
        };
        let with_repeats = found.into_iter().flat_map(move |neighbour| {
            let location = &self.locations[neighbour.item as usize];
            let distance = distance(location.point, place);
            let id = move |copy: u32| if copy == 0 { location.id } else { location.last_id };
            (0..location.count).map(move |copy| (id(copy) as usize, distance))
        });
        with_repeats.take(count)
    }

    /// The distance from a point of the pattern to its `k`-th neighbour; infinite if it has none.
    pub fn kth_distance(&self, point: Point, k: usize) -> f64 {
        self.distances(point, k + 1).nth(k).unwrap_or(f64::INFINITY)
    }
}

fn distinct_locations(points: &Points, job: &Job) -> Result<Vec<Location>> {
    let mut locations = memory::with_capacity(points.len())?;
    for (id, point) in points.iter().enumerate() {
        // Adding 0 turns -0 into 0, so that equal coordinates have equal bits.
        let point = point.map(|x| x + 0.0);
        locations.push(Location { point, id: id as u32, last_id: id as u32, count: 1 });
    }
    if job.is_parallel() {
        locations.par_sort_unstable_by_key(Location::key);
    } else {
        locations.sort_unstable_by_key(Location::key);
    }
    locations.dedup_by(|next, kept| {
        let is_repeat = next.point == kept.point;
        if is_repeat {
            kept.count += 1;
            kept.last_id = next.id;
        }
        is_repeat
    });
    Ok(locations)
}

fn build_tree<const DIM: usize>(
    locations: &[Location],
    axes: [usize; DIM],
) -> Result<ImmutableKdTree<f64, DIM>> {
    let mut coordinates: Vec<[f64; DIM]> = memory::with_capacity(locations.len())?;
    for location in locations {
        coordinates.push(axes.map(|axis| location.point[axis]));
    }
    memory::ensure_available(TREE_BYTES_PER_POINT * locations.len())?;
    Ok(ImmutableKdTree::new_from_slice(&coordinates))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cuboid, plain_squared, snapped};

    #[test]
    fn distances_equal_those_of_a_full_sort() {
        for (sides, step) in [
            (&[3.0, 2.0][..], 1e-9),
            (&[3.0, 2.0], 0.1),
            (&[90.0, 0.01], 0.1),
            (&[3.0, 2.0, 1.0], 0.5),
            (&[3.0, 2.0], 9.0),
            (&[3.0, 0.01, 1.0], 0.1),
            (&[0.01, 90.0, 0.01], 0.1),
        ] {
            let points = snapped(&cuboid(sides), 900, step, 1);
            let nearest = Nearest::new(&points, &Job::unwatched()).unwrap();
            for point in points.iter().step_by(9) {
                let mut all: Vec<f64> =
                    points.iter().map(|other| plain_squared(point, other, None).sqrt()).collect();
                all.sort_by(f64::total_cmp);
                assert_eq!(nearest.distances(point, 40).collect::<Vec<_>>(), all[..40]);
                let aside =
                    point.map(|x| x + 0.3 * f64::from(u8::from(x == 0.0 && sides.len() == 3)));
                let gaps = points.iter().map(|other| plain_squared(aside, other, None).sqrt());
                assert!((nearest.first(aside).unwrap().1 - gaps.fold(9.0, f64::min)).abs() < 1e-15);
                assert_eq!(nearest.kth_distance(point, 899), all[899]);
                assert_eq!(nearest.kth_distance(point, 900), f64::INFINITY);
                assert_eq!(
                    nearest.first(point).map(|(id, distance)| (points.get(id), distance)),
                    Some((point, 0.0))
                );
            }
        }
    }
}
