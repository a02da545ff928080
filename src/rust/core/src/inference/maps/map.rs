//! What a map is asked, and what it answers.

use super::canvas::Canvas;
use super::regions::{Region, regions};
use super::thresholds::{Extremes, Thresholds};
use crate::base::{Job, Result};
use crate::geometry::Points;
use crate::smooth::Layout;

#[derive(Clone, Copy)]
pub struct Settings {
    /// The distance within which a pair is close.
    pub r: f64,
    /// That of a neighbourhood.
    pub radius: f64,
    /// The chance of any false region: at most a half, and at least 1 / (simulations + 1).
    pub alpha: f64,
    pub simulations: usize,
    pub seed: u64,
}

/// Its values and z-scores are by pixel. They are NaN outside the window, and where a neighbourhood
/// has too few pairs.
pub struct Map {
    pub layout: Layout,
    pub values: Vec<f64>,
    pub zscores: Vec<f64>,
    pub regions: Vec<Region>,
}

impl Map {
    /// Finds the regions of the data's `scores`, given the extremes of those of each simulation.
    pub(super) fn with_regions(
        self,
        canvas: &Canvas,
        points: &Points,
        scores: &[f64],
        simulated: &[Extremes],
        alpha: f64,
        job: &Job,
    ) -> Result<Self> {
        let thresholds = Thresholds::new(Extremes::of(scores), simulated, alpha);
        let regions = regions(canvas, points, &self.values, scores, &thresholds, job)?;
        Ok(Self { regions, ..self })
    }
}
