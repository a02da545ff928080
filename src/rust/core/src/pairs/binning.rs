//! Sums over pairs by distance, for one pair of types and one correction.

use super::Bands;
use crate::base::fixed_point::Tiers;
use crate::base::{Grid, cumulate_in_place};

/// How pairs are told apart by their distance.
#[derive(Clone, Copy)]
pub enum Binning<'a> {
    Grid(&'a Grid),
    /// For sums over a band around each distance.
    Bands(&'a Bands<'a>),
    /// For kernel sums over those bands, which need three moments in each bin.
    Kernel(&'a Bands<'a>),
}

impl<'a> Binning<'a> {
    pub fn grid(self) -> &'a Grid {
        match self {
            Self::Grid(grid) => grid,
            Self::Bands(bands) | Self::Kernel(bands) => &bands.grid,
        }
    }

    /// How far beyond r the pairs lie that an estimate at r uses.
    pub fn half_width(self) -> f64 {
        match self {
            Self::Grid(_) => 0.0,
            Self::Bands(bands) | Self::Kernel(bands) => bands.half_width,
        }
    }
}

/// The order of the cells of [`Totals`]: by moment, then by tier, then by bin.
#[derive(Clone, Copy)]
pub struct Layout {
    pub moments: usize,
    pub tiers: Tiers,
    pub bins: usize,
}

impl Layout {
    pub fn new(binning: Binning, tiers: Tiers) -> Self {
        let moments = if matches!(binning, Binning::Kernel(_)) { 3 } else { 1 };
        Self { moments, tiers, bins: binning.grid().len() }
    }

    pub fn cells_per_moment(self) -> usize {
        self.tiers.count * self.bins
    }

    pub fn cells(self) -> usize {
        self.moments * self.cells_per_moment()
    }
}

/// The sums are in the units of [`crate::base::fixed_point`], so they are exact.
pub struct Totals {
    pub layout: Layout,
    pub cells: Vec<i128>,
}

impl Totals {
    pub fn zero(layout: Layout) -> Self {
        Self { layout, cells: vec![0; layout.cells()] }
    }

    /// At each distance, the total of the pairs up to it.
    pub fn up_to(&self) -> Vec<f64> {
        let mut running = self.cells[..self.layout.cells_per_moment()].to_vec();
        for tier in running.chunks_mut(self.layout.bins) {
            cumulate_in_place(tier);
        }
        self.values(&running)
    }

    /// One moment in each bin. The border correction has only running totals.
    pub fn by_bin(&self, moment: usize) -> Vec<f64> {
        let len = self.layout.cells_per_moment();
        self.values(&self.cells[moment * len..][..len])
    }

    fn values(&self, sums_by_tier: &[i128]) -> Vec<f64> {
        let mut values = vec![0.0; self.layout.bins];
        for (tier, sums) in sums_by_tier.chunks(self.layout.bins).enumerate() {
            self.layout.tiers.add_values(tier, sums, &mut values);
        }
        values
    }
}
