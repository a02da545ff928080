//! The polygon that outlines the pixels of a mask.

use std::collections::BTreeMap;

use super::Vertex;

/// The outline of the pixels for which `inside(column, row)` holds. `x` and `y` are the pixels'
/// borders, one more than there are columns and rows.
pub fn mask_rings(x: &[f64], y: &[f64], inside: impl Fn(usize, usize) -> bool) -> Vec<Vec<Vertex>> {
    let (columns, rows) = (x.len() - 1, y.len() - 1);
    let filled = |column: usize, row: usize| column < columns && row < rows && inside(column, row);
    let mut sides = Vec::new();
    for (i, j) in (0..columns).flat_map(|i| (0..rows).map(move |j| (i, j))) {
        if filled(i, j) {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            let beyond = [(i, j.wrapping_sub(1)), (i + 1, j), (i, j + 1), (i.wrapping_sub(1), j)];
            let open = (0..4).filter(|&side| !filled(beyond[side].0, beyond[side].1));
            sides.extend(open.map(|side| (corners[side], corners[(side + 1) % 4])));
        }
    }
    let corners = |ring: Vec<[usize; 2]>| {
        let around =
            |k: usize| (ring[(k + ring.len() - 1) % ring.len()], ring[(k + 1) % ring.len()]);
        let turns =
            |&k: &usize| around(k).0[0] != around(k).1[0] && around(k).0[1] != around(k).1[1];
        (0..ring.len()).filter(turns).map(|k| [x[ring[k][0]], y[ring[k][1]]]).collect()
    };
    link_rings(sides).into_iter().map(corners).collect()
}

/// Joins directed steps, of which as many leave each node as enter it, into closed rings.
pub fn link_rings<Node: Copy + Ord>(steps: Vec<(Node, Node)>) -> Vec<Vec<Node>> {
    let mut exits: BTreeMap<Node, Vec<Node>> = BTreeMap::new();
    for &(from, to) in &steps {
        exits.entry(from).or_default().push(to);
    }
    let mut rings = Vec::new();
    for (start, _) in steps {
        let (mut ring, mut node) = (Vec::new(), start);
        while let Some(next) = exits.get_mut(&node).and_then(Vec::pop) {
            ring.push(node);
            node = next;
        }
        if !ring.is_empty() {
            rings.push(ring);
        }
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Polygon;
    use crate::testing::{rng, uniform};

    #[test]
    fn the_outline_holds_exactly_the_pixels() {
        let mut rng = rng(4);
        let pixels: Vec<bool> = (0..120).map(|_| uniform(&mut rng, 0.0, 1.0) < 0.6).collect();
        let x: Vec<f64> = (0..=12).map(|k| 2.0 * f64::from(k)).collect();
        let y: Vec<f64> = (0..=10).map(f64::from).collect();
        let polygon = Polygon::new(&mask_rings(&x, &y, |i, j| pixels[10 * i + j]));
        assert_eq!(polygon.area(), 2.0 * pixels.iter().filter(|&&set| set).count() as f64);
        for (k, &set) in pixels.iter().enumerate() {
            assert_eq!(polygon.contains([x[k / 10] + 1.0, y[k % 10] + 0.5]), set);
        }
    }
}
