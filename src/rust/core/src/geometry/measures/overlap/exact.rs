//! The exact area that one polygon shares with a shifted copy of another, edge by edge.
//!
//! A polygon is the signed sum of the regions below its edges: plus for an edge that runs to the
//! left, and minus for one that runs to the right. Two such regions share the area below the lower
//! edge, and min(a, b) = (a + b) / 2 - |a - b| / 2. Above any x there are as many edges of either
//! sign, so the first terms cancel. What is left is minus half the signed sum, over pairs of edges,
//! of the area between them. That takes time in the product of the numbers of edges.
//!
//! The shaded area lies between an edge of the domain, `span`, and an edge of the window, `other`.
//! It is measured only over the range of x that the two share.
//!
//! ```text
//!    left +---------------------+ right       span, after the shift
//!                   |:::::::::::| last_gap
//!         first_gap |:::::::::::|   _.-+      other
//!                   |::::::::_.-+-''
//!                   |:::_.-''
//!                   +-''
//!                  from         to
//! ```

use crate::base::{Result, memory};
use crate::geometry::{Polygon, Vertex};

pub(super) struct Overlap {
    domain: Vec<Span>,
    /// In order of their left ends.
    window: Vec<Span>,
    domain_area: f64,
}

/// An edge that is not vertical, from left to right.
#[derive(Clone, Copy)]
struct Span {
    left: Vertex,
    right: Vertex,
    sign: f64,
}

impl Span {
    fn height(&self, x: f64) -> f64 {
        let along = (x - self.left[0]) / (self.right[0] - self.left[0]);
        self.left[1] + along * (self.right[1] - self.left[1])
    }

    fn shifted(&self, [dx, dy]: Vertex) -> Self {
        let moved = |[x, y]: Vertex| [x + dx, y + dy];
        Self { left: moved(self.left), right: moved(self.right), sign: self.sign }
    }

    /// The area between two edges, over the range of x that they share.
    fn area_between(&self, other: &Self) -> f64 {
        let from = self.left[0].max(other.left[0]);
        let to = self.right[0].min(other.right[0]);
        if from >= to {
            return 0.0;
        }
        let first_gap = self.height(from) - other.height(from);
        let last_gap = self.height(to) - other.height(to);
        let mean_gap = if first_gap * last_gap >= 0.0 {
            (first_gap + last_gap).abs() / 2.0
        } else {
            // The edges cross, and enclose two triangles.
            (first_gap.powi(2) + last_gap.powi(2)) / (2.0 * (first_gap - last_gap).abs())
        };
        mean_gap * (to - from)
    }
}

impl Overlap {
    pub fn new(domain: &Polygon, window: &Polygon) -> Result<Self> {
        // Relative to a vertex, so that a shift loses no digits to map coordinates.
        let origin = window.edges()[0].start;
        let mut window_spans = spans(window, origin)?;
        window_spans.sort_unstable_by(|a, b| a.left[0].total_cmp(&b.left[0]));
        Ok(Self {
            domain: spans(domain, origin)?,
            window: window_spans,
            domain_area: domain.area(),
        })
    }

    /// The share of the domain that stays in the window under `shift`.
    pub fn share(&self, shift: Vertex) -> f64 {
        let mut signed_sum = 0.0;
        for span in &self.domain {
            let span = span.shifted(shift);
            for other in self.window.iter().take_while(|other| other.left[0] < span.right[0]) {
                signed_sum += span.sign * other.sign * span.area_between(other);
            }
        }
        -signed_sum / (2.0 * self.domain_area)
    }
}

fn spans(polygon: &Polygon, origin: Vertex) -> Result<Vec<Span>> {
    let mut spans = Vec::new();
    for edge in polygon.edges() {
        let [start, end] = [edge.start, edge.end].map(|[x, y]| [x - origin[0], y - origin[1]]);
        if start[0] < end[0] {
            memory::push(&mut spans, Span { left: start, right: end, sign: -1.0 })?;
        } else if end[0] < start[0] {
            memory::push(&mut spans, Span { left: end, right: start, sign: 1.0 })?;
        }
    }
    Ok(spans)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{framed_hole, plain_overlap, ragged, rng, uniform};

    #[test]
    fn shares_agree_with_clipping() {
        let mut rng = rng(1);
        let cases = [
            (ragged(30, 3), ragged(40, 4)),
            (framed_hole(5e6), framed_hole(5e6)),
            (framed_hole(0.0), ragged(40, 4)),
        ];
        for (domain, window) in cases {
            let overlap = Overlap::new(&domain, &window).unwrap();
            for _ in 0..50 {
                let [x, y] = [0; 2].map(|_| uniform(&mut rng, -4.0, 4.0));
                let plain = plain_overlap(&domain, &window, [x, y, 0.0]) / domain.area();
                assert!((overlap.share([x, y]) - plain).abs() < 1e-9);
            }
        }
    }
}
