//! Spheres and balls in a box, by inclusion and exclusion over its faces, edges and corners.
//!
//! The part outside the box is the union of the caps beyond its six faces. That is the sum of the
//! caps, less the wedges beyond two faces, plus the corners beyond three. Distances to faces are in
//! units of the radius, and `[a, b, c]` stands for the corner with x > a, y > b and z > c. A wedge
//! is twice such a corner with c = 0.
//!
//! This section through the centre shows two faces of the box. Each cap is all that lies beyond its
//! face, so the wedge belongs to both and is subtracted once.
//!
//! ```text
//!                    x = a
//!                      |
//!               * * * *|*
//!            *         |   *
//!          *    cap    |     *
//!         *            |wedge *
//!    ------------------+------------ y = b
//!       *              |        *
//!       *    centre o  |        *
//!       *              |  cap   *
//!        *   the box   |       *
//!         *            |      *
//!          *           |     *
//!            *         |   *
//!               * * * *|*
//!                      |
//! ```

use std::f64::consts::{FRAC_PI_2, PI};

use super::angles::asin;
use crate::base::simd::max;
use crate::geometry::{Cuboid, Point, squared_norm};

/// What to measure: the whole ball, or its surface.
pub(super) const BALL: bool = true;
pub(super) const SPHERE: bool = false;

/// Adds the share of each ball or sphere that is outside the box. They are given by their inverse
/// radii, and none is larger than `reach`.
#[inline(always)]
pub(super) fn add_shares_outside<const IS_BALL: bool>(
    cuboid: &Cuboid,
    centre: Point,
    reach: f64,
    inverse_radii: &[f64],
    shares: &mut [f64],
) {
    // On each axis choose the low face, the high face or neither.
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let [low, high] = cuboid.gaps(centre, axis);
        [Some(low), Some(high), None]
    });
    for z in zs {
        for y in ys {
            for x in xs {
                add_beyond::<IS_BALL>([x, y, z], reach, inverse_radii, shares);
            }
        }
    }
}

/// Adds or subtracts the share that lies beyond all the chosen faces.
#[inline(always)]
fn add_beyond<const IS_BALL: bool>(
    faces: [Option<f64>; 3],
    reach: f64,
    inverse_radii: &[f64],
    shares: &mut [f64],
) {
    let count = faces.iter().flatten().count();
    let [a, b, c] = faces.map(|gap| gap.unwrap_or(0.0));
    let distance = squared_norm([a, b, c]).sqrt();
    if count == 0 || distance >= reach {
        return;
    }
    if count == 1 {
        // A cap of height h has the area 2 pi h, and the volume pi h^2 (3 - h) / 3.
        for (share, &inverse) in shares.iter_mut().zip(inverse_radii) {
            let height = max(1.0 - distance * inverse, 0.0);
            *share += if IS_BALL { height * height * (3.0 - height) / 4.0 } else { height / 2.0 };
        }
        return;
    }
    let times = if count == 2 { -2.0 } else { 1.0 };
    for (share, &inverse) in shares.iter_mut().zip(inverse_radii) {
        let corner = corner_share::<IS_BALL>(a * inverse, b * inverse, c * inverse);
        *share += if distance * inverse < 1.0 { times * corner } else { 0.0 };
    }
}

/// The share of the unit ball or sphere in the corner `[a, b, c]`.
///
/// Its patch of the sphere has three sides. That in the plane x = a is an arc of a circle of radius
/// r_a = sqrt(1 - a^2), along which a path turns by a times the arc's angle. Where it meets the
/// side in y = b, the path turns by a right angle plus asin(a b / (r_a r_b)). By the Gauss-Bonnet
/// theorem the patch's area is 2 pi less all those turns.
///
/// By the divergence theorem, three times the volume is the flux of the position out of the corner:
/// the patch's area, less a times the area of the flat face in x = a, and likewise for b and c.
/// The sphere's area and three times the ball's volume are both 4 pi.
#[inline(always)]
fn corner_share<const IS_BALL: bool>(a: f64, b: f64, c: f64) -> f64 {
    let radius_a = (1.0 - a * a).sqrt();
    let radius_b = (1.0 - b * b).sqrt();
    let radius_c = (1.0 - c * c).sqrt();
    let arc_a = arc(radius_a, b, c);
    let arc_b = arc(radius_b, a, c);
    let arc_c = arc(radius_c, a, b);
    let at_vertices = asin(a * b / (radius_a * radius_b))
        + asin(a * c / (radius_a * radius_c))
        + asin(b * c / (radius_b * radius_c));
    let along_sides = a * arc_a + b * arc_b + c * arc_c;
    let area = FRAC_PI_2 - at_vertices - along_sides;
    if !IS_BALL {
        return area / (4.0 * PI);
    }
    let inward_flux = a * face(radius_a, arc_a, b, c)
        + b * face(radius_b, arc_b, a, c)
        + c * face(radius_c, arc_c, a, b);
    (area - inward_flux) / (4.0 * PI)
}

/// The angle of the part of a circle with x > u and y > v.
#[inline(always)]
fn arc(radius: f64, u: f64, v: f64) -> f64 {
    FRAC_PI_2 - asin(u / radius) - asin(v / radius)
}

/// The area of the part of a disc with x > u and y > v: the sector under its `arc`, less the two
/// triangles from the centre to its straight sides.
#[inline(always)]
fn face(radius: f64, arc: f64, u: f64, v: f64) -> f64 {
    let squared = radius * radius;
    let half_chords = u * max(squared - u * u, 0.0).sqrt() + v * max(squared - v * v, 0.0).sqrt();
    (squared * arc - half_chords) / 2.0 + u * v
}
