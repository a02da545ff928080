//! Two polygons cut by all lines of one direction.
//!
//! On a line, the length of the part of a set D that stays in a set W when shifted by t is
//! -sum of s_a s_b max(b - a - t, 0) over the ends a of D and b of W, where s is 1 at a left end
//! and -1 at a right end. Summing over the lines turns pairs of ends into pairs of edges.

use super::polygon::{cross, dot, minus};
use super::{Polygon, Vertex};
use crate::base::simd::{max, min};

/// An edge in coordinates along and across the lines.
struct Span {
    /// The lowest and highest line that cuts it.
    across: [f64; 2],
    along: f64,
    slope: f64,
    sign: f64,
}

impl Span {
    fn along_at(&self, across: f64) -> f64 {
        self.along + (across - self.across[0]) * self.slope
    }
}

/// Calls `term(weight, gaps)` for each edge of `domain` and edge of `window` that share lines.
/// The overlap at a shift of t times the unit vector `direction` is the sum of `weight` times the
/// mean of max(gap - t, 0), as the gap runs evenly between the two `gaps`.
pub(super) fn for_each_term(
    domain: Option<&Polygon>,
    window: &Polygon,
    direction: Vertex,
    mut term: impl FnMut(f64, [f64; 2]),
) {
    let origin = window.edges()[0].start;
    let targets = spans(window, origin, direction);
    let mut pair = |from: &Span, to: &Span, both_ways: bool| {
        let shared = [max(from.across[0], to.across[0]), min(from.across[1], to.across[1])];
        let weight = -from.sign * to.sign * (shared[1] - shared[0]);
        let gaps = shared.map(|line| to.along_at(line) - from.along_at(line));
        // Edges do not cross, so one of the two orders has positive gaps and the other adds nothing.
        term(weight, if both_ways { gaps.map(f64::abs) } else { gaps });
    };
    let Some(domain) = domain else {
        for (index, from) in targets.iter().enumerate() {
            starting_within(from, &targets[index + 1..]).for_each(|to| pair(from, to, true));
        }
        return;
    };
    let sources = spans(domain, origin, direction);
    for from in &sources {
        let later = targets.partition_point(|to| to.across[0] < from.across[0]);
        starting_within(from, &targets[later..]).for_each(|to| pair(from, to, false));
    }
    for to in &targets {
        let later = sources.partition_point(|from| from.across[0] <= to.across[0]);
        starting_within(to, &sources[later..]).for_each(|from| pair(from, to, false));
    }
}

fn starting_within<'a>(span: &Span, later: &'a [Span]) -> impl Iterator<Item = &'a Span> {
    later.iter().take_while(|other| other.across[0] < span.across[1])
}

/// The edges that are not parallel to the lines, in order of their lowest line.
fn spans(polygon: &Polygon, origin: Vertex, direction: Vertex) -> Vec<Span> {
    let turned = |vertex: Vertex| {
        let offset = minus(vertex, origin);
        [dot(direction, offset), cross(direction, offset)]
    };
    let span = |edge: &super::polygon::Edge| {
        let (start, end) = (turned(edge.start), turned(edge.end));
        let (low, high, sign) =
            if start[1] < end[1] { (start, end, -1.0) } else { (end, start, 1.0) };
        let slope = (high[0] - low[0]) / (high[1] - low[1]);
        slope.is_finite().then_some(Span { across: [low[1], high[1]], along: low[0], slope, sign })
    };
    let mut spans: Vec<Span> = polygon.edges().iter().filter_map(span).collect();
    spans.sort_unstable_by(|a, b| a.across[0].total_cmp(&b.across[0]));
    spans
}

/// A linear map under which a polygon is about as wide in every direction, so that evenly spaced
/// directions there resolve a long thin window too.
#[derive(Clone, Copy)]
pub(super) struct Stretching {
    shear: f64,
    scale: [f64; 2],
}

impl Stretching {
    pub fn of(polygon: &Polygon) -> Self {
        let origin = polygon.edges()[0].start;
        let vertices = || polygon.edges().iter().map(|edge| minus(edge.start, origin));
        let mean = |value: &dyn Fn(Vertex) -> f64| {
            vertices().map(value).sum::<f64>() / polygon.edges().len() as f64
        };
        let centre = [mean(&|v| v[0]), mean(&|v| v[1])];
        let moment = |i: usize, j: usize| mean(&|v| (v[i] - centre[i]) * (v[j] - centre[j]));
        // Without a shear the axes, along which masks have their kinks, stay among the directions.
        let slanted = moment(0, 1).powi(2) > 0.8 * moment(0, 0) * moment(1, 1);
        let shear = if slanted { moment(0, 1) / moment(1, 1) } else { 0.0 };
        let sheared = vertices().map(|[x, y]| [x - shear * y, y, 0.0]);
        let [width, height, _] = super::Cuboid::around(2, sheared).sides();
        Self { shear, scale: [1.0 / width, 1.0 / height] }
    }

    /// Both coordinates of any shift that leaves an overlap are mapped into [-1, 1].
    #[inline(always)]
    pub fn apply(&self, [x, y]: Vertex) -> Vertex {
        [(x - self.shear * y) * self.scale[0], y * self.scale[1]]
    }

    pub fn undo(&self, [u, v]: Vertex) -> Vertex {
        let y = v / self.scale[1];
        [u / self.scale[0] + self.shear * y, y]
    }

    /// The factor by which areas change.
    pub fn determinant(&self) -> f64 {
        self.scale[0] * self.scale[1]
    }
}
