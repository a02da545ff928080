//! Reads how a summary allows for an uneven intensity.

use palmstat_core::base::Result;
use palmstat_core::geometry::Window;
use palmstat_core::pairs::Weighting;
use palmstat_core::pattern::{Intensity, Metric, Pixels, Scaling};
use palmstat_core::smooth::{GaussianSmoother, KernelEstimator};

use super::geometry::{copied, raster};
use crate::driver::Driver;
use crate::record::Record;

/// What an intensity is prepared for, and with.
#[derive(Clone, Copy)]
pub struct IntensityReader<'a> {
    pub window: &'a Window,
    pub driver: &'a Driver,
}

impl IntensityReader<'_> {
    /// The field `weighting` of a summary of pairs.
    pub fn weighting(self, parameters: &mut Record) -> Result<Weighting> {
        parameters.record("weighting", |weighting| match weighting.word("kind")? {
            "stationary" => Ok(Weighting::Stationary),
            "inhomogeneous" => self.inhomogeneous(weighting),
            "scaled" => Ok(Weighting::Scaled(self.scaled(weighting)?)),
            kind => Err(weighting.unknown("kind", kind)),
        })
    }

    /// The same field of a summary that can be scaled, but not reweighted.
    pub fn scaling(self, parameters: &mut Record) -> Result<Option<Scaling>> {
        parameters.record("weighting", |weighting| match weighting.word("kind")? {
            "stationary" => Ok(None),
            "scaled" => Ok(Some(self.scaled(weighting)?)),
            kind => Err(weighting.unknown("kind", kind)),
        })
    }

    fn inhomogeneous(self, weighting: &mut Record) -> Result<Weighting> {
        let centres = weighting.record("centres", |lambda| self.intensity(lambda))?;
        let neighbours =
            weighting.optional_record("neighbours", |lambda| self.intensity(lambda))?;
        Ok(Weighting::Inhomogeneous { centres, neighbours: neighbours.map(Box::new) })
    }

    fn scaled(self, weighting: &mut Record) -> Result<Scaling> {
        let metric = match weighting.word("metric")? {
            "integral" => Metric::Integral,
            "mean" => Metric::Mean,
            metric => return Err(weighting.unknown("metric", metric)),
        };
        let intensity = weighting.record("intensity", |lambda| self.intensity(lambda))?;
        Ok(Scaling { intensity, metric })
    }

    fn intensity(self, lambda: &mut Record) -> Result<Intensity> {
        let window = self.window;
        Ok(match lambda.word("kind")? {
            "constant" => Intensity::Constant(lambda.number("values")?),
            "points" => Intensity::AtPoints(copied(lambda.numbers("values")?)?),
            "image" => Intensity::Image(self.pixels(lambda)?),
            "surface" => Intensity::Surface(self.pixels(lambda)?),
            "smoothed" => {
                Intensity::Smoothed(self.driver.run(|job| GaussianSmoother::new(window, job))?)
            }
            "kernel" => {
                let sigma = lambda.number("sigma")?;
                let estimator = self.driver.run(|job| KernelEstimator::new(window, sigma, job))?;
                Intensity::Kernel { estimator, by_type: lambda.flag("by_type")? }
            }
            kind => return Err(lambda.unknown("kind", kind)),
        })
    }

    fn pixels(self, lambda: &mut Record) -> Result<Pixels> {
        let raster = lambda.record("raster", raster)?;
        let window = self.window;
        self.driver.run(|job| Pixels::new(raster, window, job))
    }
}
