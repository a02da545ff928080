//! Nearest neighbours, through kiddo's immutable k-d tree.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use crate::base::{Error, Job, Result, memory};
use crate::geometry::{Point, Points, difference, squared_norm};

enum Tree {
    Plane(ImmutableKdTree<f64, 2>),
    Space(ImmutableKdTree<f64, 3>),
}

pub struct Nearest {
    /// Coincident points are stored once, or every query near them would visit them all.
    sites: Vec<Site>,
    tree: Option<Tree>,
}

struct Site {
    point: Point,
    /// One of the points here, and how many there are.
    id: u32,
    count: u32,
}

impl Nearest {
    pub fn new(points: &Points, job: &Job) -> Result<Self> {
        let site = |(id, point): (usize, Point)| Site {
            point: point.map(|x| x + 0.0),
            id: id as u32,
            count: 1,
        };
        let mut sites = memory::collect(points.iter().enumerate().map(site))?;
        let order = |site: &Site| (site.point.map(f64::to_bits), site.id);
        if job.is_parallel() {
            rayon::slice::ParallelSliceMut::par_sort_unstable_by_key(&mut sites[..], order);
        } else {
            sites.sort_unstable_by_key(order);
        }
        sites.dedup_by(|next, kept| {
            kept.count += u32::from(next.point == kept.point);
            next.point == kept.point
        });
        job.check()?;
        let tree = match points.dim() {
            _ if sites.is_empty() => None,
            2 => Some(Tree::Plane(build(&sites, job)?)),
            _ => Some(Tree::Space(build(&sites, job)?)),
        };
        Ok(Self { sites, tree })
    }

    /// The number in the pattern of a point nearest to `location`, and its distance.
    pub fn first(&self, location: Point) -> Option<(usize, f64)> {
        let item = match self.tree.as_ref()? {
            Tree::Plane(tree) => {
                tree.query(&[location[0], location[1]])
                    .nearest_one::<SquaredEuclidean<f64>>()
                    .execute()
                    .item
            }
            Tree::Space(tree) => {
                tree.query(&location).nearest_one::<SquaredEuclidean<f64>>().execute().item
            }
        };
        let site = &self.sites[item as usize];
        Some((site.id as usize, site.distance(location)))
    }

    /// The distances from `location` to the `count` nearest points in order, or to all if there are
    /// fewer. A point of the pattern finds itself first.
    pub fn distances(&self, location: Point, count: usize) -> impl Iterator<Item = f64> {
        let found = match (&self.tree, NonZero::new(count.min(self.sites.len()))) {
            (Some(Tree::Plane(tree)), Some(most)) => tree
                .query(&[location[0], location[1]])
                .nearest_n::<SquaredEuclidean<f64>>(most)
                .execute(),
            (Some(Tree::Space(tree)), Some(most)) => {
                tree.query(&location).nearest_n::<SquaredEuclidean<f64>>(most).execute()
            }
            _ => Vec::new(),
        };
        let sites = found.into_iter().map(|neighbour| &self.sites[neighbour.item as usize]);
        sites
            .flat_map(move |site| std::iter::repeat_n(site.distance(location), site.count as usize))
            .take(count)
    }

    /// The distance from a point of the pattern to its `k`-th neighbour; infinite if it has none.
    pub fn kth_distance(&self, point: Point, k: usize) -> f64 {
        self.distances(point, k + 1).nth(k).unwrap_or(f64::INFINITY)
    }
}

impl Site {
    /// Computed here, so that it is rounded as in the pair sweep.
    fn distance(&self, location: Point) -> f64 {
        squared_norm(difference(self.point, location)).sqrt()
    }
}

fn build<const DIM: usize>(sites: &[Site], job: &Job) -> Result<ImmutableKdTree<f64, DIM>> {
    let coordinates: Vec<[f64; DIM]> =
        memory::collect(sites.iter().map(|site| std::array::from_fn(|axis| site.point[axis])))?;
    memory::ensure_available(64 * sites.len())?;
    let builder = ImmutableKdTree::<f64, DIM>::builder();
    let tree = if job.is_parallel() && sites.len() > 10_000 {
        builder.with_parallel_construction().build_from_slice(&coordinates)
    } else {
        builder.with_serial_construction().build_from_slice(&coordinates)
    };
    tree.map_err(|_| Error::Unsupported("the k-d tree could not be built"))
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
