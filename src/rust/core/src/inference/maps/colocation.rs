//! The colocation of two types in each neighbourhood.
//!
//! It is O / E, where O counts the neighbourhood's pairs of the two types, and E is the exact mean
//! of O when the labels are shuffled. Small counts are skewed and their roots are not, so the
//! z-score is sqrt(O) - sqrt(E), over its root mean square in some *pilot* shuffles.
//!
//! The pilots are always the same, and do not depend on which points have which labels. So the
//! z-scores need no seed, and are one fixed function of the labels, as an exact test requires.

use std::ops::Range;

use super::canvas::Canvas;
use super::labels::{LANES, Labels, Reference};
use super::map::{Map, Settings};
use super::midpoints::Midpoints;
use super::thresholds::Extremes;
use crate::base::{Job, Result, add_to, memory};
use crate::pattern::{Among, Context, TypePair};

/// They give a root mean square to about 6%.
const PILOTS: usize = 4 * LANES;
const PILOT_SEED: u64 = 0;

/// With fewer expected pairs a place has no value.
const FEWEST_EXPECTED: f64 = 1.0;

/// The root of a Poisson count varies by 0.5. Where the shuffles change far less, as in a compartment
/// of nearly one type, the pilots may by luck change nothing, and one cell would look like a finding.
const LEAST_SPREAD: f64 = 0.25;

/// The reference is the points of the two `types` and of those `among` some more.
pub fn colocation_map(
    context: &Context,
    types: TypePair,
    among: &Among,
    settings: Settings,
) -> Result<Map> {
    let Settings { r, radius, alpha, simulations, seed } = settings;
    let job = &context.job;
    let canvas = Canvas::new(&context.region.window, radius, 0.0, job)?;
    let reference = Reference::new(context, types, among, r)?;
    let midpoints = Midpoints::new(&reference.strips, r, &canvas.pixels)?;
    let counter = Counter { canvas: &canvas, reference: &reference, midpoints };

    let counts = counter.observed_and_expected(job)?;
    let places = counter.places(&counts, simulations, job)?;
    let mut values = memory::filled(places.len(), f64::NAN)?;
    let mut zscores = memory::filled(places.len(), f64::NAN)?;
    for (pixel, &[observed, expected]) in counts.iter().enumerate() {
        if let Some(place) = places[pixel] {
            values[pixel] = observed / expected;
            zscores[pixel] = place.zscore(observed);
        }
    }

    let mut simulated = Vec::new();
    let extremes = |shuffles: Range<usize>| {
        let mut extremes = vec![Extremes::default(); shuffles.len()];
        counter.visit_shuffles(seed, shuffles, simulations, job, |pixel, counts| {
            let Some(place) = places[pixel] else { return };
            let zscores = counts.map(|count| place.zscore(count.into()));
            for (extremes, zscore) in extremes.iter_mut().zip(zscores) {
                extremes.add(zscore);
            }
        })?;
        Ok(extremes)
    };
    job.fold_by(simulations, LANES, extremes, |extremes| simulated.extend(extremes))?;

    let scores = memory::collect(zscores.iter().copied())?;
    let map = Map { layout: canvas.pixels.layout, values, zscores, regions: Vec::new() };
    map.with_regions(&canvas, reference.strips.points(), &scores, &simulated, alpha, job)
}

#[derive(Clone, Copy)]
struct Place {
    root_expected: f64,
    inverse_spread: f64,
}

impl Place {
    #[inline(always)]
    fn zscore(self, count: f64) -> f64 {
        (count.sqrt() - self.root_expected) * self.inverse_spread
    }
}

/// Counts the pairs of the two types in every neighbourhood.
struct Counter<'a> {
    canvas: &'a Canvas<'a>,
    reference: &'a Reference,
    midpoints: Midpoints<'a>,
}

impl Counter<'_> {
    fn observed_and_expected(&self, job: &Job) -> Result<Vec<[f64; 2]>> {
        let labels = &self.reference.observed;
        let mut counts = memory::filled(self.canvas.pixels.len(), [0.0; 2])?;
        self.midpoints.visit(
            |_| true,
            job,
            |slot, batch, pixels| {
                for (&other, &pixel) in batch.slots().iter().zip(pixels) {
                    let [observed, expected] = &mut counts[pixel as usize];
                    *observed += f64::from(labels[slot].pairs_with(labels[other as usize]));
                    *expected += self.reference.chance(slot, other as usize);
                }
            },
        )?;
        self.canvas.disc.sums(counts, job)
    }

    /// By pixel, and `None` where there is no value.
    fn places(
        &self,
        counts: &[[f64; 2]],
        simulations: usize,
        job: &Job,
    ) -> Result<Vec<Option<Place>>> {
        let squared_errors = |pilots: Range<usize>| {
            let mut squares = memory::with_capacity(counts.len())?;
            self.visit_shuffles(PILOT_SEED, pilots, simulations, job, |pixel, shuffled| {
                let root_expected = counts[pixel][1].max(0.0).sqrt();
                let errors = shuffled.map(|count| f64::from(count).sqrt() - root_expected);
                squares.push(errors.iter().map(|error| error * error).sum());
            })?;
            Ok(squares)
        };
        let mut squares = memory::filled(counts.len(), 0.0)?;
        job.fold_by(PILOTS, LANES, squared_errors, |part: Vec<f64>| add_to(&mut squares, &part))?;
        job.map(counts.len(), |pixel| {
            let [_, expected] = counts[pixel];
            let spread = (squares[pixel] / PILOTS as f64).sqrt().max(LEAST_SPREAD);
            let place = Place { root_expected: expected.sqrt(), inverse_spread: 1.0 / spread };
            (self.canvas.shows(pixel) && expected >= FEWEST_EXPECTED).then_some(place)
        })
    }

    /// Hands `visit` each pixel, with the count around it in each of up to [`LANES`] `shuffles`.
    /// The pilots take their share of the progress of all the `simulations`.
    #[inline(always)]
    fn visit_shuffles(
        &self,
        seed: u64,
        shuffles: Range<usize>,
        simulations: usize,
        job: &Job,
        visit: impl FnMut(usize, &[u32; LANES]),
    ) -> Result<()> {
        let labels = self.reference.shuffled(seed, shuffles.clone(), job)?;
        self.canvas.disc.visit_sums(self.counts_by_pixel(&labels, job)?, job, visit)?;
        job.advance(shuffles.len() * simulations / (simulations + PILOTS));
        Ok(())
    }

    fn counts_by_pixel(&self, labels: &[Labels], job: &Job) -> Result<Vec<[u32; LANES]>> {
        let mut counts = memory::filled(self.canvas.pixels.len(), [0; LANES])?;
        self.midpoints.visit(
            |slot| labels[slot].has_any(),
            job,
            |slot, batch, pixels| {
                job.isa.run(
                    #[inline(always)]
                    || {
                        for (&other, &pixel) in batch.slots().iter().zip(pixels) {
                            let pairs = labels[slot].pairs_with(labels[other as usize]);
                            for (lane, count) in counts[pixel as usize].iter_mut().enumerate() {
                                *count += (pairs >> lane) & 1;
                            }
                        }
                    },
                );
            },
        )?;
        Ok(counts)
    }
}
