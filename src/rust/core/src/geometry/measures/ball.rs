//! Spheres and balls in a box, by inclusion and exclusion over its faces, edges and corners.
//!
//! Distances to faces are in units of the radius. `[a, b, c]` stands for the part of the unit
//! sphere or ball with x > a, y > b and z > c; a wedge is twice such a corner with c = 0.

use std::f64::consts::{FRAC_PI_2, PI};

use super::angles::asin;
use crate::base::simd::max;
use crate::geometry::{Cuboid, Point, squared_norm};

/// Adds the share of each sphere, given by its inverse radius, that is outside the box.
#[inline(always)]
pub(super) fn add_sphere_shares_outside(
    cuboid: &Cuboid,
    centre: Point,
    reach: f64,
    inverse_radii: &[f64],
    shares: &mut [f64],
) {
    add_shares_outside::<false>(cuboid, centre, reach, inverse_radii, shares);
}

/// Adds the share of each ball, given by its inverse radius, that is outside the box.
#[inline(always)]
pub(super) fn add_ball_shares_outside(
    cuboid: &Cuboid,
    centre: Point,
    reach: f64,
    inverse_radii: &[f64],
    shares: &mut [f64],
) {
    add_shares_outside::<true>(cuboid, centre, reach, inverse_radii, shares);
}

#[inline(always)]
fn add_shares_outside<const SOLID: bool>(
    cuboid: &Cuboid,
    centre: Point,
    reach: f64,
    inverse_radii: &[f64],
    shares: &mut [f64],
) {
    let gaps = [0, 1, 2].map(|axis| cuboid.gaps(centre, axis));
    // On each axis choose the low face, the high face or neither.
    for choice in 0..26 {
        let sides = [choice % 3, choice / 3 % 3, choice / 9];
        let chosen = [0, 1, 2].map(|axis| gaps[axis].get(sides[axis]).copied().unwrap_or(0.0));
        let distance = squared_norm(chosen).sqrt();
        if distance >= reach {
            continue;
        }
        let faces = sides.iter().filter(|&&side| side < 2).count();
        if faces == 1 {
            for (share, &inverse) in shares.iter_mut().zip(inverse_radii) {
                let height = max(1.0 - distance * inverse, 0.0);
                *share += if SOLID { height * height * (3.0 - height) / 4.0 } else { height / 2.0 };
            }
        } else {
            let times = if faces == 2 { -2.0 } else { 1.0 };
            for (share, &inverse) in shares.iter_mut().zip(inverse_radii) {
                let [a, b, c] = chosen;
                let corner = corner_share::<SOLID>(a * inverse, b * inverse, c * inverse);
                *share += if distance * inverse < 1.0 { times * corner } else { 0.0 };
            }
        }
    }
}

/// The area comes from the Gauss-Bonnet theorem, and the volume from the divergence theorem.
#[inline(always)]
fn corner_share<const SOLID: bool>(a: f64, b: f64, c: f64) -> f64 {
    let (ra, rb, rc) = ((1.0 - a * a).sqrt(), (1.0 - b * b).sqrt(), (1.0 - c * c).sqrt());
    let (arc_a, arc_b, arc_c) = (arc(ra, b, c), arc(rb, a, c), arc(rc, a, b));
    let bends = asin(a * b / (ra * rb)) + asin(a * c / (ra * rc)) + asin(b * c / (rb * rc));
    let area = FRAC_PI_2 - bends - (a * arc_a + b * arc_b + c * arc_c);
    let faces = a * face(ra, arc_a, b, c) + b * face(rb, arc_b, a, c) + c * face(rc, arc_c, a, b);
    (if SOLID { area - faces } else { area }) / (4.0 * PI)
}

/// The angle of the part of a circle with x > u and y > v.
#[inline(always)]
fn arc(radius: f64, u: f64, v: f64) -> f64 {
    FRAC_PI_2 - asin(u / radius) - asin(v / radius)
}

/// The area of the part of a disc with x > u and y > v.
#[inline(always)]
fn face(radius: f64, arc: f64, u: f64, v: f64) -> f64 {
    let squared = radius * radius;
    let triangles = u * max(squared - u * u, 0.0).sqrt() + v * max(squared - v * v, 0.0).sqrt();
    (squared * arc - triangles) / 2.0 + u * v
}
