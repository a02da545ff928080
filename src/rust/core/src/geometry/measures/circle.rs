//! Ripley's (1976) isotropic weight: one over the share of a circle or sphere that lies in the window.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::angles::half_arc;
use super::boundary_view::{BoundaryView, Stretch};
use super::{ball, capped_weight};
use crate::base::simd::{Isa, max, min, nearest_integer};
use crate::base::{Result, cumulate_in_place};
use crate::geometry::{Cuboid, Point, Window};

/// Circles are handled in whole blocks of this many, so that no loop has a scalar tail.
const BLOCK: usize = 8;
type Block = [f64; BLOCK];

/// Circles are grouped into this many rings, so that an edge meets only those that it can cross.
/// A centre has up to about a thousand neighbours, so a ring then holds a block or two.
const RINGS: usize = 64;

/// The weights of circles around one centre at a time.
pub struct IsotropicWeights<'a> {
    window: &'a Window,
    isa: Isa,
    centre: Point,
    reach: f64,
    view: BoundaryView,
    circles: Circles,
    /// In a polygon: the ring of each of the caller's circles, and where it stands after grouping.
    rings: Vec<u32>,
    places: Vec<u32>,
    /// In a polygon: the angle of the stretches that lie wholly within the circles from each block on.
    enclosed: Vec<f64>,
    /// In a polygon: the weights, back in the caller's order.
    weights: Vec<f64>,
}

/// Columns of working space, which are only ever lengthened. The first `len` rows are in use.
#[derive(Default)]
struct Circles {
    /// A whole number of blocks.
    len: usize,
    squared_radii: Vec<f64>,
    /// One over each squared radius in the plane, and over each radius in space.
    inverses: Vec<f64>,
    /// The share of each circle that is outside the window.
    outside: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> IsotropicWeights<'a> {
    pub fn new(window: &'a Window, isa: Isa) -> Self {
        Self {
            window,
            isa,
            centre: [0.0; 3],
            reach: 0.0,
            view: BoundaryView::default(),
            circles: Circles::default(),
            rings: Vec::new(),
            places: Vec::new(),
            enclosed: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Prepares for circles around `centre` with radii up to `reach`.
    pub fn move_to(&mut self, centre: Point, reach: f64) -> Result<()> {
        self.centre = centre;
        self.reach = reach;
        if let Window::Polygon(polygon) = self.window {
            self.view.look(polygon, [centre[0], centre[1]], reach, self.isa)?;
        }
        Ok(())
    }

    /// The weights of the circles with these squared radii. A radius of 0 has weight 1.
    pub fn weigh(&mut self, squared_radii: &[f64]) -> &mut [f64] {
        let count = squared_radii.len();
        self.circles.make_room(count, self.reach);
        self.isa.run(
            #[inline(always)]
            || match self.window {
                Window::Cuboid(cuboid) => self.weigh_in_cuboid(cuboid, squared_radii),
                Window::Polygon(_) => self.weigh_in_polygon(squared_radii),
            },
        );
        match self.window {
            Window::Cuboid(_) => &mut self.circles.weights[..count],
            Window::Polygon(_) => &mut self.weights,
        }
    }

    #[inline(always)]
    fn weigh_in_cuboid(&mut self, cuboid: &Cuboid, squared_radii: &[f64]) {
        let circles = &mut self.circles;
        circles.squared_radii[..squared_radii.len()].copy_from_slice(squared_radii);
        circles.start();
        if cuboid.dim == 3 {
            circles.cut_by_box(cuboid, self.centre, self.reach);
        } else {
            circles.cut_by_rectangle(cuboid, self.centre, self.reach);
        }
        circles.finish();
    }

    #[inline(always)]
    fn weigh_in_polygon(&mut self, squared_radii: &[f64]) {
        let ring_starts = self.group_into_rings(squared_radii);
        self.circles.start();
        self.cut_by_edges(&ring_starts);
        self.circles.finish();
        let grouped = &self.circles.weights;
        self.weights.clear();
        self.weights.extend(self.places.iter().map(|&place| grouped[place as usize]));
    }

    /// A counting sort of the circles by ring. Returns where each ring starts.
    #[inline(always)]
    fn group_into_rings(&mut self, squared_radii: &[f64]) -> [u32; RINGS + 1] {
        let rings = Rings::up_to(self.reach);
        // A pass of its own, so that it runs on vectors.
        self.rings.resize(squared_radii.len(), 0);
        for (ring, &squared_radius) in self.rings.iter_mut().zip(squared_radii) {
            *ring = rings.of(squared_radius) as u32;
        }
        // The remainder changes nothing, and spares a bounds check.
        let ring_indices = self.rings.iter().map(|&ring| ring as usize % RINGS);
        let mut starts = [0; RINGS + 1];
        for ring in ring_indices.clone() {
            starts[ring + 1] += 1;
        }
        cumulate_in_place(&mut starts);
        let mut next = starts;
        self.places.resize(squared_radii.len(), 0);
        let rows = self.places.iter_mut().zip(squared_radii).zip(ring_indices);
        for ((place, &squared_radius), ring) in rows {
            *place = next[ring];
            next[ring] += 1;
            self.circles.squared_radii[*place as usize] = squared_radius;
        }
        starts
    }

    /// The sum that [`BoundaryView`] describes. A stretch adds nothing to the circles short of it,
    /// and one and the same angle to all those beyond it.
    #[inline(always)]
    fn cut_by_edges(&mut self, ring_starts: &[u32; RINGS + 1]) {
        let rings = Rings::up_to(self.reach);
        let blocks = self.circles.len / BLOCK;
        let squared_radii = self.circles.squared_radii.as_chunks().0;
        let inverses = self.circles.inverses.as_chunks().0;
        let outside: &mut [Block] = &mut self.circles.outside.as_chunks_mut().0[..blocks];
        self.enclosed.clear();
        self.enclosed.resize(blocks + 1, 0.0);
        for stretch in &self.view.stretches {
            // The slack keeps a circle through a vertex among those that are computed.
            let near_ring = rings.of(stretch.near.distance.powi(2) * (1.0 - 1e-12));
            let far_ring = rings.of(stretch.far.distance.powi(2) * (1.0 + 1e-12));
            let first = ring_starts[near_ring] as usize / BLOCK;
            let end = (ring_starts[far_ring + 1] as usize).div_ceil(BLOCK);
            for block in first..end {
                add_hidden_shares(
                    stretch,
                    &squared_radii[block],
                    &inverses[block],
                    &mut outside[block],
                );
            }
            self.enclosed[end] += stretch.sign * (stretch.far.angle - stretch.near.angle);
        }
        let mut common_angle = TAU - self.view.inner_angle;
        for (block, &angle) in outside.iter_mut().zip(&self.enclosed) {
            common_angle += angle;
            for share in block {
                *share += common_angle * (1.0 / TAU);
            }
        }
    }
}

impl Circles {
    /// The rows that pad the last block are circles of radius `reach`.
    fn make_room(&mut self, count: usize, reach: f64) {
        self.len = count.next_multiple_of(BLOCK);
        for column in
            [&mut self.squared_radii, &mut self.inverses, &mut self.outside, &mut self.weights]
        {
            column.resize(column.len().max(self.len), 0.0);
        }
        self.squared_radii[count..self.len].fill(reach * reach);
    }

    /// Takes the squared radii as given, with nothing outside yet.
    #[inline(always)]
    fn start(&mut self) {
        let rows = self.inverses[..self.len].iter_mut().zip(&mut self.outside);
        for ((inverse, outside), squared_radius) in rows.zip(&self.squared_radii) {
            *inverse = 1.0 / squared_radius;
            *outside = 0.0;
        }
    }

    /// Turns the shares outside into weights.
    #[inline(always)]
    fn finish(&mut self) {
        let rows = self.outside[..self.len].iter().zip(&self.squared_radii);
        for (weight, (&outside, &squared_radius)) in self.weights.iter_mut().zip(rows) {
            *weight = weight_of(outside, squared_radius);
        }
    }

    #[inline(always)]
    fn cut_by_box(&mut self, cuboid: &Cuboid, centre: Point, reach: f64) {
        let inverses = &mut self.inverses[..self.len];
        for inverse in &mut *inverses {
            *inverse = inverse.sqrt();
        }
        let outside = &mut self.outside[..self.len];
        ball::add_shares_outside::<{ ball::SPHERE }>(cuboid, centre, reach, inverses, outside);
    }

    /// A side cuts off an arc of twice its half-angle. Two sides' arcs are centred a right angle
    /// apart, so once the circle holds their corner they overlap by their half-angles less that.
    #[inline(always)]
    fn cut_by_rectangle(&mut self, rectangle: &Cuboid, centre: Point, reach: f64) {
        let mut across = rectangle.gaps(centre, 0).map(RectangleSide::new);
        let mut up = rectangle.gaps(centre, 1).map(RectangleSide::new);
        for first in &mut across {
            for second in &mut up {
                if first.gap * first.gap + second.gap * second.gap < reach * reach {
                    self.cut_by_corner(*first, *second);
                    first.halves_left = 0.0;
                    second.halves_left = 0.0;
                }
            }
        }
        for side in across.into_iter().chain(up) {
            if side.halves_left > 0.0 && side.gap < reach {
                let rows = self.squared_radii.iter().zip(&self.inverses);
                for (share, (&squared, &inverse)) in self.outside[..self.len].iter_mut().zip(rows) {
                    *share += half_arc(side.gap, squared, inverse) * (1.0 / PI);
                }
            }
        }
    }

    /// A corner needs the arcs of its two sides, so it also cuts those that no other corner has.
    #[inline(always)]
    fn cut_by_corner(&mut self, first: RectangleSide, second: RectangleSide) {
        let rows = self.squared_radii.iter().zip(&self.inverses);
        for (share, (&squared, &inverse)) in self.outside[..self.len].iter_mut().zip(rows) {
            let first_half = half_arc(first.gap, squared, inverse);
            let second_half = half_arc(second.gap, squared, inverse);
            let arcs = first.halves_left * first_half + second.halves_left * second_half;
            let overlap = max(first_half + second_half - FRAC_PI_2, 0.0);
            *share += (arcs - overlap) * (1.0 / TAU);
        }
    }
}

#[derive(Clone, Copy)]
struct RectangleSide {
    /// Its distance from the centre.
    gap: f64,
    /// The halves of its arc that are still to be cut: both, or none.
    halves_left: f64,
}

impl RectangleSide {
    fn new(gap: f64) -> Self {
        Self { gap, halves_left: 2.0 }
    }
}

/// Rings of equal area, which hold about equally many neighbours.
#[derive(Clone, Copy)]
struct Rings {
    per_squared_radius: f64,
}

impl Rings {
    #[inline(always)]
    fn up_to(reach: f64) -> Self {
        Self { per_squared_radius: (RINGS - 1) as f64 / (reach * reach) }
    }

    #[inline(always)]
    fn of(self, squared_radius: f64) -> usize {
        let position = min(squared_radius * self.per_squared_radius, (RINGS - 1) as f64);
        nearest_integer(position) as usize
    }
}

#[inline(always)]
fn weight_of(share_outside: f64, squared_radius: f64) -> f64 {
    capped_weight(if squared_radius > 0.0 { 1.0 - share_outside } else { 1.0 })
}

/// Adds the signed share of a turn under which the centre sees the part of `stretch` in each circle.
#[inline(always)]
fn add_hidden_shares(
    stretch: &Stretch,
    squared_radii: &Block,
    inverses: &Block,
    shares: &mut Block,
) {
    let Stretch { offset, sign, near, far } = *stretch;
    let share_per_angle = sign * (1.0 / TAU);
    for lane in 0..BLOCK {
        let crossing = half_arc(offset, squared_radii[lane], inverses[lane]);
        let angle = min(max(crossing, near.angle), far.angle) - near.angle;
        shares[lane] += share_per_angle * angle;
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
