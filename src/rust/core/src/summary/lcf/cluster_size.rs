//! The size of clusters, from a [`ClusterModel`] that is fitted around the LCF's peak.
//!
//! The highest point of an LCF is often the wrong peak: a chance close pair, or two clusters side
//! by side. So the model is first fitted to the whole curve, with equal weight on each doubling of
//! the distance. That tells which peak is the clusters'. It is then fitted again up to just past
//! that peak, since what lies beyond shows mostly where the parents happen to be.
//!
//! What lies beyond still tells whether the model applies: clusters of one size make the curve fall
//! again, while clustering at many scales keeps it up.
//!
//! The constants were tuned on the processes of `bench/run clusters`, with other seeds.

use std::f64::consts::PI;

use super::auc::interpolate;
use super::cluster_model::{ClusterModel, ClusterShape, Siblings};

/// The curve is read at this many distances for each fit.
const SAMPLES: usize = 48;

/// The second fit goes this far past the model's peak. It is repeated once, as the peak moves.
const PAST_PEAK: f64 = 1.25;
const REFITS: usize = 2;

/// The overlaps that are tried first, and how far below the curve's end a peak may lie.
const OVERLAPS: [f64; 2] = [1e-4, 100.0];
const NEAREST_PEAK: f64 = 1.0 / 128.0;

/// The pairs within this share of the peak must exceed their Poisson mean by so many standard
/// deviations. Random patterns then pass about once in a hundred times.
const TESTED_SHARE: f64 = 2.0 / 3.0;
const LEAST_SCORE: f64 = 3.0;

/// Where the number of pairs is not known, the model must peak this high instead.
const LEAST_HEIGHT: f64 = 0.1;

/// The curve's own peak is looked for within this factor of the model's.
const PEAK_LEEWAY: f64 = 1.3;

/// The model fits badly if, around its peak, the root of its mean squared error exceeds this, and
/// what chance allows.
const MOST_ERROR: f64 = 0.12;

/// It also does if, from the end of the fit to this many times its peak, the curve stays above it
/// by this share of its height, and by more than chance allows.
const FALL_END: f64 = 4.0;
const MOST_EXCESS: f64 = 0.25;

/// What is known of the pattern behind a curve.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sampling {
    /// Random points would have this times r^2 pairs within r.
    pub pairs_per_square: Option<f64>,
    /// The window's area.
    pub area: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct ClusterSize {
    /// The place and the height of the curve's own peak.
    pub peak: f64,
    pub height: f64,
    pub model: ClusterModel,
    /// The model was fitted up to this distance.
    pub fitted_to: f64,
}

/// Why a curve gives no size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoSize {
    TooFewPairs,
    NoClustering,
    PeakBeyondRange,
    PeakBelowResolution,
    PoorFit,
}

/// From the `lcf` at increasing distances `r`.
pub fn cluster_size(
    r: &[f64],
    lcf: &[f64],
    shape: ClusterShape,
    sampling: Sampling,
) -> Result<ClusterSize, NoSize> {
    let pairs_per_square = sampling.pairs_per_square;
    // Below the closest pair the LCF is -1, which no model can follow.
    let first =
        (0..r.len()).position(|k| r[k] > 0.0 && lcf[k] > -1.0).ok_or(NoSize::TooFewPairs)?;
    let defined = lcf[first..].iter().take_while(|value| value.is_finite()).count();
    if defined < 4 {
        return Err(NoSize::TooFewPairs);
    }
    let curve = Curve { r: &r[first..][..defined], lcf: &lcf[first..][..defined] };
    let mut model = curve.fit_whole(shape, pairs_per_square);
    let mut fitted_to = curve.end();
    for _ in 0..REFITS {
        fitted_to = (PAST_PEAK * model.peak()).clamp(curve.r[3], curve.end());
        model = curve.fit_up_to(fitted_to, model);
    }
    if !is_clustered(&model, model.peak().min(curve.end()), pairs_per_square) {
        let is_missed = curve.is_raised(pairs_per_square);
        return Err(if is_missed { NoSize::PoorFit } else { NoSize::NoClustering });
    }
    // Unless the fall after the peak is seen, a smaller model may fit the rise just as well.
    if PAST_PEAK * model.peak() > curve.end() {
        return Err(NoSize::PeakBeyondRange);
    }
    // With fewer distances before it, the rise to the peak is not seen.
    if model.peak() < curve.r[2] {
        return Err(NoSize::PeakBelowResolution);
    }
    if curve.strays_from(&model, pairs_per_square) || curve.stays_above(&model, sampling) {
        return Err(NoSize::PoorFit);
    }
    let (peak, height) = curve.peak_near(model.peak());
    Ok(ClusterSize { peak, height, model, fitted_to })
}

/// By the signed root of the Poisson deviance, between the pairs that the model and that randomness
/// expect.
fn is_clustered(model: &ClusterModel, peak: f64, pairs_per_square: Option<f64>) -> bool {
    let Some(pairs_per_square) = pairs_per_square else { return model.lcf(peak) >= LEAST_HEIGHT };
    let r = TESTED_SHARE * peak;
    let excess = model.excess(r);
    let deviance = 2.0 * pairs_per_square * r * r * (excess * excess.ln() - excess + 1.0);
    deviance >= LEAST_SCORE.powi(2)
}

/// The part of an LCF from the closest pair on.
struct Curve<'a> {
    r: &'a [f64],
    lcf: &'a [f64],
}

impl Curve<'_> {
    fn end(&self) -> f64 {
        self.r[self.r.len() - 1]
    }

    /// Models that chance could explain are left out, or the closest few pairs would often decide.
    fn fit_whole(&self, shape: ClusterShape, pairs_per_square: Option<f64>) -> ClusterModel {
        let distances = log_spaced([self.r[0], self.end()], SAMPLES);
        let largest = 1.5 * self.end() / shape.usual_peak();
        let scales = log_spaced([NEAREST_PEAK * largest, largest], 29);
        let is_plausible = |model: &ClusterModel| {
            is_clustered(model, shape.usual_peak() * model.scale, pairs_per_square)
        };
        self.best_model(shape, &distances, [&scales, &log_spaced(OVERLAPS, 19)], is_plausible)
    }

    /// Least squares at even distances, by grids that close in from around `model` to within 0.3%
    /// of the scale.
    fn fit_up_to(&self, end: f64, mut model: ClusterModel) -> ClusterModel {
        let step = (end - self.r[0]) / (SAMPLES - 1) as f64;
        let distances: Vec<f64> = (0..SAMPLES).map(|k| self.r[0] + k as f64 * step).collect();
        let mut scale_factor: f64 = 1.5;
        let mut overlap_factor: f64 = 6.0;
        for _ in 0..5 {
            let scales = log_spaced([model.scale / scale_factor, model.scale * scale_factor], 7);
            let overlaps = [model.overlap / overlap_factor, model.overlap * overlap_factor];
            let overlaps = overlaps.map(|overlap| overlap.clamp(OVERLAPS[0], OVERLAPS[1]));
            model = self.best_model(
                model.shape,
                &distances,
                [&scales, &log_spaced(overlaps, 7)],
                |_| true,
            );
            scale_factor = scale_factor.powf(0.4);
            overlap_factor = overlap_factor.powf(0.4);
        }
        model
    }

    /// The allowed model on a grid that has the least sum of squares at some `distances`.
    fn best_model(
        &self,
        shape: ClusterShape,
        distances: &[f64],
        [scales, overlaps]: [&[f64]; 2],
        is_allowed: impl Fn(&ClusterModel) -> bool,
    ) -> ClusterModel {
        let values: Vec<f64> =
            distances.iter().map(|&r| interpolate(self.r, self.lcf, r.min(self.end()))).collect();
        let mut best = ClusterModel { shape, scale: scales[0], overlap: overlaps[0] };
        let mut least = f64::INFINITY;
        for &scale in scales {
            let siblings: Vec<Siblings> =
                distances.iter().map(|&r| shape.siblings(r, scale)).collect();
            for &overlap in overlaps {
                let errors =
                    siblings.iter().zip(&values).map(|(at, value)| at.lcf(overlap) - value);
                let squares: f64 = errors.map(|error| error * error).sum();
                let model = ClusterModel { shape, scale, overlap };
                if squares < least && is_allowed(&model) {
                    least = squares;
                    best = model;
                }
            }
        }
        best
    }

    /// The mean of `term(r, lcf)` over a range, with equal weight on each doubling of the distance.
    fn mean(&self, [from, to]: [f64; 2], term: impl Fn(f64, f64) -> f64) -> f64 {
        let mut sum = 0.0;
        for r in log_spaced([from, to], SAMPLES) {
            let r = r.clamp(self.r[0], self.end());
            sum += term(r, interpolate(self.r, self.lcf, r));
        }
        sum / SAMPLES as f64
    }

    /// Whether the last three doublings of the distance show clustering, whatever the model says.
    /// It misses that when duplicates or a trend shape the curve.
    fn is_raised(&self, pairs_per_square: Option<f64>) -> bool {
        let from = self.end() / 8.0;
        let noise = pairs_per_square.map_or(0.0, |pairs| noise_bound(pairs * from * from));
        self.mean([from, self.end()], |_, lcf| lcf) > LEAST_HEIGHT.max(noise)
    }

    /// Whether the curve has another shape around the peak, as that of lines has. The shortest
    /// distances are left out, since real points keep apart there.
    fn strays_from(&self, model: &ClusterModel, pairs_per_square: Option<f64>) -> bool {
        let from = model.peak() / 3.0;
        let squared_error = |r: f64, lcf: f64| (lcf - model.lcf(r)).powi(2);
        let error = self.mean([from, PAST_PEAK * model.peak()], squared_error).sqrt();
        let pairs = pairs_per_square.map(|pairs| pairs * from * from * model.excess(from));
        // Most of the range has far more pairs than its start, so half the bound is enough.
        error > MOST_ERROR.max(pairs.map_or(0.0, noise_bound) / 2.0)
    }

    /// Whether the curve fails to fall after the peak. Chance can hold it up, if there are few
    /// pairs of points or few pairs of parents.
    fn stays_above(&self, model: &ClusterModel, sampling: Sampling) -> bool {
        let peak = model.peak();
        let fall = [PAST_PEAK * peak, self.end().min(FALL_END * peak)];
        let excess = self.mean(fall, |r, lcf| lcf - model.lcf(r));

        // By default a curve ends at a quarter of the window's side.
        let area = sampling.area.unwrap_or((4.0 * self.end()).powi(2));
        let parent_intensity = model.overlap / (4.0 * PI * model.scale.powi(2));
        let parent_pairs_per_square = PI * parent_intensity.powi(2) * area / 2.0;
        let fewest =
            parent_pairs_per_square.min(sampling.pairs_per_square.unwrap_or(f64::INFINITY));
        // The pairs are taken where the fall starts. Their number is skewed and comes from the fit,
        // so the bound needs half as much again to keep false alarms near one in a hundred.
        let noise = 1.5 * noise_bound(fewest * fall[0].powi(2));
        excess > noise.max(MOST_EXCESS * model.lcf(peak))
    }

    /// The first highest point near a `place`, which lies within the curve. If the curve is still
    /// rising there, it is followed to its top.
    fn peak_near(&self, place: f64) -> (f64, f64) {
        let first = self.r.partition_point(|&r| r < place / PEAK_LEEWAY);
        let end = self.r.partition_point(|&r| r <= place * PEAK_LEEWAY);
        let mut highest = first;
        for k in first..end {
            if self.lcf[k] > self.lcf[highest] {
                highest = k;
            }
        }
        while highest + 1 < self.r.len() && self.lcf[highest + 1] > self.lcf[highest] {
            highest += 1;
        }
        (self.r[highest], self.lcf[highest])
    }
}

/// Three standard deviations of the mean of an LCF that rests on so many independent pairs. In
/// simulations, one is about a third over the root of their number.
fn noise_bound(pairs: f64) -> f64 {
    1.0 / pairs.sqrt()
}

fn log_spaced([first, last]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count).map(|k| first * (last / first).powf(k as f64 / (count - 1) as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Grid;

    #[test]
    fn an_exact_curve_gives_back_its_scale_or_the_reason_why_not() {
        let grid = Grid::even(250.0, 513);
        for shape in [ClusterShape::Matern, ClusterShape::Thomas] {
            let size_of = |scale: f64, overlap: f64, pairs: f64| {
                let model = ClusterModel { shape, scale, overlap };
                let sampling = Sampling { pairs_per_square: Some(pairs), area: None };
                cluster_size(grid.r(), &grid.map(|r| model.lcf(r)), shape, sampling)
            };
            for scale in [2.0, 7.7, 31.0] {
                for overlap in [0.002, 0.1, 1.0, 10.0] {
                    let size = size_of(scale, overlap, 1e3).unwrap();
                    assert!((size.model.scale / scale - 1.0).abs() < 0.02, "{scale} {size:?}");
                    assert!((size.peak / size.model.peak() - 1.0).abs() < 0.1, "{size:?}");
                }
            }
            assert_eq!(size_of(7.7, 10.0, 0.01).unwrap_err(), NoSize::NoClustering);
            assert_eq!(size_of(150.0, 0.1, 1.0).unwrap_err(), NoSize::PeakBeyondRange);
            assert_eq!(size_of(0.1, 1e-3, 1e3).unwrap_err(), NoSize::PeakBelowResolution);
        }
    }
}
