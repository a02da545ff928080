//! The shares of many circles around one centre that lie outside a polygon.
//!
//! This is the sum that [`BoundaryView`] describes. A stretch adds nothing to the circles short of
//! it, and one and the same angle to all those beyond it. So the circles are sorted into rings, and
//! a stretch meets only those that it can cross.
//!
//! The terms are added as whole numbers. A circle's share is then the same to the last bit, whatever
//! ring it falls in and whichever circles come with it.

use std::f64::consts::TAU;

use super::angles::half_arc;
use super::boundary_view::{BoundaryView, Stretch};
use crate::base::cumulate_in_place;
use crate::base::simd::{max, min, nearest_integer};

/// Circles are handled in whole blocks of this many, so that no loop has a scalar tail.
pub(super) const BLOCK: usize = 8;

/// With half a block to a ring, a short stretch meets little more than one block.
const CIRCLES_PER_RING: usize = BLOCK / 2;

/// Shares are counted in ticks, of which a full turn has 2^53.
const TICKS_PER_TURN: f64 = (1u64 << 53) as f64;

/// Working space. The circles' columns are in the order of the rings.
#[derive(Default)]
pub(super) struct HiddenShares {
    /// The ring of each of the caller's circles, and where it stands after sorting.
    rings: Vec<u32>,
    places: Vec<u32>,
    /// Where each ring starts, and then where the last ends.
    ring_starts: Vec<u32>,
    squared_radii: Vec<f64>,
    inverses: Vec<f64>,
    ticks: Vec<i64>,
    /// The ticks of the stretches that lie wholly within the circles from each block on.
    enclosed: Vec<i64>,
}

impl HiddenShares {
    /// Fills in the share `outside` of each circle. None has a radius above `reach`.
    #[inline(always)]
    pub fn fill(
        &mut self,
        view: &BoundaryView,
        reach: f64,
        squared_radii: &[f64],
        outside: &mut [f64],
    ) {
        let rings = Rings::new(squared_radii.len() / CIRCLES_PER_RING + 1, reach);
        self.sort_into_rings(rings, squared_radii, reach);
        self.add_stretches(rings, &view.stretches);
        let at_centre = 1.0 - view.inner_angle / TAU;
        for (share, &place) in outside.iter_mut().zip(&self.places) {
            *share = at_centre + self.ticks[place as usize] as f64 / TICKS_PER_TURN;
        }
    }

    /// A counting sort. Circles of radius `reach` pad the last block.
    #[inline(always)]
    fn sort_into_rings(&mut self, rings: Rings, squared_radii: &[f64], reach: f64) {
        let count = squared_radii.len();
        // A pass of its own, so that it runs on vectors.
        self.rings.resize(count, 0);
        for (ring, &squared_radius) in self.rings.iter_mut().zip(squared_radii) {
            *ring = rings.of(squared_radius) as u32;
        }
        self.ring_starts.clear();
        self.ring_starts.resize(rings.count + 1, 0);
        for &ring in &self.rings {
            self.ring_starts[ring as usize] += 1;
        }
        // Each ring is filled downwards from its end, which leaves the mark at its start.
        cumulate_in_place(&mut self.ring_starts);
        self.places.resize(count, 0);
        self.squared_radii.resize(count.next_multiple_of(BLOCK), 0.0);
        self.squared_radii[count..].fill(reach * reach);
        let circles = self.rings.iter().zip(squared_radii);
        for (place, (&ring, &squared_radius)) in self.places.iter_mut().zip(circles) {
            let mark = &mut self.ring_starts[ring as usize];
            *mark -= 1;
            *place = *mark;
            self.squared_radii[*place as usize] = squared_radius;
        }
        self.inverses.resize(self.squared_radii.len(), 0.0);
        for (inverse, squared_radius) in self.inverses.iter_mut().zip(&self.squared_radii) {
            *inverse = 1.0 / squared_radius;
        }
    }

    /// A sum may overflow on its way, but it ends within a turn. So it is left to wrap around.
    #[inline(always)]
    fn add_stretches(&mut self, rings: Rings, stretches: &[Stretch]) {
        let squared_radii = self.squared_radii.as_chunks().0;
        let inverses = self.inverses.as_chunks().0;
        self.ticks.clear();
        self.ticks.resize(self.squared_radii.len(), 0);
        let blocks: &mut [[i64; BLOCK]] = self.ticks.as_chunks_mut().0;
        self.enclosed.clear();
        self.enclosed.resize(blocks.len() + 1, 0);
        for stretch in stretches {
            let near_ring = rings.of(stretch.near.squared_distance);
            let far_ring = rings.of(stretch.far.squared_distance);
            let first_circle = self.ring_starts[near_ring] as usize;
            let end_circle = self.ring_starts[far_ring + 1] as usize;
            let end = end_circle.div_ceil(BLOCK);
            for block in first_circle / BLOCK..end {
                add_crossings(stretch, &squared_radii[block], &inverses[block], &mut blocks[block]);
            }
            let whole = ticks_up_to(stretch, stretch.far.angle);
            self.enclosed[end] = self.enclosed[end].wrapping_add(whole);
        }
        let mut common: i64 = 0;
        for (block, &enclosed) in blocks.iter_mut().zip(&self.enclosed) {
            common = common.wrapping_add(enclosed);
            for ticks in block {
                *ticks = ticks.wrapping_add(common);
            }
        }
    }
}

/// Rings of equal area, which hold about equally many neighbours.
#[derive(Clone, Copy)]
struct Rings {
    count: usize,
    last: f64,
    per_squared_radius: f64,
}

impl Rings {
    #[inline(always)]
    fn new(count: usize, reach: f64) -> Self {
        let last = (count - 1) as f64;
        Self { count, last, per_squared_radius: last / (reach * reach) }
    }

    #[inline(always)]
    fn of(self, squared_radius: f64) -> usize {
        nearest_integer(min(squared_radius * self.per_squared_radius, self.last)) as usize
    }
}

/// Adds the signed ticks under which the centre sees the part of `stretch` in each circle.
#[inline(always)]
fn add_crossings(
    stretch: &Stretch,
    squared_radii: &[f64; BLOCK],
    inverses: &[f64; BLOCK],
    ticks: &mut [i64; BLOCK],
) {
    let Stretch { offset, near, far, .. } = *stretch;
    for lane in 0..BLOCK {
        let squared_radius = squared_radii[lane];
        let crossing = half_arc(offset, squared_radius, inverses[lane]);
        // A circle that misses the stretch gets exactly what it would get in another ring.
        let least = if squared_radius > far.squared_distance { far.angle } else { near.angle };
        let most = if squared_radius < near.squared_distance { near.angle } else { far.angle };
        let angle = min(max(crossing, least), most);
        ticks[lane] = ticks[lane].wrapping_add(ticks_up_to(stretch, angle));
    }
}

/// The signed ticks from the near end of a stretch to `angle`.
#[inline(always)]
fn ticks_up_to(stretch: &Stretch, angle: f64) -> i64 {
    // A stretch takes at most a quarter turn either way, and from 1/2 to 1 doubles are a tick apart.
    const ORIGIN: f64 = 0.75;
    let turns = stretch.sign * (1.0 / TAU) * (angle - stretch.near.angle);
    (ORIGIN + turns).to_bits() as i64 - ORIGIN.to_bits() as i64
}
