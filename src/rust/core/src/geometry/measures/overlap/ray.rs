//! The overlap of two polygons at all shifts in one direction, with an error that is known.
//!
//! Each [`Term`] of the [`Chords`] is straight up to its smallest gap, bends evenly, and is 0 from
//! its largest gap on. So the overlap starts as a straight line, and is known exactly at any node
//! from the terms that have bent before it. Between two nodes it departs from their chord by at
//! most a quarter of their distance times the total bend there. Cells are split until that is
//! small.
//!
//! One term of positive weight is drawn here against the length of the shift. Its bend runs from
//! `low` to `high`, and [`spread`] shares it among the three cells that this range meets.
//!
//! ```text
//!          |`.
//!          |  `.
//!     term |    `.
//!          |      `.
//!          |       :`-.
//!          |       :   `-.._
//!          +-------+--------``--+------------>  shift
//!          0      low          high
//!    nodes +----+-----+-----+-----+-----+----
//! ```

use crate::base::simd::{count_if, max, min};
use crate::base::{Job, Result, memory};
use crate::geometry::measures::chords::{Chords, Term};
use crate::geometry::measures::profile::{Nodes, Profile};
use crate::geometry::{Polygon, Vertex};

/// The most that a table of shares may be off: 0.5% of the share, or of a tenth if that is more.
pub(super) fn allowed_error(share: f64) -> f64 {
    0.005 * max(share, 0.1)
}

/// The part of that error which a ray may take.
const RAY_PART: f64 = 0.2;

/// A share below this is rounding, and stands for no overlap.
const NOTHING: f64 = 1e-7;

/// So many terms take 1.5 MB. Those of a direction with more are found again for each pass.
const MOST_KEPT: usize = 1 << 16;

/// The share of the domain that stays in the window, under shifts by multiples of one vector.
pub(super) struct Ray {
    pub shares: Profile,
    /// Of the vector.
    pub length: f64,
    /// The length of the first shift that leaves no overlap, if the ray reaches it.
    pub escape: Option<f64>,
}

/// What the terms do in the cell between two nodes.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// The change in slope across it, and what that has added to the value at its end.
    bend: f64,
    lift: f64,
    /// The bend if no terms cancelled.
    total_bend: f64,
    /// The largest gap in it.
    last_gap: f64,
}

impl Cell {
    /// Bends by `weight`, on average `lever` before the cell's end.
    #[inline]
    fn add(&mut self, weight: f64, lever: f64) {
        self.bend += weight;
        self.lift += weight * lever;
        self.total_bend += weight.abs();
    }
}

impl Ray {
    /// Covers the multiples of `vector` up to `reach`. The nodes and values below `reach` do not
    /// depend on it. The vector's length must be of the order of 1.
    pub fn new(
        domain: Option<&Polygon>,
        window: &Polygon,
        vector: Vertex,
        reach: f64,
        job: &Job,
    ) -> Result<Self> {
        let mut terms = Terms::new(domain, window, vector)?;
        let mut nodes = first_nodes(window, reach)?;
        let mut cells = memory::filled(nodes.positions().len() - 1, Cell::default())?;
        // Cells from this one on are right already.
        let mut settled = cells.len();
        loop {
            let unsettled = &mut cells[..settled];
            terms.visit_up_to(nodes.positions()[settled], job, |term| {
                spread(term, &nodes, unsettled)
            })?;
            let ray = Self::integrate(nodes, &cells, terms.slope, terms.length)?;
            let parts = ray.parts_needed(&cells)?;
            let Some(last_split) = parts.iter().rposition(|&parts| parts > 1) else {
                return Ok(ray);
            };

            nodes = split_cells(&ray.shares.nodes, &parts, reach)?;
            let count = nodes.positions().len() - 1;
            let kept = &cells[last_split + 1..];
            settled = count - kept.len();
            let mut finer = memory::filled(count, Cell::default())?;
            finer[settled..].copy_from_slice(kept);
            cells = finer;
        }
    }

    fn integrate(nodes: Nodes, cells: &[Cell], mut slope: f64, length: f64) -> Result<Self> {
        let mut values = memory::with_capacity(cells.len() + 1)?;
        let mut value = 1.0;
        let mut escape = None;
        values.push(value);
        for (cell, ends) in cells.iter().zip(nodes.positions().windows(2)) {
            value += slope * (ends[1] - ends[0]) + cell.lift;
            slope += cell.bend;
            values.push(value);
            if escape.is_none() && value < NOTHING {
                // An overlap ends where its last term does.
                let end = if cell.last_gap > ends[0] { cell.last_gap } else { ends[1] };
                escape = Some(end * length);
            }
        }
        Ok(Self { shares: Profile { nodes, values }, length, escape })
    }

    /// Into how many parts each cell should be split.
    fn parts_needed(&self, cells: &[Cell]) -> Result<Vec<u32>> {
        let positions = self.shares.nodes.positions();
        let values = &self.shares.values;
        let mut parts = memory::with_capacity(cells.len())?;
        for (index, cell) in cells.iter().enumerate() {
            let width = positions[index + 1] - positions[index];
            let error = cell.total_bend * width / 4.0;
            let least_share = min(values[index], values[index + 1]) - error;
            let excess = error / (RAY_PART * allowed_error(least_share));
            // `excess` parts suffice even for a kink, and its square root for an even bend. A few
            // times the root spares most windows another pass over their terms.
            let count = excess.min(3.0 * excess.sqrt()).clamp(1.0, 64.0).ceil();
            let has_digits_left = width > 1e-12 * positions[index + 1];
            parts.push(if has_digits_left { count as u32 } else { 1 });
        }
        Ok(parts)
    }
}

/// The terms in one direction, as shares, and with gaps in multiples of its vector.
struct Terms {
    chords: Chords,
    length: f64,
    /// What turns a term into a share.
    scale: f64,
    /// The overlap's slope at 0, once the terms have been visited.
    slope: f64,
    /// Those of the first visit, unless they were too many to keep.
    kept: Option<Vec<Term>>,
}

impl Terms {
    fn new(domain: Option<&Polygon>, window: &Polygon, vector: Vertex) -> Result<Self> {
        let length = vector[0].hypot(vector[1]);
        let chords = Chords::new(domain, window, vector.map(|part| part / length))?;
        let scale = length / domain.unwrap_or(window).area();
        Ok(Self { chords, length, scale, slope: 0.0, kept: None })
    }

    /// Visits the terms that start to bend by the gap `last`, which must not exceed an earlier one.
    fn visit_up_to(&mut self, last: f64, job: &Job, mut visit: impl FnMut(Term)) -> Result<()> {
        if let Some(kept) = &self.kept {
            for &term in kept.iter().filter(|term| term.low <= last) {
                visit(term);
            }
            return Ok(());
        }
        let Self { length, scale, .. } = *self;
        let mut near = vec![Term::default(); 1024];
        let mut len = 0;
        let mut has_all = true;
        let mut slope = 0.0;
        // The margin covers the rounding of a gap.
        self.chords.visit_terms(1.001 * last * length, job, |term| {
            let is_ahead = term.high > 0.0;
            let weight = if is_ahead { term.weight * scale } else { 0.0 };
            let low = max(term.low, 0.0) * (1.0 / length);
            slope -= weight;
            // Every term is written, and the next overwrites it unless it is near.
            near[len] = Term { weight, low, high: term.high * (1.0 / length) };
            len = count_if(len, is_ahead & (low <= last));
            if len == MOST_KEPT {
                for &term in &near {
                    visit(term);
                }
                len = 0;
                has_all = false;
            } else if len == near.len() {
                near.resize(2 * len, Term::default());
            }
        })?;
        near.truncate(len);
        for &term in &near {
            visit(term);
        }
        self.slope = self.chords.total_weight().map_or(slope, |total| -total * scale);
        self.kept = has_all.then_some(near);
        Ok(())
    }
}

/// Even nodes up to `reach`. The more chords a line cuts, the more their bends add up, so there are
/// more nodes for a ragged window. The factor lets thresholded tissue pass at the first try.
fn first_nodes(window: &Polygon, reach: f64) -> Result<Nodes> {
    let [width, height, _] = window.frame().sides();
    let span = width + height;
    let cells = (16.0 * window.perimeter() * span / window.area()).clamp(512.0, 4096.0).ceil();
    let step = span / cells;
    let count = (reach / step).ceil().clamp(1.0, cells) as u32;
    Nodes::new((0..=count).map(|node| f64::from(node) * step).collect())
}

/// Shares a term's bend among the cells that its gaps run through.
#[inline]
fn spread(Term { weight, low, high }: Term, nodes: &Nodes, cells: &mut [Cell]) {
    let positions = nodes.positions();
    let first = nodes.cell(low);
    if high <= positions[first + 1] {
        cells[first].add(weight, positions[first + 1] - (low + high) / 2.0);
        cells[first].last_gap = max(cells[first].last_gap, high);
        return;
    }
    let density = weight / (high - low);
    for (cell, ends) in cells[first..].iter_mut().zip(positions[first..].windows(2)) {
        let from = max(low, ends[0]);
        let to = min(high, ends[1]);
        cell.add(density * (to - from), ends[1] - (from + to) / 2.0);
        cell.last_gap = max(cell.last_gap, to);
        if high <= ends[1] {
            return;
        }
    }
}

/// The nodes that cut each cell into its number of `parts`, up to the first at or beyond `reach`.
fn split_cells(nodes: &Nodes, parts: &[u32], reach: f64) -> Result<Nodes> {
    let mut positions = vec![0.0];
    for (&parts, ends) in parts.iter().zip(nodes.positions().windows(2)) {
        for part in 1..parts {
            let share = f64::from(part) / f64::from(parts);
            memory::push(&mut positions, ends[0] + share * (ends[1] - ends[0]))?;
        }
        memory::push(&mut positions, ends[1])?;
    }
    let last_start = nodes.positions()[parts.len() - 1];
    let needed = positions.partition_point(|&position| position < reach || position <= last_start);
    positions.truncate(needed + 1);
    Nodes::new(positions)
}
