//! The pixels of a map, and sums over discs of them.

use std::ops::{AddAssign, Range, SubAssign};

use crate::base::{Job, Remedy, Result, Work, add_to, memory};
use crate::geometry::{Cuboid, Point};
use crate::smooth::Layout;

/// A map has about this many pixels, unless that would put too few or too many in a radius.
const USUAL_PIXELS: f64 = 512.0 * 512.0;

/// With fewer pixels in a radius a neighbourhood is not round, and more would show nothing new.
const PER_RADIUS: [f64; 2] = [4.5, 10.5];

/// The most doubles that a simulation keeps for a pixel.
const VALUES_PER_PIXEL: f64 = 16.0;

/// They tile the window's frame, and are numbered with x running fastest.
pub(super) struct Pixels {
    pub layout: Layout,
}

impl Pixels {
    /// Pixels that suit neighbourhoods of this `radius`.
    pub fn new(frame: &Cuboid, radius: f64, job: &Job) -> Result<Self> {
        let [fewest, most] = PER_RADIUS;
        let step = (frame.size() / USUAL_PIXELS).sqrt().clamp(radius / most, radius / fewest);
        let [columns, rows] = [0, 1].map(|axis| (frame.sides()[axis] / step).ceil().max(1.0));

        let values = VALUES_PER_PIXEL * columns * rows;
        let excess = values / job.limit(Work::Values);
        // In a strip that is one pixel wide, only the other side can make up for the excess.
        let growth = excess.sqrt().max(excess / columns.min(rows));
        job.check_limit_or(Work::Values, values, Remedy::MapRadius(1.1 * growth * fewest * step))?;
        job.check_limit(Work::Points, columns * rows)?;
        Ok(Self { layout: Layout::tiling(frame, [columns as usize, rows as usize, 1]) })
    }

    pub fn columns(&self) -> usize {
        self.layout.counts[0]
    }

    pub fn rows(&self) -> usize {
        self.layout.counts[1]
    }

    pub fn len(&self) -> usize {
        self.layout.cells()
    }

    /// No point of a pixel is farther than this from its centre.
    pub fn half_diagonal(&self) -> f64 {
        let [width, height, _] = self.layout.step;
        (width * width + height * height).sqrt() / 2.0
    }

    /// A point in pixels from the frame's corner. One outside the frame is moved onto it.
    #[inline]
    pub fn position(&self, point: Point) -> [f64; 2] {
        let Layout { frame, step, counts, .. } = &self.layout;
        [0, 1].map(|axis| {
            let position = (point[axis] - frame.low[axis]) / step[axis];
            position.clamp(0.0, counts[axis] as f64 * (1.0 - f64::EPSILON))
        })
    }

    /// The point at such a position.
    #[inline]
    pub fn locate(&self, [across, up]: [f64; 2]) -> Point {
        let Layout { frame, step, .. } = &self.layout;
        [frame.low[0] + across * step[0], frame.low[1] + up * step[1], 0.0]
    }

    #[inline]
    pub fn holding(&self, point: Point) -> usize {
        let [across, up] = self.position(point);
        up as usize * self.columns() + across as usize
    }

    /// A pixel and those that share a side or a corner with it.
    pub fn around(&self, pixel: usize) -> impl Iterator<Item = usize> {
        let columns = within(pixel % self.columns(), 1, self.columns());
        within(pixel / self.columns(), 1, self.rows())
            .flat_map(move |row| columns.clone().map(move |column| row * self.columns() + column))
    }

    pub fn disc(&self, radius: f64) -> Disc {
        let [width, height, _] = self.layout.step;
        let half_width = |rows_away: usize| {
            let rise = rows_away as f64 * height;
            let half_chord = (radius * radius - rise * rise).max(0.0).sqrt();
            ((half_chord / width) as usize).min(self.columns() - 1)
        };
        let half_height = ((radius / height) as usize).min(self.rows() - 1);
        let half_widths = (0..=half_height).map(half_width).collect();
        Disc { columns: self.columns(), rows: self.rows(), half_widths }
    }
}

/// Those of `count` rows or columns that are at most `steps` from this `place`.
#[inline(always)]
fn within(place: usize, steps: usize, count: usize) -> Range<usize> {
    place.saturating_sub(steps)..count.min(place + steps + 1)
}

/// The pixels whose centres lie within a radius of one pixel's.
pub(super) struct Disc {
    columns: usize,
    rows: usize,
    /// How many columns it spans to either side: in its middle row, then in those one away, and on.
    half_widths: Vec<usize>,
}

pub(super) trait Number: Copy + Default + AddAssign + SubAssign {}

impl Number for u32 {}
impl Number for f64 {}

impl Disc {
    pub fn len(&self) -> usize {
        let one_side: usize = self.half_widths.iter().map(|half| 2 * half + 1).sum();
        2 * one_side - (2 * self.half_widths[0] + 1)
    }

    /// Its pixels, if it lies around this one.
    pub fn around(&self, pixel: usize) -> impl Iterator<Item = usize> {
        let [column, row] = [pixel % self.columns, pixel / self.columns];
        within(row, self.half_widths.len() - 1, self.rows).flat_map(move |other| {
            let columns = within(column, self.half_widths[row.abs_diff(other)], self.columns);
            columns.map(move |column| other * self.columns + column)
        })
    }

    /// Each pixel has `LANES` of the `values`. This gives their sums over the disc around it.
    pub fn sums<T: Number, const LANES: usize>(
        &self,
        values: Vec<[T; LANES]>,
        job: &Job,
    ) -> Result<Vec<[T; LANES]>> {
        let mut all = memory::with_capacity(values.len())?;
        self.visit_sums(values, job, |_, sums| all.push(*sums))?;
        Ok(all)
    }

    /// Hands `visit` each pixel with those sums. A disc's part of a row is the difference of two
    /// running totals along it.
    #[inline(always)]
    pub fn visit_sums<T: Number, const LANES: usize>(
        &self,
        mut values: Vec<[T; LANES]>,
        job: &Job,
        mut visit: impl FnMut(usize, &[T; LANES]),
    ) -> Result<()> {
        let mut sums = memory::filled(self.columns, [T::default(); LANES])?;
        job.isa.run(
            #[inline(always)]
            || {
                for row in values.chunks_mut(self.columns) {
                    for column in 1..self.columns {
                        let before = row[column - 1];
                        add_to(&mut row[column], &before);
                    }
                }
                let half_height = self.half_widths.len() - 1;
                for row in 0..self.rows {
                    job.check()?;
                    sums.fill([T::default(); LANES]);
                    for other in within(row, half_height, self.rows) {
                        let totals = &values[other * self.columns..][..self.columns];
                        add_chords(&mut sums, totals, self.half_widths[row.abs_diff(other)]);
                    }
                    for (column, sums) in sums.iter().enumerate() {
                        visit(row * self.columns + column, sums);
                    }
                }
                Ok(())
            },
        )
    }
}

/// Adds to each column's `sums` the values within `half_width` columns, from their running `totals`.
#[inline(always)]
fn add_chords<T: Number, const LANES: usize>(
    sums: &mut [[T; LANES]],
    totals: &[[T; LANES]],
    half_width: usize,
) {
    let (inner, last) = sums.split_at_mut(totals.len() - half_width);
    add_to(inner.as_flattened_mut(), totals[half_width..].as_flattened());
    for sums in last {
        add_to(sums, &totals[totals.len() - 1]);
    }
    let later = sums[half_width + 1..].as_flattened_mut();
    for (sum, &before) in later.iter_mut().zip(totals.as_flattened()) {
        *sum -= before;
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::distance;
    use crate::testing::{cuboid, rng};

    #[test]
    fn a_disc_sums_the_pixels_within_its_radius() {
        let job = Job::unwatched();
        let mut rng = rng(1);
        for sides in [[7.0, 4.3], [9.0, 0.01], [0.3, 5.0]] {
            let pixels = Pixels::new(cuboid(&sides).frame(), 2.0, &job).unwrap();
            let values: Vec<[u32; 2]> =
                (0..pixels.len()).map(|_| [rng.random_range(0..50), 1]).collect();
            for radius in [0.05, 1.01, 2.003, 30.0] {
                let sums = pixels.disc(radius).sums(values.clone(), &job).unwrap();
                for (pixel, sums) in sums.iter().enumerate() {
                    let mut plain = [0; 2];
                    for (other, own) in values.iter().enumerate() {
                        if distance(pixels.layout.centre(pixel), pixels.layout.centre(other))
                            <= radius
                        {
                            add_to(&mut plain, own);
                        }
                    }
                    assert_eq!(*sums, plain);
                    assert_eq!(pixels.disc(radius).around(pixel).count(), plain[1] as usize);
                }
            }
        }
    }
}
