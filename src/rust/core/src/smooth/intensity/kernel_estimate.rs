//! The Gaussian kernel estimate of intensity with any standard deviation, in time linear in the
//! points. It is divided by the kernel's mass inside the window (Diggle 1985).
//!
//! At a point of the pattern, that point is left out (Baddeley, Moller and Waagepetersen 2000). With
//! it, the estimate would be too high just where it is used.

use super::lattice::Lattice;
use super::{Layout, Raster};
use crate::base::{Job, Result, memory, ratio, ratios};
use crate::geometry::{Points, Window};
use crate::search::{Centre, NeighbourSearch, SquaredRange, StripIndex};

/// A sum of kernels below this share of one's peak is taken directly, since the lattice's error is
/// absolute. Such a point has no neighbour within 3.7 sigma, so few can be near any other point.
const ISOLATED: f64 = 1e-3;

/// No sum is taken to be below the kernel at this many sigma, or 1e-14 of its peak. Neighbours a
/// sigma farther than that add nothing.
const FARTHEST: f64 = 8.0;

/// Linear interpolation between such cells is off by at most 2%, at the top of a lone point.
const CELLS_PER_SIGMA: f64 = 4.0;

/// Where the window has less than this share of its greatest mass, a surface is undefined.
const LEAST_MASS: f64 = 1e-6;

/// The misfit of uniform points stayed below this many times its mean under chance, for 200 and 800
/// points and a sigma of 0.06 and 0.125 of the square. That of a hill 2 sigma wide was over 4 times.
const BEYOND_CHANCE: f64 = 2.0;

/// That hill takes three or four rounds at 800 points.
/// With many more, clusters would become trend.
const MOST_SHARPENINGS: u32 = 4;

pub struct KernelEstimator {
    sigma: f64,
    lattice: Lattice,
    /// The window, spread over the lattice.
    window: Vec<f64>,
}

impl KernelEstimator {
    pub fn new(window: &Window, sigma: f64, job: &Job) -> Result<Self> {
        let lattice = Lattice::new(window.frame(), sigma)?;
        let window = match window {
            Window::Cuboid(_) => lattice.spread_frame()?,
            Window::Polygon(polygon) => lattice.spread_polygon(polygon, job)?,
        };
        Ok(Self { sigma, lattice, window })
    }

    /// The estimate at each point, from all the others.
    pub fn leaving_one_out(&self, points: &Points, job: &Job) -> Result<Vec<f64>> {
        let nodes = self.spread(points, |_| 1.0, job)?;
        let mut sums_and_masses = job.map(points.len(), |id| {
            let stencil = self.lattice.stencil(points.get(id));
            let others = self.lattice.read(&stencil, &nodes) - stencil.own_share();
            (others, self.lattice.read(&stencil, &self.window))
        })?;
        if sums_and_masses.iter().any(|&(sum, _)| sum < ISOLATED) {
            let radius = (FARTHEST + 1.0) * self.sigma;
            let strips = StripIndex::new(points, |_| true, radius, job)?;
            let mut search = NeighbourSearch::new(&strips, None, false, job);
            for (slot, &id) in strips.ids().iter().enumerate() {
                let (sum, _) = &mut sums_and_masses[id as usize];
                if *sum < ISOLATED {
                    *sum = self.direct_sum(&Centre::member(&strips, slot), radius, &mut search)?;
                }
            }
        }
        memory::collect(sums_and_masses.into_iter().map(|(sum, mass)| ratio(sum, mass)))
    }

    fn direct_sum(
        &self,
        centre: &Centre,
        radius: f64,
        search: &mut NeighbourSearch,
    ) -> Result<f64> {
        let mut sum = 0.0;
        search.visit(centre, SquaredRange::ball(radius), |batch| {
            for squared in batch.squared() {
                sum += (-0.5 * squared / self.sigma.powi(2)).exp();
            }
        })?;
        Ok(sum.max((-0.5 * FARTHEST * FARTHEST).exp()))
    }

    /// The estimate all over the frame, from all the points.
    pub fn surface(&self, points: &Points, job: &Job) -> Result<Raster> {
        let frame = self.lattice.frame();
        let counts =
            frame.sides().map(|side| (CELLS_PER_SIGMA * side / self.sigma).ceil() as usize);
        let layout = Layout::tiling(frame, counts.map(|count| count.max(1)));
        let mut values =
            self.lattice.read_all(&self.spread(points, |_| 1.0, job)?, &layout, job)?;
        let masses = self.lattice.read_all(&self.window, &layout, job)?;
        let least = LEAST_MASS * masses.iter().copied().fold(0.0, f64::max);
        for (value, mass) in values.iter_mut().zip(masses) {
            *value = if mass >= least { *value / mass } else { f64::NAN };
        }
        Ok(Raster { layout, values })
    }

    /// The surface to simulate from. Smoothing flattens a trend. Patterns drawn from the plain
    /// estimate would be flatter than the data, their own estimates would fit them better, and a test
    /// would reject the data for that alone.
    ///
    /// So the estimate is multiplied by the smoothed ratio of the points to itself (Jones, Linton and
    /// Nielsen 1995). That also restores noise, so it is done only while the ratio is further from 1
    /// than chance would make it.
    pub fn sharpened_surface(&self, points: &Points, job: &Job) -> Result<Raster> {
        let mut surface = self.surface(points, job)?;
        let cell_masses = self.lattice.read_all(&self.window, &surface.layout, job)?;
        let masses = self.read_at(points, &self.window, job)?;
        let sums = self.read_at(points, &self.spread(points, |_| 1.0, job)?, job)?;
        // The trace of the smoother: each point's share in its own estimate.
        let freedom: f64 = sums.iter().map(|sum| sum.recip()).sum();
        let mut at_points = ratios(&sums, &masses);
        for round in 1..=MOST_SHARPENINGS {
            let nodes = self.spread(points, |id| at_points[id].recip(), job)?;
            let factors = ratios(&self.read_at(points, &nodes, job)?, &masses);
            let misfit: f64 = factors.iter().map(|factor| factor.ln().powi(2)).sum();
            // A smoother that keeps the share s of a frequency leaves s (1 - s)^round of its noise
            // in the factors. In the plane the squares of that sum to this.
            let chance = freedom / f64::from((2 * round + 1) * (2 * round + 2));
            if misfit.is_nan() || misfit <= BEYOND_CHANCE * chance {
                break;
            }
            for (value, factor) in at_points.iter_mut().zip(factors) {
                *value *= factor;
            }
            let cell_sums = self.lattice.read_all(&nodes, &surface.layout, job)?;
            for ((value, sum), mass) in surface.values.iter_mut().zip(cell_sums).zip(&cell_masses) {
                *value *= sum / mass;
            }
        }
        Ok(surface)
    }

    fn read_at(&self, points: &Points, nodes: &[f64], job: &Job) -> Result<Vec<f64>> {
        job.map(points.len(), |id| self.lattice.read(&self.lattice.stencil(points.get(id)), nodes))
    }

    fn spread(
        &self,
        points: &Points,
        amount: impl Fn(usize) -> f64,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let mut nodes = self.lattice.zeros()?;
        for (id, point) in points.iter().enumerate() {
            job.check()?;
            self.lattice.spread(&self.lattice.stencil(point), amount(id), &mut nodes);
        }
        Ok(nodes)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, SQRT_2};

    use super::*;
    use crate::base::Error;
    use crate::geometry::{Cuboid, Point, Polygon};
    use crate::testing::{cuboid, framed_hole, plain_squared, scatter};

    fn box_mass(cuboid: &Cuboid, place: Point, sigma: f64) -> f64 {
        let on_axis = |axis: usize| {
            let up_to = |end: Point| libm::erf((end[axis] - place[axis]) / (SQRT_2 * sigma));
            sigma * (PI / 2.0).sqrt() * (up_to(cuboid.high) - up_to(cuboid.low))
        };
        (0..cuboid.dim).map(on_axis).product()
    }

    fn plain_sum(points: impl Iterator<Item = Point>, place: Point, sigma: f64) -> f64 {
        points.map(|point| (-0.5 * plain_squared(point, place, None) / sigma.powi(2)).exp()).sum()
    }

    /// The kernel's mass in a window, by its place and its sigma.
    type Mass = Box<dyn Fn(Point, f64) -> f64>;

    /// Windows with the kernel's mass in closed form: boxes, a box less a box, and a turned strip.
    fn cases() -> Vec<(Window, Mass)> {
        let flat = |high: [f64; 2]| *cuboid(&high).frame();
        let hole = Cuboid { low: [1.0, 1.0, 0.0], ..flat([3.0, 2.0]) };
        let solid = cuboid(&[4.0, 3.0, 2.0]);
        let frame = *solid.frame();
        let strip = flat([7.0, 0.1]);
        let turned = strip.corners().map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]);
        let back = |[x, y, _]: Point| [0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x, 0.0];
        vec![
            (cuboid(&[6.0, 4.0]), Box::new(move |u, sigma| box_mass(&flat([6.0, 4.0]), u, sigma))),
            (solid, Box::new(move |u, sigma| box_mass(&frame, u, sigma))),
            (
                Window::Polygon(framed_hole(0.0)),
                Box::new(move |u, s| box_mass(&flat([6.0, 4.0]), u, s) - box_mass(&hole, u, s)),
            ),
            (
                Window::Polygon(Polygon::new(&[turned.to_vec()]).unwrap()),
                Box::new(move |u, sigma| box_mass(&strip, back(u), sigma)),
            ),
        ]
    }

    #[test]
    fn each_value_equals_the_direct_sum_over_the_other_points() {
        let job = Job::unwatched();
        for (seed, (window, mass)) in (0..).zip(cases()) {
            let points = scatter(&window, 200, seed);
            // From points that are mostly isolated, to a kernel that is flat over the window.
            for sigma in [0.05, 0.3, 40.0] {
                let estimator = KernelEstimator::new(&window, sigma, &job).unwrap();
                for (id, value) in
                    estimator.leaving_one_out(&points, &job).unwrap().iter().enumerate()
                {
                    let others =
                        (0..200).filter(|&other| other != id).map(|other| points.get(other));
                    let sum = plain_sum(others, points.get(id), sigma).max((-32f64).exp());
                    let error = value * mass(points.get(id), sigma) / sum - 1.0;
                    let allowed = if sum > 1e-11 { 1e-5 } else { 1e-3 };
                    assert!(error.abs() < allowed, "{seed} {sigma} {sum} {error}");
                }
            }
        }
    }

    #[test]
    fn the_surface_equals_the_direct_sum_at_its_cells() {
        let job = Job::unwatched();
        for (seed, (window, mass)) in (0..).zip(cases()) {
            let points = scatter(&window, 200, seed);
            let surface = KernelEstimator::new(&window, 0.6, &job).unwrap().surface(&points, &job);
            let Raster { layout, values } = surface.unwrap();
            let inside = (0..layout.cells()).filter(|&cell| window.contains(layout.centre(cell)));
            assert!(inside.clone().count() > 10);
            for cell in inside {
                let place = layout.centre(cell);
                let plain = plain_sum(points.iter(), place, 0.6) / mass(place, 0.6);
                assert!((values[cell] / plain - 1.0).abs() < 1e-5, "{seed}");
            }
        }
    }

    #[test]
    fn a_sigma_that_is_too_small_is_refused_with_one_that_is_not() {
        let estimator =
            |sigma| KernelEstimator::new(&cuboid(&[6.0, 4.0]), sigma, &Job::unwatched());
        let Err(Error::SmallSigma { least }) = estimator(1e-30) else { panic!("not refused") };
        assert!(least < 0.006 && estimator(least).is_ok());
    }
}
