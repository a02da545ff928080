//! The LCF from a smooth pair density, fitted to the counts in rings and integrated for K.
//!
//! `R/summary-lcf-likelihood.R` defines the estimator, and must change with it.
//!
//! Positions are in ring widths, and ring j spans the positions j to j + 1. Constant factors cancel
//! in the LCF, so a ball of radius x is taken to have the size x^d.
//!
//! The constants were tuned on the processes of `bench/run accuracy`, on lattices, and on random
//! points with pixel coordinates.

use std::ops::Range;

use super::formula::{PAST_END, from_slope};
use crate::geometry::ball_volume;
use crate::pairs::PairScale;
use crate::smooth::{CountCell, SmoothRate};

/// Empty rings are a gap when as many rings before them held at least this many pairs. A smooth
/// density would leave them empty with a probability of about exp(-12), or 6e-6.
const PAIRS_BEFORE_GAP: f64 = 12.0;

/// A gap must also span this many rings, a twentieth of the range, and that number times those
/// pairs must reach the second. Rounded coordinates leave many shorter gaps, which are smoothed over.
const GAP_RINGS: usize = 24;
const GAP_SIZE: f64 = 1000.0;

/// Beyond this excess of neighbours, clusters are large enough for the distances between them to be
/// a feature that users look for.
const MOST_EXCESS: f64 = 4.0;

/// The LCF at `r`, from `k` at even `distances` from 0.
pub(super) fn likelihood_lcf(
    distances: &[f64],
    k: &[f64],
    scale: PairScale,
    dim: usize,
    r: &[f64],
) -> Vec<f64> {
    let totals = pair_totals(k, scale);
    let Some(last) = totals.len().checked_sub(1) else { return vec![f64::NAN; r.len()] };
    let closest = totals.iter().position(|&total| total > 0.0);
    let fit = closest.map(|first| PairDensity::fit(distances, totals, first, scale, dim));

    let ring_width = distances[1];
    let mut values = Vec::with_capacity(r.len());
    for &r in r {
        values.push(match &fit {
            _ if r > distances[last] * PAST_END => f64::NAN,
            Some(fit) if r >= distances[fit.first] => fit.lcf(r / ring_width),
            _ => -1.0,
        });
    }
    values
}

/// The number of pairs within each distance at which K is defined. A border estimate may fall, but a
/// count cannot.
fn pair_totals(k: &[f64], scale: PairScale) -> Vec<f64> {
    let mut totals = Vec::with_capacity(k.len());
    let mut highest: f64 = 0.0;
    for k in k.iter().take_while(|k| k.is_finite()) {
        highest = highest.max(k / scale.k);
        totals.push(highest);
    }
    totals
}

/// The fitted number of pairs per unit of size, from the closest pair on.
struct PairDensity {
    dim: usize,
    /// The first position with any pairs within it.
    first: usize,
    /// The runs of rings between gaps, each with its own fit.
    pieces: Vec<(Range<usize>, SmoothRate)>,
    /// The fitted number of pairs within each whole position.
    totals: Vec<f64>,
}

impl PairDensity {
    fn fit(
        distances: &[f64],
        totals: Vec<f64>,
        first: usize,
        scale: PairScale,
        dim: usize,
    ) -> Self {
        let mut cells = Vec::with_capacity(totals.len());
        for ring in 0..totals.len() - 1 {
            cells.push(CountCell {
                count: totals[ring + 1] - totals[ring],
                exposure: shell_size(dim, ring as f64, ring as f64 + 1.0),
                inflation: inflation(totals[ring / 3], distances[ring / 3], scale, dim),
            });
        }
        let mut pieces = Vec::new();
        for rings in runs_between_gaps(&totals, first) {
            pieces.push((rings.clone(), SmoothRate::fit(&cells[rings])));
        }
        let mut density = Self { dim, first, pieces, totals };
        for (ring, cell) in cells.iter().enumerate().skip(first) {
            let count = cell.exposure * density.at(ring, ring as f64 + 0.5);
            density.totals[ring + 1] = density.totals[ring] + count;
        }
        density
    }

    /// At a position in a ring. It is 0 in a gap.
    fn at(&self, ring: usize, position: f64) -> f64 {
        let piece = self.pieces.iter().find(|(rings, _)| rings.contains(&ring));
        piece.map_or(0.0, |(rings, rate)| rate.at((position - rings.start as f64).max(0.0)))
    }

    fn lcf(&self, position: f64) -> f64 {
        let last = self.totals.len() - 1;
        let ring = (position.ceil() as usize).min(last).saturating_sub(1).max(self.first);
        let start = ring as f64;
        let in_ring =
            shell_size(self.dim, start, position) * self.at(ring, start.midpoint(position));
        let surface = self.dim as f64 * position.powi(self.dim as i32 - 1);
        from_slope(
            position,
            self.totals[ring] + in_ring,
            surface * self.at(ring, position),
            self.dim,
        )
    }
}

fn shell_size(dim: usize, inner: f64, outer: f64) -> f64 {
    outer.powi(dim as i32) - inner.powi(dim as i32)
}

/// Two clusters of m points each add m^2 pairs at about one distance, which is one event and not
/// m^2. The excess of neighbours at a third of that distance, where there are `pairs`, tells m - 1.
fn inflation(pairs: f64, distance: f64, scale: PairScale, dim: usize) -> f64 {
    let excess = pairs * scale.neighbours - scale.intensity * ball_volume(dim, distance);
    let cluster_size = 1.0 + excess.clamp(0.0, MOST_EXCESS);
    cluster_size.powi(2)
}

/// The runs of rings between gaps, from ring `first` on, that hold any pairs.
fn runs_between_gaps(totals: &[f64], first: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = first;
    let mut position: usize = 0;
    // The total stays level across empty rings.
    for level in totals.chunk_by(|a, b| a == b) {
        let empty_rings = level.len() - 1;
        let earlier_total =
            position.checked_sub(empty_rings).map_or(0.0, |earlier| totals[earlier]);
        if is_gap(empty_rings, level[0] - earlier_total) {
            runs.push(start..position);
            start = position + empty_rings;
        }
        position += level.len();
    }
    runs.push(start..totals.len() - 1);
    runs.retain(|rings| !rings.is_empty() && totals[rings.end] > totals[rings.start]);
    runs
}

fn is_gap(empty_rings: usize, pairs_before: f64) -> bool {
    pairs_before >= PAIRS_BEFORE_GAP
        && empty_rings >= GAP_RINGS
        && pairs_before * empty_rings as f64 >= GAP_SIZE
}
