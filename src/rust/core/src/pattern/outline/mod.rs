//! An outline that follows a cloud of points and leaves out its gaps.
//!
//! It is what no empty disc of a given radius can reach (the morphological closing), widened by
//! about half a spacing so that the outermost points lie inside it as they do in their tissue.
//!
//! ```text
//!          .  .  .  .  .  +  .  .  .  +  .  .      the shore: centres of empty discs
//!                         |           |
//!                         | radius    |
//!        ~~~~~~~~~~~~~~~~~|~~~~~~~~~~~|~~~~~~~     the outline
//!            o        o   v      o    v    o       the rim, whose points stop the discs
//!        - - - - o - - - - - - - - - - - o - -
//!          o        o     o    o      o      o     the inner part
//! ```
//!
//! No disc has looked into the inner part. So if the points are uniform in their tissue, those of
//! the inner part are uniform in it, whatever the outline is. The rest of the plane is a stopping
//! set, as in Baldin and Reiss (2016) for the convex hull. Tests and [`Filling`] rest on that.

mod clouds;
mod disc;
mod lattice;

use self::clouds::separate_clouds;
use self::disc::Disc;
use self::lattice::Lattice;
use crate::base::{Job, Result};
use crate::geometry::{Cuboid, Points, Vertex, contours};
use crate::search::Nearest;

/// A bound on the lattice's memory, at about 100 MB.
const MOST_NODES: f64 = 1.6e7;

/// A [`Filling`] is asked of every image, and a rough one will do.
const MOST_FILLING_NODES_PER_POINT: f64 = 100.0;

#[derive(Default)]
pub struct Outline {
    /// There are none if all the points coincide.
    pub rings: Vec<Vec<Vertex>>,
    /// The width of the rim.
    pub rim: f64,
}

/// The outline of planar points, given the width of the narrowest `gap` to leave out.
pub fn outline(points: &Points, gap: Option<f64>, job: &Job) -> Result<Outline> {
    let nearest = Nearest::new(points, job)?;
    let Some(disc) = Disc::new(points, &nearest, gap, MOST_NODES) else {
        return Ok(Outline::default());
    };
    let by_cloud = map_clouds(points, &nearest, &disc, job, |_, lattice, depths| {
        contours(depths, lattice.columns, |node| lattice.place(node))
    })?;
    Ok(Outline { rings: by_cloud.into_iter().flatten().collect(), rim: disc.rim() })
}

/// How much room some points take up. If they are uniform in a window, `inner_count` is binomial,
/// with the inner part's share of the window as its probability.
#[derive(Default)]
pub struct Filling {
    /// That of the default outline.
    pub area: f64,
    pub inner_area: f64,
    pub inner_count: usize,
}

pub fn filling(points: &Points, job: &Job) -> Result<Filling> {
    let nearest = Nearest::new(points, job)?;
    let most_nodes = MOST_NODES.min(MOST_FILLING_NODES_PER_POINT * points.len() as f64);
    let Some(disc) = Disc::new(points, &nearest, None, most_nodes) else {
        return Ok(Filling::default());
    };
    // Each node stands for the square around it.
    let node_area = disc.step * disc.step;
    let is_inner = |depth: f32| f64::from(depth) * disc.step > disc.rim();
    let by_cloud = map_clouds(points, &nearest, &disc, job, |cloud, lattice, depths| {
        let nodes = depths.iter().filter(|&&depth| depth > 0.0).count();
        let inner_nodes = depths.iter().filter(|&&depth| is_inner(depth)).count();
        let inner_points =
            cloud.iter().filter(|&point| is_inner(depths[lattice.nearest_node(point)]));
        Ok([nodes, inner_nodes, inner_points.count()])
    })?;
    let mut total = Filling::default();
    for [nodes, inner_nodes, inner_count] in by_cloud {
        total.area += nodes as f64 * node_area;
        total.inner_area += inner_nodes as f64 * node_area;
        total.inner_count += inner_count;
    }
    Ok(total)
}

/// Calls `work` with each cloud, its lattice, and how many steps each node lies inside the outline.
/// Clouds that lie far apart have outlines of their own, and the space between them costs nothing.
fn map_clouds<T: Send>(
    points: &Points,
    nearest: &Nearest,
    disc: &Disc,
    job: &Job,
    work: impl Fn(&Points, &Lattice, &[f32]) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let reach = disc.radius + 2.0 * disc.step;
    let frame = |points: &Points| Cuboid::around(2, points.iter()).grown(reach);
    let whole_lattice = Lattice::over(&frame(points), disc.step);
    let one_cloud = |cloud: &Points, nearest: &Nearest| {
        let lattice = whole_lattice.part(&frame(cloud));
        let covered = lattice.covered(cloud, nearest, disc.radius, job)?;
        let shore = Nearest::new(&lattice.shore(&covered)?, job)?;
        work(cloud, &lattice, &lattice.depths(&covered, &shore, disc, job)?)
    };
    // Points that fill their frame have about ten nodes each, and leave no space to save.
    if whole_lattice.len() < 30 * points.len() {
        return Ok(vec![one_cloud(points, nearest)?]);
    }
    let clouds = separate_clouds(points, 2.0 * reach)?;
    job.map_each(clouds.len(), |k| one_cloud(&clouds[k], &Nearest::new(&clouds[k], job)?))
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
            let polygon = Polygon::new(&outline(points, Some(0.8), &job).unwrap().rings).unwrap();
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
    fn the_outline_has_the_area_of_even_tissue_and_the_inner_part_its_share_of_the_points() {
        let window = Window::Polygon(framed_hole(0.0));
        let mut total = Filling::default();
        for seed in 0..100 {
            let one = filling(&scatter(&window, 1500, seed), &Job::unwatched()).unwrap();
            total.area += one.area;
            total.inner_area += one.inner_area;
            total.inner_count += one.inner_count;
        }
        let whole = 100.0 * window.size();
        assert!((total.area / whole - 1.0).abs() < 0.005, "{}", total.area / whole);
        let excess = total.inner_count as f64 / 150_000.0 - total.inner_area / whole;
        assert!(excess.abs() < 0.003, "{excess}");
    }

    #[test]
    fn the_outline_does_not_depend_on_the_points_beyond_its_rim() {
        let window = Window::Polygon(framed_hole(0.0));
        let points = scatter(&window, 1500, 1);
        // A small disc sets the step, which otherwise follows the spacing of all the points.
        let trace = |points: &Points| outline(points, Some(0.16), &Job::unwatched()).unwrap();
        let first = trace(&points);
        let polygon = Polygon::new(&first.rings).unwrap();
        let is_inner = |&[x, y, _]: &Point| {
            polygon.contains([x, y]) && polygon.boundary_distance([x, y]) > first.rim
        };
        let added: Vec<Point> = scatter(&window, 6000, 2).iter().filter(is_inner).collect();
        assert!(added.len() > 100);
        let more = Points::collect(2, points.iter().chain(added)).unwrap();
        assert_eq!(trace(&more).rings, first.rings);
    }

    #[test]
    fn the_outline_holds_every_point_and_recovers_the_window() {
        let window = Window::Polygon(framed_hole(5e6));
        for count in [2, 3, 40, 8000] {
            let points = scatter(&window, count, 1);
            let polygon =
                Polygon::new(&outline(&points, None, &Job::unwatched()).unwrap().rings).unwrap();
            assert!(points.iter().all(|[x, y, _]| polygon.contains([x, y])));
            if count == 8000 {
                assert!((polygon.area() / 22.0 - 1.0).abs() < 0.02, "{}", polygon.area());
                assert!(!polygon.contains([5e6 + 2.0, 5e6 + 1.5]));
            }
        }
    }
}
