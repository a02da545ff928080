//! The integral of a mask's overlap over all shifts up to a given length.
//!
//! The overlap is bilinear in each cell between four whole shifts. Cells that lie within the circle
//! add the mean of their corners, and those that it cuts are integrated along its arc.

use crate::base::{Grid, Job, Result};
use crate::geometry::measures::overlap::pixel_overlaps::PixelOverlaps;

/// The three-point Gauss-Legendre rule on [0, 1]: 1/2 and 1/2 +- sqrt(15) / 10, with their weights.
const GAUSS_LEGENDRE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// A quarter turn has at least this many panels. That leaves an error below 1e-9 of a cell.
const PANELS: f64 = 32.0;

/// As shares of the mask's area, at each distance of the `grid`. The `overlaps` must reach as far.
pub(super) fn integrals(overlaps: &PixelOverlaps, grid: &Grid, job: &Job) -> Result<Vec<f64>> {
    job.sum(overlaps.lags[0], grid.len(), |columns, sums| {
        for column in columns {
            job.check()?;
            let strip = Strip::new(overlaps, column);
            for (sum, &r) in sums.iter_mut().zip(grid.r()) {
                // A strip holds both quadrants on the right, and those on the left mirror them.
                *sum += 2.0 * strip.within(r);
            }
        }
        Ok(())
    })
}

/// The shifts between two whole numbers of pixels across, with the falling ones folded up.
struct Strip {
    left: f64,
    steps: [f64; 2],
    /// At each whole rise: the overlap on the strip's two sides, and its integrals up to there.
    values: Vec<[f64; 2]>,
    totals: Vec<[f64; 2]>,
}

impl Strip {
    fn new(overlaps: &PixelOverlaps, column: usize) -> Self {
        let steps = overlaps.steps;
        let folded = |across: usize, up: usize| overlaps.at_lag(across, up).iter().sum::<f64>();
        let values: Vec<[f64; 2]> =
            (0..=overlaps.lags[1]).map(|up| [folded(column, up), folded(column + 1, up)]).collect();
        let mut totals = vec![[0.0; 2]];
        for (row, ends) in values.windows(2).enumerate() {
            let trapezoid = |side: usize| steps[1] * (ends[0][side] + ends[1][side]) / 2.0;
            totals.push([0, 1].map(|side| totals[row][side] + trapezoid(side)));
        }
        Self { left: column as f64 * steps[0], steps, values, totals }
    }

    /// The integral from 0 up to the height `y`, at the place `x`.
    fn up_to(&self, x: f64, y: f64) -> f64 {
        let last = self.values.len() - 1;
        let up = (y / self.steps[1]).min(last as f64);
        let row = (up as usize).min(last - 1);
        let rise = up - row as f64;
        let [on_left, on_right] = [0, 1].map(|side| {
            let below = self.values[row][side];
            let mean = below + rise * (self.values[row + 1][side] - below) / 2.0;
            self.totals[row][side] + self.steps[1] * rise * mean
        });
        on_left + (x - self.left) / self.steps[0] * (on_right - on_left)
    }

    /// The integral over the part within the circle of radius `r`, a row of cells at a time.
    fn within(&self, r: f64) -> f64 {
        if r <= self.left {
            return 0.0;
        }
        let other_leg = |leg: f64| ((r - leg) * (r + leg)).max(0.0).sqrt();
        let right = r.min(self.left + self.steps[0]);
        let top = self.values.len() - 1;
        let mut row = ((other_leg(self.left) / self.steps[1]) as usize).min(top);
        let mut start = self.left;
        let mut total = 0.0;
        while start < right {
            // The arc comes down to this row's floor here.
            let end = other_leg(row as f64 * self.steps[1]).clamp(start, right);
            if row == top {
                total += (end - start) * self.up_to(start.midpoint(end), f64::INFINITY);
            } else {
                total += self.under_arc(r, [start, end].map(|x| x / (r + other_leg(x))));
            }
            start = if row == 0 { right } else { end };
            row = row.saturating_sub(1);
        }
        total
    }

    /// The arc runs between two values of t, the tangent of half its angle from the vertical. In t
    /// the circle is rational, and smooth even where it turns vertical.
    fn under_arc(&self, r: f64, [from, to]: [f64; 2]) -> f64 {
        let panels = (PANELS * (to - from)) as u32 + 1;
        let width = (to - from) / f64::from(panels);
        let mut total = 0.0;
        for panel in 0..panels {
            for (node, weight) in GAUSS_LEGENDRE {
                let t = from + (f64::from(panel) + node) * width;
                let scale = 1.0 / (1.0 + t * t);
                let x = 2.0 * r * t * scale;
                let y = r * (1.0 - t * t) * scale;
                total += weight * width * 2.0 * y * scale * self.up_to(x, y);
            }
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Polygon;
    use crate::geometry::measures::distances::polygon_law;
    use crate::testing::random_mask;

    #[test]
    fn integrals_equal_those_of_the_pixels_outline() {
        let job = Job::unwatched();
        let grid = Grid::new(vec![0.0, 0.05, 0.3, 0.5, 1.0, 2.3, 4.0, 7.7, 50.0]);
        for (seed, counts) in [(1, [13, 9]), (2, [1, 17]), (3, [24, 1])] {
            let mask = random_mask(counts, seed);
            let outline = Polygon::new(&mask.rings(&job).unwrap()).unwrap();
            let overlaps = PixelOverlaps::new(&mask.even_pixels().unwrap(), 50.0, &job).unwrap();
            let ours = integrals(&overlaps, &grid, &job).unwrap();
            let plain = polygon_law::integrals(None, &outline, &grid, &job).unwrap();
            let area = outline.area();
            for (ours, plain) in ours.iter().zip(plain) {
                assert!((ours / area - plain / area.powi(2)).abs() < 2e-6, "{seed} {ours}");
            }
            assert!((ours[grid.len() - 1] / area - 1.0).abs() < 1e-12);
        }
    }
}
