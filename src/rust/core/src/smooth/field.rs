//! An intensity surface, interpolated linearly between the cells of a raster, and the scaled
//! distance that it defines: the integral of intensity^(1/d) along a segment.

use super::{Layout, Raster};
use crate::base::simd::{max, min, nearest_integer};
use crate::base::{Job, Result, memory};
use crate::geometry::{Point, difference, root};

pub struct Field {
    nodes: Raster,
    /// Level k holds the least and greatest value in blocks of 2^k nodes a side.
    pyramid: Vec<(Layout, Vec<[f64; 2]>)>,
}

impl Field {
    /// Undefined cells take their nearest defined value, and negative ones count as 0. The surface
    /// continues linearly over the raster's outer half cell, and is constant further out.
    pub fn new(raster: &Raster, job: &Job) -> Result<Self> {
        let mut nodes = Raster {
            layout: raster.layout,
            values: memory::collect(raster.values.iter().copied())?,
        }
        .filled(|_| true, job)?;
        for axis in 0..nodes.layout.dim {
            nodes = extended(&nodes, axis)?;
        }
        let mut pyramid = vec![(
            nodes.layout,
            memory::collect(nodes.values.iter().map(|&value| [max(value, 0.0); 2]))?,
        )];
        while let Some((finer, ranges)) = pyramid.last().filter(|level| level.1.len() > 1) {
            let coarser = Layout { counts: finer.counts.map(|count| count.div_ceil(2)), ..*finer };
            let mut merged = memory::filled(coarser.cells(), [f64::INFINITY, 0.0])?;
            for (row, ranges) in ranges.chunks(finer.counts[0]).enumerate() {
                let first =
                    coarser.index(finer.place(row * finer.counts[0]).map(|place| place / 2));
                for (column, &range) in ranges.iter().enumerate() {
                    merged[first + column / 2] = union(merged[first + column / 2], range);
                }
            }
            pyramid.push((coarser, merged));
        }
        Ok(Self { nodes, pyramid })
    }

    pub fn intensity(&self, point: Point) -> f64 {
        let position = self.nodes.layout.position(point);
        if self.nodes.layout.dim == 2 { self.at::<2>(position) } else { self.at::<3>(position) }
    }

    #[inline(always)]
    fn at<const DIM: usize>(&self, position: Point) -> f64 {
        let layout = &self.nodes.layout;
        let split = |axis: usize| {
            let last = layout.counts[axis] as u32 - 1;
            let within = min(max(position[axis], 0.0), f64::from(last));
            let cell = nearest_integer(max(within - 0.5, 0.0)).min(last - 1);
            (cell as usize, within - f64::from(cell))
        };
        let blend = |a: f64, b: f64, share: f64| a + share * (b - a);
        let ((i, across), (j, up)) = (split(0), split(1));
        let in_layer = |k: usize| {
            let row = layout.counts[0];
            let corners = &self.nodes.values[layout.index([i, j, k])..][..row + 2];
            blend(
                blend(corners[0], corners[1], across),
                blend(corners[row], corners[row + 1], across),
                up,
            )
        };
        if DIM == 2 {
            return max(in_layer(0), 0.0);
        }
        let (k, deep) = split(2);
        max(blend(in_layer(k), in_layer(k + 1), deep), 0.0)
    }

    /// The scaled length of the segment of Euclidean `length` between two points, by two-point
    /// Gauss rules over at most two cells each. It stops early once it exceeds `cutoff`.
    pub fn distance(&self, from: Point, to: Point, length: f64, cutoff: f64) -> f64 {
        let start = self.nodes.layout.position(from);
        let span = difference(self.nodes.layout.position(to), start);
        match self.nodes.layout.dim {
            2 => self.integral::<2>(start, span, length, cutoff),
            _ => self.integral::<3>(start, span, length, cutoff),
        }
    }

    #[inline(always)]
    fn integral<const DIM: usize>(
        &self,
        start: Point,
        span: Point,
        length: f64,
        cutoff: f64,
    ) -> f64 {
        let panels = (max(max(span[0].abs(), span[1].abs()), span[2].abs()) / 2.0) as u32 + 1;
        let (width, mut sum) = (1.0 / f64::from(panels), 0.0);
        let scale = |t: f64| {
            root(
                DIM,
                self.at::<DIM>([
                    start[0] + t * span[0],
                    start[1] + t * span[1],
                    start[2] + t * span[2],
                ]),
            )
        };
        for panel in 0..panels {
            sum += length * gauss(&scale, f64::from(panel) * width, width, 6);
            if sum > cutoff {
                break;
            }
        }
        sum
    }

    /// Bounds on the intensity within `radius` of `centre`.
    pub fn range_near(&self, centre: Point, radius: f64) -> [f64; 2] {
        let layout = &self.nodes.layout;
        let corner = |sign: f64, extra: usize| {
            let position = layout.position(centre.map(|x| x + sign * radius));
            [0, 1, 2].map(|axis| {
                (position[axis] as usize).saturating_add(extra).min(layout.counts[axis] - 1)
            })
        };
        let (low, high) = (corner(-1.0, 0), corner(1.0, 1));
        let widest = (0..3).map(|axis| high[axis] - low[axis]).max().unwrap_or(0);
        let level = ((widest / 2).max(1).ilog2() as usize).min(self.pyramid.len() - 1);
        let (blocks, ranges) = &self.pyramid[level];
        let (low, high) = (low.map(|node| node >> level), high.map(|node| node >> level));
        let mut range = [f64::INFINITY, 0.0];
        for (j, k) in (low[2]..=high[2]).flat_map(|k| (low[1]..=high[1]).map(move |j| (j, k))) {
            let row = &ranges[blocks.index([low[0], j, k])..=blocks.index([high[0], j, k])];
            range = row.iter().copied().fold(range, union);
        }
        range
    }

    /// A Euclidean radius, at most `limit`, beyond which every scaled distance from `centre`
    /// exceeds `reach`. It walks outwards at the lowest scale met so far.
    pub fn search_radius(&self, centre: Point, reach: f64, limit: f64) -> f64 {
        let scale = |intensity: f64| root(self.nodes.layout.dim, intensity);
        let mut stride = min(1.25 * reach / scale(self.intensity(centre)), limit / 4.0);
        let (mut radius, mut left) = (0.0, reach);
        while left > 0.0 && radius < limit {
            let slowest = scale(self.range_near(centre, radius + stride)[0]);
            if slowest * stride >= left {
                // The slack covers the difference between the quadrature and the integral.
                return min(1.01 * (radius + left / slowest), limit);
            }
            (radius, left, stride) = (radius + stride, left - slowest * stride, 1.25 * stride);
        }
        min(radius, limit)
    }
}

/// The two-point Gauss rule, halved up to `halvings` times where the integrand changes fast, as a
/// root does near 0.
#[inline(always)]
fn gauss(integrand: &impl Fn(f64) -> f64, start: f64, width: f64, halvings: u32) -> f64 {
    const NODE: f64 = 0.211_324_865_405_187_1;
    let (first, second) =
        (integrand(start + NODE * width), integrand(start + (1.0 - NODE) * width));
    if halvings > 0 && (first - second).abs() > 0.1 * (first + second) {
        return halves(integrand, start, width / 2.0, halvings - 1);
    }
    (first + second) * width / 2.0
}

#[inline(never)]
fn halves(integrand: &impl Fn(f64) -> f64, start: f64, half: f64, halvings: u32) -> f64 {
    gauss(integrand, start, half, halvings) + gauss(integrand, start + half, half, halvings)
}

#[inline(always)]
fn union(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [min(a[0], b[0]), max(a[1], b[1])]
}

/// The raster with one more node at each end of `axis`, in line with the last two.
fn extended(raster: &Raster, axis: usize) -> Result<Raster> {
    let mut layout = raster.layout;
    layout.origin[axis] -= layout.step[axis];
    layout.counts[axis] += 2;
    let (stride, count) =
        (layout.counts[..axis].iter().product::<usize>(), raster.layout.counts[axis]);
    let mut values = memory::with_capacity(layout.cells())?;
    for block in raster.values.chunks(stride * count) {
        let beyond = |end: usize, next: usize| {
            (0..stride).map(move |k| 2.0 * block[end * stride + k] - block[next * stride + k])
        };
        let line = beyond(0, 1.min(count - 1))
            .chain(block.iter().copied())
            .chain(beyond(count - 1, count.saturating_sub(2)));
        values.extend(line);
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
    fn an_empty_corner_does_not_widen_searches_elsewhere() {
        let raster = sampled(&cuboid(&[3.0, 2.0]), |p| if p[0] + p[1] < 1.0 { 0.0 } else { 1e4 });
        let field = Field::new(&raster, &Job::unwatched()).unwrap();
        assert!(field.search_radius([2.0, 1.0, 0.0], 2.5, 9.0) < 0.026);
        assert_eq!(field.search_radius([0.1, 0.1, 0.0], 2.5, 9.0), 9.0);
    }
}
