//! An intensity surface, interpolated linearly between the cells of a raster.

use super::pyramid::{Bounds, Pyramid};
use super::{Layout, Raster};
use crate::base::simd::{max, min, nearest_integer};
use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, root};

/// A node is a kink if its second difference exceeds this share of its value. A Gauss rule across a
/// milder one is right to 0.1%.
const MILDEST_KINK: f64 = 0.05;

/// It must also be worth this scaled distance across a cell, which rounding errors in a void are not.
const FAINTEST_KINK: f64 = 1e-4;

/// Each stride of the search for a radius is this much longer than the one before.
const STRIDE_GROWTH: f64 = 1.25;

/// An intensity at every place, and the scaled distances that it defines.
///
/// ```
/// use palmstat_core::smooth::{Field, Layout, Raster};
/// use palmstat_core::{base::Job, geometry::Cuboid};
///
/// // Four unit pixels. The intensity is 4 at the lower two centres and 6 at the upper two.
/// let frame = Cuboid { dim: 2, low: [0.0; 3], high: [2.0, 2.0, 0.0] };
/// let layout = Layout::tiling(&frame, [2, 2, 1]);
/// let raster = Raster { layout, values: vec![4.0, 4.0, 6.0, 6.0] };
/// let field = Field::new(&raster, &Job::unwatched())?;
/// assert_eq!(field.intensity([1.0, 1.0, 0.0]), 5.0);
///
/// // Where the intensity is 4, a segment of length 1 has the scaled length sqrt(4).
/// let scaled = field.distance([0.5, 0.5, 0.0], [1.5, 0.5, 0.0], 1.0, f64::INFINITY);
/// assert!((scaled - 2.0).abs() < 1e-12);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub struct Field {
    nodes: Raster,
    pyramid: Pyramid,
    /// Whether each node is a kink, or lies beside one.
    is_kinked: Vec<bool>,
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
        Ok(Self { pyramid: Pyramid::new(&nodes)?, is_kinked: kinked_nodes(&nodes)?, nodes })
    }

    /// Where its nodes lie.
    #[inline(always)]
    pub(super) fn layout(&self) -> &Layout {
        &self.nodes.layout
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
    pub(super) fn at<const DIM: usize>(&self, position: Point) -> f64 {
        self.cell::<DIM>(position).at(position)
    }

    /// The cell between nodes that holds a position, or is nearest to it.
    #[inline(always)]
    pub(super) fn cell<const DIM: usize>(&self, position: Point) -> Cell<DIM> {
        let mut first = [0; 3];
        for axis in 0..DIM {
            let last = self.nodes.layout.counts[axis] as f64 - 2.0;
            first[axis] = nearest_integer(min(max(position[axis] - 0.5, 0.0), last));
        }
        let [i, j, k] = first.map(|node| node as usize);
        let below = self.corners([i, j, k]);
        let above = if DIM == 3 { self.corners([i, j, k + 1]) } else { below };
        Cell { origin: first.map(f64::from), below, above }
    }

    /// The values at a node and at the next three in its layer, row by row.
    #[inline(always)]
    fn corners(&self, first: [usize; 3]) -> [f64; 4] {
        let row = self.nodes.layout.counts[0];
        let values = &self.nodes.values[self.nodes.layout.index(first)..][..row + 2];
        [values[0], values[1], values[row], values[row + 1]]
    }

    /// Whether there is a kink within a cell of a position.
    #[inline(always)]
    pub(super) fn is_kinked_near<const DIM: usize>(&self, position: Point) -> bool {
        let layout = self.layout();
        let mut nearest = [0; 3];
        for axis in 0..DIM {
            let last = (layout.counts[axis] - 1) as f64;
            nearest[axis] = nearest_integer(min(max(position[axis], 0.0), last)) as usize;
        }
        self.is_kinked[layout.index(nearest)]
    }

    /// Bounds on the intensity within `radius` of `centre`.
    pub fn bounds_near(&self, centre: Point, radius: f64) -> Bounds {
        let low = self.layout().position(centre.map(|x| x - radius));
        let high = self.layout().position(centre.map(|x| x + radius));
        let [low, high] = self.nodes_around(low, high);
        self.pyramid.bounds(low, high)
    }

    /// Bounds on the intensity in a box of positions. They are exact for a small box, where they are
    /// reached at its corners, or where its edges and faces meet the lines of nodes.
    pub(super) fn bounds_in(&self, positions: &Cuboid) -> Bounds {
        let [low, high] = self.nodes_around(positions.low, positions.high);
        if (0..3).any(|axis| high[axis] - low[axis] > 2) {
            return self.pyramid.bounds(low, high);
        }
        let mut bounds = Bounds::OF_NOTHING;
        let onto_box = |node: usize, axis: usize| {
            min(max(node as f64, positions.low[axis]), positions.high[axis])
        };
        for k in low[2]..high[2] + 1 {
            for j in low[1]..high[1] + 1 {
                for i in low[0]..high[0] + 1 {
                    let position = [onto_box(i, 0), onto_box(j, 1), onto_box(k, 2)];
                    let value = if positions.dim == 2 {
                        self.at::<2>(position)
                    } else {
                        self.at::<3>(position)
                    };
                    bounds.include(Bounds { least: value, greatest: value });
                }
            }
        }
        bounds
    }

    /// The first and the last node of the cells that hold the positions from `low` to `high`.
    #[inline(always)]
    fn nodes_around(&self, low: Point, high: Point) -> [[usize; 3]; 2] {
        let last = self.layout().counts.map(|count| count - 1);
        [
            std::array::from_fn(|axis| (low[axis] as usize).min(last[axis])),
            std::array::from_fn(|axis| (high[axis] as usize).saturating_add(1).min(last[axis])),
        ]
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

/// The part of a surface between neighbouring nodes.
pub(super) struct Cell<const DIM: usize> {
    origin: Point,
    below: [f64; 4],
    above: [f64; 4],
}

impl<const DIM: usize> Cell<DIM> {
    /// The intensity at a position, or else at the nearest one in the cell.
    #[inline(always)]
    pub fn at(&self, position: Point) -> f64 {
        let share = |axis: usize| min(max(position[axis] - self.origin[axis], 0.0), 1.0);
        let in_layer =
            |[a, b, c, d]: [f64; 4]| blend(blend(a, b, share(0)), blend(c, d, share(0)), share(1));
        let below = in_layer(self.below);
        max(if DIM == 3 { blend(below, in_layer(self.above), share(2)) } else { below }, 0.0)
    }
}

/// Marks the kinks, and then their neighbours along one axis after another. A mark that passes the
/// end of a row lands on another row, where it does no harm.
fn kinked_nodes(nodes: &Raster) -> Result<Vec<bool>> {
    let Raster { layout, values } = nodes;
    let strides = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|step| layout.index(step));
    let cell_size: f64 = layout.step[..layout.dim].iter().product();
    let faintest = FAINTEST_KINK.powi(layout.dim as i32) / cell_size;
    let mut marks = memory::filled(values.len(), false)?;
    for (&stride, count) in strides.iter().zip(layout.counts).take(layout.dim) {
        for (marks, values) in marks.chunks_mut(stride * count).zip(values.chunks(stride * count)) {
            for node in stride..values.len() - stride {
                let bend = values[node - stride] + values[node + stride] - 2.0 * values[node];
                marks[node] |= bend.abs() > max(MILDEST_KINK * values[node].abs(), faintest);
            }
        }
    }
    for &stride in &strides[..layout.dim] {
        let kinks = memory::collect(marks.iter().copied())?;
        for node in stride..marks.len() {
            marks[node] |= kinks[node - stride];
            marks[node - stride] |= kinks[node];
        }
    }
    Ok(marks)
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
    use crate::testing::{cuboid, sampled};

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
