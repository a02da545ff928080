//! Cuts polygons: by a line, into small tiles, and by each other.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::{Cuboid, Polygon, Vertex};
use crate::base::{Job, Result, memory};

type Ring = Vec<Vertex>;

/// A tile with no more vertices than this is not cut again.
const TILE_VERTICES: usize = 24;

/// A bound on the memory that i_overlay takes. It aborts if it gets less.
const OVERLAY_BYTES_PER_VERTEX: usize = 1024;

/// The part of a ring where the linear function `height` is not negative (Sutherland and Hodgman
/// 1974). Parts that fall apart stay joined along the line, by sides that enclose no area.
pub(super) fn clip_ring(ring: &[Vertex], height: impl Fn(Vertex) -> f64) -> Result<Ring> {
    let mut kept = Vec::new();
    let Some(mut start) = ring.last().copied() else { return Ok(kept) };
    for &end in ring {
        let start_height = height(start);
        let end_height = height(end);
        if (start_height < 0.0) != (end_height < 0.0) {
            let share = start_height / (start_height - end_height);
            let crossing = [0, 1].map(|axis| start[axis] + share * (end[axis] - start[axis]));
            memory::push(&mut kept, crossing)?;
        }
        if end_height >= 0.0 {
            memory::push(&mut kept, end)?;
        }
        start = end;
    }
    Ok(kept)
}

fn clip_rings(rings: &[Ring], height: impl Fn(Vertex) -> f64) -> Result<Vec<Ring>> {
    let mut kept = Vec::new();
    for ring in rings {
        let part = clip_ring(ring, &height)?;
        if part.len() > 2 {
            memory::push(&mut kept, part)?;
        }
    }
    Ok(kept)
}

fn clip_to_frame(rings: &[Ring], frame: &Cuboid) -> Result<Vec<Ring>> {
    let rings = clip_rings(rings, |[x, _]| x - frame.low[0])?;
    let rings = clip_rings(&rings, |[x, _]| frame.high[0] - x)?;
    let rings = clip_rings(&rings, |[_, y]| y - frame.low[1])?;
    clip_rings(&rings, |[_, y]| frame.high[1] - y)
}

fn frame_of(rings: &[Ring]) -> Cuboid {
    Cuboid::around(2, rings.iter().flatten().map(|&[x, y]| [x, y, 0.0]))
}

fn vertex_count(rings: &[Ring]) -> usize {
    rings.iter().map(Vec::len).sum()
}

/// The rings of the region that two polygons share.
///
/// i_overlay rounds to a grid of 2^30 steps across both polygons. Cutting each to the other's frame
/// first keeps that grid fine when one is far larger.
pub fn intersection(first: &[Ring], second: &[Ring], job: &Job) -> Result<Vec<Ring>> {
    let first = clip_to_frame(first, &frame_of(second))?;
    let second = clip_to_frame(second, &frame_of(&first))?;
    if first.is_empty() || second.is_empty() {
        return Ok(Vec::new());
    }
    overlay(&first, &second, OverlayRule::Intersect, job)
}

/// The rings of all that the `kept` rings enclose and the `cut` ones do not. Rings may overlap, and
/// cross themselves.
pub fn difference_of_rings(kept: &[Ring], cut: &[Ring], job: &Job) -> Result<Vec<Ring>> {
    let cut = clip_to_frame(cut, &frame_of(kept))?;
    overlay(kept, &cut, OverlayRule::Difference, job)
}

fn overlay(first: &[Ring], second: &[Ring], rule: OverlayRule, job: &Job) -> Result<Vec<Ring>> {
    job.check()?;
    let vertices = vertex_count(first) + vertex_count(second);
    memory::ensure_available(OVERLAY_BYTES_PER_VERTEX * vertices)?;
    let pieces = first.overlay(&second, rule, FillRule::NonZero);
    Ok(pieces.into_iter().flatten().collect())
}

/// A polygon halved again and again, so that clipping it to a small region meets few vertices.
pub(super) struct Tiles {
    frame: Cuboid,
    content: Content,
}

enum Content {
    Rings(Vec<Ring>),
    Halves(Box<[Tiles; 2]>),
}

impl Tiles {
    pub fn new(polygon: &Polygon, job: &Job) -> Result<Self> {
        Self::from_rings(polygon.rings()?, job)
    }

    fn from_rings(rings: Vec<Ring>, job: &Job) -> Result<Self> {
        job.check()?;
        let frame = frame_of(&rings);
        let vertices = vertex_count(&rings);
        if vertices <= TILE_VERTICES {
            return Ok(Self { frame, content: Content::Rings(rings) });
        }
        let [width, height, _] = frame.sides();
        let axes = if width > height { [0, 1] } else { [1, 0] };
        for axis in axes {
            let cut =
                rings.iter().flatten().map(|vertex| vertex[axis]).sum::<f64>() / vertices as f64;
            let below = clip_rings(&rings, |vertex| cut - vertex[axis])?;
            let above = clip_rings(&rings, |vertex| vertex[axis] - cut)?;
            // A cut across many long edges adds as many vertices as it removes.
            if vertex_count(&below).max(vertex_count(&above)) < vertices - vertices / 8 {
                let halves = [Self::from_rings(below, job)?, Self::from_rings(above, job)?];
                return Ok(Self { frame, content: Content::Halves(Box::new(halves)) });
            }
        }
        Ok(Self { frame, content: Content::Rings(rings) })
    }

    /// Visits the rings of the tiles whose frames are `wanted`.
    pub fn visit_rings(
        &self,
        wanted: &impl Fn(&Cuboid) -> bool,
        visit: &mut impl FnMut(&[Vertex]) -> Result<()>,
    ) -> Result<()> {
        if !wanted(&self.frame) {
            return Ok(());
        }
        match &self.content {
            Content::Rings(rings) => rings.iter().try_for_each(|ring| visit(ring)),
            Content::Halves(halves) => {
                halves.iter().try_for_each(|half| half.visit_rings(wanted, visit))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{framed_hole, plain_overlap, ragged};

    fn area(rings: &[Ring]) -> f64 {
        Polygon::new(rings).unwrap().area()
    }

    #[test]
    fn an_intersection_has_the_area_of_the_overlap() {
        let star = ragged(80, 1);
        let rings = star.rings().unwrap();
        let frame = framed_hole(0.0);
        let common = intersection(&rings, &frame.rings().unwrap(), &Job::unwatched()).unwrap();
        assert!((area(&common) - plain_overlap(&star, &frame, [0.0; 3])).abs() < 1e-7);

        let vast = vec![vec![[-1e9, -1e9], [1e9, -1e9], [0.0, 1e9]]];
        let whole = intersection(&vast, &rings, &Job::unwatched()).unwrap();
        assert!((area(&whole) - star.area()).abs() < 1e-6);
    }

    #[test]
    fn tiles_are_small_and_add_up_to_the_polygon() {
        let star = ragged(2000, 2);
        let mut total = 0.0;
        let mut add = |ring: &[Vertex]| {
            assert!(ring.len() < 200);
            total += area(&[ring.to_vec()]);
            Ok(())
        };
        Tiles::new(&star, &Job::unwatched()).unwrap().visit_rings(&|_| true, &mut add).unwrap();
        assert!((total - star.area()).abs() < 1e-11);
    }
}
