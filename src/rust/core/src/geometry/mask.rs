//! Masks: which points they hold, and the polygon that outlines their pixels.

use std::ops::Range;

use super::{Point, Vertex};
use crate::base::{Job, Result, memory};

/// The pixels of a mask along one axis.
#[derive(Clone, PartialEq)]
pub struct PixelAxis {
    pub first_centre: f64,
    pub step: f64,
    /// One more than there are pixels. The outer ones are the frame's, whether the pixels overhang
    /// it or fall short of it, and a pixel that lies beyond the frame has no width.
    pub borders: Vec<f64>,
}

impl PixelAxis {
    fn len(&self) -> usize {
        self.borders.len() - 1
    }

    fn has_width(&self, pixel: isize) -> bool {
        let is_in_mask = (0..self.len() as isize).contains(&pixel);
        is_in_mask && self.borders[pixel as usize] < self.borders[pixel as usize + 1]
    }

    /// The width of the pixels in a range, unless the frame has cut or stretched one of them.
    fn even_step(&self, pixels: &Range<usize>) -> Option<f64> {
        let borders = &self.borders[pixels.start..=pixels.end];
        let step = (borders[pixels.len()] - borders[0]) / pixels.len() as f64;
        // Borders in map coordinates are rounded by up to a millionth of a small pixel.
        let is_even = |ends: &[f64]| (ends[1] - ends[0] - step).abs() < 1e-6 * step;
        borders.windows(2).all(is_even).then_some(step)
    }

    /// As in spatstat's `inside.owin`, a place on a border takes the pixel whose index, counted
    /// from 0, is even.
    fn pixel(&self, place: f64) -> Option<usize> {
        let nearest = ((place - self.first_centre) / self.step).round_ties_even() as usize;
        let is_in_frame = (self.borders[0]..=self.borders[self.len()]).contains(&place);
        is_in_frame.then_some(nearest.min(self.len() - 1))
    }
}

#[derive(PartialEq)]
pub struct Mask {
    pub x: PixelAxis,
    pub y: PixelAxis,
    /// Column by column, as R stores a matrix.
    pub pixels: Vec<bool>,
}

/// The smallest block of a mask that holds all its pixels, which are of one size.
pub struct EvenPixels<'a> {
    mask: &'a Mask,
    first: [usize; 2],
    pub counts: [usize; 2],
    pub steps: [f64; 2],
}

impl EvenPixels<'_> {
    pub fn column(&self, column: usize) -> &[bool] {
        let start = (self.first[0] + column) * self.mask.y.len() + self.first[1];
        &self.mask.pixels[start..][..self.counts[1]]
    }
}

/// A pixel's column and row. Those beyond the mask are empty.
type Pixel = [isize; 2];

/// The steps along a pixel's bottom, right, top and left side, going around it anticlockwise.
const HEADINGS: [Pixel; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// The corner of a pixel at which each of those sides ends.
const SIDE_ENDS: [Pixel; 4] = [[1, 0], [1, 1], [0, 1], [0, 0]];

impl Mask {
    pub fn contains(&self, [x, y, _]: Point) -> bool {
        match (self.x.pixel(x), self.y.pixel(y)) {
            (Some(column), Some(row)) => self.pixels[column * self.y.len() + row],
            _ => false,
        }
    }

    pub fn even_pixels(&self) -> Option<EvenPixels<'_>> {
        let mut columns = self.x.len()..0;
        let mut rows = self.y.len()..0;
        for (column, pixels) in self.pixels.chunks(self.y.len()).enumerate() {
            if let Some(lowest) = pixels.iter().position(|&is_set| is_set) {
                let highest = pixels.iter().rposition(|&is_set| is_set)?;
                columns = columns.start.min(column)..column + 1;
                rows = rows.start.min(lowest)..rows.end.max(highest + 1);
            }
        }
        if columns.is_empty() {
            return None;
        }
        Some(EvenPixels {
            mask: self,
            first: [columns.start, rows.start],
            counts: [columns.len(), rows.len()],
            steps: [self.x.even_step(&columns)?, self.y.even_step(&rows)?],
        })
    }

    /// The outline of the pixels.
    pub fn rings(&self, job: &Job) -> Result<Vec<Vec<Vertex>>> {
        // Whether each pixel's bottom side is on a ring already. Every ring has such a side.
        let mut traced = memory::filled(self.pixels.len(), false)?;
        let mut rings = Vec::new();
        for column in 0..self.x.len() as isize {
            job.check()?;
            for row in 0..self.y.len() as isize {
                let pixel = [column, row];
                let is_open_below = self.is_filled(pixel) && !self.is_filled([column, row - 1]);
                if is_open_below && !traced[self.index(pixel)] {
                    memory::push(&mut rings, self.trace(pixel, &mut traced)?)?;
                }
            }
        }
        Ok(rings)
    }

    fn index(&self, [column, row]: Pixel) -> usize {
        column as usize * self.y.len() + row as usize
    }

    fn is_filled(&self, pixel: Pixel) -> bool {
        self.x.has_width(pixel[0]) && self.y.has_width(pixel[1]) && self.pixels[self.index(pixel)]
    }

    /// The corners of the ring through the bottom side of `first`, with the mask on its left.
    /// Pixels that share only a corner are kept apart.
    fn trace(&self, first: Pixel, traced: &mut [bool]) -> Result<Vec<Vertex>> {
        let mut ring = Vec::new();
        let mut pixel = first;
        let mut side = 0;
        loop {
            if side == 0 {
                traced[self.index(pixel)] = true;
            }
            let [column, row] = plus(pixel, SIDE_ENDS[side]);
            let corner = [self.x.borders[column as usize], self.y.borders[row as usize]];
            let right_turn = (side + 3) % 4;
            let ahead = plus(pixel, HEADINGS[side]);
            let diagonal = plus(ahead, HEADINGS[right_turn]);
            if !self.is_filled(ahead) {
                memory::push(&mut ring, corner)?;
                side = (side + 1) % 4;
            } else if self.is_filled(diagonal) {
                memory::push(&mut ring, corner)?;
                pixel = diagonal;
                side = right_turn;
            } else {
                pixel = ahead;
            }
            if pixel == first && side == 0 {
                return Ok(ring);
            }
        }
    }
}

fn plus(a: Pixel, b: Pixel) -> Pixel {
    [a[0] + b[0], a[1] + b[1]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Polygon;
    use crate::testing::{rng, uniform};

    #[test]
    fn the_outline_holds_exactly_the_pixels() {
        let mut rng = rng(4);
        let pixels: Vec<bool> = (0..120).map(|_| uniform(&mut rng, 0.0, 1.0) < 0.6).collect();
        let x: Vec<f64> = (0..=12).map(|k| 2.0 * f64::from(k)).collect();
        let y: Vec<f64> = (0..=10).map(f64::from).collect();
        let mask = Mask {
            x: PixelAxis { first_centre: 1.0, step: 2.0, borders: x.clone() },
            y: PixelAxis { first_centre: 0.5, step: 1.0, borders: y.clone() },
            pixels: pixels.clone(),
        };
        let polygon = Polygon::new(&mask.rings(&Job::unwatched()).unwrap()).unwrap();
        assert_eq!(polygon.area(), 2.0 * pixels.iter().filter(|&&set| set).count() as f64);
        for (k, &set) in pixels.iter().enumerate() {
            assert_eq!(polygon.contains([x[k / 10] + 1.0, y[k % 10] + 0.5]), set);
            assert_eq!(mask.contains([x[k / 10] + 1.0, y[k % 10] + 0.5, 0.0]), set);
        }
    }
}
