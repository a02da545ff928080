//! The scaled distance that a [`Field`] defines: the integral of intensity^(1/d) along a segment
//! (Hahn et al. 2003).
//!
//! This segment has two panels, and x marks where the intensity is read. The second panel is near a
//! kink, so it is cut where it crosses a line of nodes, and each piece is halved.
//!
//! ```text
//!                  :               :               :               :  lines of nodes
//!                  :               :               :               :
//!    t = 0 o-----x---------------x-----|x---x-x---x+-x---x---x---x-o  t = 1
//!          |.......... gauss ..........|....... cell_by_cell ......|
//! ```

use super::Field;
use crate::base::simd::max;
use crate::geometry::{Point, difference, moved, root};

/// The first node of the two-point Gauss-Legendre rule on [0, 1]: (1 - 1 / sqrt(3)) / 2.
const GAUSS_NODE: f64 = 0.211_324_865_405_187_1;

/// A panel is halved while its two nodes differ by more than this share of their sum, as they do
/// where a root comes near 0. With at most this many halvings, an intensity that rises a
/// thousandfold from the edge is integrated to 0.1%.
const STEEPEST_PANEL: f64 = 0.1;
const MOST_HALVINGS: u32 = 6;

/// Nor is it halved if they differ by less than this scaled distance over its length. Its error is
/// then a twentieth of that. In a void, rounding errors alone make every panel steep.
const NEGLIGIBLE: f64 = 3e-3;

impl Field {
    /// The scaled length of the segment of Euclidean `length` between two points, by two-point
    /// Gauss rules over at most two cells each. It stops early once it exceeds `cutoff`.
    pub fn distance(&self, from: Point, to: Point, length: f64, cutoff: f64) -> f64 {
        let start = self.layout().position(from);
        let span = difference(self.layout().position(to), start);
        match self.layout().dim {
            2 => Segment::<2> { field: self, start, span, length }.integral(cutoff),
            _ => Segment::<3> { field: self, start, span, length }.integral(cutoff),
        }
    }
}

/// A segment in units of cells, along which t runs from 0 to 1.
struct Segment<'a, const DIM: usize> {
    field: &'a Field,
    start: Point,
    span: Point,
    /// In the pattern's units.
    length: f64,
}

impl<const DIM: usize> Segment<'_, DIM> {
    #[inline(always)]
    fn integral(&self, cutoff: f64) -> f64 {
        let [x, y, z] = self.span.map(f64::abs);
        let panels = (max(max(x, y), z) / 2.0) as u32 + 1;
        let width = 1.0 / f64::from(panels);
        let mut sum = 0.0;
        for panel in 0..panels {
            let start = f64::from(panel) * width;
            let mean = if self.field.is_kinked_near::<DIM>(self.position(start + width / 2.0)) {
                self.cell_by_cell(start, start + width)
            } else {
                self.gauss(&|position| self.field.at::<DIM>(position), start, width, MOST_HALVINGS)
            };
            sum += self.length * mean;
            if sum > cutoff {
                break;
            }
        }
        sum
    }

    #[inline(always)]
    fn position(&self, t: f64) -> Point {
        moved(self.start, self.span, t)
    }

    #[inline(always)]
    fn gauss(
        &self,
        intensity: &impl Fn(Point) -> f64,
        start: f64,
        width: f64,
        halvings: u32,
    ) -> f64 {
        let first = root(DIM, intensity(self.position(start + GAUSS_NODE * width)));
        let second = root(DIM, intensity(self.position(start + (1.0 - GAUSS_NODE) * width)));
        let rise = (first - second).abs();
        let is_steep = rise > STEEPEST_PANEL * (first + second);
        if is_steep && halvings > 0 && rise * width * self.length > NEGLIGIBLE {
            return self.halves(intensity, start, width / 2.0, halvings - 1);
        }
        (first + second) * width / 2.0
    }

    /// Kept out of line, so that the usual panel has no recursion.
    #[inline(never)]
    fn halves(
        &self,
        intensity: &impl Fn(Point) -> f64,
        start: f64,
        half: f64,
        halvings: u32,
    ) -> f64 {
        self.gauss(intensity, start, half, halvings)
            + self.gauss(intensity, start + half, half, halvings)
    }

    /// The surface is smooth only between the lines of nodes, so the panel is cut at those. Each piece
    /// is halved at once, since a bump in its middle gives both its nodes the same value.
    #[inline(never)]
    fn cell_by_cell(&self, mut start: f64, end: f64) -> f64 {
        // On each axis, the t of the next line, and from one line to the next.
        let mut next_lines = [f64::INFINITY; DIM];
        let mut spacings = [0.0; DIM];
        for axis in (0..DIM).filter(|&axis| self.span[axis] != 0.0) {
            let forwards = self.position(start)[axis] * self.span[axis].signum();
            spacings[axis] = 1.0 / self.span[axis].abs();
            next_lines[axis] = start + (forwards.floor() + 1.0 - forwards) * spacings[axis];
        }
        let mut sum = 0.0;
        while start < end {
            let stop = next_lines.into_iter().fold(end, f64::min);
            let cell = self.field.cell::<DIM>(self.position(start.midpoint(stop)));
            sum += self.halves(
                &|position| cell.at(position),
                start,
                (stop - start) / 2.0,
                MOST_HALVINGS - 1,
            );
            for (line, spacing) in next_lines.iter_mut().zip(spacings) {
                if *line <= stop {
                    *line += spacing;
                }
            }
            start = stop;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Job;
    use crate::geometry::{distance, squared_norm};
    use crate::testing::{cuboid, patchy, sampled, scatter};

    #[test]
    fn integrals_match_closed_forms_and_respect_the_search_radius() {
        for sides in [&[3.0, 2.0][..], &[3.0, 2.0, 1.0]] {
            let (window, power) = (cuboid(sides), 1.0 / sides.len() as f64);
            let linear =
                Field::new(&sampled(&window, |p| 10.0 + 30.0 * p[0]), &Job::unwatched()).unwrap();
            let growth =
                Field::new(&sampled(&window, |p| (1.2 * p[1]).exp()), &Job::unwatched()).unwrap();
            let ends = scatter(&window, 400, 1);
            for (a, b) in ends.iter().zip(ends.iter().skip(1)) {
                let length = squared_norm(difference(a, b)).sqrt();
                let primitive =
                    |x: f64| (10.0 + 30.0 * x).powf(power + 1.0) / (30.0 * (power + 1.0));
                let exact = length * (primitive(b[0]) - primitive(a[0])) / (b[0] - a[0]);
                assert!((linear.distance(a, b, length, f64::INFINITY) / exact - 1.0).abs() < 1e-6);
                assert!(linear.search_radius(a, exact, 9.0) >= length);
                let rate = 1.2 * power;
                let exact =
                    length * ((rate * b[1]).exp() - (rate * a[1]).exp()) / (rate * (b[1] - a[1]));
                assert!((growth.distance(a, b, length, f64::INFINITY) / exact - 1.0).abs() < 2e-4);
                assert!(growth.search_radius(a, exact, 9.0) >= length);
            }
        }
    }

    #[test]
    fn integrals_over_a_rough_surface_match_a_fine_sum() {
        for sides in [&[3.0, 2.0][..], &[3.0, 2.0, 1.0]] {
            let window = cuboid(sides);
            let field = Field::new(&patchy(&window, 1), &Job::unwatched()).unwrap();
            let ends = scatter(&window, 300, 1);
            for (number, (from, far)) in ends.iter().zip(ends.iter().skip(1)).enumerate() {
                let mut span =
                    difference(far, from).map(|part| part / [1.0, 5.0, 25.0][number % 3]);
                span[number % 2] *= f64::from(u8::from(number % 7 != 0));
                let length = squared_norm(span).sqrt();
                let scale = |step: i32| {
                    let position =
                        field.layout().position(moved(from, span, (f64::from(step) + 0.5) / 5e3));
                    let intensity = if sides.len() == 2 {
                        field.at::<2>(position)
                    } else {
                        field.at::<3>(position)
                    };
                    root(sides.len(), intensity)
                };
                let plain = (0..5000).map(scale).sum::<f64>() / 5e3 * length;
                let to = moved(from, span, 1.0);
                let fast = field.distance(from, to, distance(from, to), f64::INFINITY);
                assert!((fast - plain).abs() < 0.01 * plain + 1e-4, "{fast} {plain}");
            }
        }
    }
}
