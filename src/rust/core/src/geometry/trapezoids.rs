//! A polygon cut into horizontal trapezoids, to draw uniform points without rejection.

use std::collections::BTreeMap;

use super::Point;
use super::polygon::Edge;

struct Trapezoid {
    y: [f64; 2],
    left: [f64; 2],
    width: [f64; 2],
}

pub(super) struct Trapezoids {
    pieces: Vec<Trapezoid>,
    /// The area up to and including each piece.
    totals: Vec<f64>,
}

impl Trapezoids {
    /// Sweeps upwards. A trapezoid lasts as long as the same two edges face each other.
    pub fn new(edges: &[Edge]) -> Self {
        let bottom = |edge: &Edge| edge.start[1].min(edge.end[1]);
        let top = |edge: &Edge| edge.start[1].max(edge.end[1]);
        let mut edges: Vec<&Edge> = edges.iter().filter(|edge| bottom(edge) < top(edge)).collect();
        edges.sort_by(|a, b| bottom(a).total_cmp(&bottom(b)));
        let mut levels: Vec<f64> =
            edges.iter().flat_map(|edge| [bottom(edge), top(edge)]).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();

        let mut pieces: Vec<Trapezoid> = Vec::new();
        // For each left edge: the edge that it last faced, and the piece between them.
        let mut facing: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
        let (mut active, mut unseen) = (Vec::<(f64, usize)>::new(), 0);
        for slab in levels.windows(2) {
            let (low, high) = (slab[0], slab[1]);
            active.retain(|&(_, edge)| top(edges[edge]) > low);
            while unseen < edges.len() && bottom(edges[unseen]) <= low {
                active.push((0.0, unseen));
                unseen += 1;
            }
            for (middle, edge) in &mut active {
                *middle = x_at(edges[*edge], low) + x_at(edges[*edge], high);
            }
            active.sort_by(|a, b| a.0.total_cmp(&b.0));
            for sides in active.chunks_exact(2) {
                let (left, right) = (sides[0].1, sides[1].1);
                let x = [low, high].map(|y| x_at(edges[left], y));
                let width =
                    [low, high].map(|y| (x_at(edges[right], y) - x_at(edges[left], y)).abs());
                match facing.get(&left) {
                    Some(&(faced, piece)) if faced == right && pieces[piece].y[1] == low => {
                        let piece = &mut pieces[piece];
                        (piece.y[1], piece.left[1], piece.width[1]) = (high, x[1], width[1]);
                    }
                    _ => {
                        facing.insert(left, (right, pieces.len()));
                        pieces.push(Trapezoid { y: [low, high], left: x, width });
                    }
                }
            }
        }
        let area =
            |piece: &Trapezoid| (piece.y[1] - piece.y[0]) * (piece.width[0] + piece.width[1]);
        Self { totals: crate::base::cumulate(pieces.iter().map(area)), pieces }
    }

    /// `unit[1]` picks a piece and a height in it, `unit[0]` a place across it.
    pub fn locate(&self, unit: Point) -> Point {
        let last = self.pieces.len() - 1;
        let target = unit[1] * self.totals[last];
        let index = self.totals.partition_point(|&total| total <= target).min(last);
        let before = if index == 0 { 0.0 } else { self.totals[index - 1] };
        let share = (target - before) / (self.totals[index] - before);
        // Inverts the area below a height, which is quadratic in it.
        let Trapezoid { y, left, width: [below, above] } = self.pieces[index];
        let width = (below * below + share * (above * above - below * below)).sqrt();
        let height = if width > 0.0 { share * (below + above) / (below + width) } else { 0.0 };
        let between = |ends: [f64; 2]| ends[0] + height * (ends[1] - ends[0]);
        [between(left) + unit[0] * between([below, above]), between(y), 0.0]
    }
}

fn x_at(edge: &Edge, y: f64) -> f64 {
    let along = (y - edge.start[1]) / (edge.end[1] - edge.start[1]);
    edge.start[0] + along * (edge.end[0] - edge.start[0])
}

#[cfg(test)]
mod tests {
    use crate::geometry::{Cuboid, Polygon};
    use crate::testing::{framed_hole, ragged, rng, uniform};

    #[test]
    fn points_fall_inside_in_proportion_to_area() {
        let sliver = Polygon::new(&[vec![[0.0, 0.0], [3.0, 3.0], [3.0, 3.000001]]]);
        let mut rng = rng(1);
        for polygon in [framed_hole(0.0), ragged(200, 1), sliver] {
            let frame = *polygon.frame();
            let cell = Cuboid { high: frame.locate([0.6, 0.45, 0.0]), ..frame };
            let share = polygon.staying(&cell, [0.0; 3], [0.0; 3]) / polygon.area();
            let mut hits = 0.0;
            for _ in 0..40_000 {
                let point = polygon.locate([0; 3].map(|_| uniform(&mut rng, 0.0, 1.0)));
                assert!(polygon.contains([point[0], point[1]]));
                hits += f64::from(u8::from(cell.contains(point)));
            }
            assert!((hits / 40_000.0 - share).abs() < 0.008);
        }
    }
}
