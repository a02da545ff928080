//! The distribution of a distance that the boundary may hide, under each edge correction.

use crate::base::{Grid, Result, cumulate, memory, ratio};
use crate::pattern::{Context, Correction};

/// A distance as measured in the window, which is the true one if it is at most `boundary`.
#[derive(Clone, Copy, Default)]
pub struct Observation {
    pub distance: f64,
    pub boundary: f64,
    pub weight: f64,
}

impl Observation {
    /// One for each distance and its distance to the boundary.
    pub fn unweighted(
        distances: Vec<f64>,
        boundaries: impl IntoIterator<Item = f64>,
    ) -> Result<Vec<Self>> {
        let both = distances.into_iter().zip(boundaries);
        memory::collect(both.map(|(distance, boundary)| Self { distance, boundary, weight: 1.0 }))
    }

    fn is_censored(&self) -> bool {
        self.distance > self.boundary
    }
}

/// How far distances to the boundary must be known: Hanisch's estimate looks at all of them.
pub fn boundary_reach(correction: Correction, grid: &Grid) -> f64 {
    if correction == Correction::Hanisch { f64::INFINITY } else { grid.reach() }
}

/// The distribution function at each distance of `grid`.
pub fn distribution(
    observations: &[Observation],
    correction: Correction,
    grid: &Grid,
    context: &Context,
) -> Result<Vec<f64>> {
    match correction {
        Correction::None => Ok(uncorrected(observations, grid)),
        Correction::Border => Ok(reduced_sample(observations, grid)),
        Correction::KaplanMeier => kaplan_meier(observations, grid),
        Correction::Hanisch => hanisch(observations, grid, context),
        _ => Err(correction.not_offered()),
    }
}

fn uncorrected(observations: &[Observation], grid: &Grid) -> Vec<f64> {
    let mut weights = vec![0.0; grid.len() + 1];
    for observation in observations {
        weights[grid.bin(observation.distance)] += observation.weight;
    }
    cumulative_shares(weights)
}

/// A distance d is seen from the places at least d from the boundary, so one that is seen weighs one
/// over their share of the window (Hanisch 1984).
fn hanisch(observations: &[Observation], grid: &Grid, context: &Context) -> Result<Vec<f64>> {
    let erosion = context.region.erosion(&context.job)?;
    let mut weights = vec![0.0; grid.len() + 1];
    for observation in observations.iter().filter(|observation| !observation.is_censored()) {
        let weight = observation.weight / erosion.share(observation.distance);
        // Where the eroded window has no area, a point has no weight either.
        if weight.is_finite() {
            weights[grid.bin(observation.distance)] += weight;
        }
    }
    Ok(cumulative_shares(weights))
}

/// The share of the weight up to each bin but the last, which holds what lies beyond the grid.
fn cumulative_shares(weights: Vec<f64>) -> Vec<f64> {
    let mut totals = cumulate(weights);
    let whole = totals.pop().unwrap_or(0.0);
    totals.into_iter().map(|total| ratio(total, whole)).collect()
}

/// The observations at least r from the boundary, and those of them that are within r.
#[derive(Clone, Copy, Default)]
struct ReducedSample {
    at_risk: f64,
    within: f64,
    /// Their number shows when the weight within is exactly 0, whatever its rounding.
    number_within: i64,
}

/// The border estimate. Going down from the largest r, an observation joins the sample at its
/// distance to the boundary, and stops being within r at its own.
fn reduced_sample(observations: &[Observation], grid: &Grid) -> Vec<f64> {
    let mut changes = vec![ReducedSample::default(); grid.len() + 1];
    for &Observation { distance, boundary, weight } in observations {
        let bin = grid.bin(distance);
        let usable = grid.count_up_to(boundary);
        changes[usable].at_risk += weight;
        if bin < usable {
            changes[usable].within += weight;
            changes[usable].number_within += 1;
            changes[bin].within -= weight;
            changes[bin].number_within -= 1;
        }
    }
    let mut values = vec![0.0; grid.len()];
    let mut sample = ReducedSample::default();
    for bin in (0..grid.len()).rev() {
        let change = changes[bin + 1];
        sample.at_risk += change.at_risk;
        sample.within += change.within;
        sample.number_within += change.number_within;
        let within =
            if sample.number_within == 0 { 0.0 } else { sample.within.clamp(0.0, sample.at_risk) };
        values[bin] = ratio(within, sample.at_risk);
    }
    values
}

/// The weight that leaves the sample in one interval of time, and the weight that outlasts it.
#[derive(Clone, Copy, Default)]
struct Step {
    events: f64,
    censored: f64,
    later: f64,
}

/// The product-limit estimate (Baddeley and Gill 1997). Between two censorings the product
/// telescopes, so the distances need only be counted between the censoring times and the grid, not
/// sorted.
fn kaplan_meier(observations: &[Observation], grid: &Grid) -> Result<Vec<f64>> {
    let mut times = grid.r().to_vec();
    let mut deepest = f64::NEG_INFINITY;
    for observation in observations {
        deepest = deepest.max(observation.boundary);
        if observation.is_censored() && observation.boundary < grid.reach() {
            memory::push(&mut times, observation.boundary)?;
        }
    }
    let times = Grid::covering(times.into_iter());

    let mut steps = memory::filled(times.len() + 1, Step::default())?;
    for observation in observations {
        if observation.is_censored() {
            steps[times.bin(observation.boundary)].censored += observation.weight;
        } else {
            steps[times.bin(observation.distance)].events += observation.weight;
        }
    }
    for time in (0..times.len()).rev() {
        let next = steps[time + 1];
        steps[time].later = next.events + next.censored + next.later;
    }

    let mut survivals = memory::with_capacity(steps.len())?;
    let mut survival = 1.0;
    for Step { events, censored, later } in steps {
        // An observation that is censored at a time is still at risk for the events at that time.
        if events > 0.0 {
            survival *= (censored + later) / (events + censored + later);
        }
        survivals.push(survival);
    }
    Ok(grid.map(|r| {
        let survival = survivals[times.bin(r)];
        // Beyond the deepest observation nothing more can be seen.
        if r > deepest && survival > 0.0 { f64::NAN } else { 1.0 - survival }
    }))
}
