//! The contour at height 0 of values on a lattice, by marching squares.
//!
//! In this square of the lattice only the node marked # is inside. The contour steps from the
//! [`Passage`] `from` to the passage `to`, and so has that node on its left.
//!
//! ```text
//!    corners[3] o---------------o corners[2]
//!               |               |
//!               |               |
//!            to +               |
//!               | `.            |
//!               |   `.          |
//!    corners[0] #-----+---------o corners[1]
//!                    from
//! ```

use std::collections::HashMap;

use super::{Point, Vertex};
use crate::base::{Result, memory};

/// A bound on the memory of the map of steps and of the rings.
const BYTES_PER_STEP: usize = 160;

/// Where the contour passes between two neighbouring nodes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Passage {
    inside: usize,
    outside: usize,
}

/// The rings around the nodes whose `heights` are positive, with those on their left. The nodes come
/// in rows of `columns`, and the outermost must not be positive.
pub fn contours(
    heights: &[f32],
    columns: usize,
    place: impl Fn(usize) -> Point,
) -> Result<Vec<Vec<Vertex>>> {
    let steps = steps(heights, columns)?;
    memory::ensure_available(BYTES_PER_STEP * steps.len())?;
    let mut exits: HashMap<Passage, Passage> = steps.iter().copied().collect();
    let mut rings = Vec::new();
    for (start, _) in steps {
        let mut ring = Vec::new();
        let mut passage = start;
        while let Some(next) = exits.remove(&passage) {
            let Passage { inside, outside } = passage;
            // Vertices keep off the nodes, so that no two coincide.
            let share =
                f64::from(heights[inside] / (heights[inside] - heights[outside])).clamp(0.01, 0.99);
            let from = place(inside);
            let to = place(outside);
            ring.push([0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])));
            passage = next;
        }
        if !ring.is_empty() {
            rings.push(ring);
        }
    }
    Ok(rings)
}

/// Each step of the contour across a square of the lattice. Going around the square anticlockwise,
/// it leads from where the inside is left to where it is next entered.
fn steps(heights: &[f32], columns: usize) -> Result<Vec<(Passage, Passage)>> {
    let mut steps = Vec::new();
    for node in 0..heights.len() - columns {
        if node % columns + 1 == columns {
            continue;
        }
        let corners = [node, node + 1, node + columns + 1, node + columns];
        let is_inside = corners.map(|corner| heights[corner] > 0.0);
        for exit in 0..4 {
            let after_exit = (exit + 1) % 4;
            if !is_inside[exit] || is_inside[after_exit] {
                continue;
            }
            let mut before_entry = after_exit;
            while !is_inside[(before_entry + 1) % 4] {
                before_entry = (before_entry + 1) % 4;
            }
            let from = Passage { inside: corners[exit], outside: corners[after_exit] };
            let to =
                Passage { inside: corners[(before_entry + 1) % 4], outside: corners[before_entry] };
            memory::push(&mut steps, (from, to))?;
        }
    }
    Ok(steps)
}
