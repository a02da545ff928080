//! The significant places, gathered into regions, and their outlines.
//!
//! Places that lie in each other's neighbourhoods tell of the same pairs, so they belong to one
//! region even if a gap lies between them.

use super::canvas::Canvas;
use super::pixels::Pixels;
use super::thresholds::{Tail, Thresholds};
use crate::base::{Job, Result, memory};
use crate::geometry::{Points, Polygon, Vertex, contours, intersection};

/// A place counts as passing the threshold by at least this. The scores of adjacent places differ by
/// about as much, so an outline is never far smaller than a pixel.
const LEAST_EXCESS: f64 = 0.3;

pub struct Region {
    pub tail: Tail,
    /// They follow the contour on which the scores equal the threshold, and the window's boundary.
    pub rings: Vec<Vec<Vertex>>,
    pub area: f64,
    /// How many of the points lie in it.
    pub points: usize,
    /// The mean of the map's values in it.
    pub value: f64,
    /// That of its most extreme place.
    pub p_value: f64,
}

/// The regions of a map with these `values` and `scores`.
pub(super) fn regions(
    canvas: &Canvas,
    points: &Points,
    values: &[f64],
    scores: &[f64],
    thresholds: &Thresholds,
    job: &Job,
) -> Result<Vec<Region>> {
    let boundary = canvas.window.rings()?;
    let mut regions = Vec::new();
    for tail in Tail::BOTH {
        let excess = |pixel: usize| thresholds.excess(scores[pixel], tail);
        let pieces = Pieces::new(canvas, |pixel| excess(pixel) > 0.0, job)?;
        let outlines = job.map_each(pieces.members.len(), |piece| {
            let rings = pieces.outline(piece, excess)?;
            // An outline passes within a pixel of the piece's places.
            let is_deep =
                |&pixel: &usize| canvas.depths[pixel] > 3.0 * canvas.pixels.half_diagonal();
            let is_inside = pieces.members[piece].iter().all(is_deep);
            let rings = if is_inside { rings } else { intersection(&rings, &boundary, job)? };
            Ok((Polygon::new(&rings)?, rings))
        })?;
        let counts = pieces.count(points, |piece| &outlines[piece].0, job)?;

        for (piece, (polygon, rings)) in outlines.into_iter().enumerate() {
            let members = &pieces.members[piece];
            let total: f64 = members.iter().map(|&pixel| values[pixel]).sum();
            let p_values = members.iter().map(|&pixel| thresholds.p_value(scores[pixel], tail));
            regions.push(Region {
                tail,
                rings,
                area: polygon.area(),
                points: counts[piece],
                value: total / members.len() as f64,
                p_value: p_values.fold(1.0, f64::min),
            });
        }
    }
    // A piece at the boundary may lie wholly beyond it.
    regions.retain(|region| region.area > 0.0);
    regions.sort_by(|a, b| a.p_value.total_cmp(&b.p_value).then(b.area.total_cmp(&a.area)));
    Ok(regions)
}

/// Some pixels, in sets that are linked by their neighbourhoods.
struct Pieces<'a> {
    pixels: &'a Pixels,
    members: Vec<Vec<usize>>,
    /// Each pixel's piece.
    owners: Vec<Option<u32>>,
}

impl<'a> Pieces<'a> {
    fn new(canvas: &'a Canvas, is_chosen: impl Fn(usize) -> bool, job: &Job) -> Result<Self> {
        let pixels = &canvas.pixels;
        let mut owners = memory::filled(pixels.len(), None)?;
        let mut members = Vec::new();
        for first in (0..pixels.len()).filter(|&pixel| is_chosen(pixel)) {
            if owners[first].is_some() {
                continue;
            }
            let owner = Some(members.len() as u32);
            owners[first] = owner;
            let mut piece = vec![first];
            let mut visited = 0;
            while visited < piece.len() {
                job.check()?;
                let own = piece[visited];
                for pixel in canvas.disc.around(own).chain(pixels.around(own)) {
                    if owners[pixel].is_none() && is_chosen(pixel) {
                        owners[pixel] = owner;
                        memory::push(&mut piece, pixel)?;
                    }
                }
                visited += 1;
            }
            members.push(piece);
        }
        Ok(Self { pixels, members, owners })
    }

    /// The contour around a piece on which `height` is 0. Towards a pixel without a height it goes
    /// all the way, so that it takes in the window up to its boundary.
    fn outline(&self, piece: usize, height: impl Fn(usize) -> f64) -> Result<Vec<Vec<Vertex>>> {
        let layout = &self.pixels.layout;
        let places = self.members[piece].iter().map(|&pixel| layout.place(pixel));
        let low = [0, 1].map(|axis| places.clone().map(|place| place[axis]).min().unwrap_or(0));
        let high = [0, 1].map(|axis| places.clone().map(|place| place[axis]).max().unwrap_or(0));

        // The lattice has one more node on every side of the piece.
        let [columns, rows] = [0, 1].map(|axis| high[axis] - low[axis] + 3);
        let mut heights = memory::filled(columns * rows, 0.0)?;
        for pixel in self.members[piece].iter().flat_map(|&pixel| self.pixels.around(pixel)) {
            let [column, row, _] = layout.place(pixel);
            let node = (row + 1 - low[1]) * columns + (column + 1 - low[0]);
            heights[node] = match height(pixel) {
                height if height > 0.0 => height.max(LEAST_EXCESS) as f32,
                height if height.is_nan() => 0.0,
                height => height as f32,
            };
        }
        contours(&heights, columns, |node| {
            let centre = [low[0] + node % columns, low[1] + node / columns];
            self.pixels.locate(centre.map(|place| place as f64 - 0.5))
        })
    }

    /// The number of `points` in each piece's `outline`.
    fn count<'p>(
        &self,
        points: &Points,
        outline: impl Fn(usize) -> &'p Polygon + Sync,
        job: &Job,
    ) -> Result<Vec<usize>> {
        if self.members.is_empty() {
            return Ok(Vec::new());
        }
        job.whole_sum(points.len(), self.members.len(), |ids, counts| {
            let mut nearby = Vec::new();
            for point in ids.map(|id| points.get(id)) {
                nearby.clear();
                nearby
                    .extend(self.pixels.around(self.pixels.holding(point)).map(|k| self.owners[k]));
                nearby.sort_unstable();
                nearby.dedup();
                let is_amid_piece = nearby.len() == 1;
                for &piece in nearby.iter().flatten() {
                    let is_inside =
                        is_amid_piece || outline(piece as usize).contains([point[0], point[1]]);
                    counts[piece as usize] += usize::from(is_inside);
                }
            }
            Ok(())
        })
    }
}
