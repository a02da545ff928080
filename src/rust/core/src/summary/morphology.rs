//! The morphological functions (Mecke and Stoyan 2005): the area, the boundary length and the Euler
//! number of the union of the discs of radius r around the points, for each point.
//!
//! A place in the union lies in the disc of its nearest point. So a point's part is its own disc
//! within its Voronoi cell, which depends only on its neighbours within 2 r.
//!
//! ```text
//!              . . +            Where the disc reaches past a side, that side hides an arc of
//!           .    / | .          the circle. The part is the sectors of the arcs that are left,
//!          .   /   |  .         and a triangle for each hidden arc.
//!          .  o    |  . hidden
//!          .   \   |  .
//!           .    \ | .
//!              . . +
//! ```

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::{Estimate, Untyped};
use crate::base::simd::{max, min};
use crate::base::{Grid, Result, cumulate_in_place, ratio};
use crate::geometry::{angle_along, half_arc};
use crate::neighbours::{Cells, Side};
use crate::pattern::{Context, Correction, Variant};

/// Beyond this many diameters of the window, a fence around the points would cost them their digits.
const MOST_DIAMETERS: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// Over pi r^2.
    Area,
    /// Over 2 pi r.
    Length,
    /// The number of pieces less the number of holes.
    Euler,
}

pub struct Morphology {
    pub grid: Grid,
    pub measure: Measure,
}

impl Untyped for Morphology {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        if context.count() < 2 {
            return Estimate::undefined(self.grid.len());
        }
        let reach =
            self.grid.reach().min(MOST_DIAMETERS * context.region.window.frame().diagonal());
        let cells = Cells::new(context, variant.correction, reach)?;
        let mut values = if self.measure == Measure::Euler {
            self.euler_numbers(context, variant.correction, &cells.with_corners(context)?)?
        } else {
            self.covered_shares(context, variant.correction, &cells)?
        };
        values[self.grid.count_up_to(reach)..].fill(f64::NAN);
        Ok(Estimate::of(values))
    }

    fn poisson_curve(&self, context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.grid.map(|r| {
            let x = context.mean_count(r);
            match self.measure {
                Measure::Area if x == 0.0 => 1.0,
                Measure::Area => -(-x).exp_m1() / x,
                Measure::Length => (-x).exp(),
                Measure::Euler => (1.0 - x) * (-x).exp(),
            }
        })))
    }
}

impl Morphology {
    /// The number of usable centres at each distance, and the sums that `add` makes of their cells.
    /// It gets a cell's sides, and the number of distances at which the cell is usable. Each sum has
    /// one bin to spare. Coincident points share one cell, and so its part.
    fn sum_cells<const COUNT: usize>(
        &self,
        context: &Context,
        correction: Correction,
        cells: &Cells,
        add: impl Fn(&[Side], usize, &mut [&mut [f64]; COUNT]) + Sync,
    ) -> Result<(Vec<f64>, [Vec<f64>; COUNT])> {
        let in_domain = context.domain_test()?;
        let depths = match correction {
            Correction::Border => Some(context.boundary_distances(2.0 * self.grid.reach())?),
            Correction::None | Correction::Periodic => None,
            _ => return Err(correction.not_offered()),
        };
        let usable = |id: usize| match &depths {
            _ if !in_domain.holds(id) => 0,
            Some(depths) => self.grid.count_up_to(depths.by_id[id] / 2.0),
            None => self.grid.len(),
        };
        let mut centres = vec![0.0; self.grid.len() + 1];
        for id in 0..context.count() {
            mark_range(&mut centres, 0..usable(id), 1.0);
        }
        cumulate_in_place(&mut centres);

        let sums = context.job.sums(cells.count(), self.grid.len() + 1, |numbers, mut sums| {
            let mut sides = Vec::new();
            for cell in numbers {
                let Some(&id) = cells.members(cell).first() else { continue };
                sides.clear();
                sides.extend(cells.sides(cell));
                add(&sides, usable(id as usize), &mut sums);
            }
            Ok(())
        })?;
        Ok((centres, sums))
    }

    /// The union has the shape of the *alpha complex*: an edge for each side that the discs have
    /// reached, and a face for each corner (Edelsbrunner 1995). Each cell takes its share of those.
    fn euler_numbers(
        &self,
        context: &Context,
        correction: Correction,
        cells: &Cells,
    ) -> Result<Vec<f64>> {
        let add = |sides: &[Side], usable: usize, [changes]: &mut [&mut [f64]; 1]| {
            mark_range(changes, 0..usable, 1.0);
            for side in sides.iter().filter(|side| side.cells_at_end > 0) {
                let face_share = 1.0 / f64::from(side.cells_at_end);
                mark_range(changes, self.grid.bin(side.nearest())..usable, -0.5);
                mark_range(changes, self.grid.bin(side.radii[1])..usable, face_share);
            }
        };
        let (centres, [mut sums]) = self.sum_cells(context, correction, cells, add)?;
        cumulate_in_place(&mut sums);
        Ok((0..self.grid.len()).map(|bin| ratio(sums[bin], centres[bin])).collect())
    }

    /// A disc is *open* until it covers its whole cell. From then on its part is that cell.
    fn covered_shares(
        &self,
        context: &Context,
        correction: Correction,
        cells: &Cells,
    ) -> Result<Vec<f64>> {
        let squares = self.grid.map(|r| r * r);
        let inverses = self.grid.map(|r| 1.0 / (r * r));
        let add = |sides: &[Side], usable: usize, sums: &mut [&mut [f64]; 4]| {
            let [open, whole_cells, hidden, triangles] = sums;
            let farthest = sides.iter().map(Side::farthest).fold(0.0, f64::max);
            let end = usable.min(self.grid.bin(farthest));
            mark_range(open, 0..end, 1.0);
            mark_range(whole_cells, end..usable, sides.iter().map(triangle_area).sum());
            for side in sides {
                let bins = self.grid.bin(side.nearest()).min(end)..end;
                let crossed = self.grid.bin(side.farthest()).clamp(bins.start, end) - bins.start;
                let circles = [&squares[bins.clone()][..crossed], &inverses[bins.clone()]];
                let sums = [&mut hidden[bins.clone()], &mut triangles[bins]];
                context.job.isa.run(
                    #[inline(always)]
                    || add_side(side, circles, sums),
                );
            }
        };
        let (centres, [mut open, mut whole_cells, hidden, triangles]) =
            self.sum_cells(context, correction, cells, add)?;
        cumulate_in_place(&mut open);
        cumulate_in_place(&mut whole_cells);

        let share = |bin: usize| {
            let circles = max(open[bin] - hidden[bin] / TAU, 0.0);
            let inner = triangles[bin] + whole_cells[bin];
            let has_inner = self.measure == Measure::Area && inner > 0.0;
            let part = if has_inner { circles + inner / (PI * squares[bin]) } else { circles };
            ratio(part, centres[bin])
        };
        Ok((0..self.grid.len()).map(share).collect())
    }
}

/// Notes an `amount` that the running totals of `changes` will have in some `bins`.
#[inline]
fn mark_range(changes: &mut [f64], bins: Range<usize>, amount: f64) {
    if !bins.is_empty() {
        changes[bins.start] += amount;
        changes[bins.end] -= amount;
    }
}

/// Between a side and the cell's point.
fn triangle_area(side: &Side) -> f64 {
    side.offset * (side.along[1] - side.along[0]) / 2.0
}

/// Adds the angle that a side hides, and its triangle, for some circles. The first of them cross the
/// side, and come with their squared radii and the inverses of those. The others hold all of it.
#[inline(always)]
fn add_side(side: &Side, [squares, inverses]: [&[f64]; 2], [hidden, triangles]: [&mut [f64]; 2]) {
    let Side { offset, along, .. } = *side;
    let angles = along.map(|along| angle_along(offset * offset, along * along).copysign(along));
    let within = |[start, end]: [f64; 2], limit: f64| min(end, limit) - max(start, -limit);
    let crossed = squares.len();
    let (hidden, later_hidden) = hidden.split_at_mut(crossed);
    let (triangles, later_triangles) = triangles.split_at_mut(crossed);
    let inverses = &inverses[..crossed];
    for bin in 0..crossed {
        let half_chord = max(squares[bin] - offset * offset, 0.0).sqrt();
        hidden[bin] += within(angles, half_arc(offset, squares[bin], inverses[bin]));
        triangles[bin] += offset * within(along, half_chord) / 2.0;
    }
    for (hidden, triangle) in later_hidden.iter_mut().zip(later_triangles) {
        *hidden += angles[1] - angles[0];
        *triangle += triangle_area(side);
    }
}
