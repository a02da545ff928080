//! The distribution of the distance between a uniform point of the domain and one of the window.
//!
//! The shift from the first point to the second has a density in proportion to the overlap that it
//! leaves. So the chance of a distance up to r is the integral of the overlap over all shifts up to
//! that length, divided by the two sizes.

use super::{pixel_law, polygon_law};
use crate::base::{Grid, Job, Result};
use crate::geometry::measures::overlap::pixel_overlaps::PixelOverlaps;
use crate::geometry::{Cuboid, EvenPixels, Window};

/// The positive nodes of the eight-point Gauss-Legendre rule on [-1, 1], each with its weight.
const GAUSS_LEGENDRE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// The distribution function at each distance of `grid`.
pub fn distance_law(
    domain: Option<&Window>,
    window: &Window,
    grid: &Grid,
    job: &Job,
) -> Result<Vec<f64>> {
    let source = domain.unwrap_or(window);
    let integrals = match (source, window) {
        (Window::Cuboid(domain), Window::Cuboid(window)) => {
            let tents: Vec<_> = (0..window.dim).map(|axis| tents(domain, window, axis)).collect();
            job.map(grid.len(), |k| in_cuboids(&tents, grid.r()[k]))?
        }
        _ => Window::with_polygons(domain, window, |domain, window| {
            polygon_law::integrals(domain, window, grid, job)
        })?,
    };
    let sizes = source.size() * window.size();
    Ok(integrals.into_iter().map(|integral| (integral / sizes).clamp(0.0, 1.0)).collect())
}

/// The same for a mask of this `area`.
pub fn distance_law_in_mask(
    pixels: &EvenPixels,
    area: f64,
    grid: &Grid,
    job: &Job,
) -> Result<Vec<f64>> {
    let overlaps = PixelOverlaps::new(pixels, grid.reach(), job)?;
    let integrals = pixel_law::integrals(&overlaps, grid, job)?;
    Ok(integrals.into_iter().map(|integral| (integral / area).clamp(0.0, 1.0)).collect())
}

/// The function `times` max(`side` - u, 0) of a shift u >= 0.
struct Tent {
    times: f64,
    side: f64,
}

/// The tents that add up to the overlaps at the shifts u and -u on one axis.
///
/// For [a, b] within [c, d], the overlap at u is max(d - a - u, 0) - max(d - b - u, 0): all of
/// b - a until b passes d, and nothing once a has. At -u the same holds of the other two ends.
fn tents(domain: &Cuboid, window: &Cuboid, axis: usize) -> Vec<Tent> {
    let [a, b] = [domain.low[axis], domain.high[axis]];
    let [c, d] = [window.low[axis], window.high[axis]];
    if a == c && b == d {
        return vec![Tent { times: 2.0, side: d - c }];
    }
    let mut tents = vec![
        Tent { times: 1.0, side: d - a },
        Tent { times: 1.0, side: b - c },
        Tent { times: -1.0, side: a - c },
        Tent { times: -1.0, side: d - b },
    ];
    tents.retain(|tent| tent.side > 0.0);
    tents
}

/// The overlap of boxes is a product over the axes, so its integral over a ball is a sum over one
/// tent from each axis, each integrated over a quadrant or an octant.
fn in_cuboids(tents: &[Vec<Tent>], radius: f64) -> f64 {
    let mut total = 0.0;
    for a in &tents[0] {
        for b in &tents[1] {
            let integral = match tents.get(2) {
                None => quadrant(a.side, b.side, radius),
                Some(third) => {
                    third.iter().map(|c| c.times * octant(a.side, b.side, c.side, radius)).sum()
                }
            };
            total += a.times * b.times * integral;
        }
    }
    total
}

/// The integral of (a - x)(b - y) over the part of [0, a] x [0, b] within `radius` of the origin.
fn quadrant(first_side: f64, second_side: f64, radius: f64) -> f64 {
    // Integrating along the shorter side keeps cancellation small in a thin rectangle.
    let a = first_side.min(second_side);
    let b = first_side.max(second_side);
    // Up to `full` the circle holds all of [0, b], over which b - y integrates to b^2 / 2.
    let full = other_leg(radius, b).min(a);
    let end = radius.min(a);
    let uncut = b * b / 2.0 * full * (a - full / 2.0);
    if full >= end {
        return uncut;
    }
    uncut + (under_circle(a, b, radius, end) - under_circle(a, b, radius, full))
}

/// The integral from 0 to `x` of (a - x)(b y - y^2 / 2), where y = sqrt(radius^2 - x^2). Its three
/// terms are the integrals of a b y, of -b x y, and of -(a - x) y^2 / 2.
fn under_circle(a: f64, b: f64, radius: f64, x: f64) -> f64 {
    let squared = radius * radius;
    let y = other_leg(radius, x);
    let area = (x * y + squared * x.atan2(y)) / 2.0;
    // (radius^3 - y^3) / 3 without the cancellation.
    let moment = x * x * (squared + radius * y + y * y) / (3.0 * (radius + y));
    let polynomial = x * (a * (squared - x * x / 3.0) - x * (squared / 2.0 - x * x / 4.0));
    a * b * area - b * moment - polynomial / 2.0
}

/// The same in three dimensions, as the integral over z of (c - z) times the quadrant in the
/// sphere's slice. It is smooth between the heights at which that slice passes a side or the corner
/// of the floor, so each such stretch gets its own Gauss-Legendre rule.
fn octant(a: f64, b: f64, c: f64, radius: f64) -> f64 {
    let slice_radii = [radius, a.hypot(b), a.max(b), a.min(b), 0.0];
    let heights = slice_radii.map(|slice| other_leg(radius, slice).min(c));
    let mut total = 0.0;
    for ends in heights.windows(2) {
        let thickness = ends[1] - ends[0];
        if thickness <= 0.0 {
            continue;
        }
        for (node, weight) in GAUSS_LEGENDRE {
            for t in [(1.0 - node) / 2.0, (1.0 + node) / 2.0] {
                // With this z the slice's radius is smooth in t at the pole too. The factor 2 of
                // dz = 2 thickness t dt cancels the half that maps the rule onto [0, 1].
                let z = ends[1] - thickness * t * t;
                total += weight * thickness * t * (c - z) * quadrant(a, b, other_leg(radius, z));
            }
        }
    }
    total
}

/// Of a right triangle, or 0 if `leg` is too long for one.
fn other_leg(hypotenuse: f64, leg: f64) -> f64 {
    (hypotenuse * hypotenuse - leg * leg).max(0.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    use crate::geometry::{BallOverlap, Polygon};
    use crate::testing::{cuboid, framed_hole, scatter};

    fn law(domain: Option<&Window>, window: &Window, grid: &Grid) -> Vec<f64> {
        distance_law(domain, window, grid, &Job::unwatched()).unwrap()
    }

    #[test]
    fn closed_forms_for_short_distances() {
        let (grid, t) = (Grid::new(vec![1.0]), 0.5f64);
        let square = PI * t * t - 8.0 * t.powi(3) / 3.0 + t.powi(4) / 2.0;
        assert!((law(None, &cuboid(&[2.0, 2.0]), &grid)[0] - square).abs() < 1e-15);
        let cube = t.powi(3) * (4.0 * PI / 3.0 - 1.5 * PI * t + 1.6 * t * t - t.powi(3) / 6.0);
        assert!((law(None, &cuboid(&[2.0; 3]), &grid)[0] - cube).abs() < 1e-9);
    }

    #[test]
    fn a_turned_rectangle_has_the_law_of_an_upright_one() {
        for (width, height, tolerance) in [(3.0, 2.0, 1e-6), (500.0, 1.0, 1e-4)] {
            let corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
            let ring = corners.map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]).to_vec();
            let grid = Grid::even(f64::hypot(width, height), 513);
            let turned = law(None, &Window::Polygon(Polygon::new(&[ring]).unwrap()), &grid);
            let upright = law(None, &cuboid(&[width, height]), &grid);
            assert!((upright[512] - 1.0).abs() < 1e-12);
            for (turned, upright) in turned.iter().zip(upright).skip(1) {
                assert!((turned / upright - 1.0).abs() < tolerance, "{turned} {upright}");
            }
        }
    }

    #[test]
    fn the_law_is_the_mean_overlap_of_a_ball() {
        let inner = |dim| {
            Window::Cuboid(Cuboid { dim, low: [3.5, 0.0, 0.0], high: [5.0, 2.0, dim as f64 - 2.0] })
        };
        let cases = [
            (None, Window::Polygon(framed_hole(0.0))),
            (Some(inner(2)), Window::Polygon(framed_hole(0.0))),
            (Some(inner(2)), cuboid(&[6.0, 4.0])),
            (Some(inner(3)), cuboid(&[6.0, 4.0, 2.0])),
        ];
        for (domain, window) in cases {
            let (grid, centres) =
                (Grid::even(8.0, 9), scatter(domain.as_ref().unwrap_or(&window), 40_000, 1));
            let total = BallOverlap::new(&window, &grid).total(
                40_000,
                |k| centres.get(k),
                &Job::unwatched(),
            );
            for (law, total) in law(domain.as_ref(), &window, &grid).iter().zip(total.unwrap()) {
                assert!((law - total / 40_000.0 / window.size()).abs() < 0.002);
            }
        }
    }
}
