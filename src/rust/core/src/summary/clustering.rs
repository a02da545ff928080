//! The clustering function (Rajala 2010): how often two neighbours of a point are neighbours too.

use super::{Estimate, Untyped};
use crate::base::{Grid, Result, ratios};
use crate::neighbours::{
    Counts, closing_probability, clustering_coefficient, possible_triangles, sum_terms,
    translated_triangles,
};
use crate::pattern::{Context, Correction, Variant};

#[derive(Clone, Copy, PartialEq)]
pub enum ClusteringMethod {
    /// The mean of the points' coefficients.
    Mean,
    /// All triangles over all that are possible.
    Ratio,
    /// The mean of the points' triangles over their squared degrees, which SGCS calls R.
    SquaredDegree,
}

pub struct Clustering {
    pub grid: Grid,
    pub method: ClusteringMethod,
}

impl Untyped for Clustering {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        if context.count() < 2 {
            return Estimate::undefined(self.grid.len());
        }
        if variant.correction == Correction::Translation {
            return self.translated_ratio(context).map(Estimate::of);
        }
        let [numerators, denominators] = match self.method {
            ClusteringMethod::Mean => {
                sum_terms(context, variant.correction, &self.grid, mean_terms)
            }
            ClusteringMethod::Ratio => {
                sum_terms(context, variant.correction, &self.grid, ratio_terms)
            }
            ClusteringMethod::SquaredDegree => {
                sum_terms(context, variant.correction, &self.grid, squared_degree_terms)
            }
        }?;
        Ok(Estimate::of(ratios(&numerators, &denominators)))
    }

    /// Any two neighbours of a Poisson point are uniform in its ball. The mean counts the points
    /// with fewer than two as 0.
    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        let closing = closing_probability(context.dim());
        Ok(Some(self.grid.map(|r| match self.method {
            ClusteringMethod::Mean => closing * chance_of_two_or_more(context.mean_count(r)),
            ClusteringMethod::Ratio => closing,
            // SGCS's approximation, which has the ratio of the means for the mean of the ratio.
            ClusteringMethod::SquaredDegree => {
                let mean = context.mean_count(r);
                closing / 2.0 * mean / (mean + 1.0) * chance_of_two_or_more(mean)
            }
        })))
    }
}

impl Clustering {
    /// The paper leaves this correction open. Both sums are unbiased as long as every centre with
    /// two neighbours can be seen somewhere, which ends where two opposite ones span the window.
    fn translated_ratio(&self, context: &Context) -> Result<Vec<f64>> {
        if self.method != ClusteringMethod::Ratio {
            return Err(Correction::Translation.not_offered());
        }
        let range = context.region.erosion(&context.job)?.range();
        let [closed, possible] = translated_triangles(context, &self.grid)?;
        let mut values = ratios(&closed, &possible);
        values[self.grid.r().partition_point(|&r| r < range)..].fill(f64::NAN);
        Ok(values)
    }
}

/// What a centre adds above and below the line.
#[inline(always)]
fn mean_terms(Counts { degree, triangles }: Counts) -> [f64; 2] {
    [clustering_coefficient(degree, triangles), 1.0]
}

#[inline(always)]
fn ratio_terms(Counts { degree, triangles }: Counts) -> [f64; 2] {
    [triangles as f64, possible_triangles(degree)]
}

#[inline(always)]
fn squared_degree_terms(Counts { degree, triangles }: Counts) -> [f64; 2] {
    [triangles as f64 / f64::from(degree.max(1)).powi(2), 1.0]
}

/// For a Poisson count with this mean.
fn chance_of_two_or_more(mean: f64) -> f64 {
    let one_or_more = -(-mean).exp_m1();
    one_or_more - mean * (-mean).exp()
}
