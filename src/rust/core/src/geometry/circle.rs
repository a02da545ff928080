//! Ripley's isotropic weight: one over the share of a circle or sphere that lies in the window.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::angles::half_arc;
use super::sight::{Sight, Stretch};
use super::{Cuboid, Point, Window, ball, capped_weight};
use crate::base::simd::{Isa, max, min, nearest_integer};

/// Radii are handled in whole blocks of this many, so that no loop has a scalar tail.
const BLOCK: usize = 8;
type Block = [f64; BLOCK];

/// Radii are grouped into this many rings, so that an edge meets only the circles it can cross.
const RINGS: usize = 64;

/// The weights of circles around one centre at a time.
pub struct IsotropicWeights<'a> {
    window: &'a Window,
    isa: Isa,
    centre: Point,
    reach: f64,
    sight: Sight,
    radii: Vec<f64>,
    inverses: Vec<f64>,
    /// The share of each circle that is outside the window.
    outside: Vec<f64>,
    /// Where each radius stands after grouping into rings.
    places: Vec<u32>,
    unsorted: Vec<f64>,
}

impl<'a> IsotropicWeights<'a> {
    pub fn new(window: &'a Window, isa: Isa) -> Self {
        let (radii, inverses, outside, places, unsorted) = Default::default();
        let (centre, reach, sight) = Default::default();
        Self { window, isa, centre, reach, sight, radii, inverses, outside, places, unsorted }
    }

    /// Prepares for circles around `centre` with radii up to `reach`.
    pub fn move_to(&mut self, centre: Point, reach: f64) {
        (self.centre, self.reach) = (centre, reach);
        if let Window::Polygon(polygon) = self.window {
            self.sight.look(polygon, [centre[0], centre[1]], reach, self.isa);
        }
    }

    /// The weights of the circles with these squared radii. A radius of 0 has weight 1.
    pub fn weigh(&mut self, squared: &[f64], weights: &mut Vec<f64>) {
        weights.resize(squared.len(), 0.0);
        self.isa.run(
            #[inline(always)]
            || {
                self.radii.resize(squared.len(), 0.0);
                self.radii.iter_mut().zip(squared).for_each(|(radius, s)| *radius = s.sqrt());
                match self.window {
                    Window::Cuboid(cuboid) => {
                        self.pad_and_invert();
                        self.cut_by_faces(cuboid);
                        weights.copy_from_slice(&self.outside[..squared.len()]);
                    }
                    Window::Polygon(_) => {
                        let starts = self.group_into_rings();
                        self.pad_and_invert();
                        self.cut_by_edges(&starts);
                        for (weight, &place) in weights.iter_mut().zip(&self.places) {
                            *weight = self.outside[place as usize];
                        }
                    }
                }
                for (weight, &squared) in weights.iter_mut().zip(squared) {
                    *weight = capped_weight(if squared > 0.0 { 1.0 - *weight } else { 1.0 });
                }
            },
        );
    }

    #[inline(always)]
    fn pad_and_invert(&mut self) {
        let padded = self.radii.len().next_multiple_of(BLOCK);
        self.radii.resize(padded, self.reach);
        self.inverses.resize(padded, 0.0);
        self.inverses.iter_mut().zip(&self.radii).for_each(|(inverse, r)| *inverse = 1.0 / r);
        self.outside.clear();
        self.outside.resize(padded, 0.0);
    }

    /// Inclusion and exclusion over the faces, edges and corners within reach.
    #[inline(always)]
    fn cut_by_faces(&mut self, cuboid: &Cuboid) {
        let (radii, inverses, outside) =
            (&self.radii[..], &self.inverses[..], &mut self.outside[..]);
        if cuboid.dim == 3 {
            return ball::add_sphere_shares_outside(
                cuboid,
                self.centre,
                self.reach,
                inverses,
                outside,
            );
        }
        let [across, up] = [0, 1].map(|axis| cuboid.gaps(self.centre, axis));
        for gap in [across[0], across[1], up[0], up[1]] {
            if gap < self.reach {
                for ((share, &radius), &inverse) in outside.iter_mut().zip(radii).zip(inverses) {
                    *share += half_arc(gap, radius, inverse) * (1.0 / PI);
                }
            }
        }
        for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| (across[i], up[j])) {
            if a * a + b * b < self.reach * self.reach {
                for ((share, &radius), &inverse) in outside.iter_mut().zip(radii).zip(inverses) {
                    let twice_cut =
                        half_arc(a, radius, inverse) + half_arc(b, radius, inverse) - FRAC_PI_2;
                    *share -= max(twice_cut, 0.0) * (1.0 / TAU);
                }
            }
        }
    }

    #[inline(always)]
    fn ring_finder(&self) -> impl Fn(f64) -> u32 + use<> {
        let (last, scale) = ((RINGS - 1) as f64, (RINGS - 1) as f64 / self.reach);
        move |radius| nearest_integer(min(radius * scale, last))
    }

    /// A counting sort of the radii. Returns where each ring starts.
    #[inline(always)]
    fn group_into_rings(&mut self) -> [u32; RINGS + 1] {
        let ring_of = self.ring_finder();
        std::mem::swap(&mut self.radii, &mut self.unsorted);
        self.radii.resize(self.unsorted.len(), 0.0);
        self.places.resize(self.unsorted.len(), 0);
        self.places.iter_mut().zip(&self.unsorted).for_each(|(ring, &r)| *ring = ring_of(r));
        let mut starts = [0; RINGS + 1];
        self.places.iter().for_each(|&ring| starts[ring as usize % RINGS + 1] += 1);
        (0..RINGS).for_each(|ring| starts[ring + 1] += starts[ring]);
        let mut next = starts;
        for (place, &radius) in self.places.iter_mut().zip(&self.unsorted) {
            let ring = *place as usize % RINGS;
            *place = next[ring];
            next[ring] += 1;
            self.radii[*place as usize] = radius;
        }
        starts
    }

    #[inline(always)]
    fn cut_by_edges(&mut self, starts: &[u32; RINGS + 1]) {
        let ring_of = self.ring_finder();
        let (radii, inverses) = (self.radii.as_chunks().0, self.inverses.as_chunks().0);
        let angles: &mut [Block] = self.outside.as_chunks_mut().0;
        // The angle of the stretches that lie wholly within the circles from each block on.
        let enclosed = &mut self.unsorted;
        enclosed.clear();
        enclosed.resize(angles.len() + 1, 0.0);
        for stretch in &self.sight.stretches {
            let first = starts[ring_of(stretch.near.distance) as usize] as usize / BLOCK;
            let end = (starts[ring_of(stretch.far.distance) as usize + 1] as usize).div_ceil(BLOCK);
            for block in first..end {
                add_angles(stretch, &radii[block], &inverses[block], &mut angles[block]);
            }
            enclosed[end] += stretch.sign * (stretch.far.angle - stretch.near.angle);
        }
        let mut common = TAU - self.sight.inner_angle;
        for (block, &more) in angles.iter_mut().zip(&*enclosed) {
            common += more;
            *block = block.map(|angle| (angle + common) * (1.0 / TAU));
        }
    }
}

/// Adds the signed angle of the part of `stretch` that lies within each circle.
#[inline(always)]
fn add_angles(stretch: &Stretch, radii: &Block, inverses: &Block, angles: &mut Block) {
    let Stretch { offset, sign, near, far } = *stretch;
    for lane in 0..BLOCK {
        let crossing = half_arc(offset, radii[lane], inverses[lane]);
        angles[lane] += sign * (min(max(crossing, near.angle), far.angle) - near.angle);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cuboid, framed_hole, plain_circle_share, ragged, scatter};

    fn weights(window: &Window, centre: Point, radii: &[f64]) -> Vec<f64> {
        let squared: Vec<f64> = radii.iter().map(|r| r * r).collect();
        let on = |isa| {
            let (mut circles, mut weights) = (IsotropicWeights::new(window, isa), Vec::new());
            circles.move_to(centre, radii.iter().copied().fold(0.0, f64::max));
            circles.weigh(&squared, &mut weights);
            weights
        };
        assert!(Isa::available().into_iter().all(|isa| on(isa) == on(Isa::best())));
        on(Isa::best())
    }

    #[test]
    fn planar_weights_equal_those_from_sorted_crossings() {
        let radii: Vec<f64> = (1..150).map(|k| f64::from(k * 37 % 151) * 0.0231).collect();
        let polygons = [ragged(120, 1), framed_hole(0.0)].map(Window::Polygon);
        for window in polygons.into_iter().chain([cuboid(&[3.0, 2.0])]) {
            window.with_polygon(|polygon| {
                let edges = polygon.edges().iter().take(8);
                let on_boundary = edges.flat_map(|edge| {
                    let along = |t: f64, axis: usize| {
                        edge.start[axis] + t * edge.length * edge.direction[axis]
                    };
                    [0.0, 0.3].map(|t| [along(t, 0), along(t, 1), 0.0])
                });
                for centre in scatter(&window, 25, 2).iter().chain(on_boundary) {
                    for (weight, &radius) in weights(&window, centre, &radii).iter().zip(&radii) {
                        let plain = capped_weight(plain_circle_share(polygon, centre, radius));
                        assert!((weight / plain - 1.0).abs() < 1e-9, "{centre:?} {radius}");
                    }
                }
            });
        }
    }

    #[test]
    fn corners_and_map_coordinates() {
        let window = Window::Polygon(framed_hole(5e6));
        let at = |x: f64, y: f64| weights(&window, [5e6 + x, 5e6 + y, 0.0], &[0.0, 0.5]);
        for (place, expected) in
            [(at(0.0, 0.0), 4.0), (at(3.0, 0.0), 2.0), (at(1.0, 1.0), 4.0 / 3.0)]
        {
            assert_eq!(place[0], 1.0);
            assert!((place[1] - expected).abs() < 1e-14);
        }
    }

    #[test]
    fn sphere_weights_equal_the_mean_over_slices() {
        let (window, floor) = (cuboid(&[3.0, 2.0, 1.5]), cuboid(&[3.0, 2.0]).frame().to_polygon());
        let radii = [0.4, 0.9, 1.3, 1.9];
        for centre in scatter(&window, 8, 3).iter().chain([[0.0; 3], [1.0, 0.0, 0.7]]) {
            for (weight, radius) in weights(&window, centre, &radii).into_iter().zip(radii) {
                // Archimedes: equal slices of a sphere have equal areas.
                let (low, high) = ((-centre[2]).max(-radius), (1.5 - centre[2]).min(radius));
                let slice = |k: i32| {
                    let z = low + (f64::from(k) + 0.5) / 4000.0 * (high - low);
                    plain_circle_share(&floor, centre, (radius * radius - z * z).sqrt())
                };
                let share =
                    (0..4000).map(slice).sum::<f64>() / 4000.0 * (high - low) / (2.0 * radius);
                assert!((1.0 / weight - share.max(0.01)).abs() < 1e-5);
            }
        }
    }
}
