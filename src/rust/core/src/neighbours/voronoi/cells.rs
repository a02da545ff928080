//! Each point's Voronoi cell, as it is seen from that point.
//!
//! ```text
//!              + end            The side between the cells of a and b lies `offset` from a, which
//!            . |                is half the way to b. Its ends are the centres of the circles
//!          .   |                through a, b and the apex on either hand. They are measured along
//!        a - - 0 - - b          the side from the line ab, which the side need not cross.
//!           .  |
//!              + start
//! ```

use spade::handles::FixedVertexHandle;
use spade::{Point2, Triangulation as _};

use super::triangulation::{Edge, Triangulation};
use crate::base::{Result, memory};
use crate::neighbours::forest::Forest;
use crate::pattern::{Context, Correction};

#[derive(Clone, Copy)]
pub struct Side {
    pub offset: f64,
    /// Where it starts and ends, going anticlockwise around the cell.
    pub along: [f64; 2],
    /// The distances of those two corners from the point.
    pub radii: [f64; 2],
    /// How many cells meet in the corner where it ends: three, or more in a grid. It is 0 if the side
    /// is only a corner itself, or if corners were not counted.
    pub cells_at_end: u32,
}

impl Side {
    /// The radius at which a disc around the point first touches it.
    pub fn nearest(&self) -> f64 {
        let crosses_line = self.along[0] <= 0.0 && self.along[1] >= 0.0;
        if crosses_line { self.offset } else { self.radii[0].min(self.radii[1]) }
    }

    pub fn farthest(&self) -> f64 {
        self.radii[0].max(self.radii[1])
    }
}

pub struct Cells {
    triangulation: Triangulation,
    corners: Option<Corners>,
}

impl Cells {
    /// They are true within `reach` of their points. Beyond it, the outer ones are cut off.
    pub fn new(context: &Context, correction: Correction, reach: f64) -> Result<Self> {
        let fence = 2.0 * reach + context.region.window.frame().diagonal();
        Ok(Self {
            triangulation: Triangulation::new(context, correction, Some(fence))?,
            corners: None,
        })
    }

    /// The same, with the cells that meet in each corner counted.
    pub fn with_corners(self, context: &Context) -> Result<Self> {
        Ok(Self { corners: Some(Corners::new(&self.triangulation, context)?), ..self })
    }

    /// Cells are numbered up to this, and some of them hold no point.
    pub fn count(&self) -> usize {
        self.triangulation.mesh.num_vertices()
    }

    /// The ids of a cell's points. There are several if they coincide.
    pub fn members(&self, cell: usize) -> &[u32] {
        let vertex = self.triangulation.mesh.vertex(FixedVertexHandle::from_index(cell));
        if vertex.data().is_extra { &[] } else { self.triangulation.members(vertex.data().place) }
    }

    /// Those of a cell that has members.
    pub fn sides(&self, cell: usize) -> impl Iterator<Item = Side> {
        let vertex = self.triangulation.mesh.vertex(FixedVertexHandle::from_index(cell));
        vertex.out_edges().map(|edge| {
            let [from, to] = edge.positions();
            let [(before, first), (after, last)] = [edge.rev(), edge].map(corner_on_left);
            Side {
                offset: from.distance_2(to).sqrt() / 2.0,
                along: [-before, after],
                radii: [first, last],
                cells_at_end: self
                    .corners
                    .as_ref()
                    .map_or(0, |corners| corners.cells_on_left(edge)),
            }
        })
    }
}

/// The centre of the circle through an edge and the apex on its left: how far to the left it lies,
/// and its radius. With whole coordinates, the squared radius is rounded only once.
fn corner_on_left(edge: Edge) -> (f64, f64) {
    let [a, b] = edge.positions();
    let apex = edge.opposite_position().expect("the fence surrounds every place");
    let between = |from: Point2<f64>, to: Point2<f64>| [to.x - from.x, to.y - from.y];
    let [base, from_a, from_b] = [between(a, b), between(a, apex), between(b, apex)];
    // Both legs give the same cross product, but the shorter one loses fewer digits.
    let leg = if a.distance_2(apex) < b.distance_2(apex) { from_a } else { from_b };
    let cross = (base[0] * leg[1] - base[1] * leg[0]).abs();
    let dot = from_a[0] * from_b[0] + from_a[1] * from_b[1];
    let squared_base = a.distance_2(b);
    let squared_radius = squared_base * (cross * cross + dot * dot) / (4.0 * cross * cross);
    (squared_base.sqrt() * dot / (2.0 * cross), squared_radius.max(squared_base / 4.0).sqrt())
}

/// Triangles on one circle make one corner. Which diagonals were drawn among them must not matter.
struct Corners {
    is_side_by_edge: Vec<bool>,
    cells_by_triangle: Vec<u32>,
}

impl Corners {
    fn new(triangulation: &Triangulation, context: &Context) -> Result<Self> {
        let mesh = &triangulation.mesh;
        let edges = memory::collect(mesh.fixed_undirected_edges())?;
        let forest = Forest::new(mesh.num_all_faces())?;
        let is_side_by_edge = context.job.map(edges.len(), |index| {
            let edge = mesh.undirected_edge(edges[index]).as_directed();
            let is_side = edge.is_part_of_convex_hull() || triangulation.parts_two_cells(edge);
            if !is_side {
                forest.join(edge.face().index() as u32, edge.rev().face().index() as u32);
            }
            is_side
        })?;
        // A polygon has two more vertices than triangles.
        let triangles = 0..mesh.num_all_faces() as u32;
        let mut cells_by_root = memory::filled(triangles.len(), 2)?;
        for triangle in triangles.clone() {
            cells_by_root[forest.root(triangle) as usize] += 1;
        }
        let cells = triangles.map(|triangle| cells_by_root[forest.root(triangle) as usize]);
        Ok(Self { is_side_by_edge, cells_by_triangle: memory::collect(cells)? })
    }

    fn cells_on_left(&self, edge: Edge) -> u32 {
        let is_side = self.is_side_by_edge[edge.as_undirected().index()];
        if is_side { self.cells_by_triangle[edge.face().index()] } else { 0 }
    }
}
