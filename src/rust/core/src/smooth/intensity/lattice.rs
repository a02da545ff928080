//! A Gaussian kernel as the convolution of two narrower ones, taken on a lattice.
//!
//! Each of the two has the variance sigma^2 / 2. A point is spread over the nodes with one, and the
//! nodes are read with the other. The product of the two is a Gaussian of standard deviation
//! sigma / 2, which the trapezoid rule on nodes sigma / 2 apart sums to within 2 exp(-2 pi^2), or
//! 5e-9. So a sum over all points costs the same for each, whatever sigma is. The idea is that of
//! Gaussian gridding (Greengard and Lee 2004).

use std::f64::consts::{PI, TAU};

use super::Layout;
use crate::base::{Error, Job, Result, memory};
use crate::geometry::{Cuboid, Point, Polygon};

/// A point touches this many nodes on each axis, which reach 4.5 sigma either way. What is cut off
/// is below 1e-10 of the kernel's peak.
const WIDTH: usize = 20;
const NODES_BEFORE: usize = WIDTH / 2 - 1;

/// A lattice takes at most 32 MB. That is a square of 1,000 sigma, or a cube of 70.
const MOST_NODES: f64 = (1 << 22) as f64;

/// An edge is cut into pieces of this many steps, on which two Gauss nodes are good to 1e-6.
const LONGEST_PIECE: f64 = 0.25;

pub(super) struct Lattice {
    layout: Layout,
    /// The narrow kernel at the whole lags from the first node on, scaled so that the sum of two
    /// kernels' products peaks at 1.
    at_whole_lags: [f64; WIDTH],
}

/// The nodes that a coordinate touches, and their weights.
#[derive(Clone, Copy)]
struct Reach {
    first: usize,
    weights: [f64; WIDTH],
}

/// The same on every axis. In the plane the third has one node.
pub(super) struct Stencil {
    axes: [Reach; 3],
    layers: usize,
}

impl Stencil {
    /// What the point reads from its own spreading: 1, but for the rule's error.
    pub fn own_share(&self) -> f64 {
        let squares = |axis: &Reach| axis.weights.iter().map(|weight| weight * weight).sum::<f64>();
        self.axes.iter().map(squares).product()
    }
}

impl Lattice {
    pub fn new(frame: &Cuboid, sigma: f64) -> Result<Self> {
        let nodes = |sigma: f64| node_counts(frame, sigma).iter().product::<f64>();
        if nodes(sigma) > MOST_NODES {
            let mut least = sigma;
            while nodes(least) > MOST_NODES {
                least *= 1.05;
            }
            return Err(Error::SmallSigma { least });
        }
        let step = sigma / 2.0;
        let mut origin = frame.low;
        for low in &mut origin[..frame.dim] {
            *low -= NODES_BEFORE as f64 * step;
        }
        let counts = node_counts(frame, sigma).map(|count| count as usize);
        let layout = Layout { dim: frame.dim, origin, step: [step; 3], counts, frame: *frame };
        let at_whole_lags = std::array::from_fn(|node| {
            let lag = node as f64 - NODES_BEFORE as f64;
            (-lag * lag / 4.0).exp() / TAU.sqrt().sqrt()
        });
        Ok(Self { layout, at_whole_lags })
    }

    pub fn frame(&self) -> &Cuboid {
        &self.layout.frame
    }

    pub fn zeros(&self) -> Result<Vec<f64>> {
        memory::filled(self.layout.cells(), 0.0)
    }

    /// The first node that a coordinate touches, and how many steps it lies beyond the node before
    /// it. One outside the frame is moved onto it.
    fn locate(&self, axis: usize, coordinate: f64) -> (usize, f64) {
        let Layout { frame, step, .. } = &self.layout;
        let position = (coordinate - frame.low[axis]).clamp(0.0, frame.sides()[axis]) / step[axis];
        (position as usize, position.fract())
    }

    /// With t the fraction, exp(-(k - t)^2 / 4) is exp(-k^2 / 4) exp(k t / 2) exp(-t^2 / 4).
    fn reach(&self, axis: usize, coordinate: f64) -> Reach {
        let (first, fraction) = self.locate(axis, coordinate);
        let growth = (fraction / 2.0).exp();
        let mut factor = (-fraction * (fraction / 4.0 + NODES_BEFORE as f64 / 2.0)).exp();
        let mut weights = self.at_whole_lags;
        for weight in &mut weights {
            *weight *= factor;
            factor *= growth;
        }
        Reach { first, weights }
    }

    /// The integrals of the same weights, over all coordinates up to this one. Those of earlier nodes
    /// are whole, and those of later ones 0.
    fn integrals(&self, axis: usize, coordinate: f64) -> Reach {
        let (first, fraction) = self.locate(axis, coordinate);
        let half = self.layout.step[axis] * PI.sqrt() * self.at_whole_lags[NODES_BEFORE];
        let weights = std::array::from_fn(|node| {
            let lag = node as f64 - NODES_BEFORE as f64;
            half * libm::erfc((lag - fraction) / 2.0)
        });
        Reach { first, weights }
    }

    pub fn stencil(&self, point: Point) -> Stencil {
        let mut flat = Reach { first: 0, weights: [0.0; WIDTH] };
        flat.weights[0] = 1.0;
        let (depth, layers) =
            if self.layout.dim == 3 { (self.reach(2, point[2]), WIDTH) } else { (flat, 1) };
        Stencil { axes: [self.reach(0, point[0]), self.reach(1, point[1]), depth], layers }
    }

    /// Visits each row of a stencil: where it starts, and its weight on the other axes.
    #[inline]
    fn visit_rows(&self, stencil: &Stencil, mut visit: impl FnMut(usize, f64)) {
        let [across, up, deep] = &stencil.axes;
        for (layer, layer_weight) in deep.weights[..stencil.layers].iter().enumerate() {
            for (row, row_weight) in up.weights.iter().enumerate() {
                let start = self.layout.index([across.first, up.first + row, deep.first + layer]);
                visit(start, layer_weight * row_weight);
            }
        }
    }

    pub fn spread(&self, stencil: &Stencil, amount: f64, nodes: &mut [f64]) {
        self.visit_rows(stencil, |start, row_weight| {
            for (node, weight) in nodes[start..][..WIDTH].iter_mut().zip(&stencil.axes[0].weights) {
                *node += amount * row_weight * weight;
            }
        });
    }

    pub fn read(&self, stencil: &Stencil, nodes: &[f64]) -> f64 {
        let mut columns = [0.0; WIDTH];
        self.visit_rows(stencil, |start, row_weight| {
            for (sum, node) in columns.iter_mut().zip(&nodes[start..][..WIDTH]) {
                *sum += row_weight * node;
            }
        });
        columns.iter().zip(&stencil.axes[0].weights).map(|(sum, weight)| sum * weight).sum()
    }

    /// Reads the nodes at the centres of all the `cells`, one axis at a time.
    pub fn read_all(&self, nodes: &[f64], cells: &Layout, job: &Job) -> Result<Vec<f64>> {
        let last = self.layout.dim - 1;
        let mut values = self.read_slowest_axis(nodes, last, cells, job)?;
        for axis in (0..last).rev() {
            values = self.read_slowest_axis(&values, axis, cells, job)?;
        }
        Ok(values)
    }

    /// Reads across whole slices, which vectorises, and then makes that axis the fastest. After one
    /// call for each axis they are back in their order.
    fn read_slowest_axis(
        &self,
        values: &[f64],
        axis: usize,
        cells: &Layout,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let slice_len = values.len() / self.layout.counts[axis];
        let count = cells.counts[axis];
        let mut read = memory::filled(slice_len * count, 0.0)?;
        let mut sums = memory::filled(slice_len, 0.0)?;
        for cell in 0..count {
            job.check()?;
            let reach = self.reach(axis, cells.origin[axis] + cell as f64 * cells.step[axis]);
            sums.fill(0.0);
            for (slice, weight) in values.chunks(slice_len).skip(reach.first).zip(reach.weights) {
                for (sum, value) in sums.iter_mut().zip(slice) {
                    *sum += weight * value;
                }
            }
            for (place, &sum) in sums.iter().enumerate() {
                read[place * count + cell] = sum;
            }
        }
        Ok(read)
    }

    /// The whole frame, spread evenly over the nodes.
    pub fn spread_frame(&self) -> Result<Vec<f64>> {
        let Layout { dim, counts, frame, .. } = self.layout;
        let mut by_axis = counts.map(|count| vec![1.0; count]);
        for (axis, integrals) in by_axis[..dim].iter_mut().enumerate() {
            integrals.fill(0.0);
            add_steps(integrals, &self.integrals(axis, frame.high[axis]), 1.0);
            add_steps(integrals, &self.integrals(axis, frame.low[axis]), -1.0);
            sum_from_the_end(integrals);
        }
        memory::collect((0..self.layout.cells()).map(|node| {
            let [i, j, k] = self.layout.place(node);
            by_axis[0][i] * by_axis[1][j] * by_axis[2][k]
        }))
    }

    /// The same for a polygon. By Green's theorem, the integral of f(x) g(y) over it is that of
    /// F(x) g(y) dy around it, where F is the integral of f.
    pub fn spread_polygon(&self, polygon: &Polygon, job: &Job) -> Result<Vec<f64>> {
        let row_len = self.layout.counts[0];
        let mut nodes = self.zeros()?;
        for edge in polygon.edges().iter().filter(|edge| edge.start[1] != edge.end[1]) {
            job.check()?;
            let pieces = (edge.length / self.layout.step[0] / LONGEST_PIECE).ceil();
            let rise = (edge.end[1] - edge.start[1]) / pieces;
            for gauss_node in 0..2 * pieces as usize {
                let side = if gauss_node % 2 == 0 { -1.0 } else { 1.0 };
                let along = ((gauss_node / 2) as f64 + 0.5 + side / 12f64.sqrt()) / pieces;
                let [x, y] = [0, 1].map(|k| edge.start[k] + along * (edge.end[k] - edge.start[k]));
                let across = self.integrals(0, x);
                let up = self.reach(1, y);
                for (row, weight) in nodes.chunks_mut(row_len).skip(up.first).zip(up.weights) {
                    add_steps(row, &across, weight * rise / 2.0);
                }
            }
        }
        for row in nodes.chunks_mut(row_len) {
            sum_from_the_end(row);
        }
        Ok(nodes)
    }
}

fn node_counts(frame: &Cuboid, sigma: f64) -> [f64; 3] {
    let mut counts = [1.0; 3];
    for (count, side) in counts[..frame.dim].iter_mut().zip(frame.sides()) {
        *count = (side / (sigma / 2.0)).floor() + WIDTH as f64;
    }
    counts
}

/// Adds `scale` times the amount by which each node's integral exceeds the next one's.
fn add_steps(row: &mut [f64], integrals: &Reach, scale: f64) {
    let Reach { first, weights } = integrals;
    let next_weights = weights[1..].iter().chain(&[0.0]);
    for ((node, weight), next) in row[*first..].iter_mut().zip(weights).zip(next_weights) {
        *node += scale * (weight - next);
    }
}

fn sum_from_the_end(row: &mut [f64]) {
    let mut total = 0.0;
    for node in row.iter_mut().rev() {
        total += *node;
        *node = total;
    }
}
