//! The distribution of a distance that the boundary may hide, under each edge correction.

use crate::base::{Grid, Result, cumulate, memory, ratio};
use crate::pattern::{Context, Correction, NO_SUCH_CORRECTION};

/// A distance as measured in the window, which is the true one if it is at most `boundary`.
#[derive(Clone, Copy)]
pub struct Observation {
    pub distance: f64,
    pub boundary: f64,
    pub weight: f64,
}

impl Observation {
    fn is_seen(&self) -> bool {
        self.distance <= self.boundary
    }
}

/// How far distances to the boundary must be known: Hanisch's estimate looks at all of them.
pub fn boundary_reach(correction: Correction, grid: &Grid) -> f64 {
    if correction == Correction::Hanisch { f64::INFINITY } else { grid.reach() }
}

pub fn distribution(
    observations: &[Observation],
    correction: Correction,
    grid: &Grid,
    data: &Context,
) -> Result<Vec<f64>> {
    match correction {
        Correction::None => {
            Ok(shares(observations.iter().map(|seen| (seen.distance, seen.weight)), grid))
        }
        Correction::Border => Ok(reduced_sample(observations, grid)),
        Correction::KaplanMeier => kaplan_meier(observations, grid),
        Correction::Hanisch => {
            let erosion = data.region.erosion(&data.job)?;
            let seen = observations.iter().filter(|observation| observation.is_seen());
            let weighted =
                seen.map(|seen| (seen.distance, seen.weight / erosion.share(seen.distance)));
            // Where the eroded window has no area, a point has no weight either.
            Ok(shares(weighted.filter(|(_, weight)| weight.is_finite()), grid))
        }
        _ => Err(NO_SUCH_CORRECTION),
    }
}

/// The share of the weight that lies at distances up to each r.
fn shares(weighted: impl Iterator<Item = (f64, f64)>, grid: &Grid) -> Vec<f64> {
    let mut sums = vec![0.0; grid.len() + 1];
    weighted.for_each(|(distance, weight)| sums[grid.bin(distance)] += weight);
    let totals = cumulate(sums);
    totals[..grid.len()].iter().map(|&sum| ratio(sum, totals[grid.len()])).collect()
}

/// The share at each r among those at least r from the boundary. Going down from the largest r,
/// an observation joins at its boundary distance, and stops being within r at its own.
fn reduced_sample(observations: &[Observation], grid: &Grid) -> Vec<f64> {
    // Per distance: changes in the weight at risk, and in the weight and the number within r.
    let mut changes = vec![[0.0; 3]; grid.len() + 1];
    for &Observation { distance, boundary, weight } in observations {
        let (bin, served) = (grid.bin(distance), grid.count_up_to(boundary));
        changes[served][0] += weight;
        if bin < served {
            crate::base::add_to(&mut changes[served][1..], &[weight, 1.0]);
            crate::base::add_to(&mut changes[bin][1..], &[-weight, -1.0]);
        }
    }
    let (mut values, mut sums) = (vec![0.0; grid.len()], [0.0; 3]);
    for k in (0..grid.len()).rev() {
        crate::base::add_to(&mut sums, &changes[k + 1]);
        let [at_risk, within, number] = sums;
        values[k] = ratio(if number == 0.0 { 0.0 } else { within.clamp(0.0, at_risk) }, at_risk);
    }
    values
}

/// The product-limit estimate. Between two censorings the product telescopes, so the distances
/// need only be counted between the censoring times and the grid, not sorted.
fn kaplan_meier(observations: &[Observation], grid: &Grid) -> Result<Vec<f64>> {
    let censored_early =
        observations.iter().filter(|seen| !seen.is_seen() && seen.boundary < grid.reach());
    let times =
        Grid::covering(censored_early.map(|seen| seen.boundary).chain(grid.r().iter().copied()));
    // Per time: the weight that ends by it and is censored at it, then the weight left after it.
    let mut steps = memory::filled(times.len() + 1, [0.0; 3])?;
    for observation in observations {
        let time = observation.distance.min(observation.boundary);
        steps[times.bin(time)][usize::from(!observation.is_seen())] += observation.weight;
    }
    (0..times.len()).rev().for_each(|k| steps[k][2] = steps[k + 1].iter().sum());
    let mut survival = 1.0;
    let mut step = |&[ended, censored, later]: &[f64; 3]| {
        survival *= if ended > 0.0 { (censored + later) / (ended + censored + later) } else { 1.0 };
        survival
    };
    let survivals: Vec<f64> = steps.iter().map(&mut step).collect();
    let deepest = observations.iter().map(|observation| observation.boundary).fold(-1.0, f64::max);
    let value = |&r: &f64| match survivals[times.bin(r)] {
        survival if r > deepest && survival > 0.0 => f64::NAN,
        survival => 1.0 - survival,
    };
    Ok(grid.r().iter().map(value).collect())
}
