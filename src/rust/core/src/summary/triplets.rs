//! The triplet intensity T (Schladitz and Baddeley 2000): the expected number of triangles with
//! sides up to r at a typical point, over the squared intensity.

use super::{Estimate, Untyped};
use crate::base::{Grid, Result, ratio, ratios};
use crate::geometry::{Shifts, ball_volume};
use crate::neighbours::{closing_probability, sum_terms, translated_triangles};
use crate::pattern::{Context, Correction, Variant};

pub struct TripletIntensity {
    pub grid: Grid,
}

impl Untyped for TripletIntensity {
    fn estimate_one(
        &self,
        context: &Context,
        Variant { correction, .. }: Variant,
    ) -> Result<Estimate> {
        let means = match correction {
            Correction::Translation => self.translated_means(context)?,
            _ => self.plain_means(context, correction)?,
        };
        // As in spatstat, only the border estimate counts the centre among the other points.
        let others = match correction {
            Correction::Border => context.count() as f64,
            _ => context.count().saturating_sub(1) as f64,
        };
        let squared_intensity = others * (others - 1.0) / context.region.window.size().powi(2);
        Ok(Estimate::of(means.into_iter().map(|mean| ratio(mean, squared_intensity)).collect()))
    }

    /// A ball of size v holds (intensity v)^2 / 2 pairs of Poisson points on average.
    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        let dim = context.dim();
        Ok(Some(self.grid.map(|r| closing_probability(dim) * ball_volume(dim, r).powi(2) / 2.0)))
    }
}

impl TripletIntensity {
    fn plain_means(&self, context: &Context, correction: Correction) -> Result<Vec<f64>> {
        let [triangles, centres] =
            sum_terms(context, correction, &self.grid, |counts| [counts.triangles as f64, 1.0])?;
        Ok(ratios(&triangles, &centres))
    }

    fn translated_means(&self, context: &Context) -> Result<Vec<f64>> {
        let window = context.region.cuboid()?;
        let [triangles, _] = translated_triangles(context, &self.grid)?;
        let centres = context.centres()?.len() as f64;
        let mut means: Vec<f64> = triangles.into_iter().map(|sum| ratio(sum, centres)).collect();

        // As in spatstat, the estimate also ends at half the window's diagonal.
        let shifts = Shifts { reach: self.grid.reach(), overshoot: 0.0 };
        let range = context
            .region
            .set_covariance(shifts, &context.job)?
            .range()
            .min(window.diagonal() / 2.0);
        means[self.grid.r().partition_point(|&r| r < range)..].fill(f64::NAN);
        Ok(means)
    }
}
