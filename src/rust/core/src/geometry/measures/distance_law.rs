//! The distribution of the distance between a uniform point of the domain and one of the window.
//!
//! It is the integral of their overlap over all shifts up to that length, divided by both sizes.

use super::polygon_law;
use crate::base::{Grid, Job, Result};
use crate::geometry::{Cuboid, Window};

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

/// On one axis, the overlaps at shifts u and -u add up to the sum of `times` max(`side` - u, 0).
struct Tent {
    times: f64,
    side: f64,
}

fn tents(domain: &Cuboid, window: &Cuboid, axis: usize) -> Vec<Tent> {
    let ([a, b], [c, d]) =
        ([domain.low[axis], domain.high[axis]], [window.low[axis], window.high[axis]]);
    if (a, b) == (c, d) {
        return vec![Tent { times: 2.0, side: d - c }];
    }
    let terms = [(1.0, d - a), (1.0, b - c), (-1.0, a - c), (-1.0, d - b)];
    terms
        .into_iter()
        .filter(|term| term.1 > 0.0)
        .map(|(times, side)| Tent { times, side })
        .collect()
}

fn in_cuboids(tents: &[Vec<Tent>], radius: f64) -> f64 {
    let mut total = 0.0;
    for (a, b) in tents[0].iter().flat_map(|a| tents[1].iter().map(move |b| (a, b))) {
        let in_space = |c: &Tent| c.times * octant(a.side, b.side, c.side, radius);
        let integral = tents.get(2).map_or_else(
            || quadrant(a.side, b.side, radius),
            |third| third.iter().map(in_space).sum(),
        );
        total += a.times * b.times * integral;
    }
    total
}

/// The integral of (a - x)(b - y) over the part of [0, a] x [0, b] within `radius` of the origin.
fn quadrant(a: f64, b: f64, radius: f64) -> f64 {
    // Integrating along the shorter side keeps cancellation small in a thin rectangle.
    let (a, b, squared) = (a.min(b), a.max(b), radius * radius);
    let (full, end) = ((squared - b * b).max(0.0).sqrt().min(a), radius.min(a));
    let primitive = |x: f64| {
        let y = (squared - x * x).max(0.0).sqrt();
        let linear = a * b * (x * y + squared * x.atan2(y)) / 2.0;
        // (radius^3 - y^3) / 3 without the cancellation.
        let cubes = x * x * (squared + radius * y + y * y) / (3.0 * (radius + y));
        linear
            - b * cubes
            - x * (a * (squared - x * x / 3.0) - x * (squared / 2.0 - x * x / 4.0)) / 2.0
    };
    let cut = if full < end { primitive(end) - primitive(full) } else { 0.0 };
    b * b / 2.0 * full * (a - full / 2.0) + cut
}

/// The same in three dimensions: Gauss-Legendre quadrature between the heights at which the
/// sphere's slice passes an edge or the corner of the floor.
fn octant(a: f64, b: f64, c: f64, radius: f64) -> f64 {
    const RULE: [(f64, f64); 4] = [
        (0.183_434_642_495_649_8, 0.362_683_783_378_362),
        (0.525_532_409_916_329, 0.313_706_645_877_887_3),
        (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
        (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
    ];
    let other = |leg: f64| (radius * radius - leg * leg).max(0.0).sqrt();
    let heights = [radius, a.hypot(b), a.max(b), a.min(b), 0.0].map(|slice| other(slice).min(c));
    let between = |ends: &[f64]| {
        // With z = high - (high - low) t^2, the slice's radius is smooth in t at the pole too.
        let integrand = |t: f64| {
            let z = ends[1] - (ends[1] - ends[0]) * t * t;
            (ends[1] - ends[0]) * t * (c - z) * quadrant(a, b, other(z))
        };
        let pair = |&(node, weight): &(f64, f64)| {
            weight * (integrand((1.0 - node) / 2.0) + integrand((1.0 + node) / 2.0))
        };
        RULE.iter().map(pair).sum::<f64>()
    };
    heights.windows(2).filter(|ends| ends[0] < ends[1]).map(between).sum()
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
