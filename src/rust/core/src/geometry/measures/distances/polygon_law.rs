//! The integral of two polygons' overlap over all shifts up to a given length.
//!
//! In polar coordinates it is exact along each direction, and adaptive Simpson quadrature goes
//! across the directions. Over all shifts it must come to the product of the two areas, which shows
//! whether any narrow peak was missed.

use std::f64::consts::PI;

use crate::base::{Error, Grid, Job, Result, add_to};
use crate::geometry::measures::chords::{Chords, Term};
use crate::geometry::{Polygon, Sampler, difference};

/// The error that is allowed, as a share of the whole integral.
const TOLERANCE: f64 = 1e-6;

/// Half a turn is first cut into this many even sectors, and as many again by sampled shifts.
const FIRST_SECTORS: usize = 64;

/// The error is judged at this many even distances across the window. They are not the caller's,
/// so that the value at one distance does not depend on which others are asked for.
const GAUGES: usize = 513;

/// Each round starts from four times as many sectors as the one before.
const ROUNDS: u32 = 6;

/// No sector is halved more often, since angles have only so many digits.
const MOST_HALVINGS: u32 = 30;

pub(super) fn integrals(
    domain: Option<&Polygon>,
    window: &Polygon,
    grid: &Grid,
    job: &Job,
) -> Result<Vec<f64>> {
    let whole = domain.unwrap_or(window).area() * window.area();
    let gauges = Grid::even(window.frame().diagonal(), GAUGES);
    let both = Grid::covering(grid.r().iter().chain(gauges.r()).copied());
    let gauge_rows: Vec<usize> = gauges.r().iter().map(|&r| both.bin(r)).collect();
    for round in 0..ROUNDS {
        let sectors = FIRST_SECTORS << (2 * round);
        let quadrature = Quadrature {
            domain,
            window,
            grid: &both,
            gauge_rows: &gauge_rows,
            // The sectors' errors differ in sign, so they add up as the root of their number.
            tolerance: TOLERANCE * whole / (sectors as f64).sqrt(),
            job,
        };
        let totals = quadrature.over_half_a_turn(sectors)?;
        if (totals[gauge_rows[GAUGES - 1]] / whole - 1.0).abs() <= TOLERANCE {
            return Ok(grid.r().iter().map(|&r| totals[both.bin(r)]).collect());
        }
    }
    Err(Error::BadOutline)
}

struct Quadrature<'a> {
    domain: Option<&'a Polygon>,
    window: &'a Polygon,
    grid: &'a Grid,
    gauge_rows: &'a [usize],
    /// For one sector.
    tolerance: f64,
    job: &'a Job<'a>,
}

/// A direction, and the integrals along it up to each distance.
struct Line {
    angle: f64,
    integrals: Vec<f64>,
}

impl Quadrature<'_> {
    fn over_half_a_turn(&self, sectors: usize) -> Result<Vec<f64>> {
        let angles = self.first_angles(sectors)?;
        let mut totals = vec![0.0; self.grid.len()];
        let over_sectors = |indices: std::ops::Range<usize>| {
            let mut sums = vec![0.0; self.grid.len()];
            let mut start = self.line(angles[indices.start])?;
            for index in indices {
                let end = self.line(angles[index + 1])?;
                let middle = self.line(start.angle.midpoint(end.angle))?;
                self.add_sector([&start, &middle, &end], MOST_HALVINGS, &mut sums)?;
                start = end;
            }
            Ok(sums)
        };
        self.job.fold_by(angles.len() - 1, 4, over_sectors, |sums| add_to(&mut totals, &sums))?;
        Ok(totals)
    }

    /// Even angles from 0 to pi, and those of shifts between scattered points. These fall where the
    /// integral lies, such as along a thin window or between distant pieces.
    fn first_angles(&self, count: usize) -> Result<Vec<f64>> {
        let starts = Sampler::polygon(self.domain.unwrap_or(self.window), self.job)?;
        let ends = Sampler::polygon(self.window, self.job)?;
        let mut angles: Vec<f64> = (0..=count).map(|k| PI * k as f64 / count as f64).collect();
        for index in 0..count {
            // `count` is a power of two, and this pairs each point with one from all over.
            let partner = index.reverse_bits() >> (usize::BITS - count.ilog2());
            let start = starts.lattice_point(index, count);
            let [x, y, _] = difference(ends.lattice_point(partner, count), start);
            angles.push(y.atan2(x).rem_euclid(PI));
        }
        angles.sort_unstable_by(f64::total_cmp);
        angles.dedup();
        Ok(angles)
    }

    fn add_sector(&self, whole: [&Line; 3], halvings: u32, sums: &mut [f64]) -> Result<()> {
        let [start, middle, end] = whole;
        let early = self.line(start.angle.midpoint(middle.angle))?;
        let late = self.line(middle.angle.midpoint(end.angle))?;
        let halves = [[start, &early, middle], [middle, &late, end]];
        let by_halves = |row: usize| simpson(halves[0], row) + simpson(halves[1], row);
        let is_close =
            |&row: &usize| (by_halves(row) - simpson(whole, row)).abs() <= self.tolerance;
        if halvings == 0 || self.gauge_rows.iter().all(is_close) {
            for (row, sum) in sums.iter_mut().enumerate() {
                *sum += by_halves(row);
            }
            return Ok(());
        }
        self.add_sector(halves[0], halvings - 1, sums)?;
        self.add_sector(halves[1], halvings - 1, sums)
    }

    /// The integral of the overlap times |t|, over the shifts t from -r to r along a line.
    ///
    /// A gap g adds the integral of max(g - t, 0) t, which is g^3 / 6 once r >= g, and
    /// g r^2 / 2 - r^3 / 3 before. A term adds the mean of that over its gaps.
    fn line(&self, angle: f64) -> Result<Line> {
        let r = self.grid.r();
        let mut integrals = vec![0.0; r.len()];
        // By the first bin that a term's gaps reach: its factors of r^2 and of -r^3 before it.
        let mut squares = vec![0.0; r.len() + 1];
        let mut cubes = vec![0.0; r.len() + 1];
        // By the first bin beyond its gaps: all that it adds.
        let mut finished = vec![0.0; r.len() + 1];
        // Without a domain each pair of edges comes once, and stands for both ways along the line.
        let ways = if self.domain.is_some() { 1.0 } else { 2.0 };
        let chords = Chords::new(self.domain, self.window, [angle.cos(), angle.sin()])?;
        chords.visit_terms(f64::INFINITY, self.job, |term| {
            let Term { weight, low, high } = term.forwards();
            let weight = ways * weight;
            let first = self.grid.bin(low);
            let end = self.grid.bin(high);
            squares[first] += weight * (low + high) / 4.0;
            cubes[first] += weight / 3.0;
            finished[end] += weight * (low + high) * (low * low + high * high) / 24.0;
            let density = weight / (high - low);
            for (integral, &r) in integrals[first..end].iter_mut().zip(&r[first..end]) {
                let gaps_below = (r - low) * (r + low) * (r * r + low * low) / 24.0;
                let gaps_above = (high - r) * r * r * (3.0 * high - r) / 12.0;
                *integral += density * (gaps_below + gaps_above);
            }
        })?;

        let mut total = 0.0;
        for (integral, finished) in integrals.iter_mut().zip(finished) {
            total += finished;
            *integral += total;
        }
        let mut square = 0.0;
        let mut cube = 0.0;
        for row in (0..r.len()).rev() {
            square += squares[row + 1];
            cube += cubes[row + 1];
            integrals[row] += r[row] * r[row] * (square - cube * r[row]);
        }
        Ok(Line { angle, integrals })
    }
}

fn simpson([start, middle, end]: [&Line; 3], row: usize) -> f64 {
    let mean = (start.integrals[row] + 4.0 * middle.integrals[row] + end.integrals[row]) / 6.0;
    mean * (end.angle - start.angle)
}
