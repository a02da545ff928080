//! Points sorted into strips along x, so that the neighbours of a place form a few long runs.
//!
//! Each strip has its own table of x buckets over its own extent, and crowded buckets are sorted,
//! so tight clusters in a large window cost no more than uniform points.
//!
//! Each strip that the circle meets gives one run of slots. The run covers the circle where it is
//! widest in that strip, `half_chord` to either side of the centre, so it may also hold some points
//! that are not neighbours.
//!
//! ```text
//!    -------------------------------------
//!                [=== run ===]              strip
//!                    * * *
//!    ------------*-----------*------------
//!              *               *            strip
//!            [======= run =======]
//!    --------*-------------------*--------
//!            *         o centre  *          strip
//!            [======= run =======]
//!    -------------------------------------
//!    x -->
//! ```

use std::ops::Range;

use rayon::prelude::*;

use super::strip::{CROWDED, Ruler, Strip, UnsortedStrips};
use crate::base::simd::{count_if, min};
use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points, root};

/// With fewer points, threads cost more than they save in sorting.
const FEWEST_FOR_THREADS: usize = 20_000;

/// This factor on a squared distance covers the rounding of squares and their sum.
const SLACK: f64 = 1.0 + 1e-12;

/// Points sorted by where they lie. A [`super::NeighbourSearch`] finds neighbours among them.
///
/// ```
/// use palmstat_core::search::{Centre, NeighbourSearch, SquaredRange, StripIndex};
/// use palmstat_core::{base::Job, geometry::Points};
///
/// let job = Job::unwatched();
/// let points = Points::new(vec![9.0, 3.0, 4.0], vec![0.0, 4.0, 4.0], None);
/// let strips = StripIndex::new(&points, |_| true, 5.0, &job)?;
///
/// // Only point 1, at (3, 4), is within 5 of the origin. A batch gives its slot, and so its id.
/// let mut search = NeighbourSearch::new(&strips, None, true, &job);
/// let mut ids = Vec::new();
/// search.visit(&Centre::at([0.0; 3]), SquaredRange::ball(5.0), |batch| {
///     ids.extend(batch.slots().iter().map(|&slot| strips.ids()[slot as usize]));
/// })?;
/// assert_eq!(ids, [1]);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub struct StripIndex {
    points: Points<'static>,
    ids: Vec<u32>,
    rows: Rows,
    strips: Vec<Strip>,
    /// The first slot of each bucket.
    bucket_starts: Vec<u32>,
}

/// Where the strips lie across y and z. In the plane there is one layer.
struct Rows {
    y: Ruler,
    z: Ruler,
}

impl Rows {
    /// Starting a run costs as much as testing dozens of points, so strips are several spacings
    /// high, but not much higher than the radius, and never nearly empty. The factors were tuned on
    /// uniform points at the default distances of K and of the graph summaries.
    fn choose(frame: &Cuboid, count: usize, radius: f64) -> Self {
        let spacing = root(frame.dim, frame.size() / count as f64);
        let roomy = 4.0 * spacing;
        let height = if roomy > 0.0 { min(roomy, 1.5 * radius) } else { radius };
        let most = if frame.dim == 2 { count / 16 } else { (count / 8).isqrt() };
        let [y, z] = [1, 2].map(|axis| {
            let cells = ((frame.sides()[axis] / height).ceil() as usize).min(most);
            Ruler::new(frame.low[axis], frame.high[axis], cells.max(1))
        });
        Self { y, z }
    }

    #[inline(always)]
    fn strip(&self, point: Point) -> usize {
        self.z.cell(point[2]) * self.y.len() + self.y.cell(point[1])
    }
}

impl StripIndex {
    /// Sorts the points whose ids are `chosen`, in strips suited to searches of about `radius`.
    pub fn new(
        all: &Points,
        chosen: impl Fn(usize) -> bool,
        radius: f64,
        job: &Job,
    ) -> Result<Self> {
        let members = chosen_ids(all.len(), chosen)?;
        let count = members.len();
        let members = members.iter().map(|&id| id as usize);
        let frame = Cuboid::around(all.dim(), members.clone().map(|id| all.get(id)));
        let rows = Rows::choose(&frame, count, radius);

        let mut sizes = memory::filled(rows.y.len() * rows.z.len(), 0)?;
        for id in members.clone() {
            sizes[rows.strip(all.get(id))] += 1;
        }
        let mut strips = memory::filled(sizes.len(), Strip::default())?;
        let mut start = 0;
        for (strip, size) in strips.iter_mut().zip(sizes) {
            strip.start = start;
            strip.end = start;
            start += size;
        }

        let mut ids = memory::filled(count, 0)?;
        let mut x = memory::filled(count, 0.0)?;
        let mut y = memory::filled(count, 0.0)?;
        let mut z = if all.dim() == 3 { Some(memory::filled(count, 0.0)?) } else { None };
        for id in members {
            let point = all.get(id);
            let strip = &mut strips[rows.strip(point)];
            ids[strip.end] = id as u32;
            x[strip.end] = point[0];
            y[strip.end] = point[1];
            if let Some(z) = &mut z {
                z[strip.end] = point[2];
            }
            strip.end += 1;
        }
        job.check()?;

        let mut bucket_starts = memory::filled(count + 1, count as u32)?;
        let unsorted = UnsortedStrips {
            strips: &mut strips,
            x: &mut x,
            y: &mut y,
            z: z.as_deref_mut(),
            ids: &mut ids,
            bucket_starts: &mut bucket_starts,
        };
        if job.is_parallel() && count > FEWEST_FOR_THREADS {
            rayon::iter::split(unsorted, UnsortedStrips::halve)
                .try_for_each(|part| part.sort(job))?;
        } else {
            unsorted.sort(job)?;
        }
        Ok(Self { points: Points::new(x, y, z), ids, rows, strips, bucket_starts })
    }

    /// The points, by slot.
    pub fn points(&self) -> &Points<'static> {
        &self.points
    }

    /// The id of the point in each slot.
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// Values that are given by id, in the order of the slots.
    pub fn by_slot<T: Copy>(&self, by_id: &[T]) -> Result<Vec<T>> {
        memory::collect(self.ids.iter().map(|&id| by_id[id as usize]))
    }

    /// The reverse, for an index of all the points.
    pub fn by_id<T: Copy + Default>(&self, by_slot: &[T]) -> Result<Vec<T>> {
        let mut by_id = memory::filled(self.len(), T::default())?;
        for (&id, &value) in self.ids.iter().zip(by_slot) {
            by_id[id as usize] = value;
        }
        Ok(by_id)
    }

    /// Visits disjoint runs of slots that include every point from slot `first` on whose squared
    /// distance from `centre` is above `inner` and at most `limit`.
    #[inline(always)]
    pub fn visit_runs(
        &self,
        centre: Point,
        [inner, limit]: [f64; 2],
        period: Option<Point>,
        first: usize,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let limit = limit * SLACK;
        if let Some(period) = period {
            return self.visit_wrapped_runs(centre, limit, period, first, &mut visit);
        }
        let frame = Cuboid { dim: 3, low: centre, high: centre };
        self.visit_strips(&frame, limit, first, |strip, mut run| {
            if let Some(hole) = self.hole(strip, centre, inner) {
                visit(run.start.max(first)..hole.start.max(first));
                run.start = hole.end;
            }
            visit(run.start.max(first)..run.end.max(first));
        });
    }

    /// The same for the points whose squared distance from some place in `frame` is at most `limit`.
    #[inline(always)]
    pub fn visit_runs_near(
        &self,
        frame: &Cuboid,
        limit: f64,
        first: usize,
        mut visit: impl FnMut(Range<usize>),
    ) {
        self.visit_strips(frame, limit * SLACK, first, |_, run| {
            visit(run.start.max(first)..run.end.max(first));
        });
    }

    /// The number of points from slot `first` on whose squared distance from `centre` is at most
    /// `limit`. The middle of each strip's run lies wholly within that, and is counted at once.
    #[inline(always)]
    pub fn count_within(&self, centre: Point, limit: f64, first: usize) -> usize {
        let frame = Cuboid { dim: 3, low: centre, high: centre };
        let mut count = 0;
        self.visit_strips(
            &frame,
            limit * SLACK,
            first,
            #[inline(always)]
            |strip, run| {
                let middle = self.hole(strip, centre, limit).unwrap_or(run.end..run.end);
                let [start, left, right, end] =
                    [run.start, middle.start, middle.end, run.end].map(|slot| slot.max(first));
                count += right - left;
                count += self.points.count_within(start..left, centre, limit);
                count += self.points.count_within(right..end, centre, limit);
            },
        );
        count
    }

    /// About how many strips a ball of this radius meets.
    pub fn strips_within(&self, radius: f64) -> usize {
        let middle = self.points.get(self.len() / 2);
        let across = |ruler, axis: usize| {
            cells_between(ruler, middle[axis] - radius, middle[axis] + radius).len()
        };
        across(&self.rows.y, 1) * across(&self.rows.z, 2)
    }

    /// Such runs in order, also on a torus with these sides.
    pub fn runs_near(
        &self,
        frame: &Cuboid,
        limit: f64,
        period: Option<Point>,
    ) -> Vec<Range<usize>> {
        let mut images = vec![*frame];
        for (axis, side) in period.into_iter().flatten().enumerate().take(self.points.dim()) {
            for (image, shift) in
                images.clone().into_iter().flat_map(|at| [(at, -side), (at, side)])
            {
                // An image is rounded as coarsely as the period.
                let mut image = image.grown(4.0 * f64::EPSILON * (side + frame.high[axis].abs()));
                image.low[axis] += shift;
                image.high[axis] += shift;
                images.push(image);
            }
        }
        let mut runs = Vec::new();
        for image in &images {
            self.visit_runs_near(image, limit, 0, |run| runs.push(run));
        }
        runs.sort_unstable_by_key(|run| run.start);
        let mut covered = 0;
        for run in &mut runs {
            run.start = run.start.max(covered);
            covered = covered.max(run.end);
        }
        runs
    }

    /// Visits the strips within reach of `frame` that have a slot from `first` on, each with the
    /// run that is within reach.
    #[inline(always)]
    fn visit_strips(
        &self,
        frame: &Cuboid,
        limit: f64,
        first: usize,
        mut visit: impl FnMut(&Strip, Range<usize>),
    ) {
        let Cuboid { low, high, .. } = *frame;
        let radius = limit.sqrt();
        let rows = cells_between(&self.rows.y, low[1] - radius, high[1] + radius);
        let layers = if self.rows.z.len() == 1 {
            0..1
        } else {
            cells_between(&self.rows.z, low[2] - radius, high[2] + radius)
        };
        for layer in layers {
            for strip in &self.strips[layer * self.rows.y.len()..][rows.clone()] {
                if !strip.reaches(first) {
                    continue;
                }
                let gaps = [strip.gap_to_frame(frame, 1), strip.gap_to_frame(frame, 2)];
                let left = limit - (gaps[0].powi(2) + gaps[1].powi(2));
                if left >= 0.0 {
                    let half_chord = left.sqrt();
                    visit(
                        strip,
                        self.slots_between(strip, low[0] - half_chord, high[0] + half_chord),
                    );
                }
            }
        }
    }

    fn visit_wrapped_runs(
        &self,
        centre: Point,
        limit: f64,
        period: Point,
        first: usize,
        visit: &mut dyn FnMut(Range<usize>),
    ) {
        let [x, y, z] = centre;
        let radius = limit.sqrt();
        let rows =
            around_circle(y, radius, period[1], |low, high| cells_between(&self.rows.y, low, high));
        let layers =
            around_circle(z, radius, period[2], |low, high| cells_between(&self.rows.z, low, high));
        for layer in layers.into_iter().flatten() {
            for row in rows.iter().cloned().flatten() {
                let strip = &self.strips[layer * self.rows.y.len() + row];
                let gaps = [1, 2].map(|axis| strip.wrapped_gap(centre, axis, period));
                let left = limit - (gaps[0].powi(2) + gaps[1].powi(2));
                if !strip.reaches(first) || left < 0.0 {
                    continue;
                }
                for run in around_circle(x, left.sqrt(), period[0], |low, high| {
                    self.slots_between(strip, low, high)
                }) {
                    if run.start.max(first) < run.end {
                        visit(run.start.max(first)..run.end);
                    }
                }
            }
        }
    }

    /// A run that includes the strip's points with x from `low` to `high`.
    #[inline(always)]
    fn slots_between(&self, strip: &Strip, low: f64, high: f64) -> Range<usize> {
        let first = self.bucket(strip, low);
        let last = self.bucket(strip, high);
        let mut run = first.start..last.end;
        if first.len() > CROWDED {
            run.start += self.points.axis(0)[first].partition_point(|&x| x < low);
        }
        if last.len() > CROWDED {
            run.end = last.start + self.points.axis(0)[last].partition_point(|&x| x <= high);
        }
        run
    }

    /// A run of the strip's points that all have a squared distance from `centre` of at most `inner`,
    /// if there is one that is worth stepping over.
    #[inline(always)]
    fn hole(&self, strip: &Strip, centre: Point, inner: f64) -> Option<Range<usize>> {
        if inner <= 0.0 {
            return None;
        }
        let farthest = strip.farthest(centre, 1).powi(2) + strip.farthest(centre, 2).powi(2);
        let left = inner * (1.0 / SLACK) - farthest;
        if left <= 0.0 {
            return None;
        }
        let start = self.bucket(strip, centre[0] - left.sqrt()).end;
        let end = self.bucket(strip, centre[0] + left.sqrt()).start;
        (end > start + CROWDED).then_some(start..end)
    }

    /// The slots of the bucket that holds `x`.
    #[inline(always)]
    fn bucket(&self, strip: &Strip, x: f64) -> Range<usize> {
        let starts = &self.bucket_starts[strip.start + strip.buckets.cell(x)..][..2];
        starts[0] as usize..starts[1] as usize
    }
}

/// Types follow no pattern that a branch could foresee. So every id is written, and the next
/// overwrites it unless it is chosen.
fn chosen_ids(count: usize, chosen: impl Fn(usize) -> bool) -> Result<Vec<u32>> {
    let mut ids = memory::filled(count, 0)?;
    let mut kept = 0;
    for id in 0..count {
        ids[kept] = id as u32;
        kept = count_if(kept, chosen(id));
    }
    ids.truncate(kept);
    Ok(ids)
}

#[inline(always)]
fn cells_between(ruler: &Ruler, low: f64, high: f64) -> Range<usize> {
    ruler.cell(low)..ruler.cell(high) + 1
}

/// The `cells` within `radius` of `centre` and of its two images on a circle, with none twice.
fn around_circle(
    centre: f64,
    radius: f64,
    period: f64,
    cells: impl Fn(f64, f64) -> Range<usize>,
) -> [Range<usize>; 3] {
    // An image is rounded as coarsely as the period.
    let radius = radius + 4.0 * f64::EPSILON * (period + centre.abs());
    let mut ranges = [centre - period, centre, centre + period]
        .map(|image| cells(image - radius, image + radius));
    let mut covered = 0;
    for range in &mut ranges {
        range.start = range.start.max(covered);
        covered = covered.max(range.end);
    }
    ranges
}
