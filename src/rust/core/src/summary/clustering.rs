//! The clustering function (Rajala 2010): how often two neighbours of a point are neighbours too.

use super::{Estimate, Summary};
use crate::base::{Grid, Result, ratios};
use crate::neighbours::{
    closing_probability, clustering_coefficient, possible_triangles, sum_over_centres,
};
use crate::pattern::{Context, Variant};

#[derive(Clone, Copy, PartialEq)]
pub enum ClusteringMethod {
    /// The mean of the points' coefficients.
    Mean,
    /// All triangles over all that are possible.
    Ratio,
}

pub struct Clustering {
    pub grid: Grid,
    pub method: ClusteringMethod,
}

impl Summary for Clustering {
    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        if context.count() < 2 {
            return Estimate::undefined(self.grid.len());
        }
        let [numerators, denominators] = sum_over_centres(
            context,
            variant.correction,
            &self.grid,
            |counter, _, [numerators, denominators]| {
                let (degrees, triangles) = counter.count()?;
                context.job.isa.run(
                    #[inline(always)]
                    || self.add_centre(degrees, triangles, numerators, denominators),
                );
                Ok(())
            },
        )?;
        Ok(Estimate::of(ratios(&numerators, &denominators)))
    }

    /// Any two neighbours of a Poisson point are uniform in its ball. The mean counts the points
    /// with fewer than two as 0.
    fn poisson(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        let closing = closing_probability(context.dim());
        Ok(Some(self.grid.map(|r| match self.method {
            ClusteringMethod::Mean => closing * chance_of_two_or_more(context.mean_count(r)),
            ClusteringMethod::Ratio => closing,
        })))
    }
}

impl Clustering {
    #[inline(always)]
    fn add_centre(
        &self,
        degrees: &[u32],
        triangles: &[u64],
        numerators: &mut [f64],
        denominators: &mut [f64],
    ) {
        let sums = numerators.iter_mut().zip(denominators);
        for ((numerator, denominator), (&degree, &triangles)) in
            sums.zip(degrees.iter().zip(triangles))
        {
            match self.method {
                ClusteringMethod::Mean => {
                    *numerator += clustering_coefficient(degree, triangles);
                    *denominator += 1.0;
                }
                ClusteringMethod::Ratio => {
                    *numerator += triangles as f64;
                    *denominator += possible_triangles(degree);
                }
            }
        }
    }
}

/// For a Poisson count with this mean.
fn chance_of_two_or_more(mean: f64) -> f64 {
    let one_or_more = -(-mean).exp_m1();
    one_or_more - mean * (-mean).exp()
}
