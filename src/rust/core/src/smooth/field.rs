//! An intensity surface, interpolated linearly between the cells of a raster, and the scaled
//! distance that it defines: the integral of intensity^(1/d) along a segment (Hahn et al. 2003).

use super::Raster;
use super::pyramid::{Bounds, Pyramid};
use crate::base::simd::{max, min, nearest_integer};
use crate::base::{Job, Result, memory};
use crate::geometry::{Point, difference, moved, root};

/// The first node of the two-point Gauss-Legendre rule on [0, 1]: (1 - 1 / sqrt(3)) / 2.
const GAUSS_NODE: f64 = 0.211_324_865_405_187_1;

/// A panel is halved while its two nodes differ by more than this share of their sum, as they do
/// where a root comes near 0. With at most this many halvings, an intensity that rises a
/// thousandfold from the edge is integrated to 0.1%.
const STEEPEST_PANEL: f64 = 0.1;
const MOST_HALVINGS: u32 = 6;

/// Each stride of the search for a radius is this much longer than the one before.
const STRIDE_GROWTH: f64 = 1.25;

pub struct Field {
    nodes: Raster,
    pyramid: Pyramid,
}

impl Field {
    /// Undefined cells take their nearest defined value, and negative ones count as 0. The surface
    /// continues linearly over the raster's outer half cell, and is constant further out.
    pub fn new(raster: &Raster, job: &Job) -> Result<Self> {
        let copy = Raster {
            layout: raster.layout,
            values: memory::collect(raster.values.iter().copied())?,
        };
        let mut nodes = copy.filled(|_| true, job)?;
        for axis in 0..nodes.layout.dim {
            nodes = extended(&nodes, axis)?;
        }
        Ok(Self { pyramid: Pyramid::new(&nodes)?, nodes })
    }

    /// Where the raster falls steeply towards its edge, the continuation passes 0. A point there
    /// takes its cell's own value, so that a positive raster is positive at every point.
    pub fn intensity(&self, point: Point) -> f64 {
        let layout = &self.nodes.layout;
        let position = layout.position(point);
        let value = if layout.dim == 2 { self.at::<2>(position) } else { self.at::<3>(position) };
        if value > 0.0 {
            return value;
        }
        let mut cell = [0; 3];
        for axis in 0..layout.dim {
            cell[axis] = (position[axis].round() as usize).clamp(1, layout.counts[axis] - 2);
        }
        max(self.nodes.values[layout.index(cell)], 0.0)
    }

    /// The intensity at a position in units of cells.
    #[inline(always)]
    fn at<const DIM: usize>(&self, position: Point) -> f64 {
        let (i, across) = self.node_before(position, 0);
        let (j, up) = self.node_before(position, 1);
        if DIM == 2 {
            return max(self.in_layer([i, j, 0], across, up), 0.0);
        }
        let (k, deep) = self.node_before(position, 2);
        let below = self.in_layer([i, j, k], across, up);
        let above = self.in_layer([i, j, k + 1], across, up);
        max(blend(below, above, deep), 0.0)
    }

    /// The node before a position on one axis, and how far it is from there to the next.
    #[inline(always)]
    fn node_before(&self, position: Point, axis: usize) -> (usize, f64) {
        let last = self.nodes.layout.counts[axis] as u32 - 1;
        let within = min(max(position[axis], 0.0), f64::from(last));
        let node = nearest_integer(max(within - 0.5, 0.0)).min(last - 1);
        (node as usize, within - f64::from(node))
    }

    #[inline(always)]
    fn in_layer(&self, corner: [usize; 3], across: f64, up: f64) -> f64 {
        let row = self.nodes.layout.counts[0];
        let values = &self.nodes.values[self.nodes.layout.index(corner)..][..row + 2];
        let lower = blend(values[0], values[1], across);
        let upper = blend(values[row], values[row + 1], across);
        blend(lower, upper, up)
    }

    /// The scaled length of the segment of Euclidean `length` between two points, by two-point
    /// Gauss rules over at most two cells each. It stops early once it exceeds `cutoff`.
    pub fn distance(&self, from: Point, to: Point, length: f64, cutoff: f64) -> f64 {
        let start = self.nodes.layout.position(from);
        let span = difference(self.nodes.layout.position(to), start);
        match self.nodes.layout.dim {
            2 => Segment::<2> { field: self, start, span }.integral(length, cutoff),
            _ => Segment::<3> { field: self, start, span }.integral(length, cutoff),
        }
    }

    /// Bounds on the intensity within `radius` of `centre`.
    pub fn bounds_near(&self, centre: Point, radius: f64) -> Bounds {
        let layout = &self.nodes.layout;
        let from = layout.position(centre.map(|x| x - radius));
        let to = layout.position(centre.map(|x| x + radius));
        let last = layout.counts.map(|count| count - 1);
        let low = [0, 1, 2].map(|axis| (from[axis] as usize).min(last[axis]));
        let high = [0, 1, 2].map(|axis| (to[axis] as usize).saturating_add(1).min(last[axis]));
        self.pyramid.bounds(low, high)
    }

    /// A Euclidean radius, at most `limit`, beyond which every scaled distance from `centre`
    /// exceeds `reach`. It walks outwards at the lowest scale met so far.
    pub fn search_radius(&self, centre: Point, reach: f64, limit: f64) -> f64 {
        let dim = self.nodes.layout.dim;
        // One stride is enough unless the scale falls by a fifth.
        let mut stride =
            min(STRIDE_GROWTH * reach / root(dim, self.intensity(centre)), limit / 4.0);
        let mut radius = 0.0;
        let mut left = reach;
        while left > 0.0 && radius < limit {
            let lowest_scale = root(dim, self.bounds_near(centre, radius + stride).least);
            if lowest_scale * stride >= left {
                // The slack covers the difference between the quadrature and the integral.
                return min(1.01 * (radius + left / lowest_scale), limit);
            }
            radius += stride;
            left -= lowest_scale * stride;
            stride *= STRIDE_GROWTH;
        }
        min(radius, limit)
    }
}

/// A segment in units of cells, along which t runs from 0 to 1.
struct Segment<'a, const DIM: usize> {
    field: &'a Field,
    start: Point,
    span: Point,
}

impl<const DIM: usize> Segment<'_, DIM> {
    #[inline(always)]
    fn integral(&self, length: f64, cutoff: f64) -> f64 {
        let [x, y, z] = self.span.map(f64::abs);
        let panels = (max(max(x, y), z) / 2.0) as u32 + 1;
        let width = 1.0 / f64::from(panels);
        let mut sum = 0.0;
        for panel in 0..panels {
            sum += length * self.gauss(f64::from(panel) * width, width, MOST_HALVINGS);
            if sum > cutoff {
                break;
            }
        }
        sum
    }

    #[inline(always)]
    fn scale_at(&self, t: f64) -> f64 {
        root(DIM, self.field.at::<DIM>(moved(self.start, self.span, t)))
    }

    #[inline(always)]
    fn gauss(&self, start: f64, width: f64, halvings: u32) -> f64 {
        let first = self.scale_at(start + GAUSS_NODE * width);
        let second = self.scale_at(start + (1.0 - GAUSS_NODE) * width);
        if halvings > 0 && (first - second).abs() > STEEPEST_PANEL * (first + second) {
            return self.halves(start, width / 2.0, halvings - 1);
        }
        (first + second) * width / 2.0
    }

    /// Kept out of line, so that the usual panel has no recursion.
    #[inline(never)]
    fn halves(&self, start: f64, half: f64, halvings: u32) -> f64 {
        self.gauss(start, half, halvings) + self.gauss(start + half, half, halvings)
    }
}

#[inline(always)]
fn blend(from: f64, to: f64, share: f64) -> f64 {
    from + share * (to - from)
}

/// The raster with one more node at each end of `axis`, in line with the last two.
fn extended(raster: &Raster, axis: usize) -> Result<Raster> {
    let count = raster.layout.counts[axis];
    let mut layout = raster.layout;
    layout.origin[axis] -= layout.step[axis];
    layout.counts[axis] += 2;
    // Along `axis` the values come in slices of this length.
    let slice: usize = layout.counts[..axis].iter().product();
    let mut values = memory::with_capacity(layout.cells())?;
    for block in raster.values.chunks(slice * count) {
        let second = &block[slice * 1.min(count - 1)..][..slice];
        let last = &block[slice * (count - 1)..];
        let last_but_one = &block[slice * count.saturating_sub(2)..][..slice];
        values.extend(block.iter().zip(second).map(|(end, next)| 2.0 * end - next));
        values.extend(block);
        values.extend(last.iter().zip(last_but_one).map(|(end, next)| 2.0 * end - next));
    }
    Ok(Raster { layout, values })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::squared_norm;
    use crate::testing::{cuboid, sampled, scatter};

    #[test]
    fn integrals_match_closed_forms_and_respect_the_search_radius() {
        for sides in [&[3.0, 2.0][..], &[3.0, 2.0, 1.0]] {
            let (window, power) = (cuboid(sides), 1.0 / sides.len() as f64);
            let linear =
                Field::new(&sampled(&window, |p| 10.0 + 30.0 * p[0]), &Job::unwatched()).unwrap();
            let growth =
                Field::new(&sampled(&window, |p| (1.2 * p[1]).exp()), &Job::unwatched()).unwrap();
            let ends = scatter(&window, 400, 1);
            for (a, b) in ends.iter().zip(ends.iter().skip(1)) {
                let length = squared_norm(difference(a, b)).sqrt();
                let primitive =
                    |x: f64| (10.0 + 30.0 * x).powf(power + 1.0) / (30.0 * (power + 1.0));
                let exact = length * (primitive(b[0]) - primitive(a[0])) / (b[0] - a[0]);
                assert!((linear.distance(a, b, length, f64::INFINITY) / exact - 1.0).abs() < 1e-6);
                assert!(linear.search_radius(a, exact, 9.0) >= length);
                let rate = 1.2 * power;
                let exact =
                    length * ((rate * b[1]).exp() - (rate * a[1]).exp()) / (rate * (b[1] - a[1]));
                assert!((growth.distance(a, b, length, f64::INFINITY) / exact - 1.0).abs() < 2e-4);
                assert!(growth.search_radius(a, exact, 9.0) >= length);
            }
        }
    }

    #[test]
    fn a_jump_beside_the_edge_leaves_the_surface_positive() {
        let window = cuboid(&[3.0, 2.0]);
        let raster = sampled(&window, |p| if p[0] / 3.0 + p[1] / 2.0 < 1.0 { 100.0 } else { 1.0 });
        let field = Field::new(&raster, &Job::unwatched()).unwrap();
        for step in 0..=2000 {
            let share = f64::from(step) / 2000.0;
            assert!(field.intensity([3.0, 2.0 * share, 0.0]) > 0.0, "{share}");
            assert!(field.intensity([3.0 * share, 2.0, 0.0]) > 0.0, "{share}");
        }
    }

    #[test]
    fn an_empty_corner_does_not_widen_searches_elsewhere() {
        let raster = sampled(&cuboid(&[3.0, 2.0]), |p| if p[0] + p[1] < 1.0 { 0.0 } else { 1e4 });
        let field = Field::new(&raster, &Job::unwatched()).unwrap();
        assert!(field.search_radius([2.0, 1.0, 0.0], 2.5, 9.0) < 0.026);
        assert_eq!(field.search_radius([0.1, 0.1, 0.0], 2.5, 9.0), 9.0);
    }
}
