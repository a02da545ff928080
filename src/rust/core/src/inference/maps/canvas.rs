//! A map's pixels, and how they lie in the window.

use std::ops::Range;

use super::pixels::{Disc, Pixels};
use crate::base::{Job, Result, memory};
use crate::geometry::{Point, Window};

pub(super) struct Canvas<'a> {
    pub window: &'a Window,
    pub pixels: Pixels,
    /// A neighbourhood.
    pub disc: Disc,
    /// The distance from each pixel's centre to the boundary, which is negative outside. Far from
    /// the boundary its size is only a lower bound.
    pub depths: Vec<f64>,
    half_diagonal: f64,
}

impl<'a> Canvas<'a> {
    /// For neighbourhoods of this `radius`. Depths are exact up to two pixels beyond `reach`.
    pub fn new(window: &'a Window, radius: f64, reach: f64, job: &Job) -> Result<Self> {
        let pixels = Pixels::new(window.frame(), radius, job)?;
        let half_diagonal = pixels.half_diagonal();
        let reach = reach + 4.0 * half_diagonal;
        let mut depths = memory::with_capacity(pixels.len())?;
        job.fold_by(
            pixels.len(),
            pixels.columns(),
            |row| Ok(row_depths(window, &pixels, row, reach)),
            |row| depths.extend(row),
        )?;
        Ok(Self { window, disc: pixels.disc(radius), pixels, depths, half_diagonal })
    }

    /// Whether a pixel may hold some of the window, and so has a value.
    #[inline(always)]
    pub fn shows(&self, pixel: usize) -> bool {
        self.depths[pixel] > -self.half_diagonal
    }

    /// About what share of a pixel lies in the window.
    pub fn share_inside(&self, pixel: usize) -> f64 {
        let [width, height, _] = self.pixels.layout.step;
        (0.5 + self.depths[pixel] / width.min(height)).clamp(0.0, 1.0)
    }

    /// Whether a point lies in the window, and beyond a rim of this width, which is at most the
    /// reach. Its pixel decides for all but the points near that border.
    #[inline]
    pub fn contains(&self, point: Point, rim: f64) -> bool {
        let depth = self.depths[self.pixels.holding(point)];
        if !self.window.frame().contains(point) || depth + self.half_diagonal < rim {
            return false;
        }
        if depth - self.half_diagonal > rim {
            return true;
        }
        let is_inside = depth > self.half_diagonal || self.window.contains(point);
        is_inside && (rim == 0.0 || self.window.boundary_distance(point) > rim)
    }
}

/// From one pixel to the next, depth changes by at most a pixel's width. So most need no search.
fn row_depths(window: &Window, pixels: &Pixels, row: Range<usize>, reach: f64) -> Vec<f64> {
    let mut depths = Vec::with_capacity(row.len());
    let mut depth: f64 = 0.0;
    for pixel in row {
        let centre = pixels.layout.centre(pixel);
        let least = depth.abs() - pixels.layout.step[0];
        let is_inside = if least > 0.0 { depth > 0.0 } else { window.contains(centre) };
        let distance = if least > reach { least } else { window.boundary_distance(centre) };
        depth = if is_inside { distance } else { -distance };
        depths.push(depth);
    }
    depths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Window;
    use crate::testing::{ragged, scatter};

    #[test]
    fn the_pixels_tell_what_the_window_would() {
        let window = Window::Polygon(ragged(200, 1));
        let canvas = Canvas::new(&window, 0.6, 0.3, &Job::unwatched()).unwrap();
        for point in scatter(&Window::Cuboid(window.frame().grown(0.2)), 20_000, 2).iter() {
            for rim in [0.0, 1e-9, 0.3] {
                let plain = window.contains(point) && window.boundary_distance(point) > rim;
                assert_eq!(canvas.contains(point, rim), plain);
            }
            assert!(!window.contains(point) || canvas.shows(canvas.pixels.holding(point)));
        }
    }
}
