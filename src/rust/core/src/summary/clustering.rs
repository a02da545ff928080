//! The clustering function (Rajala 2010): how often two neighbours of a point are neighbours too.

use crate::base::{Grid, Result, ratio};
use crate::neighbours::{
    closing_probability, clustering_coefficient, possible_triangles, sum_over_centres,
};
use crate::pattern::{Context, Correction};
use crate::summary::Summary;
use crate::summary::definition::undefined;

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
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let len = self.grid.len();
        if data.count() < 2 {
            return undefined(len);
        }
        let sums = sum_over_centres(data, correction, &self.grid, 2 * len, |fan, _, sums| {
            let (degrees, triangles) = fan.count()?;
            let (numerators, denominators) = sums.split_at_mut(len);
            let terms = numerators.iter_mut().zip(denominators).zip(degrees.iter().zip(triangles));
            data.job.isa.run(
                #[inline(always)]
                || {
                    for ((numerator, denominator), (&degree, &triangles)) in terms {
                        let (above, below) = match self.method {
                            ClusteringMethod::Mean => {
                                (clustering_coefficient(degree, triangles), 1.0)
                            }
                            ClusteringMethod::Ratio => {
                                (triangles as f64, possible_triangles(degree))
                            }
                        };
                        (*numerator, *denominator) = (*numerator + above, *denominator + below);
                    }
                },
            );
            Ok(())
        })?;
        Ok((0..len).map(|k| ratio(sums[k], sums[len + k])).collect())
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        let share_counted = |&r: &f64| match (self.method, data.mean_count(r)) {
            // Points with fewer than two neighbours count as 0.
            (ClusteringMethod::Mean, mean) => -(-mean).exp_m1() - mean * (-mean).exp(),
            (ClusteringMethod::Ratio, _) => 1.0,
        };
        Ok(Some(
            self.grid
                .r()
                .iter()
                .map(|r| closing_probability(data.dim()) * share_counted(r))
                .collect(),
        ))
    }
}
