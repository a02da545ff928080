//! Edges in a tree of *capsules*: the places within some distance of a chord (Ballard's 1981 strip
//! tree). Around a smooth curve a capsule is far thinner than a frame along the axes, so a search
//! can pass close by most of the curve without entering it.
//!
//! The `chord` joins the two ends of a run of edges, which are drawn with stars. The `radius` is
//! the distance from it to the farthest vertex, so the dotted capsule holds every edge of the run.
//!
//! ```text
//!        . . . . + . . . . . . . . . . . . .
//!      .       *   *           | radius      .
//!    .       *       *   chord |               .
//!    .     +===========*=================+     .
//!    .                   *            *        .
//!      .                   + * * * +         .
//!        . . . . . . . . . . . . . . . . . .
//! ```

use std::ops::Range;

use rstar::{ParentNode, RTree};

use crate::base::simd::{max, min};
use crate::base::{Result, memory};
use crate::geometry::edge::Edge;
use crate::geometry::edge_runs::{Leaf, runs};
use crate::geometry::vertex::{dot, minus};
use crate::geometry::{Polygon, Vertex};

/// The most edges in the largest and in the smallest capsules. The largest follow one ring each, and
/// are found by their frames.
const TRUNK_EDGES: usize = 256;
const LEAF_EDGES: usize = 4;

pub(super) struct Capsules<'a> {
    pub edges: &'a [Edge],
    capsules: Vec<Capsule>,
    trunks: RTree<Leaf>,
}

pub(super) struct Capsule {
    chord: [Vertex; 2],
    radius: f64,
    pub edges: Range<usize>,
    /// The numbers of its two halves, unless it is a leaf.
    pub halves: Option<[usize; 2]>,
}

impl<'a> Capsules<'a> {
    pub fn new(polygon: &'a Polygon) -> Result<Self> {
        let edges = polygon.edges();
        let mut capsules = Vec::new();
        let mut trunks = Vec::new();
        for run in runs(edges, TRUNK_EDGES) {
            let number = enclose(edges, run.clone(), &mut capsules)?;
            memory::push(&mut trunks, Leaf::new(number, &edges[run]))?;
        }
        Ok(Self { edges, capsules, trunks: RTree::bulk_load(trunks) })
    }

    pub fn root(&self) -> &ParentNode<Leaf> {
        self.trunks.root()
    }

    pub fn get(&self, number: usize) -> &Capsule {
        &self.capsules[number]
    }
}

impl Capsule {
    /// At most the distance to its edges from the point at `offset` from `origin`.
    pub fn gap(&self, origin: Vertex, offset: Vertex) -> f64 {
        let chord = self.chord.map(|end| minus(minus(end, origin), offset));
        distance_to_origin(chord) - self.radius
    }
}

/// Adds the capsules of a `range` of consecutive edges, and gives the number of the largest.
fn enclose(edges: &[Edge], range: Range<usize>, capsules: &mut Vec<Capsule>) -> Result<usize> {
    let mut halves = None;
    if range.len() > LEAF_EDGES {
        let middle = range.start + range.len() / 2;
        let first = enclose(edges, range.start..middle, capsules)?;
        halves = Some([first, enclose(edges, middle..range.end, capsules)?]);
    }
    let chord = [edges[range.start].start, edges[range.end - 1].end];
    let mut radius = 0.0;
    for edge in &edges[range.clone()] {
        radius = max(radius, distance_to_origin(chord.map(|end| minus(end, edge.start))));
    }
    memory::push(capsules, Capsule { chord, radius, edges: range, halves })?;
    Ok(capsules.len() - 1)
}

fn distance_to_origin([start, end]: [Vertex; 2]) -> f64 {
    let step = minus(end, start);
    // The chord of a whole ring has no length, and gives NaN, which `max` turns into 0.
    let share = min(max(-dot(start, step) / dot(step, step), 0.0), 1.0);
    let nearest = [start[0] + share * step[0], start[1] + share * step[1]];
    dot(nearest, nearest).sqrt()
}
