//! The share of the domain that stays in the window under a shift: one over the translation weight
//! (Ohser and Stoyan 1981).
//!
//! It has a closed form for boxes, and is exact for masks. For polygons it is computed along rays from the origin, and
//! interpolated between them. A sector between two rays is halved until the ray in its middle
//! agrees with them, so the rays crowd where the share changes fast.
//!
//! Long parallel edges, as in a comb, put creases in the share that cross every ray. Those would take
//! a hundred thousand rays. So in a polygon with few edges the halving stops early, and a shift that
//! the rays do not vouch for is computed directly.
//!
//! A shift (x, y) is located by its gauge |x| + |y|, and by its bearing: how far around the diamond
//! |x| + |y| = 1 it points, in quadrants. Interpolation in those two needs no trigonometry, and is
//! exact wherever the share is linear.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::overlap::Overlap;
use super::pixel_overlaps::PixelOverlaps;
use super::ray::{Ray, allowed_error};
use crate::base::simd::{max, min};
use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, EvenPixels, Point, Polygon, Vertex, Window};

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

/// The shifts that a caller needs.
#[derive(Clone, Copy)]
pub struct Shifts {
    /// None is longer than this.
    pub reach: f64,
    /// Estimates are undefined from [`SetCovariance::range`] on, but one just short of it may use
    /// shifts that are longer by this much.
    pub overshoot: f64,
}

pub struct SetCovariance(Form);

enum Form {
    Cuboids { domain: Cuboid, window: Cuboid, inverse_size: f64 },
    Pixels { overlaps: PixelOverlaps, reach: f64, range: f64 },
    Polygons(Table),
}

impl SetCovariance {
    pub fn new(
        domain: Option<&Window>,
        window: &Window,
        shifts: Shifts,
        job: &Job,
    ) -> Result<Self> {
        if let (&Window::Cuboid(domain), &Window::Cuboid(window)) =
            (domain.unwrap_or(window), window)
        {
            return Ok(Self(Form::Cuboids { domain, window, inverse_size: 1.0 / domain.size() }));
        }
        let table = Window::with_polygons(domain, window, |domain, window| {
            Table::new(domain, window, shifts, job)
        })?;
        Ok(Self(Form::Polygons(table)))
    }

    pub fn of_mask(pixels: &EvenPixels, shifts: Shifts, job: &Job) -> Result<Self> {
        let reach = table_reach(shifts, f64::INFINITY);
        let overlaps = PixelOverlaps::new(pixels, reach, job)?;
        Ok(Self(Form::Pixels { range: overlaps.range(), overlaps, reach }))
    }

    /// Whether it gives the very shares that one made for these shifts would.
    pub fn serves(&self, shifts: Shifts) -> bool {
        let table = match &self.0 {
            Form::Cuboids { .. } => return true,
            Form::Pixels { reach, .. } => return table_reach(shifts, f64::INFINITY) <= *reach,
            Form::Polygons(table) => table,
        };
        let needed = table_reach(shifts, table.range);
        // Where the halving stops early depends on how far the table reaches.
        if table.direct.is_some() { needed == table.reach } else { needed <= table.reach }
    }

    pub fn bytes(&self) -> usize {
        match &self.0 {
            Form::Cuboids { .. } => 0,
            Form::Pixels { overlaps, .. } => overlaps.bytes(),
            Form::Polygons(table) => {
                let rays: usize = table.rays.iter().map(|ray| ray.shares.bytes()).sum();
                rays + size_of_val(&table.sectors[..])
            }
        }
    }

    #[inline(always)]
    pub fn share(&self, shift: Point) -> f64 {
        match &self.0 {
            Form::Cuboids { domain, window, inverse_size } => {
                // A box overlaps its shifted copy in a box.
                let [x, y, z] = shift;
                let floor = domain.staying(window, 0, x, x) * domain.staying(window, 1, y, y);
                let height = if window.dim == 3 { domain.staying(window, 2, z, z) } else { 1.0 };
                floor * inverse_size * height
            }
            Form::Pixels { overlaps, .. } => overlaps.share([shift[0], shift[1]]),
            Form::Polygons(table) => table.share([shift[0], shift[1]]),
        }
    }

    /// The length of the shortest shift that leaves no overlap. One that exceeds the reach may be
    /// given as infinite.
    pub fn range(&self) -> f64 {
        match &self.0 {
            Form::Cuboids { domain, window, .. } => domain.shortest_escape(window),
            Form::Pixels { range, .. } => *range,
            Form::Polygons(table) => table.range,
        }
    }
}

struct Table {
    /// Without a domain a shift and its opposite have one share, and two quadrants are stored.
    is_symmetric: bool,
    rays: Vec<Ray>,
    /// The first sectors in order of bearing, and then the halves of some.
    sectors: Vec<Sector>,
    first_sectors: usize,
    range: f64,
    /// Shares are within the tolerance for shifts up to this length.
    reach: f64,
    /// Serves beyond the trusted gauge of a sector that has no halves.
    direct: Option<Overlap>,
}

#[derive(Clone, Copy)]
struct Sector {
    bearings: [f64; 2],
    /// The rays at its start, in its middle and at its end.
    rays: [usize; 3],
    /// Up to this gauge its own rays suffice. Beyond it, its halves serve.
    trusted_gauge: f64,
    first_half: Option<usize>,
}

impl Sector {
    fn new(bearings: [f64; 2], rays: [usize; 3]) -> Self {
        Self { bearings, rays, trusted_gauge: f64::INFINITY, first_half: None }
    }
}

impl Table {
    fn new(domain: Option<&Polygon>, window: &Polygon, shifts: Shifts, job: &Job) -> Result<Self> {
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
            if let Some(gauge) = self.last_agreement(&self.sectors[index]) {
                self.sectors[index].trusted_gauge = gauge;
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

    /// The gauge after which a sector's rays first disagree, if they do within reach. It depends on
    /// no longer shifts, so an interpolated share is the same however far the table reaches.
    fn last_agreement(&self, sector: &Sector) -> Option<f64> {
        let [start, middle, end] = sector.rays.map(|ray| &self.rays[ray].shares);
        let mut next_nodes = [1; 3];
        let mut agreed = 0.0;
        // The three are straight between their nodes, so they differ most at one of those.
        while agreed < SQRT_2 * self.reach {
            let mut gauge = f64::INFINITY;
            for (ray, next) in [start, middle, end].into_iter().zip(&mut next_nodes) {
                let positions = ray.nodes.positions();
                if *positions.get(*next)? <= agreed {
                    *next += 1;
                }
                gauge = gauge.min(*positions.get(*next)?);
            }
            let [before, between, after] = [start, middle, end].map(|ray| ray.at(gauge));
            let least = before.min(between).min(after);
            if (before.midpoint(after) - between).abs() > SECTOR_PART * allowed_error(least) {
                return Some(agreed);
            }
            agreed = gauge;
        }
        None
    }

    #[inline]
    fn share(&self, shift: Vertex) -> f64 {
        let shift = if self.is_symmetric { upward(shift) } else { shift };
        let gauge = gauge(shift);
        let position = bearing(shift) * FIRST_SECTORS as f64;
        let first = (position as u32).min(self.first_sectors as u32 - 1);
        let mut sector = &self.sectors[first as usize];
        let mut across = position - f64::from(first);
        loop {
            let half = if across < 0.5 { 0 } else { 1 };
            across = 2.0 * across - half as f64;
            if gauge <= sector.trusted_gauge {
                let before = self.rays[sector.rays[half]].shares.at(gauge);
                let after = self.rays[sector.rays[half + 1]].shares.at(gauge);
                return before + across * (after - before);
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

/// How far a table must reach in a window with this `range`. It is rounded up to four binary
/// digits, so that simulations whose reaches differ a little share one table.
fn table_reach(shifts: Shifts, range: f64) -> f64 {
    const DROPPED: u64 = (1 << 49) - 1;
    let reach = shifts.reach.min(range + shifts.overshoot);
    f64::from_bits((reach.to_bits() + DROPPED) & !DROPPED)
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
    use crate::geometry::difference;
    use crate::testing::{cuboid, framed_hole, plain_overlap, ragged, rng, scatter, uniform};

    fn tabulated(domain: Option<&Window>, window: &Window, reach: f64) -> SetCovariance {
        let shifts = Shifts { reach, overshoot: f64::INFINITY };
        SetCovariance::new(domain, window, shifts, &Job::unwatched()).unwrap()
    }

    fn worst_error(domain: Option<Polygon>, window: Polygon) -> f64 {
        let domain = domain.map(Window::Polygon);
        let window = Window::Polygon(window);
        let covariance = tabulated(domain.as_ref(), &window, 200.0);
        let starts = scatter(domain.as_ref().unwrap_or(&window), 400, 1);
        let ends = scatter(&window, 400, 2);
        Window::with_polygons(domain.as_ref(), &window, |domain, window| {
            let source = domain.unwrap_or(window);
            let mut worst: f64 = 0.0;
            for (start, end) in starts.iter().zip(ends.iter()) {
                let shift = difference(end, start);
                let exact = plain_overlap(source, window, shift) / source.area();
                worst = worst.max((covariance.share(shift) - exact).abs() / exact.max(0.1));
            }
            worst
        })
    }

    #[test]
    fn interpolated_shares_are_within_their_tolerance() {
        let sliver = vec![[0.0, 0.0], [100.0, 70.0], [100.0, 70.1], [0.0, 0.05]];
        let thin_l = vec![[0.0, 0.0], [9.0, 0.0], [9.0, 0.2], [0.2, 0.2], [0.2, 7.0], [0.0, 7.0]];
        let slanted_l =
            thin_l.iter().map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]).collect();
        let simple = [sliver, thin_l, slanted_l].map(|ring| Polygon::new(&[ring]).unwrap());
        for window in simple.into_iter().chain([framed_hole(5e6), ragged(60, 3)]) {
            let error = worst_error(None, window);
            assert!(error < 0.005, "{error}");
        }
        let corner = Polygon::new(&[vec![[3.5, 0.0], [6.0, 0.0], [6.0, 3.0]]]).unwrap();
        assert!(worst_error(Some(corner), framed_hole(0.0)) < 0.005);
    }

    #[test]
    fn parallel_strips_take_few_rays_and_keep_their_tolerance() {
        let strip = |x: f64| vec![[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 40.0], [x, 40.0]];
        let strips: Vec<_> = (0..20).map(|k| strip(2.0 * f64::from(k))).collect();
        let window = Polygon::new(&strips).unwrap();
        let shifts = Shifts { reach: 10.0, overshoot: f64::INFINITY };
        let table = Table::new(None, &window, shifts, &Job::unwatched()).unwrap();
        assert!(table.rays.len() <= MOST_RAYS);

        let covariance = SetCovariance(Form::Polygons(table));
        assert!(covariance.serves(Shifts { reach: 9.9, ..shifts }));
        assert!(!covariance.serves(Shifts { reach: 2.0, ..shifts }));

        let mut rng = rng(1);
        for _ in 0..2000 {
            let [x, y] = [0; 2].map(|_| uniform(&mut rng, -7.0, 7.0));
            let nearest_repeat = (x.abs() / 2.0).round();
            let width = 1.0 - (x.abs() - 2.0 * nearest_repeat).abs();
            let exact = width * (1.0 - nearest_repeat / 20.0) * (1.0 - y.abs() / 40.0);
            assert!((covariance.share([x, y, 0.0]) - exact).abs() < allowed_error(exact));
        }
    }

    #[test]
    fn a_share_does_not_depend_on_the_reach_of_its_table() {
        let window = Window::Polygon(ragged(60, 3));
        let long = tabulated(None, &window, 9.0);
        for reach in [0.003, 0.4, 1.7] {
            let short = tabulated(None, &window, reach);
            for angle in (0..500).map(f64::from) {
                let length = reach * (angle / 499.0).sqrt();
                let shift = [length * angle.cos(), length * angle.sin(), 0.0];
                assert_eq!(short.share(shift), long.share(shift));
            }
        }
    }

    #[test]
    fn a_shift_and_its_opposite_have_the_same_bits() {
        for window in [Window::Polygon(ragged(60, 3)), cuboid(&[3.1, 2.3])] {
            let covariance = tabulated(None, &window, 2.0);
            for [x, y] in (0..81).map(|k| [k % 9 - 4, k / 9 - 4].map(|step| 0.3 * f64::from(step)))
            {
                let opposite = difference([0.0; 3], [x, y, 0.0]);
                assert_eq!(covariance.share([x, y, 0.0]), covariance.share(opposite));
            }
        }
    }

    #[test]
    fn a_rectangle_has_the_same_range_as_a_polygon() {
        let rectangle = cuboid(&[3.0, 2.0]);
        let polygon = Window::Polygon(Polygon::rectangle(rectangle.frame()));
        assert_eq!(tabulated(None, &rectangle, 5.0).range(), 2.0);
        assert_eq!(tabulated(None, &polygon, 5.0).range(), 2.0);
    }
}
