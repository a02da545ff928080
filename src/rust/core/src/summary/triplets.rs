//! The triplet intensity T (Schladitz and Baddeley 2000): the expected number of triangles with
//! sides up to r at a typical point, over the squared intensity.

use crate::base::simd::{max, min};
use crate::base::{Grid, Result, cumulate, ratio};
use crate::geometry::{Point, Shifts, Window, ball_volume, capped_weight, difference};
use crate::neighbours::{closing_probability, sum_over_centres, valid_below};
use crate::pattern::{Context, Correction};
use crate::summary::Summary;

pub struct TripletIntensity {
    pub grid: Grid,
}

impl Summary for TripletIntensity {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let means = match correction {
            Correction::Translation => self.translated_means(data)?,
            _ => self.plain_means(data, correction)?,
        };
        // As in spatstat, only the border estimate counts the centre among the other points.
        let others =
            (data.count() as f64 - f64::from(u8::from(correction != Correction::Border))).max(0.0);
        let squared_intensity = others * (others - 1.0) / data.region.window.size().powi(2);
        Ok(means.into_iter().map(|mean| ratio(mean, squared_intensity)).collect())
    }

    fn poisson(&self, data: &Context) -> Result<Option<Vec<f64>>> {
        let value =
            |&r: &f64| closing_probability(data.dim()) * ball_volume(data.dim(), r).powi(2) / 2.0;
        Ok(Some(self.grid.r().iter().map(value).collect()))
    }
}

impl TripletIntensity {
    fn plain_means(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let len = self.grid.len();
        let sums = sum_over_centres(data, correction, &self.grid, 2 * len, |fan, _, sums| {
            for (sums, &triangles) in sums.as_chunks_mut::<2>().0.iter_mut().zip(fan.count()?.1) {
                *sums = [sums[0] + triangles as f64, sums[1] + 1.0];
            }
            Ok(())
        })?;
        Ok(sums.chunks(2).map(|sums| ratio(sums[0], sums[1])).collect())
    }

    /// A triangle's weight is one over the share of the domain where its centre could lie with both
    /// other corners still in the window.
    fn translated_means(&self, data: &Context) -> Result<Vec<f64>> {
        let (window, region, len) =
            (data.region.cuboid()?, data.region.centre_region(), self.grid.len());
        let staying = |least: Point, most: Point| match region {
            Window::Cuboid(domain) => (0..window.dim)
                .map(|axis| domain.staying(window, axis, least[axis], most[axis]))
                .product(),
            Window::Polygon(domain) => domain.staying(window, least, most),
        };
        let inverse_size = 1.0 / region.size();
        let sums = sum_over_centres(
            data,
            Correction::Translation,
            &self.grid,
            len + 1,
            |fan, centre, sums| {
                sums[len] += 1.0;
                let weight = |second: Point, third: Point| {
                    let (u, v) =
                        (difference(second, centre.point), difference(third, centre.point));
                    let least = std::array::from_fn(|axis| min(min(u[axis], v[axis]), 0.0));
                    let most = std::array::from_fn(|axis| max(max(u[axis], v[axis]), 0.0));
                    capped_weight(staying(least, most) * inverse_size)
                };
                fan.weigh(weight, sums)
            },
        )?;
        let means =
            cumulate(sums[..len].iter().copied()).into_iter().map(|sum| ratio(sum, sums[len]));
        let range = data
            .region
            .covariance(Shifts { reach: self.grid.reach(), overshoot: 0.0 }, &data.job)?
            .range();
        Ok(valid_below(range.min(window.diagonal() / 2.0), self.grid.r(), means.collect()))
    }
}
