//! The Gaussian kernel estimate of intensity, divided by the kernel's mass inside the window.
//!
//! Its standard deviation is an eighth of the frame's shortest side, as in spatstat's `density`.

use super::{Layout, Raster};
use crate::base::{Job, Result};
use crate::geometry::{Point, Points, Window};

pub struct GaussianSmoother {
    layout: Layout,
    /// Per axis, the kernel at lags of 0, 1, 2, ... cells.
    kernels: Vec<Vec<f64>>,
    /// The smoothed size of the window.
    mass: Vec<f64>,
}

impl GaussianSmoother {
    pub fn new(window: &Window, job: &Job) -> Result<Self> {
        let frame = window.frame();
        let sigma = frame.shortest_side() / 8.0;
        let (cells_per_sigma, most) = if frame.dim == 2 { (5.0, 2048) } else { (3.0, 128) };
        let counts = frame
            .sides()
            .map(|side| ((cells_per_sigma * side / sigma).round() as usize).clamp(1, most));
        let layout = Layout::tiling(frame, counts);
        let kernel = |axis: usize| {
            // Sharing a point between cells has already spread it by a sixth of a squared cell.
            let variance = ((sigma / layout.step[axis]).powi(2) - 1.0 / 6.0).max(0.25);
            // The last lag is where the kernel falls below the precision of a double.
            let lags = counts[axis].min((8.5 * variance.sqrt()) as usize + 1);
            (0..lags).map(|lag| (-((lag * lag) as f64) / (2.0 * variance)).exp()).collect()
        };
        let mut smoother =
            Self { layout, kernels: (0..frame.dim).map(kernel).collect(), mass: Vec::new() };
        let sizes = match window {
            Window::Cuboid(_) => vec![window.size() / layout.cells() as f64; layout.cells()],
            Window::Polygon(_) => {
                let count = 16 * layout.cells();
                let sampler = window.sampler(job)?;
                smoother.spread(
                    (0..count).map(|k| sampler.lattice_point(k, count)),
                    window.size() / count as f64,
                )
            }
        };
        smoother.mass = smoother.blur(sizes, job)?;
        Ok(smoother)
    }

    pub fn intensity(&self, points: &Points, job: &Job) -> Result<Raster> {
        let mut values = self.blur(self.spread(points.iter(), 1.0), job)?;
        values.iter_mut().zip(&self.mass).for_each(|(value, mass)| *value /= mass);
        Ok(Raster { layout: self.layout, values })
    }

    /// Shares each point's weight among the cell centres around it, keeping its mean position.
    fn spread(&self, points: impl Iterator<Item = Point>, weight: f64) -> Vec<f64> {
        let Layout { dim, counts, .. } = self.layout;
        let mut totals = vec![0.0; self.layout.cells()];
        for point in points {
            let position = self.layout.position(point);
            for corner in 0..1 << dim {
                let mut share = weight;
                let place = [0, 1, 2].map(|axis| {
                    let (position, upper) = (position[axis].max(0.0), corner >> axis & 1);
                    let beyond = position - f64::from(position as u32);
                    share *= if upper == 1 { beyond } else { 1.0 - beyond };
                    (position as usize + upper).min(counts[axis] - 1)
                });
                totals[self.layout.index(place)] += share;
            }
        }
        totals
    }

    fn blur(&self, mut values: Vec<f64>, job: &Job) -> Result<Vec<f64>> {
        // Each pass blurs the slowest axis in whole slices, and then makes it the fastest.
        for (kernel, &count) in self.kernels.iter().zip(&self.layout.counts).rev() {
            let width = values.len() / count;
            let (mut blurred, mut slice) = (vec![0.0; values.len()], vec![0.0; width]);
            for to in 0..count {
                job.check()?;
                slice.fill(0.0);
                for from in to.saturating_sub(kernel.len() - 1)..count.min(to + kernel.len()) {
                    let weight = kernel[to.abs_diff(from)];
                    slice
                        .iter_mut()
                        .zip(&values[from * width..])
                        .for_each(|(sum, value)| *sum += weight * value);
                }
                slice.iter().enumerate().for_each(|(k, &sum)| blurred[k * count + to] = sum);
            }
            values = blurred;
        }
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{difference, squared_norm};
    use crate::testing::{cuboid, framed_hole, scatter};

    #[test]
    fn the_estimate_is_close_to_a_direct_sum() {
        for window in
            [cuboid(&[6.0, 4.0]), Window::Polygon(framed_hole(0.0)), cuboid(&[6.0, 4.0, 5.0])]
        {
            let (points, job) = (scatter(&window, 2000, 1), Job::unwatched());
            let raster =
                GaussianSmoother::new(&window, &job).unwrap().intensity(&points, &job).unwrap();
            let sampler = window.sampler(&job).unwrap();
            for cell in (0..raster.layout.cells()).step_by(raster.layout.cells() / 23) {
                let kernel = |point| {
                    (-2.0 * squared_norm(difference(point, raster.layout.centre(cell)))).exp()
                };
                let mass: f64 =
                    (0..200_000).map(|k| kernel(sampler.lattice_point(k, 200_000))).sum();
                let plain = points.iter().map(kernel).sum::<f64>() / (mass * window.size() / 2e5);
                assert!(
                    (raster.values[cell] / plain - 1.0).abs() < 0.02,
                    "{} {plain}",
                    raster.values[cell]
                );
            }
        }
    }
}
