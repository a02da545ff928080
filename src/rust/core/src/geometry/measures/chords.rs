//! Two polygons cut by all lines of one direction.
//!
//! On a line, the length of the part of a set D that stays in a set W when shifted by t is
//! -sum of s_a s_b max(b - a - t, 0) over the ends a of D and b of W, where s is 1 at a left end
//! and -1 at a right end. Summing over the lines turns pairs of ends into pairs of edges.
//!
//! The lines run from left to right here. Over the lines that cut both the edge `from` and the edge
//! `to`, the gap between the two changes evenly from `low` to `high`, which makes one [`Term`].
//!
//! ```text
//!    across                  +
//!      ^                      \
//!      |           +<-- low -->\
//!      |          /             \
//!      |    from /               \ to
//!      |        /<----- high ---->+
//!      |       /
//!      |      +
//!      +-----------------------------> along
//! ```

use crate::base::simd::{max, min};
use crate::base::{Job, Result, memory};
use crate::geometry::vertex::{cross, dot, minus};
use crate::geometry::{Polygon, Vertex};

/// An edge in coordinates along and across the lines.
#[derive(Clone, Copy)]
struct Span {
    /// The lowest and highest line that cuts it.
    across: [f64; 2],
    /// Where the lowest line cuts it, and how that changes from line to line.
    along: f64,
    slope: f64,
    /// How far along the lines its middle lies, and its ends from that.
    middle: f64,
    half_extent: f64,
    /// 1 if the lines enter the polygon here, and -1 if they leave.
    sign: f64,
}

impl Span {
    fn along_at(&self, across: f64) -> f64 {
        self.along + (across - self.across[0]) * self.slope
    }
}

/// What one edge of the domain and one of the window add to the overlap at a shift t: `weight`
/// times the mean of max(gap - t, 0), as the gap runs evenly from `low` to `high`.
#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    pub weight: f64,
    pub low: f64,
    pub high: f64,
}

/// The edges of a window, and perhaps of a domain, sorted across one direction.
pub(super) struct Chords {
    domain: Option<Vec<Span>>,
    window: Vec<Span>,
}

impl Chords {
    /// `direction` is a unit vector.
    pub fn new(domain: Option<&Polygon>, window: &Polygon, direction: Vertex) -> Result<Self> {
        let origin = window.edges()[0].start;
        let domain = domain.map(|domain| spans(domain, origin, direction)).transpose()?;
        Ok(Self { domain, window: spans(window, origin, direction)? })
    }

    /// Without a domain, the sum of the weights of all terms: each chord loses its end.
    pub fn total_weight(&self) -> Option<f64> {
        let widths = self.window.iter().map(|span| span.across[1] - span.across[0]);
        self.domain.is_none().then(|| widths.sum::<f64>() / 2.0)
    }

    /// Visits the term of each two edges that share lines. Edges do not cross, so a term's gaps have
    /// one sign: the negative ones serve shifts in the opposite direction. Without a domain the two
    /// directions are alike, and only the positive terms are visited. Of those, some whose gaps all
    /// exceed `farthest` are left out.
    #[inline]
    pub fn visit_terms(&self, farthest: f64, job: &Job, mut visit: impl FnMut(Term)) -> Result<()> {
        let window = &self.window;
        let Some(domain) = &self.domain else {
            for (index, from) in window.iter().enumerate() {
                job.check()?;
                for to in starting_within(from, &window[index + 1..]) {
                    let least_gap =
                        (to.middle - from.middle).abs() - (to.half_extent + from.half_extent);
                    if least_gap <= farthest {
                        visit(Term::between(from, to).forwards());
                    }
                }
            }
            return Ok(());
        };
        for from in domain {
            job.check()?;
            let later = window.partition_point(|to| to.across[0] < from.across[0]);
            for to in starting_within(from, &window[later..]) {
                visit(Term::between(from, to));
            }
        }
        for to in window {
            job.check()?;
            let later = domain.partition_point(|from| from.across[0] <= to.across[0]);
            for from in starting_within(to, &domain[later..]) {
                visit(Term::between(from, to));
            }
        }
        Ok(())
    }
}

impl Term {
    #[inline]
    fn between(from: &Span, to: &Span) -> Self {
        let shared = [max(from.across[0], to.across[0]), min(from.across[1], to.across[1])];
        let [first, last] = shared.map(|line| to.along_at(line) - from.along_at(line));
        let weight = -from.sign * to.sign * (shared[1] - shared[0]);
        Self { weight, low: min(first, last), high: max(first, last) }
    }

    /// The term for the direction in which its gaps are positive.
    #[inline]
    pub fn forwards(self) -> Self {
        let first = self.low.abs();
        let last = self.high.abs();
        Self { weight: self.weight, low: min(first, last), high: max(first, last) }
    }
}

fn starting_within<'a>(span: &Span, later: &'a [Span]) -> impl Iterator<Item = &'a Span> {
    later.iter().take_while(|other| other.across[0] < span.across[1])
}

/// The edges that are not parallel to the lines, in order of their lowest line.
fn spans(polygon: &Polygon, origin: Vertex, direction: Vertex) -> Result<Vec<Span>> {
    let mut spans = memory::with_capacity(polygon.edges().len())?;
    for edge in polygon.edges() {
        let [start, end] = [edge.start, edge.end].map(|vertex| {
            let offset = minus(vertex, origin);
            [dot(direction, offset), cross(direction, offset)]
        });
        let rises = start[1] < end[1];
        let [low, high] = if rises { [start, end] } else { [end, start] };
        let sign = if rises { -1.0 } else { 1.0 };
        let slope = (high[0] - low[0]) / (high[1] - low[1]);
        if slope.is_finite() {
            spans.push(Span {
                across: [low[1], high[1]],
                along: low[0],
                slope,
                middle: low[0].midpoint(high[0]),
                half_extent: (high[0] - low[0]).abs() / 2.0,
                sign,
            });
        }
    }
    // Keys are quicker to move than spans.
    let mut order = memory::collect(spans.iter().map(|span| span.across[0]).zip(0..spans.len()))?;
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    memory::collect(order.into_iter().map(|(_, place)| spans[place]))
}
