//! The shares of many circles around one centre that lie outside a polygon.
//!
//! This is the sum that [`BoundaryView`] describes. A stretch adds nothing to the circles short of
//! it, and one and the same angle to all those beyond it. So the circles are sorted into rings, and
//! a stretch meets only those that it can cross.
//!
//! The terms are added as whole numbers. A circle's share is then the same to the last bit, whatever
//! ring it falls in and whichever circles come with it. A sum may overflow on its way, but it ends
//! within a turn, so it is left to wrap around.
//!
//! Only the circles from `first` up to `end` need an angle of their `own`, to where the stretch
//! leaves them. The angles to its two ends are entered once each in `onwards`, whose running sum
//! hands them to all later circles.
//!
//! ```text
//!    rings     |-------|-------|-------|-------|-------|-------|-->  squared distance
//!    stretch                     near ==== far
//!                              ^               ^
//!                            first            end
//!    own                       [ angle to exit )
//!    onwards                   [ - near.ticks ------------------->
//!                                              [ + far.ticks ---->
//! ```

use std::f64::consts::TAU;
use std::num::Wrapping;

use super::angles::angle_along;
use super::boundary_view::{BoundaryView, Stretch};
use crate::base::cumulate_in_place;
use crate::base::simd::{in_blocks, in_blocks_mut, max, min, nearest_integer};

/// Circles are handled in whole blocks of this many, so that no loop has a scalar tail.
pub(super) const BLOCK: usize = 8;

/// Stretches are taken in groups of this many, whose columns stay in the fastest cache.
const GROUP: usize = 64;

/// Room for the crossings of a group.
const LINE: usize = GROUP * BLOCK;

/// Shares are counted in ticks, of which a full turn has 2^53.
type Ticks = Wrapping<i64>;
const TICKS_PER_TURN: f64 = (1u64 << 53) as f64;

/// This share of a squared distance covers its rounding.
const SLACK: f64 = 4.0 * f64::EPSILON;

/// Working space. The circles' columns are in the order of the rings, and have a block to spare.
#[derive(Default)]
pub(super) struct HiddenShares {
    /// The ring of each of the caller's circles, and where it stands after sorting.
    rings: Vec<u32>,
    places: Vec<u32>,
    /// Where each ring starts, and then where the last ends.
    ring_starts: Vec<u32>,
    squared_radii: Vec<f64>,
    /// What each circle has of its own, and what is added to all from it on.
    own: Vec<Ticks>,
    onwards: Vec<Ticks>,
    crossings: Option<Box<Crossings>>,
}

/// The crossings of a group's short stretches. Each has few, so they are lined up to fill vectors.
struct Crossings {
    offsets: [f64; LINE],
    squared_alongs: [f64; LINE],
    circles: [u32; LINE],
    ticks: [Ticks; LINE],
}

impl Default for Crossings {
    fn default() -> Self {
        Self {
            offsets: [0.0; LINE],
            squared_alongs: [0.0; LINE],
            circles: [0; LINE],
            ticks: [Wrapping(0); LINE],
        }
    }
}

/// For the near or the far ends of a group of stretches: their rings, and their angles.
struct Ends {
    rings: [u32; GROUP],
    ticks: [Ticks; GROUP],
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
        // Finer rings spare each stretch some circles, but take longer to make.
        let count = squared_radii.len();
        let rings = Rings::new((4 * view.stretches().len()).clamp(count / 4, 4 * count) + 1, reach);
        self.sort_into_rings(rings, squared_radii, reach);
        for column in [&mut self.own, &mut self.onwards] {
            column.clear();
            column.resize(self.squared_radii.len(), Wrapping(0));
        }
        for group in view.stretches().chunks(GROUP) {
            self.add_group(rings, group);
        }
        cumulate_in_place(&mut self.onwards);
        let at_centre = 1.0 - view.inner_angle / TAU;
        for (share, &place) in outside.iter_mut().zip(&self.places) {
            let ticks = self.own[place as usize] + self.onwards[place as usize];
            *share = at_centre + ticks.0 as f64 / TICKS_PER_TURN;
        }
    }

    /// A counting sort. Circles of radius `reach` fill the spare block.
    #[inline(always)]
    fn sort_into_rings(&mut self, rings: Rings, squared_radii: &[f64], reach: f64) {
        let count = squared_radii.len();
        // A pass of its own, so that it runs on vectors.
        self.rings.resize(count, 0);
        for (ring, &squared_radius) in self.rings.iter_mut().zip(squared_radii) {
            *ring = rings.of(squared_radius);
        }
        self.ring_starts.clear();
        self.ring_starts.resize(rings.count + 1, 0);
        for &ring in &self.rings {
            self.ring_starts[ring as usize] += 1;
        }
        // Each ring is filled downwards from its end, which leaves the mark at its start.
        cumulate_in_place(&mut self.ring_starts);
        self.places.resize(count, 0);
        self.squared_radii.resize(count + BLOCK, 0.0);
        self.squared_radii[count..].fill(reach * reach);
        let circles = self.rings.iter().zip(squared_radii);
        for (place, (&ring, &squared_radius)) in self.places.iter_mut().zip(circles) {
            let mark = &mut self.ring_starts[ring as usize];
            *mark -= 1;
            *place = *mark;
            self.squared_radii[*place as usize] = squared_radius;
        }
    }

    /// Each stretch adds the angle to where it leaves a circle, less the angle to its near end.
    #[inline(always)]
    fn add_group(&mut self, rings: Rings, group: &[Stretch]) {
        let near = Ends::new(rings, group, |stretch| stretch.near, 1.0 - SLACK);
        let far = Ends::new(rings, group, |stretch| stretch.far, 1.0 + SLACK);
        let crossings = &mut **self.crossings.get_or_insert_default();
        let ring_starts = &self.ring_starts[..];
        let squared_radii = &self.squared_radii[..];
        let own = &mut self.own[..];
        let onwards = &mut self.onwards[..];
        let mut lined_up = 0;
        for (place, stretch) in group.iter().enumerate().take(GROUP) {
            let first = ring_starts[near.rings[place] as usize] as usize;
            let mut end = ring_starts[far.rings[place] as usize + 1] as usize;
            if end - first <= BLOCK {
                crossings.write(lined_up, stretch, &squared_radii[first..][..BLOCK], first);
                lined_up += end - first;
            } else {
                end = first + (end - first).next_multiple_of(BLOCK);
                let blocks = in_blocks_mut(&mut own[first..end]).0;
                for (own, radii) in blocks.iter_mut().zip(in_blocks(&squared_radii[first..]).0) {
                    add_block(stretch, radii, own);
                }
            }
            onwards[first] -= near.ticks[place];
            onwards[end] += far.ticks[place];
        }
        crossings.add_to(lined_up, own);
    }
}

impl Ends {
    /// The `margin` moves an end outwards before its ring is found.
    #[inline(always)]
    fn new(rings: Rings, group: &[Stretch], along: impl Fn(&Stretch) -> f64, margin: f64) -> Self {
        let mut offsets = [1.0; GROUP];
        let mut alongs = [1.0; GROUP];
        for (place, stretch) in group.iter().enumerate() {
            offsets[place] = stretch.offset;
            alongs[place] = along(stretch);
        }
        let mut ends = Self { rings: [0; GROUP], ticks: [Wrapping(0); GROUP] };
        for place in 0..group.len().next_multiple_of(BLOCK).min(GROUP) {
            let squared_along = alongs[place] * alongs[place];
            ends.rings[place] =
                rings.of(margin * (offsets[place] * offsets[place] + squared_along));
            ends.ticks[place] = ticks_to(offsets[place], squared_along);
        }
        ends
    }
}

impl Crossings {
    /// Lines up a block of circles from the `first` on. The next stretch overwrites those that this
    /// one cannot cross.
    #[inline(always)]
    fn write(&mut self, place: usize, stretch: &Stretch, squared_radii: &[f64], first: usize) {
        let squared_alongs: [f64; BLOCK] =
            std::array::from_fn(|lane| squared_exit(stretch, squared_radii[lane]));
        let circles: [u32; BLOCK] = std::array::from_fn(|lane| (first + lane) as u32);
        self.offsets[place..place + BLOCK].fill(stretch.offset);
        self.squared_alongs[place..place + BLOCK].copy_from_slice(&squared_alongs);
        self.circles[place..place + BLOCK].copy_from_slice(&circles);
    }

    /// Adds the angle of each of the first `count` crossings to its circle.
    #[inline(always)]
    fn add_to(&mut self, count: usize, own: &mut [Ticks]) {
        for place in 0..count.next_multiple_of(BLOCK).min(LINE) {
            self.ticks[place] = ticks_to(self.offsets[place], self.squared_alongs[place]);
        }
        for (&circle, ticks) in self.circles[..count].iter().zip(&self.ticks) {
            own[circle as usize] += ticks;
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
    fn of(self, squared_radius: f64) -> u32 {
        nearest_integer(min(squared_radius * self.per_squared_radius, self.last))
    }
}

#[inline(always)]
fn add_block(stretch: &Stretch, squared_radii: &[f64; BLOCK], own: &mut [Ticks; BLOCK]) {
    // In two steps, since the compiler cannot tell that the columns lie apart.
    let mut ticks = [Wrapping(0); BLOCK];
    for lane in 0..BLOCK {
        ticks[lane] = ticks_to(stretch.offset, squared_exit(stretch, squared_radii[lane]));
    }
    for lane in 0..BLOCK {
        own[lane] += ticks[lane];
    }
}

/// The square of how far along its line a stretch leaves a circle. A circle that misses the stretch
/// gets one of its ends, and so exactly what it would get in another ring.
#[inline(always)]
fn squared_exit(&Stretch { offset, near, far }: &Stretch, squared_radius: f64) -> f64 {
    min(max(squared_radius - offset * offset, near * near), far * far)
}

/// The signed ticks from the perpendicular to a place along a line.
#[inline(always)]
fn ticks_to(offset: f64, squared_along: f64) -> Ticks {
    // That is at most a quarter turn either way, and from 1/2 to 1 doubles are a tick apart.
    const ORIGIN: f64 = 0.75;
    let turns = (angle_along(offset * offset, squared_along) * (1.0 / TAU)).copysign(offset);
    Wrapping((ORIGIN + turns).to_bits() as i64 - ORIGIN.to_bits() as i64)
}
