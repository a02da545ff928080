//! Of the pairs within r sqrt(2) in a neighbourhood, the share q that uniform points have within r.
//!
//! It is a half, except near the boundary. There a longer pair is likelier to have an end outside
//! the window, so q is higher: up to 1 / sqrt(2), in a window as thin as a line. Those pixels get
//! their pairs by quadrature, over the midpoint, the direction and the length.

use std::f64::consts::{PI, SQRT_2};

use super::canvas::Canvas;
use crate::base::{Job, Result, ratio};
use crate::geometry::moved;

/// The nodes in a neighbourhood's pixels. They put q within about 0.003.
const NODES: usize = 8192;

/// The powers of one over the root of x^5 = x + 1. Their multiples fill four dimensions evenly, as
/// those of the golden ratio fill one.
const STRIDES: [f64; 4] = [
    0.856_674_883_854_502_9,
    0.733_891_856_627_126,
    0.628_706_721_037_808_7,
    0.538_597_257_223_610_1,
];

/// By pixel. The canvas must reach half the length of the longest pair.
pub(super) fn close_shares(canvas: &Canvas, r: f64, job: &Job) -> Result<Vec<f64>> {
    let band = r * SQRT_2 / 2.0 + canvas.pixels.half_diagonal();
    let nodes = NODES.div_ceil(canvas.disc.len());
    let by_pixel = job.map(canvas.pixels.len(), |pixel| {
        let depth = canvas.depths[pixel];
        if depth.abs() < band {
            nodes_inside(canvas, pixel, r, nodes)
        } else if depth > 0.0 {
            [nodes as u32; 2]
        } else {
            [0; 2]
        }
    })?;
    let mut shares = Vec::with_capacity(by_pixel.len());
    canvas.disc.visit_sums(by_pixel, job, |_, &[close, far]| {
        shares.push(ratio(close.into(), f64::from(close) + f64::from(far)));
    })?;
    Ok(shares)
}

/// How many of `nodes` pairs within r have both ends in the window, and how many of as many beyond r.
fn nodes_inside(canvas: &Canvas, pixel: usize, r: f64, nodes: usize) -> [u32; 2] {
    let [column, row, _] = canvas.pixels.layout.place(pixel).map(|place| place as f64);
    let mut inside = [0; 2];
    for node in pixel * nodes..(pixel + 1) * nodes {
        let [across, up, turn, area] = STRIDES.map(|stride| (stride * (node as f64 + 0.5)).fract());
        let midpoint = canvas.pixels.locate([column + across, row + up]);
        let (sine, cosine) = libm::sincos(PI * turn);
        // A pair's squared length is uniform: up to r^2 in the first ring, and then up to 2 r^2.
        for (ring, inside) in inside.iter_mut().enumerate() {
            let half_length = 0.5 * r * (ring as f64 + area).sqrt();
            let holds = |side: f64| {
                canvas.contains(moved(midpoint, [cosine, sine, 0.0], side * half_length), 0.0)
            };
            *inside += u32::from(holds(1.0) && holds(-1.0));
        }
    }
    inside
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cuboid;

    #[test]
    fn the_share_is_that_of_the_closed_form_along_a_straight_edge() {
        let job = Job::unwatched();
        let window = cuboid(&[100.0, 3.0]);
        let canvas = Canvas::new(&window, 8.0, 1.0, &job).unwrap();
        let shares = close_shares(&canvas, 1.0, &job).unwrap();
        // A strip of width w has pi s^2 w - 4 s^3 / 3 pairs within s for each unit of its length.
        let pairs = |s: f64| PI * s * s * 3.0 - 4.0 * s.powi(3) / 3.0;
        for x in [20.0, 50.0, 70.0] {
            let share = shares[canvas.pixels.holding([x, 1.0, 0.0])];
            assert!((share - pairs(1.0) / pairs(SQRT_2)).abs() < 0.004, "{share}");
        }
    }
}
