//! A polygon cut into horizontal trapezoids, to draw uniform points without rejection.
//!
//! There is a level at the height of each vertex. Piece 2 passes the third level uncut, because the
//! same two edges face each other above it and below it.
//!
//! ```text
//!    level --                   +--------+
//!                              /         |
//!    level --  +--------+     /          |
//!              |         \   /  piece 2  |
//!              | piece 1  \ /            |
//!    level --  | . . . . . + . . . . . . |
//!              |        piece 0          |
//!    level --  +-------------------------+
//! ```

use super::Point;
use super::edge::Edge;
use crate::base::{Job, Result, memory};

/// Each field holds a value at the bottom and one at the top.
struct Trapezoid {
    y: [f64; 2],
    left: [f64; 2],
    width: [f64; 2],
}

pub(super) struct Trapezoids {
    pieces: Vec<Trapezoid>,
    /// Twice the area up to and including each piece.
    totals: Vec<f64>,
}

impl Trapezoids {
    /// Sweeps upwards. A trapezoid lasts as long as the same two edges face each other.
    pub fn new(edges: &[Edge], job: &Job) -> Result<Self> {
        let mut rising = memory::with_capacity(edges.len())?;
        let mut levels = memory::with_capacity(2 * edges.len())?;
        for edge in edges {
            if bottom(edge) < top(edge) {
                rising.push(edge);
                levels.extend([bottom(edge), top(edge)]);
            }
        }
        rising.sort_unstable_by(|a, b| bottom(a).total_cmp(&bottom(b)));
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();

        let mut pieces = Vec::new();
        let mut active: Vec<Crossing> = Vec::new();
        let mut unseen = rising.into_iter().peekable();
        for slab in levels.windows(2) {
            job.check()?;
            let y = [slab[0], slab[1]];
            active.retain(|crossing| top(crossing.edge) > y[0]);
            while let Some(edge) = unseen.next_if(|edge| bottom(edge) <= y[0]) {
                memory::push(&mut active, Crossing { edge, x: [0.0; 2], facing: None })?;
            }
            for crossing in &mut active {
                crossing.x = y.map(|y| x_at(crossing.edge, y));
            }
            active.sort_by(|a, b| (a.x[0] + a.x[1]).total_cmp(&(b.x[0] + b.x[1])));
            for sides in active.chunks_exact_mut(2) {
                let right = sides[1];
                sides[0].extend_to(&right, y, &mut pieces)?;
            }
        }

        let mut totals = memory::with_capacity(pieces.len())?;
        let mut total = 0.0;
        for piece in &pieces {
            total += (piece.y[1] - piece.y[0]) * (piece.width[0] + piece.width[1]);
            totals.push(total);
        }
        Ok(Self { pieces, totals })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.pieces[..]) + size_of_val(&self.totals[..])
    }

    /// `unit[1]` picks a piece and a height in it, `unit[0]` a place across it.
    pub fn locate(&self, unit: Point) -> Point {
        let last = self.pieces.len() - 1;
        let target = unit[1] * self.totals[last];
        let index = self.totals.partition_point(|&total| total <= target).min(last);
        let before = if index == 0 { 0.0 } else { self.totals[index - 1] };
        let share = (target - before) / (self.totals[index] - before);
        // The width is linear in the height, so its square is linear in the area below. The height
        // follows from that area being the mean of two widths times the height.
        let Trapezoid { y, left, width: [below, above] } = self.pieces[index];
        let width = (below * below + share * (above * above - below * below)).sqrt();
        let height = if width > 0.0 { share * (below + above) / (below + width) } else { 0.0 };
        let x = blend(left, height) + unit[0] * blend([below, above], height);
        [x, blend(y, height), 0.0]
    }
}

fn blend([bottom, top]: [f64; 2], height: f64) -> f64 {
    bottom + height * (top - bottom)
}

/// An edge that crosses the slab between two levels.
#[derive(Clone, Copy)]
struct Crossing<'a> {
    edge: &'a Edge,
    /// At the bottom and the top of the slab.
    x: [f64; 2],
    /// The edge that it last faced on its right, and the piece between the two.
    facing: Option<(&'a Edge, usize)>,
}

impl<'a> Crossing<'a> {
    /// Covers the slab as far as `right`: by a new piece, or by making the piece below taller.
    fn extend_to(&mut self, right: &Self, y: [f64; 2], pieces: &mut Vec<Trapezoid>) -> Result<()> {
        let width = [0, 1].map(|level| (right.x[level] - self.x[level]).abs());
        if let Some((faced, index)) = self.facing {
            let piece = &mut pieces[index];
            if std::ptr::eq(faced, right.edge) && piece.y[1] == y[0] {
                piece.y[1] = y[1];
                piece.left[1] = self.x[1];
                piece.width[1] = width[1];
                return Ok(());
            }
        }
        self.facing = Some((right.edge, pieces.len()));
        memory::push(pieces, Trapezoid { y, left: self.x, width })
    }
}

fn bottom(edge: &Edge) -> f64 {
    edge.start[1].min(edge.end[1])
}

fn top(edge: &Edge) -> f64 {
    edge.start[1].max(edge.end[1])
}

fn x_at(edge: &Edge, y: f64) -> f64 {
    let along = (y - edge.start[1]) / (edge.end[1] - edge.start[1]);
    edge.start[0] + along * (edge.end[0] - edge.start[0])
}

#[cfg(test)]
mod tests {
    use crate::base::Job;
    use crate::geometry::{Cuboid, Polygon};
    use crate::testing::{framed_hole, ragged, rng, uniform};

    #[test]
    fn points_fall_inside_in_proportion_to_area() {
        let sliver = Polygon::new(&[vec![[0.0, 0.0], [3.0, 3.0], [3.0, 3.000001]]]).unwrap();
        let mut rng = rng(1);
        for polygon in [framed_hole(0.0), ragged(200, 1), sliver] {
            let frame = *polygon.frame();
            let cell = Cuboid { high: frame.locate([0.6, 0.45, 0.0]), ..frame };
            let share = polygon.staying(&cell, [0.0; 3], [0.0; 3]) / polygon.area();
            let trapezoids = polygon.trapezoids(&Job::unwatched()).unwrap();
            let mut hits = 0.0;
            for _ in 0..40_000 {
                let point = trapezoids.locate([0; 3].map(|_| uniform(&mut rng, 0.0, 1.0)));
                assert!(polygon.contains([point[0], point[1]]));
                hits += f64::from(u8::from(cell.contains(point)));
            }
            assert!((hits / 40_000.0 - share).abs() < 0.008);
        }
    }
}
