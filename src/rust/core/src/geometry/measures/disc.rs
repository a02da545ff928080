//! The size of the part of a disc or ball that lies in a window, for many radii at once.

use super::angles::half_arc;
use super::ball;
use super::boundary_view::{BoundaryView, Stretch};
use crate::base::simd::{Isa, max};
use crate::base::{Grid, Job, Result};
use crate::geometry::{Cuboid, Point, Polygon, Window, ball_volume};

/// Overlaps of a window with the balls of every radius in a grid.
pub struct BallOverlap<'a> {
    window: &'a Window,
    grid: &'a Grid,
    /// One over each radius in space, and over its square in the plane.
    inverses: Vec<f64>,
}

impl<'a> BallOverlap<'a> {
    pub fn new(window: &'a Window, grid: &'a Grid) -> Self {
        Self {
            window,
            grid,
            inverses: grid.r().iter().map(|r| r.powi(window.dim() as i32 - 4)).collect(),
        }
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
        let outside = job.sum(count, self.grid.len(), |range, shares| {
            for centre in range.map(&centre) {
                job.check()?;
                let reach = self.grid.reach();
                if cuboid.contains(centre) {
                    job.isa.run(
                        #[inline(always)]
                        || {
                            ball::add_ball_shares_outside(
                                cuboid,
                                centre,
                                reach,
                                &self.inverses,
                                shares,
                            )
                        },
                    );
                } else {
                    self.add_shares_from_outside(cuboid, centre, shares, job.isa);
                }
            }
            Ok(())
        })?;
        let inside = |(&r, outside): (&f64, f64)| ball_volume(3, r) * (count as f64 - outside);
        Ok(self.grid.r().iter().zip(outside).map(inside).collect())
    }

    /// A box is a signed sum of the eight boxes that reach from the centre to its corners.
    fn add_shares_from_outside(
        &self,
        cuboid: &Cuboid,
        centre: Point,
        shares: &mut [f64],
        isa: Isa,
    ) {
        let mut outside = vec![0.0; shares.len()];
        shares.iter_mut().for_each(|share| *share += 1.0);
        for corner in 0..8 {
            let reaches = [0, 1, 2].map(|axis| match corner >> axis & 1 {
                0 => centre[axis] - cuboid.low[axis],
                _ => cuboid.high[axis] - centre[axis],
            });
            let sign: f64 = reaches.iter().map(|reach| reach.signum()).product();
            let high = reaches.map(f64::abs);
            let mirrored = Cuboid { dim: 3, low: high.map(|reach| -reach), high };
            outside.fill(0.0);
            let reach = self.grid.reach();
            isa.run(
                #[inline(always)]
                || {
                    ball::add_ball_shares_outside(
                        &mirrored,
                        [0.0; 3],
                        reach,
                        &self.inverses,
                        &mut outside,
                    )
                },
            );
            for (share, outside) in shares.iter_mut().zip(&outside) {
                *share -= sign * (1.0 - outside) / 8.0;
            }
        }
    }

    /// The sector inside at the centre, less for each stretch of the boundary the area between it
    /// and the circle. Once a stretch is wholly enclosed, that area is a + b r^2.
    fn in_polygon(
        &self,
        polygon: &Polygon,
        count: usize,
        centre: impl Fn(usize) -> Point + Sync,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let (r, width) = (self.grid.r(), self.grid.len() + 1);
        let sums = job.sum(count, 3 * width, |range, sums: &mut [f64]| {
            let (crossed, enclosed) = sums.split_at_mut(width);
            let (angles, triangles) = enclosed.split_at_mut(width);
            let mut sight = BoundaryView::default();
            for centre in range.map(&centre) {
                job.check()?;
                sight.look(polygon, [centre[0], centre[1]], self.grid.reach(), job.isa)?;
                angles[0] += sight.inner_angle;
                for stretch in &sight.stretches {
                    let Stretch { offset, sign, near, far } = *stretch;
                    let (first, end) = (self.grid.bin(near.distance), self.grid.bin(far.distance));
                    let (radii, inverses) = (&r[first..end], &self.inverses[first..end]);
                    job.isa.run(
                        #[inline(always)]
                        || subtract_slivers(stretch, radii, inverses, &mut crossed[first..end]),
                    );
                    angles[end] -= sign * (far.angle - near.angle);
                    triangles[end] += sign * offset * (far.along - near.along);
                }
            }
            Ok(())
        })?;
        let (mut angle, mut triangles) = (0.0, 0.0);
        let area = |(k, r): (usize, &f64)| {
            angle += sums[width + k];
            triangles += sums[2 * width + k];
            (sums[k] + angle * r * r + triangles) / 2.0
        };
        Ok(r.iter().enumerate().map(area).collect())
    }
}

/// Subtracts twice the signed area between `stretch` and each circle that crosses it.
#[inline(always)]
fn subtract_slivers(stretch: &Stretch, radii: &[f64], inverses: &[f64], areas: &mut [f64]) {
    let Stretch { offset, sign, near, .. } = *stretch;
    for ((area, &radius), &inverse) in areas.iter_mut().zip(radii).zip(inverses) {
        let along = max((radius - offset) * (radius + offset), 0.0).sqrt();
        let sector = radius * radius * (half_arc(offset, radius * radius, inverse) - near.angle);
        *area -= sign * (sector - offset * (along - near.along));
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
