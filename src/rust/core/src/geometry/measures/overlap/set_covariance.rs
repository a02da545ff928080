//! The share of the domain that stays in the window under a shift: one over the translation weight
//! (Ohser and Stoyan 1981).
//!
//! It has a closed form for boxes, and is exact for masks. For polygons it is read from a table.

use super::pixel_overlaps::PixelOverlaps;
use super::ray_table::Table;
use super::shifts::{Shifts, table_reach};
use crate::base::simd::{Isa, max};
use crate::base::{Job, Result};
use crate::geometry::measures::capped_weight;
use crate::geometry::{Cuboid, EvenPixels, Point, Points, Window, difference};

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
        match &self.0 {
            Form::Cuboids { .. } => true,
            Form::Pixels { reach, .. } => table_reach(shifts, f64::INFINITY) <= *reach,
            Form::Polygons(table) => table.serves(shifts),
        }
    }

    pub fn bytes(&self) -> usize {
        match &self.0 {
            Form::Cuboids { .. } => 0,
            Form::Pixels { overlaps, .. } => overlaps.bytes(),
            Form::Polygons(table) => table.bytes(),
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

    /// Whether [`SetCovariance::weigh`] runs on vectors: in a rectangle or a box without a domain.
    pub fn is_vectorised(&self) -> bool {
        matches!(&self.0, Form::Cuboids { domain, window, .. } if domain == window)
    }

    /// Writes the translation weight of each pair from `centre` to one of the `ends`, as `convert`
    /// gives it.
    #[inline]
    pub fn weigh<T>(
        &self,
        isa: Isa,
        centre: Point,
        ends: &Points,
        convert: impl Fn(f64) -> T,
        weights: &mut [T],
    ) {
        match &self.0 {
            Form::Cuboids { window, .. } if self.is_vectorised() => isa.run(
                #[inline(always)]
                || match window.dim {
                    2 => weigh_in_cuboid::<2, T>(window, centre, ends, convert, weights),
                    _ => weigh_in_cuboid::<3, T>(window, centre, ends, convert, weights),
                },
            ),
            _ => {
                for (weight, end) in weights.iter_mut().zip(ends.iter()) {
                    *weight = convert(capped_weight(self.share(difference(end, centre))));
                }
            }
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

/// The steps are those of [`SetCovariance::share`], so the bits are too.
#[inline(always)]
fn weigh_in_cuboid<const DIM: usize, T>(
    window: &Cuboid,
    centre: Point,
    ends: &Points,
    convert: impl Fn(f64) -> T,
    weights: &mut [T],
) {
    let sides = window.sides();
    let inverse_size = 1.0 / window.size();
    let x = &ends.axis(0)[..weights.len()];
    let y = &ends.axis(1)[..weights.len()];
    let z = &ends.axis(DIM - 1)[..weights.len()];
    for k in 0..weights.len() {
        let width = max(sides[0] - (x[k] - centre[0]).abs(), 0.0);
        let depth = max(sides[1] - (y[k] - centre[1]).abs(), 0.0);
        let height = if DIM == 3 { max(sides[2] - (z[k] - centre[2]).abs(), 0.0) } else { 1.0 };
        weights[k] = convert(capped_weight(width * depth * inverse_size * height));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Polygon;
    use crate::testing::{cuboid, framed_hole, plain_overlap, ragged, scatter};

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
    fn weights_by_the_vector_have_the_bits_of_single_shares() {
        for window in [cuboid(&[3.1, 2.3]), cuboid(&[3.1, 0.7, 2.3])] {
            let covariance = tabulated(None, &window, 5.0);
            let ends = scatter(&window, 501, 1);
            for (centre, isa) in ends.iter().zip(Isa::available().into_iter().cycle()) {
                let mut weights = vec![0.0; ends.len()];
                covariance.weigh(isa, centre, &ends, |weight| weight, &mut weights);
                let shares = ends.iter().map(|end| covariance.share(difference(end, centre)));
                assert!(shares.map(capped_weight).eq(weights));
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
