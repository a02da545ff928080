//! Each point's triangles at every distance, in one pass and without storing any.
//!
//! A triangle appears at its longest side. With a centre's neighbours sorted by bin, a neighbour
//! and an earlier one close a triangle in the later one's bin, unless the side between them is
//! longer. Those that do are counted by the vector; only the rest are binned one by one.

use std::f64::consts::PI;
use std::slice;

use crate::base::simd::{max, min};
use crate::base::{Grid, Result, count_bins, cumulate, cumulate_in_place, tally};
use crate::geometry::{Cuboid, Point, Points, Window, capped_weight, difference};
use crate::neighbours::Neighbourhoods;
use crate::neighbours::work_limit::{Counting, check_triangle_work};
use crate::pattern::{Context, Correction};
use crate::search::{BATCH, Batch, Centre, NeighbourSearch, ShellQuery, SquaredRange, gather};

/// At each distance, the translation-weighted numbers of the centres' triangles, and of all pairs of
/// their neighbours. The window must be a rectangle or a box.
///
/// A centre with two neighbours weighs one over the share of the domain where it could lie with both
/// still in the window.
pub fn translated_triangles(context: &Context, grid: &Grid) -> Result<[Vec<f64>; 2]> {
    let window = context.region.cuboid()?;
    let domain = context.region.centre_region();
    let inverse_size = 1.0 / domain.size();
    let weight = |sides| capped_weight(room_for_centre(domain, window, sides) * inverse_size);
    let neighbourhoods = Neighbourhoods::new(context, Correction::None, grid.reach())?;
    let usable_radii = neighbourhoods.usable_radii(grid, Correction::None)?;
    check_triangle_work(&neighbourhoods, grid, &usable_radii, Counting::OneByOne)?;
    let by_bin = context.job.sums(
        neighbourhoods.centre_count(),
        grid.len(),
        |indices, [closed, possible]| {
            let mut counter = TriangleCounter::new(&neighbourhoods, grid);
            for centre in neighbourhoods.centres(indices) {
                counter.move_to(&centre, grid.len())?;
                let side_to = |corner| difference(corner, centre.point);
                counter.weigh(
                    |second, third| weight([side_to(second), side_to(third)]),
                    closed,
                    possible,
                )?;
            }
            Ok(())
        },
    )?;
    Ok(by_bin.map(cumulate))
}

/// The size of the part of `domain` from which both `sides` end in the window.
#[inline]
fn room_for_centre(domain: &Window, window: &Cuboid, [u, v]: [Point; 2]) -> f64 {
    let least: Point = std::array::from_fn(|axis| min(min(u[axis], v[axis]), 0.0));
    let most: Point = std::array::from_fn(|axis| max(max(u[axis], v[axis]), 0.0));
    match domain {
        Window::Cuboid(domain) => (0..window.dim)
            .map(|axis| domain.staying(window, axis, least[axis], most[axis]))
            .product(),
        Window::Polygon(domain) => domain.staying(window, least, most),
    }
}

/// The triangles at one centre after another.
pub struct TriangleCounter<'a> {
    neighbourhoods: &'a Neighbourhoods<'a>,
    grid: &'a Grid,
    search: NeighbourSearch<'a>,
    /// The centre's neighbours as they were found: their bins and their slots.
    found: Vec<(u32, u32)>,
    sorted: SortedNeighbours,
    /// The number of neighbours, and of triangles, within each usable distance.
    degrees: Vec<u32>,
    triangles: Vec<u64>,
    /// Sides between two neighbours that await binning.
    sides: Batch,
    bins: Vec<u32>,
}

/// A centre's neighbours in order of their bins.
#[derive(Default)]
struct SortedNeighbours {
    bins: Vec<u32>,
    axes: [Vec<f64>; 3],
}

impl SortedNeighbours {
    fn points(&self, dim: usize) -> Points<'_> {
        let [x, y, z] = self.axes.each_ref().map(Vec::as_slice);
        Points::new(x, y, (dim == 3).then_some(z))
    }
}

impl<'a> TriangleCounter<'a> {
    pub fn new(neighbourhoods: &'a Neighbourhoods<'a>, grid: &'a Grid) -> Self {
        Self {
            neighbourhoods,
            grid,
            search: neighbourhoods.search_with_slots(),
            found: Vec::new(),
            sorted: SortedNeighbours::default(),
            degrees: Vec::new(),
            triangles: Vec::new(),
            sides: Batch::new(false),
            bins: Vec::new(),
        }
    }

    /// Finds the neighbours of `centre` within the first `usable` distances.
    pub fn move_to(&mut self, centre: &Centre, usable: usize) -> Result<()> {
        let isa = self.search.isa();
        self.found.clear();
        self.search.visit(centre, SquaredRange::up_to(self.grid.limit(usable - 1)), |batch| {
            self.grid.bins(isa, batch.squared(), &mut self.bins);
            self.found.extend(self.bins.iter().copied().zip(batch.slots().iter().copied()));
        })?;
        self.sort_by_bin(usable);
        Ok(())
    }

    /// A counting sort. Each bin's degree starts as the number of neighbours before it, and rises
    /// to its true value as its own are placed.
    fn sort_by_bin(&mut self, usable: usize) {
        self.degrees.clear();
        self.degrees.resize(usable + 1, 0);
        for &(bin, _) in &self.found {
            self.degrees[bin as usize + 1] += 1;
        }
        self.degrees.truncate(usable);
        cumulate_in_place(&mut self.degrees);

        let points = self.neighbourhoods.neighbours.points();
        self.sorted.bins.resize(self.found.len(), 0);
        for axis in &mut self.sorted.axes {
            axis.resize(self.found.len(), 0.0);
        }
        for &(bin, slot) in &self.found {
            let place = self.degrees[bin as usize] as usize;
            self.degrees[bin as usize] += 1;
            self.sorted.bins[place] = bin;
            for (axis, value) in self.sorted.axes.iter_mut().zip(points.get(slot as usize)) {
                axis[place] = value;
            }
        }
    }

    /// The number of neighbours, and of triangles, within each usable distance.
    pub fn count(&mut self) -> Result<(&[u32], &[u64])> {
        let Context { job, .. } = self.neighbourhoods.context;
        let points = self.sorted.points(self.neighbourhoods.context.dim());
        let outer = self.grid.limit(self.degrees.len() - 1);
        self.triangles.clear();
        self.triangles.resize(self.degrees.len(), 0);
        for (later, &bin) in self.sorted.bins.iter().enumerate() {
            let inner = self.grid.limit(bin as usize);
            let query = ShellQuery {
                centre: points.get(later),
                inner,
                outer,
                period: self.neighbourhoods.period,
            };
            let earlier = 0..later;
            let closed_at_once =
                gather(job.isa, &mut self.sides, &points, slice::from_ref(&earlier), &query);
            self.triangles[bin as usize] += closed_at_once as u64;
            if self.sides.squared().len() >= BATCH || later + 1 == points.len() {
                job.check()?;
                self.grid.bins(job.isa, self.sides.squared(), &mut self.bins);
                count_bins(&self.bins, &mut self.triangles);
                self.sides.clear();
            }
        }
        cumulate_in_place(&mut self.triangles);
        Ok((&self.degrees, &self.triangles))
    }

    /// Adds `weight` of each two neighbours to the bin in which they are `possible` corners of a
    /// triangle, and to that in which it is `closed`.
    fn weigh(
        &mut self,
        weight: impl Fn(Point, Point) -> f64,
        closed: &mut [f64],
        possible: &mut [f64],
    ) -> Result<()> {
        let Context { job, .. } = self.neighbourhoods.context;
        let points = self.sorted.points(self.neighbourhoods.context.dim());
        let SquaredRange { inner, outer, .. } =
            SquaredRange::up_to(self.grid.limit(self.degrees.len() - 1));
        let mut sides = Batch::new(true);
        let mut weights = Vec::new();
        let mut closing = Vec::new();
        for (later, &own_bin) in self.sorted.bins.iter().enumerate() {
            job.check()?;
            let second = points.get(later);
            let query = ShellQuery { centre: second, inner, outer, period: None };
            let earlier = 0..later;
            sides.clear();
            gather(job.isa, &mut sides, &points, slice::from_ref(&earlier), &query);
            self.grid.bins(job.isa, sides.squared(), &mut self.bins);
            for bin in &mut self.bins {
                *bin = own_bin.max(*bin);
            }
            weights.clear();
            weights.extend(earlier.map(|third| weight(second, points.get(third))));
            possible[own_bin as usize] += weights.iter().sum::<f64>();
            closing.clear();
            closing.extend(sides.slots().iter().map(|&third| weights[third as usize]));
            tally(&self.bins, &closing, closed);
        }
        Ok(())
    }
}

/// The chance that two uniform points of a ball are within its radius of each other (Dall and
/// Christensen 2002).
pub fn closing_probability(dim: usize) -> f64 {
    if dim == 2 { 1.0 - 0.75 * 3f64.sqrt() / PI } else { 15.0 / 32.0 }
}

/// The number of pairs among a point's neighbours.
#[inline(always)]
pub fn possible_triangles(degree: u32) -> f64 {
    f64::from(degree) * (f64::from(degree) - 1.0) / 2.0
}

/// The share of those pairs that are neighbours themselves; 0 if there are none.
#[inline(always)]
pub fn clustering_coefficient(degree: u32, triangles: u64) -> f64 {
    triangles as f64 / max(possible_triangles(degree), 1.0)
}
