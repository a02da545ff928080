//! Nearest neighbours, through kiddo's immutable k-d tree.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::slice::ParallelSliceMut;

use crate::base::{Error, Job, Result, memory};
use crate::geometry::{Point, Points, distance};

/// A bound on the memory that kiddo takes while it builds its tree. It aborts if it gets less.
const TREE_BYTES_PER_POINT: usize = 64;

/// With fewer points, threads cost more than they save in building the tree.
const FEWEST_FOR_THREADS: usize = 10_000;

enum Tree {
    Plane(ImmutableKdTree<f64, 2>),
    Space(ImmutableKdTree<f64, 3>),
}

pub struct Nearest {
    /// Coincident points are stored once, or every query near them would visit them all.
    locations: Vec<Location>,
    /// `None` if there are no points.
    tree: Option<Tree>,
}

/// A place, the id of one of the points there, and how many there are.
struct Location {
    point: Point,
    id: u32,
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
        let tree = match points.dim() {
            _ if locations.is_empty() => None,
            2 => Some(Tree::Plane(build_tree(&locations, job)?)),
            _ => Some(Tree::Space(build_tree(&locations, job)?)),
        };
        Ok(Self { locations, tree })
    }

    /// The id of a point nearest to `place`, and its distance.
    pub fn first(&self, place: Point) -> Option<(usize, f64)> {
        let [x, y, _] = place;
        let nearest = match self.tree.as_ref()? {
            Tree::Plane(tree) => {
                tree.query(&[x, y]).nearest_one::<SquaredEuclidean<f64>>().execute().item
            }
            Tree::Space(tree) => {
                tree.query(&place).nearest_one::<SquaredEuclidean<f64>>().execute().item
            }
        };
        let location = &self.locations[nearest as usize];
        // Distances are computed here, so that they are rounded as in the sweep over pairs.
        Some((location.id as usize, distance(location.point, place)))
    }

    /// The distances from `place` to the `count` nearest points in order, or to all if there are
    /// fewer. A point of the pattern finds itself first.
    pub fn distances(&self, place: Point, count: usize) -> impl Iterator<Item = f64> {
        let [x, y, _] = place;
        let found = match (&self.tree, NonZero::new(count.min(self.locations.len()))) {
            (Some(Tree::Plane(tree)), Some(most)) => {
                tree.query(&[x, y]).nearest_n::<SquaredEuclidean<f64>>(most).execute()
            }
            (Some(Tree::Space(tree)), Some(most)) => {
                tree.query(&place).nearest_n::<SquaredEuclidean<f64>>(most).execute()
            }
            _ => Vec::new(),
        };
        let with_repeats = found.into_iter().flat_map(move |neighbour| {
            let location = &self.locations[neighbour.item as usize];
            std::iter::repeat_n(distance(location.point, place), location.count as usize)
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
        locations.push(Location { point, id: id as u32, count: 1 });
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
        }
        is_repeat
    });
    Ok(locations)
}

fn build_tree<const DIM: usize>(
    locations: &[Location],
    job: &Job,
) -> Result<ImmutableKdTree<f64, DIM>> {
    let mut coordinates: Vec<[f64; DIM]> = memory::with_capacity(locations.len())?;
    for location in locations {
        coordinates.push(std::array::from_fn(|axis| location.point[axis]));
    }
    memory::ensure_available(TREE_BYTES_PER_POINT * locations.len())?;
    let builder = ImmutableKdTree::<f64, DIM>::builder();
    let tree = if job.is_parallel() && locations.len() > FEWEST_FOR_THREADS {
        builder.with_parallel_construction().build_from_slice(&coordinates)
    } else {
        builder.with_serial_construction().build_from_slice(&coordinates)
    };
    tree.map_err(|_| Error::bad_request("the k-d tree could not be built"))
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
        ] {
            let points = snapped(&cuboid(sides), 900, step, 1);
            let nearest = Nearest::new(&points, &Job::unwatched()).unwrap();
            for point in points.iter().step_by(9) {
                let mut all: Vec<f64> =
                    points.iter().map(|other| plain_squared(point, other, None).sqrt()).collect();
                all.sort_by(f64::total_cmp);
                assert_eq!(nearest.distances(point, 40).collect::<Vec<_>>(), all[..40]);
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
