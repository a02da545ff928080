//! The size of the part of a disc or ball that lies in a window, for many radii at once.
//!
//! In a polygon, a stretch of the boundary that leaves a circle at `along` takes the sliver marked
//! # from the disc. That is the `sector` between the two rays from the centre, less the `triangle`
//! under the stretch.
//!
//! ```text
//!             near      along      far
//!               |         |         |
//!           * * *         |         |
//!                   *     |         |
//!                 /### *  |         |
//!                /##### *           |
//!           + . +=========+=========+  the stretch
//!           |  /      .    *
//!    offset | /    .       *
//!           |/  .           *
//!    centre o               *  the circle
//! ```

use std::ops::Range;

use super::angles::{angle_along, half_arc};
use super::ball;
use super::boundary_view::{BoundaryView, Stretch};
use crate::base::simd::{Isa, max};
use crate::base::{Grid, Job, Result};
use crate::geometry::{Cuboid, Point, Polygon, Window, ball_volume};

/// Stretches are measured in groups of this many, whose columns stay in the fastest cache.
const GROUP: usize = 256;

/// Overlaps of a window with the balls of every radius in a grid.
pub struct BallOverlap<'a> {
    window: &'a Window,
    grid: &'a Grid,
    /// One over each squared radius in the plane, and over each radius in space.
    inverses: Vec<f64>,
}

impl<'a> BallOverlap<'a> {
    pub fn new(window: &'a Window, grid: &'a Grid) -> Self {
        let power = if window.dim() == 2 { -2 } else { -1 };
        Self { window, grid, inverses: grid.map(|r| r.powi(power)) }
    }

    /// For each radius, the sum of the overlaps of the balls around `count` centres.
    pub fn total(
        &self,
        count: usize,
        centre: impl Fn(usize) -> Point + Sync,
        job: &Job,
    ) -> Result<Vec<f64>> {
        match self.window {
            Window::Cuboid(cuboid) if cuboid.dim == 3 => self.in_box(cuboid, count, centre, job),
            planar => planar.with_polygon(|polygon| self.in_polygon(polygon, count, centre, job)),
        }
    }

    fn in_box(
        &self,
        cuboid: &Cuboid,
        count: usize,
        centre: impl Fn(usize) -> Point + Sync,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let outside = job.sum(count, self.grid.len(), |indices, shares| {
            for centre in indices.map(&centre) {
                job.check()?;
                if cuboid.contains(centre) {
                    self.add_shares_outside(cuboid, centre, shares, job.isa);
                } else {
                    self.add_shares_from_outside(cuboid, centre, shares, job.isa);
                }
            }
            Ok(())
        })?;
        let radii = self.grid.r().iter();
        Ok(radii
            .zip(outside)
            .map(|(&r, outside)| ball_volume(3, r) * (count as f64 - outside))
            .collect())
    }

    fn add_shares_outside(&self, cuboid: &Cuboid, centre: Point, shares: &mut [f64], isa: Isa) {
        let reach = self.grid.reach();
        isa.run(
            #[inline(always)]
            || {
                ball::add_shares_outside::<{ ball::BALL }>(
                    cuboid,
                    centre,
                    reach,
                    &self.inverses,
                    shares,
                )
            },
        );
    }

    /// A box is a signed sum of the eight boxes that reach from the centre to its corners. Each of
    /// those is an eighth of a box around the centre.
    fn add_shares_from_outside(
        &self,
        cuboid: &Cuboid,
        centre: Point,
        shares: &mut [f64],
        isa: Isa,
    ) {
        for share in &mut *shares {
            *share += 1.0;
        }
        let [xs, ys, zs] = [0, 1, 2]
            .map(|axis| [centre[axis] - cuboid.low[axis], cuboid.high[axis] - centre[axis]]);
        let mut outside = vec![0.0; shares.len()];
        for z in zs {
            for y in ys {
                for x in xs {
                    let sign = x.signum() * y.signum() * z.signum();
                    let high = [x, y, z].map(f64::abs);
                    let mirrored = Cuboid { dim: 3, low: high.map(|reach| -reach), high };
                    outside.fill(0.0);
                    self.add_shares_outside(&mirrored, [0.0; 3], &mut outside, isa);
                    for (share, outside) in shares.iter_mut().zip(&outside) {
                        *share -= sign * (1.0 - outside) / 8.0;
                    }
                }
            }
        }
    }

    /// The sector inside at the centre, less for each stretch of the boundary the signed area between
    /// it and the circle. Once a stretch is wholly enclosed, that area is its sector less its
    /// triangle, so from there on only its angle and the triangle's area are carried along.
    fn in_polygon(
        &self,
        polygon: &Polygon,
        count: usize,
        centre: impl Fn(usize) -> Point + Sync,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let r = self.grid.r();
        // Each of the three sums counts areas twice, and has a bin for stretches beyond the grid.
        let [crossed, angles, triangles] =
            job.sums(count, r.len() + 1, |indices, [crossed, angles, triangles]| {
                let mut view = BoundaryView::default();
                let mut ends = [Ends::default(), Ends::default()];
                for [x, y, _] in indices.map(&centre) {
                    job.check()?;
                    view.look(polygon, [x, y], self.grid.reach(), job.isa)?;
                    angles[0] += view.inner_angle;
                    for group in view.stretches().chunks(GROUP) {
                        let [near, far] = &mut ends;
                        near.measure(group, |stretch| stretch.near, self.grid, job.isa);
                        far.measure(group, |stretch| stretch.far, self.grid, job.isa);
                        for (place, stretch) in group.iter().enumerate() {
                            let crossing = near.bins[place] as usize..far.bins[place] as usize;
                            let angle = far.angles[place] - near.angles[place];
                            angles[crossing.end] -= stretch.offset.signum() * angle;
                            triangles[crossing.end] +=
                                stretch.offset * (stretch.far - stretch.near);
                            if !crossing.is_empty() {
                                self.cross(stretch, near.angles[place], crossing, crossed, job.isa);
                            }
                        }
                    }
                }
                Ok(())
            })?;
        let mut areas = Vec::with_capacity(r.len());
        let mut angle = 0.0;
        let mut triangle = 0.0;
        for (bin, radius) in r.iter().enumerate() {
            angle += angles[bin];
            triangle += triangles[bin];
            areas.push((crossed[bin] + angle * radius * radius + triangle) / 2.0);
        }
        Ok(areas)
    }

    /// Subtracts a stretch's slivers from the `areas` of the circles in some `bins`.
    fn cross(
        &self,
        stretch: &Stretch,
        near_angle: f64,
        bins: Range<usize>,
        areas: &mut [f64],
        isa: Isa,
    ) {
        let radii = &self.grid.r()[bins.clone()];
        let inverses = &self.inverses[bins.clone()];
        isa.run(
            #[inline(always)]
            || subtract_slivers(stretch, near_angle, radii, inverses, &mut areas[bins]),
        );
    }
}

/// The near or the far ends of a group of stretches.
#[derive(Default)]
struct Ends {
    squared_distances: Vec<f64>,
    bins: Vec<u32>,
    angles: Vec<f64>,
}

impl Ends {
    #[inline]
    fn measure(
        &mut self,
        group: &[Stretch],
        along: impl Fn(&Stretch) -> f64,
        grid: &Grid,
        isa: Isa,
    ) {
        self.squared_distances.resize(group.len(), 0.0);
        self.angles.resize(group.len(), 0.0);
        isa.run(
            #[inline(always)]
            || {
                let rows = self.squared_distances.iter_mut().zip(&mut self.angles);
                for ((squared, angle), stretch) in rows.zip(group) {
                    let squared_offset = stretch.offset.powi(2);
                    let squared_along = along(stretch).powi(2);
                    *squared = squared_offset + squared_along;
                    *angle = angle_along(squared_offset, squared_along);
                }
            },
        );
        grid.bins(isa, &self.squared_distances, &mut self.bins);
    }
}

/// Subtracts twice the signed area between `stretch` and each circle that crosses it: the sector up
/// to the crossing, less the triangle in it.
#[inline(always)]
fn subtract_slivers(
    stretch: &Stretch,
    near_angle: f64,
    radii: &[f64],
    inverses: &[f64],
    areas: &mut [f64],
) {
    let sign = stretch.offset.signum();
    let offset = stretch.offset.abs();
    for ((area, &radius), &inverse) in areas.iter_mut().zip(radii).zip(inverses) {
        let along = max((radius - offset) * (radius + offset), 0.0).sqrt();
        let sector = radius * radius * (half_arc(offset, radius * radius, inverse) - near_angle);
        let triangle = offset * (along - stretch.near);
        *area -= sign * (sector - triangle);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cuboid, framed_hole, plain_circle_share, ragged, scatter};

    fn overlaps(window: &Window, centre: Point, r: &[f64]) -> Vec<f64> {
        let grid = Grid::new(r.to_vec());
        BallOverlap::new(window, &grid).total(1, |_| centre, &Job::unwatched()).unwrap()
    }

    #[test]
    fn a_disc_is_the_integral_of_its_circles() {
        for window in [ragged(40, 2), framed_hole(0.0)].map(Window::Polygon) {
            let Window::Polygon(polygon) = &window else { unreachable!() };
            for centre in scatter(&window, 3, 1).iter().chain([[1.0, 1.0, 0.0], [-4.0, 0.5, 0.0]]) {
                let areas = overlaps(&window, centre, &[0.0, 2.5, 20.0]);
                let ring = |k: i32| {
                    let radius = (f64::from(k) + 0.5) * 0.001;
                    0.001
                        * std::f64::consts::TAU
                        * radius
                        * plain_circle_share(polygon, centre, radius)
                };
                assert_eq!(areas[0], 0.0);
                assert!((areas[1] - (0..2500).map(ring).sum::<f64>()).abs() < 2e-4);
                assert!((areas[2] - window.size()).abs() < 1e-11);
            }
        }
    }

    #[test]
    fn a_ball_is_the_integral_of_its_discs() {
        let (window, floor) = (cuboid(&[3.0, 2.0, 1.5]), cuboid(&[3.0, 2.0]));
        for centre in scatter(&window, 5, 1).iter().chain([[0.0; 3], [-0.5, 2.3, 0.4]]) {
            let volumes = overlaps(&window, centre, &[0.0, 1.7, 9.0]);
            let slice = |k: i32| {
                let z = (f64::from(k) + 0.5) * 0.001 - centre[2];
                0.001 * overlaps(&floor, centre, &[(1.7 * 1.7 - z * z).max(0.0).sqrt()])[0]
            };
            assert_eq!(volumes[0], 0.0);
            assert!((volumes[1] - (0..1500).map(slice).sum::<f64>()).abs() < 1e-5);
            assert!((volumes[2] - 9.0).abs() < 1e-9);
        }
    }
}
