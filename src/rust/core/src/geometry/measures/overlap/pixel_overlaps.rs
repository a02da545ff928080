//! The exact overlap of a mask with its shifted copy.
//!
//! Under a shift by whole pixels it is a count of pixels: the mask's autocorrelation, which a Fourier
//! transform gives for all shifts at once. Two pixels overlap in the product of two tents, so between
//! those shifts the overlap is bilinear.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::base::{Error, Job, Result, memory};
use crate::geometry::{EvenPixels, Vertex};

pub struct PixelOverlaps {
    pub steps: [f64; 2],
    /// The longest shift along each axis, in pixels.
    pub lags: [usize; 2],
    /// For each shift to the right and up, the pixels that stay, and those that do if it goes down
    /// instead. A shift and its opposite are alike. The rise runs fastest.
    counts: Vec<[u32; 2]>,
    inverse_total: f64,
}

impl PixelOverlaps {
    /// For shifts up to the length `reach`.
    pub fn new(pixels: &EvenPixels, reach: f64, job: &Job) -> Result<Self> {
        let lags = [0, 1].map(|axis| {
            let beyond_reach = (reach / pixels.steps[axis]) as usize;
            beyond_reach.saturating_add(1).min(pixels.counts[axis])
        });
        // The padding keeps a shift from wrapping around.
        let [width, height] = [0, 1].map(|axis| fast_length(pixels.counts[axis] + lags[axis]));
        let spectra = column_spectra(pixels, height, job)?;
        let by_frequency = correlate_across(&spectra, width, lags[0], job)?;
        let counts = counts_by_lag(&by_frequency, [width, height], lags, job)?;
        let inverse_total = f64::from(counts[0][0]).recip();
        Ok(Self { steps: pixels.steps, lags, counts, inverse_total })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.counts[..])
    }

    /// The shares that stay under a shift by these many pixels: rising, and falling.
    #[inline(always)]
    pub fn at_lag(&self, across: usize, up: usize) -> [f64; 2] {
        let counts = self.counts[across * (self.lags[1] + 1) + up];
        counts.map(|count| f64::from(count) * self.inverse_total)
    }

    #[inline(always)]
    pub fn share(&self, [x, y]: Vertex) -> f64 {
        let side = usize::from((x < 0.0) != (y < 0.0));
        let across = x.abs() / self.steps[0];
        let up = y.abs() / self.steps[1];
        let column = across as u32 as usize;
        let row = up as u32 as usize;
        // Only a shift that is longer than the mask can leave the table.
        if column >= self.lags[0] || row >= self.lags[1] {
            return 0.0;
        }
        let in_column = |column: usize| {
            let below = self.at_lag(column, row)[side];
            below + (up - row as f64) * (self.at_lag(column, row + 1)[side] - below)
        };
        let left = in_column(column);
        left + (across - column as f64) * (in_column(column + 1) - left)
    }

    /// The length of the shortest shift in the table that leaves no overlap. Where a bilinear
    /// overlap is 0, it is so at a corner that is no farther.
    pub fn range(&self) -> f64 {
        let mut range = f64::INFINITY;
        for (across, column) in self.counts.chunks(self.lags[1] + 1).enumerate() {
            if let Some(up) = column.iter().position(|counts| counts.contains(&0)) {
                range = range.min((across as f64 * self.steps[0]).hypot(up as f64 * self.steps[1]));
            }
        }
        range
    }
}

/// An even length from `least` on that has only small factors, and so transforms fast.
fn fast_length(least: usize) -> usize {
    let multiple = |factor: usize| factor * least.div_ceil(factor).next_power_of_two();
    [2, 6, 10, 18].into_iter().map(multiple).fold(usize::MAX, usize::min)
}

/// The transform of each column of pixels, padded to `height`.
fn column_spectra(pixels: &EvenPixels, height: usize, job: &Job) -> Result<Vec<Vec<Complex<f64>>>> {
    let transform = RealFftPlanner::new().plan_fft_forward(height);
    job.map_each(pixels.counts[0], |column| {
        let mut values = memory::filled(height, 0.0)?;
        for (value, &is_set) in values.iter_mut().zip(pixels.column(column)) {
            *value = f64::from(is_set);
        }
        let mut spectrum = memory::filled(transform.complex_len(), Complex::ZERO)?;
        transform.process(&mut values, &mut spectrum).map_err(failed)?;
        Ok(spectrum)
    })
}

/// For each frequency up the columns, its autocorrelation across them, at the lags up to `last_lag`.
fn correlate_across(
    spectra: &[Vec<Complex<f64>>],
    width: usize,
    last_lag: usize,
    job: &Job,
) -> Result<Vec<Vec<Complex<f64>>>> {
    let mut planner = rustfft::FftPlanner::new();
    let forward = planner.plan_fft_forward(width);
    let inverse = planner.plan_fft_inverse(width);
    job.map_each(spectra[0].len(), |frequency| {
        let mut values = memory::filled(width, Complex::ZERO)?;
        for (value, spectrum) in values.iter_mut().zip(spectra) {
            *value = spectrum[frequency];
        }
        forward.process(&mut values);
        for value in &mut values {
            *value = value.norm_sqr().into();
        }
        inverse.process(&mut values);
        memory::collect(values[..=last_lag].iter().copied())
    })
}

/// The transforms' errors are far below a half, so rounding gives the exact counts.
fn counts_by_lag(
    by_frequency: &[Vec<Complex<f64>>],
    [width, height]: [usize; 2],
    lags: [usize; 2],
    job: &Job,
) -> Result<Vec<[u32; 2]>> {
    let transform = RealFftPlanner::new().plan_fft_inverse(height);
    let scale = 1.0 / (width as f64 * height as f64);
    let column = |across: usize| {
        let mut spectrum = memory::collect(by_frequency.iter().map(|lagged| lagged[across]))?;
        // The first and the last frequency of real values are real, but for rounding.
        spectrum[0].im = 0.0;
        spectrum[height / 2].im = 0.0;
        let mut values = memory::filled(height, 0.0)?;
        transform.process(&mut spectrum, &mut values).map_err(failed)?;
        let count = |place: usize| (values[place % height] * scale + 0.5) as u32;
        memory::collect((0..=lags[1]).map(|up| [count(up), count(height - up)]))
    };
    let mut counts = memory::with_capacity((lags[0] + 1) * (lags[1] + 1))?;
    job.fold_by(lags[0] + 1, 1, |range| column(range.start), |column| counts.extend(column))?;
    Ok(counts)
}

fn failed(error: realfft::FftError) -> Error {
    Error::bad_request(error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Polygon;
    use crate::testing::{plain_overlap, random_mask, rng, uniform};

    #[test]
    fn shares_equal_those_of_the_pixels_outline_at_any_reach() {
        let job = Job::unwatched();
        for (seed, counts) in [(1, [13, 9]), (2, [1, 17]), (3, [24, 1]), (4, [16, 16])] {
            let mask = random_mask(counts, seed);
            let outline = Polygon::new(&mask.rings(&job).unwrap()).unwrap();
            let pixels = mask.even_pixels().unwrap();
            let whole = PixelOverlaps::new(&pixels, 1e100, &job).unwrap();
            let near = PixelOverlaps::new(&pixels, 1.0, &job).unwrap();
            let mut rng = rng(seed);
            for size in [0.7, 9.0].repeat(40) {
                let [x, y] = [0; 2].map(|_| uniform(&mut rng, -size, size));
                let plain = plain_overlap(&outline, &outline, [x, y, 0.0]) / outline.area();
                assert!((whole.share([x, y]) - plain).abs() < 1e-9, "{seed} {x} {y}");
                assert_eq!(whole.share([x, y]), whole.share([-x, -y]));
                assert!(size > 1.0 || whole.share([x, y]) == near.share([x, y]));
                assert!(plain > 1e-12 || x.hypot(y) >= whole.range());
            }
        }
    }
}
