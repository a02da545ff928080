//! How far a scaled distance reaches in each direction.
//!
//! On a rough surface some line from a place nearly always runs through a void, so no radius rules
//! out many points. But most directions end at the next hill. The directions are cut into *beams*,
//! each of which walks outwards at the lowest scale that it covers, and splits where that loses much.
//!
//! Places are in units of cells from the centre. A direction points through one face of a cube
//! around it. It is named by its slopes on the other axes, and t is how far it has come on the face's.
//!
//! In the plane the cube is a square around the centre o. Here a beam through face 1 splits in two,
//! and each half ends at the t marked #, which is stored in `limits` for all its directions.
//!
//! ```text
//!                               #               #
//!                             . #           .   #
//!                           .   #       .       #
//!                         . :   #   .           #
//!                       .   :   #               #
//!            face 3   .     +                   #
//!           +-------+ beam  :                   #
//!           |     . |       :                   #
//!    face 0 |   o . | . . . . . . . . . . . . . #
//!           |       |     split
//!           +-------+ face 1                t -->
//!            face 2
//! ```

use super::Field;
use crate::base::simd::{max, min};
use crate::geometry::{Cuboid, Point, difference, root};

/// A beam goes on until it is this far beyond the reach, which covers the quadrature's error.
const SLACK: f64 = 1.02;

/// A beam splits only while it is wider than this many cells. Narrower ones gain little.
const NARROWEST: f64 = 0.7;

/// It splits where the scales that it covers differ by this share of the reach over one stride.
const LARGEST_LOSS: f64 = 0.2;

/// A face has this many directions a side, in the plane and in space.
const fn resolution(dim: usize) -> usize {
    if dim == 2 { 256 } else { 32 }
}

#[derive(Default)]
pub struct Horizon {
    dim: usize,
    centre: Point,
    cells_per_unit: Point,
    /// By face and direction, the t beyond which all is out of reach. Empty if nothing is known.
    limits: Vec<f32>,
}

/// What a horizon is traced for.
pub struct Outlook<'a> {
    pub centre: Point,
    /// A scaled distance, and a Euclidean radius beyond which it is known to be exceeded.
    pub reach: f64,
    pub radius: f64,
    /// No place outside it matters.
    pub frame: &'a Cuboid,
    /// After this many strides, the beams that are left go as far as the radius.
    pub most_strides: usize,
}

/// A square of directions on one face.
#[derive(Clone, Copy)]
struct Beam {
    face: usize,
    /// Its first direction on each other axis, and how many it has on each.
    first: [usize; 2],
    size: usize,
    t: f64,
    /// What is left of the reach at t.
    left: f64,
}

impl Horizon {
    /// The memory that one takes once it is traced.
    pub fn bytes(dim: usize) -> usize {
        2 * dim * resolution(dim).pow(dim as u32 - 1) * size_of::<f32>()
    }

    /// Forgets what was traced, so that nothing is hidden.
    pub fn clear(&mut self) {
        self.limits.clear();
    }

    /// Traces the horizon, and gives a Euclidean radius that holds all of it.
    pub fn trace(&mut self, field: &Field, outlook: &Outlook) -> f64 {
        let layout = field.layout();
        self.dim = layout.dim;
        self.centre = outlook.centre;
        self.cells_per_unit = layout.step.map(|step| 1.0 / step);
        self.limits.resize(2 * self.dim * self.face_len(), 0.0);

        let size = resolution(self.dim);
        let left = SLACK * outlook.reach;
        let mut beams = Vec::new();
        for face in 0..2 * self.dim {
            self.split(Beam { face, first: [0; 2], size, t: 0.0, left }, &mut beams);
        }
        let mut tracer = Tracer::new(field, outlook);
        let mut radius = 0.0;
        while let Some(mut beam) = beams.pop() {
            let slopes = self.slopes(&beam);
            if tracer.must_split(&mut beam, &slopes) {
                self.split(beam, &mut beams);
            } else {
                self.record(&beam);
                radius = max(radius, beam.t * tracer.lengths(&slopes)[1]);
            }
        }
        min(radius, outlook.radius)
    }

    /// Whether a point is known to be out of reach.
    #[inline]
    pub fn hides(&self, point: Point) -> bool {
        if self.limits.is_empty() {
            return false;
        }
        let offset = difference(point, self.centre);
        let cells: Point = std::array::from_fn(|axis| offset[axis] * self.cells_per_unit[axis]);
        let mut main = usize::from(cells[1].abs() > cells[0].abs());
        if cells[2].abs() > cells[main].abs() {
            main = 2;
        }
        let t = cells[main].abs();
        let resolution = resolution(self.dim);
        let mut place = 2 * main + usize::from(cells[main] > 0.0);
        for other in (1..self.dim).rev() {
            let slope = cells[(main + other) % self.dim] / t;
            let direction = ((slope + 1.0) * (resolution / 2) as f64) as usize;
            place = place * resolution + direction.min(resolution - 1);
        }
        t > f64::from(self.limits[place])
    }

    fn face_len(&self) -> usize {
        resolution(self.dim).pow(self.dim as u32 - 1)
    }

    /// The box around a beam's places at t = 1.
    fn slopes(&self, beam: &Beam) -> Cuboid {
        let main = beam.face / 2;
        let mut slopes = Cuboid { dim: self.dim, low: [0.0; 3], high: [0.0; 3] };
        slopes.low[main] = if beam.face % 2 == 1 { 1.0 } else { -1.0 };
        slopes.high[main] = slopes.low[main];
        let slope = |direction: usize| 2.0 * direction as f64 / resolution(self.dim) as f64 - 1.0;
        for other in 1..self.dim {
            let axis = (main + other) % self.dim;
            slopes.low[axis] = slope(beam.first[other - 1]);
            slopes.high[axis] = slope(beam.first[other - 1] + beam.size);
        }
        slopes
    }

    fn split(&self, beam: Beam, beams: &mut Vec<Beam>) {
        let size = beam.size / 2;
        for part in 0..1 << (self.dim - 1) {
            let first = [beam.first[0] + part % 2 * size, beam.first[1] + part / 2 * size];
            beams.push(Beam { first, size, ..beam });
        }
    }

    fn record(&mut self, beam: &Beam) {
        let face_start = beam.face * self.face_len();
        let rows = if self.dim == 2 { 1 } else { beam.size };
        for row in beam.first[1]..beam.first[1] + rows {
            let start = face_start + row * resolution(self.dim) + beam.first[0];
            self.limits[start..][..beam.size]
                .fill((beam.t * (1.0 + f64::from(f32::EPSILON))) as f32);
        }
    }
}

/// Walks the beams from one centre.
struct Tracer<'a> {
    field: &'a Field,
    outlook: &'a Outlook<'a>,
    /// The centre and the frame in units of cells, from the field's first node.
    centre: Point,
    frame: Cuboid,
    shortest_stride: f64,
    strides_left: usize,
}

impl<'a> Tracer<'a> {
    fn new(field: &'a Field, outlook: &'a Outlook<'a>) -> Self {
        let layout = field.layout();
        let Cuboid { dim, low, high } = *outlook.frame;
        // Where points are dense, the whole reach may be far less than a cell.
        let widest_cell = layout.step[..dim].iter().copied().fold(0.0, max);
        let scaled_cell = widest_cell * root(dim, field.intensity(outlook.centre));
        Self {
            field,
            outlook,
            centre: layout.position(outlook.centre),
            frame: Cuboid { dim, low: layout.position(low), high: layout.position(high) },
            shortest_stride: min(max(outlook.reach / scaled_cell / 2.0, 1e-3), NARROWEST),
            strides_left: outlook.most_strides,
        }
    }

    /// Walks a beam on, until it ends or must split.
    fn must_split(&mut self, beam: &mut Beam, slopes: &Cuboid) -> bool {
        let dim = slopes.dim;
        let [length, _] = self.lengths(slopes);
        let last_t = self.outlook.radius / length;
        let spread = 2.0 * beam.size as f64 / resolution(dim) as f64;
        while beam.t < last_t && self.strides_left > 0 {
            self.strides_left -= 1;
            let width = beam.t * spread;
            let stride = max(width, self.shortest_stride);
            let Some(places) = self.places(slopes, beam.t, beam.t + stride) else { return false };
            let bounds = self.field.bounds_in(&places);
            let least = root(dim, bounds.least) * length;
            let greatest = root(dim, bounds.greatest) * length;
            let is_lossy = (greatest - least) * stride > LARGEST_LOSS * self.outlook.reach;
            if least * stride >= beam.left {
                beam.t += if least > 0.0 { beam.left / least } else { 0.0 };
                return false;
            }
            if is_lossy && width > self.shortest_stride && beam.size > 1 {
                return true;
            }
            beam.left -= least * stride;
            beam.t += stride;
        }
        beam.t = last_t;
        false
    }

    /// The least and the greatest Euclidean length of a beam's directions, for each unit of t. No beam
    /// has slopes of both signs.
    fn lengths(&self, slopes: &Cuboid) -> [f64; 2] {
        let step = self.field.layout().step;
        let mut squared = [0.0; 2];
        for axis in 0..slopes.dim {
            let [low, high] = [slopes.low, slopes.high].map(|end| (end[axis] * step[axis]).powi(2));
            squared[0] += min(low, high);
            squared[1] += max(low, high);
        }
        squared.map(f64::sqrt)
    }

    /// The box around a beam's places between two values of t, unless it has left the frame.
    fn places(&self, slopes: &Cuboid, from: f64, to: f64) -> Option<Cuboid> {
        let mut places = *slopes;
        for axis in 0..slopes.dim {
            let [low, high] = [slopes.low[axis], slopes.high[axis]];
            places.low[axis] = self.centre[axis] + min(low * from, low * to);
            places.high[axis] = self.centre[axis] + max(high * from, high * to);
            if places.low[axis] > self.frame.high[axis] || places.high[axis] < self.frame.low[axis]
            {
                return None;
            }
        }
        Some(places)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Job;
    use crate::geometry::distance;
    use crate::testing::{cuboid, patchy, scatter};

    #[test]
    fn a_horizon_hides_most_points_but_none_within_reach() {
        for sides in [&[3.0, 2.0][..], &[3.0, 0.4], &[3.0, 2.0, 1.0]] {
            let window = cuboid(sides);
            let field = Field::new(&patchy(&window, 1), &Job::unwatched()).unwrap();
            let points = scatter(&window, 1000, 2);
            let mut horizon = Horizon::default();
            let mut hidden = 0;
            let mut beyond = 0;
            for (number, centre) in points.iter().take(60).enumerate() {
                let reach = [0.0, 0.3, 2.5][number % 3];
                let most_strides = if number < 6 { 40 } else { usize::MAX };
                let outlook =
                    Outlook { centre, reach, radius: 9.0, frame: window.frame(), most_strides };
                let radius = horizon.trace(&field, &outlook);
                for point in points.iter() {
                    let length = distance(point, centre);
                    if field.distance(centre, point, length, f64::INFINITY) > reach {
                        beyond += 1;
                        hidden += usize::from(horizon.hides(point));
                    } else if reach > 0.0 || length == 0.0 {
                        assert!(length <= radius && !horizon.hides(point));
                    }
                }
            }
            assert!(hidden > beyond * 2 / 3, "{hidden} of {beyond}");
        }
    }
}
