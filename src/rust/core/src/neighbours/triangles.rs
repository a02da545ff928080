//! Each point's triangles at every distance, in one pass and without storing any.
//!
//! A triangle appears at its longest side. With a centre's neighbours sorted by bin, a neighbour
//! and an earlier one close a triangle in the later one's bin, unless the side between them is
//! longer. Those that do are counted by the vector; only the rest are binned one by one.

use super::Neighbourhoods;
use crate::base::{Grid, Result, Work, count_bins, tally};
use crate::geometry::{Point, Points};
use crate::pattern::{Context, Correction};
use crate::search::{BATCH, Batch, Centre, NeighbourSearch, ShellQuery, SquaredRange};

/// Calls `add(fan, centre, sums)` for each centre, with the fan around it, and adds up the sums.
pub fn sum_over_centres(
    data: &Context,
    correction: Correction,
    grid: &Grid,
    width: usize,
    add: impl Fn(&mut TriangleCounter, &Centre, &mut [f64]) -> Result<()> + Sync,
) -> Result<Vec<f64>> {
    let sweep = Neighbourhoods::new(data, correction, grid.reach())?;
    let served = sweep.served(grid, correction)?;
    sweep.allow_served(Work::Triangles, grid, &served)?;
    data.job.sum(sweep.centre_count(), width, |centres, sums| {
        let mut fan = TriangleCounter::new(&sweep, grid);
        for centre in centres.map(|index| sweep.centre(index)) {
            if served(&centre) > 0 {
                fan.collect(&centre, served(&centre))?;
                add(&mut fan, &centre, sums)?;
            }
        }
        Ok(())
    })
}

/// The neighbours of one centre, in order of their bins.
pub struct TriangleCounter<'a> {
    sweep: &'a Neighbourhoods<'a>,
    grid: &'a Grid,
    finder: NeighbourSearch<'a>,
    /// The number of neighbours within each distance that the centre serves.
    degrees: Vec<u32>,
    unsorted: Vec<(u32, u32)>,
    own_bins: Vec<u32>,
    axes: [Vec<f64>; 3],
    sides: Batch,
    bins: Vec<u32>,
    triangles: Vec<u64>,
}

impl<'a> TriangleCounter<'a> {
    pub fn new(sweep: &'a Neighbourhoods<'a>, grid: &'a Grid) -> Self {
        let (degrees, unsorted, own_bins, axes, bins, triangles) = Default::default();
        Self {
            sweep,
            grid,
            finder: sweep.finder(true),
            degrees,
            unsorted,
            own_bins,
            axes,
            sides: Batch::new(false),
            bins,
            triangles,
        }
    }

    /// Finds the neighbours within the first `served` distances, and sorts them by counting.
    pub fn collect(&mut self, centre: &Centre, served: usize) -> Result<()> {
        let (grid, points) = (self.grid, self.sweep.neighbours.points());
        self.unsorted.clear();
        self.finder.visit(centre, SquaredRange::within(grid.limit(served - 1)), |found| {
            grid.bins(self.sweep.data.job.isa, found.squared(), &mut self.bins);
            self.unsorted.extend(self.bins.iter().copied().zip(found.slots().iter().copied()));
        })?;
        self.degrees.clear();
        self.degrees.resize(served, 0);
        self.unsorted.iter().for_each(|&(bin, _)| self.degrees[bin as usize] += 1);
        let mut before = 0;
        self.degrees.iter_mut().for_each(|count| (*count, before) = (before, before + *count));
        self.own_bins.resize(self.unsorted.len(), 0);
        self.axes.iter_mut().for_each(|axis| axis.resize(self.unsorted.len(), 0.0));
        for &(bin, slot) in &self.unsorted {
            let place = self.degrees[bin as usize] as usize;
            self.degrees[bin as usize] += 1;
            self.own_bins[place] = bin;
            self.axes
                .iter_mut()
                .zip(points.get(slot as usize))
                .for_each(|(axis, value)| axis[place] = value);
        }
        Ok(())
    }

    /// The number of neighbours, and of triangles, within each distance served.
    pub fn count(&mut self) -> Result<(&[u32], &[u64])> {
        let (grid, job) = (self.grid, self.sweep.data.job);
        let points = Points::new(self.axes[..self.sweep.data.dim()].iter().map(Vec::as_slice));
        let outer = grid.limit(self.degrees.len() - 1);
        self.triangles.clear();
        self.triangles.resize(self.degrees.len(), 0);
        for (later, &bin) in self.own_bins.iter().enumerate() {
            let probe = ShellQuery {
                centre: points.get(later),
                inner: grid.limit(bin as usize),
                outer,
                period: self.sweep.period,
            };
            self.triangles[bin as usize] +=
                self.sides.gather(job.isa, &points, std::slice::from_ref(&(0..later)), &probe)
                    as u64;
            if self.sides.squared().len() >= BATCH || later + 1 == points.len() {
                job.check()?;
                grid.bins(job.isa, self.sides.squared(), &mut self.bins);
                count_bins(&self.bins, &mut self.triangles);
                self.sides.clear();
            }
        }
        let mut total = 0;
        self.triangles
            .iter_mut()
            .for_each(|count| (*count, total) = (total + *count, total + *count));
        Ok((&self.degrees, &self.triangles))
    }

    /// Adds `weight(second corner, third corner)` to the bin of each triangle.
    pub fn weigh(&mut self, weight: impl Fn(Point, Point) -> f64, sums: &mut [f64]) -> Result<()> {
        let (grid, job) = (self.grid, self.sweep.data.job);
        let points = Points::new(self.axes[..self.sweep.data.dim()].iter().map(Vec::as_slice));
        let (outer, mut sides, mut weights) =
            (grid.limit(self.degrees.len() - 1), Batch::new(true), Vec::new());
        for (later, &bin) in self.own_bins.iter().enumerate() {
            job.check()?;
            let probe = ShellQuery { centre: points.get(later), inner: -1.0, outer, period: None };
            sides.clear();
            sides.gather(job.isa, &points, std::slice::from_ref(&(0..later)), &probe);
            grid.bins(job.isa, sides.squared(), &mut self.bins);
            self.bins.iter_mut().for_each(|side| *side = bin.max(*side));
            weights.clear();
            weights.extend(
                sides
                    .slots()
                    .iter()
                    .map(|&earlier| weight(probe.centre, points.get(earlier as usize))),
            );
            tally(&self.bins, &weights, sums);
        }
        Ok(())
    }
}

/// The chance that two uniform points of a ball are within its radius of each other.
pub fn closing_probability(dim: usize) -> f64 {
    if dim == 2 { 1.0 - 0.75 * 3f64.sqrt() / std::f64::consts::PI } else { 15.0 / 32.0 }
}

/// The number of pairs among a point's neighbours.
#[inline(always)]
pub fn possible_triangles(degree: u32) -> f64 {
    f64::from(degree) * (f64::from(degree) - 1.0) / 2.0
}

/// The share of those pairs that are neighbours themselves; 0 if there are none.
#[inline(always)]
pub fn clustering_coefficient(degree: u32, triangles: u64) -> f64 {
    triangles as f64 / crate::base::simd::max(possible_triangles(degree), 1.0)
}
