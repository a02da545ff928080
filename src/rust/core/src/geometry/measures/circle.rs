//! Ripley's isotropic weight: one over the share of a circle or sphere that lies in the window.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::angles::half_arc;
use super::boundary_view::{BoundaryView, Stretch};
use super::{ball, capped_weight};
use crate::base::Result;
use crate::base::simd::{Isa, max, min, nearest_integer};
use crate::geometry::{Cuboid, Point, Window};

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
    sight: BoundaryView,
    /// The squared radii in whole blocks, and their inverses.
    squared: Vec<f64>,
    inverses: Vec<f64>,
    /// The share of each circle that is outside the window.
    outside: Vec<f64>,
    /// Where each radius stands after grouping into rings.
    places: Vec<u32>,
    /// The angle of the stretches that lie wholly within the circles from each block on.
    enclosed: Vec<f64>,
}

impl<'a> IsotropicWeights<'a> {
    pub fn new(window: &'a Window, isa: Isa) -> Self {
        let (squared, inverses, outside, places, enclosed) = Default::default();
        let (centre, reach, sight) = Default::default();
        Self { window, isa, centre, reach, sight, squared, inverses, outside, places, enclosed }
    }

    /// Prepares for circles around `centre` with radii up to `reach`.
    pub fn move_to(&mut self, centre: Point, reach: f64) -> Result<()> {
        (self.centre, self.reach) = (centre, reach);
        if let Window::Polygon(polygon) = self.window {
            self.sight.look(polygon, [centre[0], centre[1]], reach, self.isa)?;
        }
        Ok(())
    }

    /// The weights of the circles with these squared radii. A radius of 0 has weight 1.
    pub fn weigh(&mut self, squared: &[f64]) -> &mut [f64] {
        let (len, padded) = (squared.len(), squared.len().next_multiple_of(BLOCK));
        for buffer in [&mut self.squared, &mut self.inverses, &mut self.outside] {
            buffer.resize(buffer.len().max(padded), 0.0);
        }
        self.squared[len..padded].fill(self.reach * self.reach);
        self.isa.run(
            #[inline(always)]
            || match self.window {
                Window::Cuboid(cuboid) => {
                    self.squared[..len].copy_from_slice(squared);
                    self.invert(padded);
                    self.cut_by_faces(cuboid, padded);
                    self.shares_to_weights(padded);
                }
                Window::Polygon(_) => {
                    let starts = self.group_into_rings(squared);
                    self.invert(padded);
                    self.cut_by_edges(&starts, padded / BLOCK);
                    self.shares_to_weights(padded);
                    std::mem::swap(&mut self.outside, &mut self.inverses);
                    for (weight, &place) in self.outside.iter_mut().zip(&self.places) {
                        *weight = self.inverses[place as usize];
                    }
                }
            },
        );
        &mut self.outside[..len]
    }

    #[inline(always)]
    fn invert(&mut self, len: usize) {
        let buffers = self.inverses[..len].iter_mut().zip(&mut self.outside).zip(&self.squared);
        buffers
            .for_each(|((inverse, outside), squared)| (*inverse, *outside) = (1.0 / squared, 0.0));
    }

    #[inline(always)]
    fn shares_to_weights(&mut self, len: usize) {
        for (share, &squared) in self.outside[..len].iter_mut().zip(&self.squared) {
            *share = capped_weight(if squared > 0.0 { 1.0 - *share } else { 1.0 });
        }
    }

    /// Inclusion and exclusion over the faces, edges and corners within reach.
    #[inline(always)]
    fn cut_by_faces(&mut self, cuboid: &Cuboid, len: usize) {
        let (inverses, outside) = (&mut self.inverses[..len], &mut self.outside[..len]);
        if cuboid.dim == 3 {
            inverses.iter_mut().for_each(|inverse| *inverse = inverse.sqrt());
            return ball::add_sphere_shares_outside(
                cuboid,
                self.centre,
                self.reach,
                inverses,
                outside,
            );
        }
        // A corner needs the arcs of its two sides, so it cuts those sides too if none has before.
        let (across, up) = (cuboid.gaps(self.centre, 0), cuboid.gaps(self.centre, 1));
        let (mut cut_across, mut cut_up) = ([false; 2], [false; 2]);
        let uncut = |done: bool| if done { 0.0 } else { 2.0 };
        let circles = || self.squared.iter().zip(&*inverses);
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (a, b) = (across[i], up[j]);
            if a * a + b * b < self.reach * self.reach {
                let times = [uncut(cut_across[i]), uncut(cut_up[j])];
                for (share, (&squared, &inverse)) in outside.iter_mut().zip(circles()) {
                    let arcs = [half_arc(a, squared, inverse), half_arc(b, squared, inverse)];
                    let twice_cut = max(arcs[0] + arcs[1] - FRAC_PI_2, 0.0);
                    *share += (times[0] * arcs[0] + times[1] * arcs[1] - twice_cut) * (1.0 / TAU);
                }
                (cut_across[i], cut_up[j]) = (true, true);
            }
        }
        for (gap, done) in across.into_iter().zip(cut_across).chain(up.into_iter().zip(cut_up)) {
            if !done && gap < self.reach {
                for (share, (&squared, &inverse)) in outside.iter_mut().zip(circles()) {
                    *share += half_arc(gap, squared, inverse) * (1.0 / PI);
                }
            }
        }
    }

    /// Rings have equal areas.
    #[inline(always)]
    fn ring_finder(&self) -> impl Fn(f64) -> u32 + use<> {
        let (last, scale) = ((RINGS - 1) as f64, (RINGS - 1) as f64 / (self.reach * self.reach));
        move |squared| nearest_integer(min(squared * scale, last))
    }

    /// A counting sort of the radii. Returns where each ring starts.
    #[inline(always)]
    fn group_into_rings(&mut self, unsorted: &[f64]) -> [u32; RINGS + 1] {
        let ring_of = self.ring_finder();
        self.places.resize(unsorted.len(), 0);
        self.places.iter_mut().zip(unsorted).for_each(|(ring, &squared)| *ring = ring_of(squared));
        let mut starts = [0; RINGS + 1];
        self.places.iter().for_each(|&ring| starts[ring as usize % RINGS + 1] += 1);
        (0..RINGS).for_each(|ring| starts[ring + 1] += starts[ring]);
        let (mut next, sorted) = (starts, &mut self.squared[..]);
        for (place, &squared) in self.places.iter_mut().zip(unsorted) {
            let ring = *place as usize % RINGS;
            *place = next[ring];
            next[ring] += 1;
            sorted[*place as usize] = squared;
        }
        starts
    }

    #[inline(always)]
    fn cut_by_edges(&mut self, starts: &[u32; RINGS + 1], blocks: usize) {
        let ring_of = self.ring_finder();
        let (squared, inverses) = (self.squared.as_chunks().0, self.inverses.as_chunks().0);
        let angles: &mut [Block] = &mut self.outside.as_chunks_mut().0[..blocks];
        self.enclosed.clear();
        self.enclosed.resize(blocks + 1, 0.0);
        for stretch in &self.sight.stretches {
            // The slack keeps a circle through a vertex among those that are computed.
            let near = ring_of(stretch.near.distance.powi(2) * (1.0 - 1e-12));
            let far = ring_of(stretch.far.distance.powi(2) * (1.0 + 1e-12));
            let (first, end) = (
                starts[near as usize] as usize / BLOCK,
                (starts[far as usize + 1] as usize).div_ceil(BLOCK),
            );
            for block in first..end {
                add_angles(stretch, &squared[block], &inverses[block], &mut angles[block]);
            }
            self.enclosed[end] += stretch.sign * (stretch.far.angle - stretch.near.angle);
        }
        let mut common = TAU - self.sight.inner_angle;
        for (block, &more) in angles.iter_mut().zip(&self.enclosed) {
            common += more;
            *block = block.map(|angle| (angle + common) * (1.0 / TAU));
        }
    }
}

/// Adds the signed angle of the part of `stretch` that lies within each circle.
#[inline(always)]
fn add_angles(stretch: &Stretch, squared: &Block, inverses: &Block, angles: &mut Block) {
    let Stretch { offset, sign, near, far } = *stretch;
    for lane in 0..BLOCK {
        let crossing = half_arc(offset, squared[lane], inverses[lane]);
        angles[lane] += sign * (min(max(crossing, near.angle), far.angle) - near.angle);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Polygon;
    use crate::testing::{cuboid, framed_hole, plain_circle_share, ragged, scatter};

    fn weights(window: &Window, centre: Point, radii: &[f64]) -> Vec<f64> {
        let squared: Vec<f64> = radii.iter().map(|r| r * r).collect();
        let on = |isa| {
            let mut circles = IsotropicWeights::new(window, isa);
            circles.move_to(centre, radii.iter().copied().fold(0.0, f64::max)).unwrap();
            circles.weigh(&squared).to_vec()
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
        let (window, floor) =
            (cuboid(&[3.0, 2.0, 1.5]), Polygon::rectangle(cuboid(&[3.0, 2.0]).frame()));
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
