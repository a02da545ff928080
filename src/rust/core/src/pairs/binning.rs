//! How pairs are sorted by distance, and where their sums then lie.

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

/// The order of the cells of one entry of a table: by moment, then by tier, then by bin. The cells
/// are in the units of [`crate::base::fixed_point`], so they are exact.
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

    /// At each distance, the total of the pairs up to it.
    pub fn up_to(self, cells: &[i128]) -> Vec<f64> {
        let mut running = cells[..self.cells_per_moment()].to_vec();
        for tier in running.chunks_mut(self.bins) {
            cumulate_in_place(tier);
        }
        self.by_bin(&running, 0)
    }

    /// One moment in each bin.
    pub fn by_bin(self, cells: &[i128], moment: usize) -> Vec<f64> {
        let len = self.cells_per_moment();
        let mut values = vec![0.0; self.bins];
        for (tier, sums) in cells[moment * len..][..len].chunks(self.bins).enumerate() {
            self.tiers.add_values(tier, sums, &mut values);
        }
        values
    }
}
