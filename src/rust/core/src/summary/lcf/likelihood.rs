//! The LCF from a smooth pair density, fitted to the counts in rings and integrated for K.
//!
//! Counts in different rings are nearly independent, unlike values of K, so the smoothing can be
//! chosen well. No smooth curve can follow the jump at a hard core or at the end of a gap between
//! pair distances: the fit starts at the closest pair, and starts anew after each gap.

use std::ops::Range;

use super::formula::{PAST_END, from_slope};
use crate::geometry::ball_volume;
use crate::neighbours::PairScale;
use crate::smooth::SmoothRate;

/// Empty rings are a gap when as many rings before them held at least this many pairs, which a
/// smooth density would almost never allow.
const PAIRS_BEFORE_GAP: f64 = 12.0;

/// A gap must also span this many rings, and that number times those pairs must reach the second.
/// Rounded coordinates leave many shorter gaps, which are smoothed over.
const GAP_RINGS: usize = 24;
const GAP_SIZE: f64 = 1000.0;

/// Beyond this, clusters are large enough for their distances to be a feature that users look for.
const MOST_EXCESS: f64 = 4.0;

/// The LCF at `r`, from `k` at even `distances` from 0.
pub(super) fn likelihood_lcf(
    distances: &[f64],
    k: &[f64],
    scale: PairScale,
    dim: usize,
    r: &[f64],
) -> Vec<f64> {
    // A border estimate may fall, but a count cannot.
    let mut highest = 0.0;
    let pairs_within = |k: &f64| {
        highest = f64::max(highest, k / scale.k);
        highest
    };
    let totals: Vec<f64> = k.iter().take_while(|k| k.is_finite()).map(pairs_within).collect();
    let Some(last) = totals.len().checked_sub(1) else { return vec![f64::NAN; r.len()] };
    let first = totals.iter().position(|&total| total > 0.0).unwrap_or(totals.len());

    // Positions are in ring widths, and ring j spans positions j to j + 1.
    let volume = |position: f64| position.powi(dim as i32);
    let counts: Vec<f64> = totals.windows(2).map(|ends| ends[1] - ends[0]).collect();
    let sizes: Vec<f64> =
        (0..last).map(|ring| volume(ring as f64 + 1.0) - volume(ring as f64)).collect();
    // Two clusters of m points each add m^2 pairs at about one distance, which is one event and not
    // m^2. The excess of neighbours at a third of the distance tells m.
    let inflation = |ring: usize| {
        let neighbours = totals[ring / 3] * scale.neighbours;
        let excess = neighbours - scale.intensity * ball_volume(dim, distances[ring / 3]);
        (1.0 + excess.clamp(0.0, MOST_EXCESS)).powi(2)
    };
    let inflations: Vec<f64> = (0..last).map(inflation).collect();
    let fit = |rings: Range<usize>| {
        let [counts, sizes, inflations] =
            [&counts, &sizes, &inflations].map(|all| &all[rings.clone()]);
        (rings, SmoothRate::fit(counts, sizes, inflations))
    };
    let fits: Vec<_> = stretches(&totals, first).into_iter().map(fit).collect();
    let density = |ring: usize, position: f64| {
        let fit = fits.iter().find(|(rings, _)| rings.contains(&ring));
        fit.map_or(0.0, |(rings, rate)| rate.at((position - rings.start as f64).max(0.0)))
    };
    let mut fitted = totals.clone();
    for ring in first..last {
        fitted[ring + 1] = fitted[ring] + sizes[ring] * density(ring, ring as f64 + 0.5);
    }

    let value = |&r: &f64| match r / distances[1] {
        _ if r > distances[last] * PAST_END => f64::NAN,
        _ if first > last || r < distances[first] => -1.0,
        position => {
            let ring = (position.ceil() as usize).min(last).saturating_sub(1).max(first);
            let start = ring as f64;
            let within = fitted[ring]
                + (volume(position) - volume(start)) * density(ring, start.midpoint(position));
            let surface = dim as f64 * position.powi(dim as i32 - 1);
            from_slope(position, within, surface * density(ring, position), dim)
        }
    };
    r.iter().map(value).collect()
}

/// The runs of rings between gaps, from ring `first` on, that hold any pairs.
fn stretches(totals: &[f64], first: usize) -> Vec<Range<usize>> {
    let (mut stretches, mut start, mut position) = (Vec::new(), first, 0usize);
    for level in totals.chunk_by(|a, b| a == b) {
        let empty = level.len() - 1;
        let before =
            level[0] - position.checked_sub(empty).map_or(0.0, |earlier: usize| totals[earlier]);
        if before >= PAIRS_BEFORE_GAP && empty >= GAP_RINGS && before * empty as f64 >= GAP_SIZE {
            stretches.push(start..position);
            start = position + empty;
        }
        position += level.len();
    }
    stretches.push(start..totals.len() - 1);
    stretches.retain(|rings| !rings.is_empty() && totals[rings.end] > totals[rings.start]);
    stretches
}
