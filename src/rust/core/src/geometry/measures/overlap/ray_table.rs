//! The set covariance of a polygon, computed along rays from the origin and interpolated between
//! them. A sector between two rays is halved until the ray in its middle agrees with them, so the
//! rays crowd where the share changes fast.
//!
//! Long parallel edges, as in a comb, put creases in the share that cross every ray. Those would take
//! a hundred thousand rays. So in a polygon with few edges the halving stops early, and a shift that
//! the rays do not vouch for is computed directly.
//!
//! A shift (x, y) is located by its gauge |x| + |y|, and by its bearing: how far around the diamond
//! |x| + |y| = 1 it points, in quadrants. Interpolation in those two needs no trigonometry, and is
//! exact wherever the share is linear. Where that fails, interpolation between shifts of one length
//! is tried, which is exact for a round window.
//!
//! The stars mark one side of the diamond, where the gauge is 1. A [`Sector`], drawn far too wide
//! here, has three rays at evenly spaced bearings. Where the sector is trusted, a shift takes its
//! share from the two on either side of it.
//!
//! ```text
//!    y
//!    ^
//!    +  bearing 1
//!    |  *
//!    |     +  rays[2]
//!    |    /   *
//!    |   /       +  rays[1]
//!    |  /     .     *
//!    | /   .           +  rays[0]
//!    |/ .     .           *
//!    o-----------------------+------> x
//!                        bearing 0
//! ```

use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::exact::Overlap;
use super::ray::{Ray, allowed_error};
use super::shifts::{Shifts, table_reach};
use crate::base::simd::{max, min};
use crate::base::{Job, Result, memory};
use crate::geometry::vertex::dot;
use crate::geometry::{Polygon, Vertex};

/// The sectors of a quadrant, before any is halved. Each has a ray in its middle too.
const FIRST_SECTORS: usize = 32;

/// The part of the allowed error by which the middle ray may differ from the mean of the other two.
/// A kink between the rays can leave twice that, and the rays take the last fifth themselves.
const SECTOR_PART: f64 = 0.4;

/// No sector is halved more often, since bearings have only so many digits.
const MOST_HALVINGS: usize = 40;

/// No more rays are traced if shares can be computed directly. A comb takes half a second for these.
const MOST_RAYS: usize = 2048;

/// With more edges than this, a direct share takes as long as a whole ray.
const MOST_DIRECT_EDGES: usize = 512;

pub struct Table {
    /// Without a domain a shift and its opposite have one share, and two quadrants are stored.
    is_symmetric: bool,
    rays: Vec<Ray>,
    /// The first sectors in order of bearing, and then the halves of some.
    sectors: Vec<Sector>,
    first_sectors: usize,
    pub range: f64,
    /// Shares are within the tolerance for shifts up to this length.
    reach: f64,
    /// Serves where a sector that has no halves is not trusted.
    direct: Option<Overlap>,
}

#[derive(Clone, Copy)]
struct Sector {
    bearings: [f64; 2],
    /// The rays at its start, in its middle and at its end.
    rays: [usize; 3],
    /// Up to this gauge, or else up to this length, its own rays suffice. Beyond both, its halves
    /// serve.
    trusted_gauge: f64,
    trusted_length: f64,
    first_half: Option<usize>,
}

impl Sector {
    fn new(bearings: [f64; 2], rays: [usize; 3]) -> Self {
        Self {
            bearings,
            rays,
            trusted_gauge: f64::INFINITY,
            trusted_length: f64::INFINITY,
            first_half: None,
        }
    }
}

impl Table {
    pub fn new(
        domain: Option<&Polygon>,
        window: &Polygon,
        shifts: Shifts,
        job: &Job,
    ) -> Result<Self> {
        let is_symmetric = domain.is_none();
        let first_sectors = FIRST_SECTORS * if is_symmetric { 2 } else { 4 };
        let mut table = Self {
            is_symmetric,
            rays: Vec::new(),
            sectors: Vec::new(),
            first_sectors,
            range: f64::INFINITY,
            reach: table_reach(shifts, f64::INFINITY),
            direct: None,
        };
        // In a window of small pieces, any direction shows that no ray need be long.
        let scout = Ray::new(domain, window, diamond(0.0), SQRT_2 * table.reach, job)?;
        table.reach = table_reach(shifts, scout.escape.unwrap_or(f64::INFINITY));

        let bearings: Vec<f64> =
            (0..=2 * first_sectors).map(|ray| ray as f64 / (2 * FIRST_SECTORS) as f64).collect();
        table.add_rays(domain, window, &bearings, job)?;
        for first in (0..2 * first_sectors).step_by(2) {
            let ends = [bearings[first], bearings[first + 2]];
            table.sectors.push(Sector::new(ends, [first, first + 1, first + 2]));
        }
        table.range = table.rays.iter().filter_map(|ray| ray.escape).fold(f64::INFINITY, min);
        table.reach = table_reach(shifts, table.range);

        table.refine(domain, window, job)?;
        Ok(table)
    }

    /// Whether it gives the very shares that one made for these shifts would.
    pub fn serves(&self, shifts: Shifts) -> bool {
        let needed = table_reach(shifts, self.range);
        // Where the halving stops early depends on how far the table reaches.
        if self.direct.is_some() { needed == self.reach } else { needed <= self.reach }
    }

    pub fn bytes(&self) -> usize {
        let rays: usize = self.rays.iter().map(|ray| ray.shares.bytes()).sum();
        rays + size_of_val(&self.sectors[..])
    }

    fn refine(&mut self, domain: Option<&Polygon>, window: &Polygon, job: &Job) -> Result<()> {
        let source = domain.unwrap_or(window);
        let has_few_edges = source.edges().len().max(window.edges().len()) <= MOST_DIRECT_EDGES;
        let mut checked = 0;
        for halvings in 0.. {
            let doubtful = self.doubtful_sectors(checked..self.sectors.len(), job)?;
            checked = self.sectors.len();
            if doubtful.is_empty() {
                break;
            }
            let is_crowded = self.rays.len() + 2 * doubtful.len() > MOST_RAYS;
            if halvings == MOST_HALVINGS || (has_few_edges && is_crowded) {
                self.direct = Some(Overlap::new(source, window)?);
                break;
            }
            let bearings = self.halve_sectors(&doubtful)?;
            self.add_rays(domain, window, &bearings, job)?;
        }
        Ok(())
    }

    fn add_rays(
        &mut self,
        domain: Option<&Polygon>,
        window: &Polygon,
        bearings: &[f64],
        job: &Job,
    ) -> Result<()> {
        let largest_gauge = SQRT_2 * self.reach;
        let rays = job.map_each(bearings.len(), |index| {
            Ray::new(domain, window, diamond(bearings[index]), largest_gauge, job)
        })?;
        memory::reserve(&mut self.rays, rays.len())?;
        self.rays.extend(rays);
        Ok(())
    }

    /// Those of the sectors whose rays disagree. Each is told how far it can be trusted.
    fn doubtful_sectors(&mut self, indices: Range<usize>, job: &Job) -> Result<Vec<usize>> {
        let mut doubtful = Vec::new();
        for index in indices {
            job.check()?;
            let rays = self.sectors[index].rays.map(|ray| &self.rays[ray]);
            let Some(gauge) = last_agreement(rays, [1.0; 3], SQRT_2 * self.reach) else { continue };
            self.sectors[index].trusted_gauge = gauge;
            if let Some(length) = last_agreement(rays, rays.map(|ray| ray.length), self.reach) {
                self.sectors[index].trusted_length = length;
                memory::push(&mut doubtful, index)?;
            }
        }
        Ok(doubtful)
    }

    /// Returns the bearings of the new rays.
    fn halve_sectors(&mut self, indices: &[usize]) -> Result<Vec<f64>> {
        let mut bearings = Vec::new();
        for &index in indices {
            self.sectors[index].first_half = Some(self.sectors.len());
            let sector = self.sectors[index];
            let [start, end] = sector.bearings;
            let middle = start.midpoint(end);
            for (half, ends) in [[start, middle], [middle, end]].into_iter().enumerate() {
                let new_ray = self.rays.len() + bearings.len();
                let rays = [sector.rays[half], new_ray, sector.rays[half + 1]];
                memory::push(&mut self.sectors, Sector::new(ends, rays))?;
                memory::push(&mut bearings, ends[0].midpoint(ends[1]))?;
            }
        }
        Ok(bearings)
    }

    #[inline]
    pub fn share(&self, shift: Vertex) -> f64 {
        let shift = if self.is_symmetric { upward(shift) } else { shift };
        let gauge = gauge(shift);
        let position = bearing(shift) * FIRST_SECTORS as f64;
        let first = (position as u32).min(self.first_sectors as u32 - 1);
        let mut sector = &self.sectors[first as usize];
        let mut across = position - f64::from(first);
        loop {
            let half = if across < 0.5 { 0 } else { 1 };
            across = 2.0 * across - half as f64;
            let rays = [&self.rays[sector.rays[half]], &self.rays[sector.rays[half + 1]]];
            let blend = |[before, after]: [f64; 2]| before + across * (after - before);
            if gauge <= sector.trusted_gauge {
                return blend(rays.map(|ray| ray.shares.at(gauge)));
            }
            let length = dot(shift, shift).sqrt();
            if length <= sector.trusted_length {
                return blend(rays.map(|ray| ray.shares.at(length / ray.length)));
            }
            match sector.first_half {
                Some(first_half) => sector = &self.sectors[first_half + half],
                None => return self.direct_share(shift),
            }
        }
    }

    #[cold]
    fn direct_share(&self, shift: Vertex) -> f64 {
        self.direct.as_ref().map_or(f64::NAN, |overlap| overlap.share(shift))
    }
}

/// The size of shift after which a sector's rays first disagree, if they do up to `largest`. Each
/// ray's vector has a size in `units`. It depends on no larger shifts, so an interpolated share is the
/// same however far the table reaches.
fn last_agreement(rays: [&Ray; 3], units: [f64; 3], largest: f64) -> Option<f64> {
    let mut next_nodes = [1; 3];
    let mut agreed = 0.0;
    // The three are straight between their nodes, so they differ most at one of those.
    while agreed < largest {
        let mut size = f64::INFINITY;
        for ((ray, unit), next) in rays.into_iter().zip(units).zip(&mut next_nodes) {
            let positions = ray.shares.nodes.positions();
            if positions.get(*next)? * unit <= agreed {
                *next += 1;
            }
            size = size.min(positions.get(*next)? * unit);
        }
        let [before, between, after] = [0, 1, 2].map(|ray| rays[ray].shares.at(size / units[ray]));
        let least = before.min(between).min(after);
        if (before.midpoint(after) - between).abs() > SECTOR_PART * allowed_error(least) {
            return Some(agreed);
        }
        agreed = size;
    }
    None
}

#[inline(always)]
fn gauge([x, y]: Vertex) -> f64 {
    x.abs() + y.abs()
}

/// Whichever of a shift and its opposite points upwards or, if it is level, to the right. The two
/// orders of a pair then have one weight to the last bit.
#[inline(always)]
fn upward([x, y]: Vertex) -> Vertex {
    let side = 1f64.copysign(if y == 0.0 { x } else { y });
    [side * x, y.abs()]
}

/// The inverse of [`diamond`].
#[inline(always)]
fn bearing(shift: Vertex) -> f64 {
    let side = 1f64.copysign(shift[1]);
    let half_turn = 1.0 - side * shift[0] / max(gauge(shift), f64::MIN_POSITIVE);
    half_turn + (1.0 - side)
}

/// The point of the diamond that lies this many quadrants from (1, 0).
fn diamond(quadrants: f64) -> Vertex {
    if quadrants <= 2.0 {
        let x = 1.0 - quadrants;
        [x, 1.0 - x.abs()]
    } else {
        let x = quadrants - 3.0;
        [x, x.abs() - 1.0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{regular, rng, uniform};

    #[test]
    fn round_pieces_take_the_first_rays_alone_and_keep_their_tolerance() {
        let cores: Vec<_> = (0..9)
            .map(|k| regular(64, [k % 3, k / 3].map(|at| 5.0 * f64::from(at)), 1.0))
            .collect();
        let window = Polygon::new(&cores).unwrap();
        let shifts = Shifts { reach: 7.0, overshoot: 0.0 };
        let table = Table::new(None, &window, shifts, &Job::unwatched()).unwrap();
        assert!(table.rays.len() < 5 * FIRST_SECTORS);
        assert!((table.range - 2.0).abs() < 0.01);
        let overlap = Overlap::new(&window, &window).unwrap();
        let mut rng = rng(1);
        for _ in 0..300 {
            let shift = [0; 2].map(|_| uniform(&mut rng, -1.4, 1.4));
            let exact = overlap.share(shift);
            assert!((table.share(shift) - exact).abs() < allowed_error(exact));
        }
    }

    #[test]
    fn parallel_strips_take_few_rays_and_keep_their_tolerance() {
        let strip = |x: f64| vec![[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 40.0], [x, 40.0]];
        let strips: Vec<_> = (0..20).map(|k| strip(2.0 * f64::from(k))).collect();
        let window = Polygon::new(&strips).unwrap();
        let shifts = Shifts { reach: 10.0, overshoot: f64::INFINITY };
        let table = Table::new(None, &window, shifts, &Job::unwatched()).unwrap();
        assert!(table.rays.len() <= MOST_RAYS);

        assert!(table.serves(Shifts { reach: 9.9, ..shifts }));
        assert!(!table.serves(Shifts { reach: 2.0, ..shifts }));

        let mut rng = rng(1);
        for _ in 0..2000 {
            let [x, y] = [0; 2].map(|_| uniform(&mut rng, -7.0, 7.0));
            let nearest_repeat = (x.abs() / 2.0).round();
            let width = 1.0 - (x.abs() - 2.0 * nearest_repeat).abs();
            let exact = width * (1.0 - nearest_repeat / 20.0) * (1.0 - y.abs() / 40.0);
            assert!((table.share([x, y]) - exact).abs() < allowed_error(exact));
        }
    }
}
