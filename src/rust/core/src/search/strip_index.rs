//! Points sorted into strips along x, so that the neighbours of a location form a few long runs.
//!
//! Each strip has its own table of x buckets over its own extent, and crowded buckets are sorted,
//! so tight clusters in a large window cost no more than uniform points.

use std::ops::Range;

use rayon::prelude::*;

use crate::base::simd::{max, min};
use crate::base::{Job, Result, memory};
use crate::geometry::{Cuboid, Point, Points, root};

/// A bucket with more points than this is sorted, and searched by bisection.
const CROWDED: usize = 24;

/// Equal cells along one axis. The cell of a value never falls as the value rises, whatever the
/// rounding, so a range of values maps to a range of cells that holds them all.
#[derive(Clone, Copy, Default)]
struct Ruler {
    origin: f64,
    cells_per_unit: f64,
    last: u32,
}

impl Ruler {
    fn new(low: f64, high: f64, cells: usize) -> Self {
        let cells_per_unit = min(cells as f64 / (high - low), f64::MAX);
        Self { origin: low, cells_per_unit, last: cells.max(1) as u32 - 1 }
    }

    fn len(&self) -> usize {
        self.last as usize + 1
    }

    #[inline(always)]
    fn cell(&self, value: f64) -> usize {
        (((value - self.origin) * self.cells_per_unit) as u32).min(self.last) as usize
    }
}

#[derive(Clone, Copy, Default)]
struct Strip {
    start: usize,
    end: usize,
    /// The extent of its points in y and z.
    low: [f64; 2],
    high: [f64; 2],
    /// As many buckets as points, so the strip's buckets are numbered like its slots.
    buckets: Ruler,
}

impl Strip {
    /// How far `centre` is from the strip's points along the y or z axis.
    #[inline(always)]
    fn gap(&self, centre: Point, axis: usize) -> f64 {
        max(max(self.low[axis - 1] - centre[axis], centre[axis] - self.high[axis - 1]), 0.0)
    }
}

pub struct StripIndex {
    points: Points<'static>,
    ids: Vec<u32>,
    rows: [Ruler; 2],
    strips: Vec<Strip>,
    /// The first slot of each bucket.
    bucket_starts: Vec<u32>,
}

impl StripIndex {
    /// Sorts the `chosen` points, in strips suited to searches of about `radius`.
    pub fn new(
        all: &Points,
        chosen: impl Fn(usize) -> bool,
        radius: f64,
        job: &Job,
    ) -> Result<Self> {
        let (dim, members) = (all.dim(), || (0..all.len()).filter(|&id| chosen(id)));
        let count = members().count();
        let rows =
            choose_rows(&Cuboid::around(dim, members().map(|id| all.get(id))), count, radius);
        let strip_of =
            |point: Point| rows[1].cell(point[2]) * rows[0].len() + rows[0].cell(point[1]);

        let mut strips = memory::filled(rows[0].len() * rows[1].len(), Strip::default())?;
        members().for_each(|id| strips[strip_of(all.get(id))].end += 1);
        let mut next = 0;
        for strip in &mut strips {
            (strip.start, strip.end, next) = (next, next, next + strip.end);
        }
        let mut ids = memory::filled(count, 0)?;
        let mut axes = [
            memory::filled(count, 0.0)?,
            memory::filled(count, 0.0)?,
            memory::filled(count * (dim - 2), 0.0)?,
        ];
        for id in members() {
            let point = all.get(id);
            let slot = &mut strips[strip_of(point)].end;
            (0..dim).for_each(|axis| axes[axis][*slot] = point[axis]);
            ids[*slot] = id as u32;
            *slot += 1;
        }
        job.check()?;

        let mut bucket_starts = memory::filled(count + 1, count as u32)?;
        let whole = Part {
            strips: &mut strips,
            axes: axes.each_mut().map(|axis| &mut axis[..]),
            ids: &mut ids,
            bucket_starts: &mut bucket_starts,
        };
        if job.is_parallel() && count > 20_000 {
            rayon::iter::split(whole, Part::halve).try_for_each(|part| part.sort(job))?;
        } else {
            whole.sort(job)?;
        }
        Ok(Self {
            points: Points::new(axes.into_iter().take(dim)),
            ids,
            rows,
            strips,
            bucket_starts,
        })
    }

    /// The points, by slot.
    pub fn points(&self) -> &Points<'static> {
        &self.points
    }

    /// For each slot, the point's number in the pattern.
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// Reorders values given for the whole pattern by slot.
    pub fn arrange<T: Copy>(&self, values: &[T]) -> Result<Vec<T>> {
        memory::collect(self.ids.iter().map(|&id| values[id as usize]))
    }

    /// Visits disjoint runs of slots that include every point from slot `first` on whose squared
    /// distance from `centre` is at most `limit`.
    #[inline(always)]
    pub fn visit_runs(
        &self,
        centre: Point,
        limit: f64,
        period: Option<Point>,
        first: usize,
        mut visit: impl FnMut(Range<usize>),
    ) {
        // The slack covers the rounding of squares and their sum.
        let limit = limit * (1.0 + 1e-12);
        if let Some(period) = period {
            return self.visit_wrapped_runs(centre, limit, period, first, &mut visit);
        }
        let radius = limit.sqrt();
        let rows = |axis: usize| {
            let ruler = &self.rows[axis - 1];
            [ruler.cell(centre[axis] - radius), ruler.cell(centre[axis] + radius)]
        };
        let (across, up) = (rows(1), if self.rows[1].last == 0 { [0, 0] } else { rows(2) });
        for layer in up[0]..up[1] + 1 {
            for strip in &self.strips[layer * self.rows[0].len()..][across[0]..across[1] + 1] {
                if strip.end <= first.max(strip.start) {
                    continue;
                }
                let left = limit - (strip.gap(centre, 1).powi(2) + strip.gap(centre, 2).powi(2));
                if left >= 0.0 {
                    let run =
                        self.slots_between(strip, centre[0] - left.sqrt(), centre[0] + left.sqrt());
                    visit(run.start.max(first)..run.end.max(first));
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
        let rows = |axis: usize| {
            let ruler = &self.rows[axis - 1];
            images(centre[axis], limit.sqrt(), period[axis], |low, high| {
                ruler.cell(low)..ruler.cell(high) + 1
            })
        };
        let strips = rows(2).flatten().flat_map(|layer| {
            rows(1).flatten().map(move |row| &self.strips[layer * self.rows[0].len() + row])
        });
        for strip in strips.filter(|strip| strip.end > first.max(strip.start)) {
            let gap = |axis: usize| {
                let farthest =
                    max(centre[axis] - strip.low[axis - 1], strip.high[axis - 1] - centre[axis]);
                min(strip.gap(centre, axis), max(period[axis] - farthest, 0.0))
            };
            let left = limit - (gap(1).powi(2) + gap(2).powi(2));
            if left >= 0.0 {
                let runs = images(centre[0], left.sqrt(), period[0], |low, high| {
                    self.slots_between(strip, low, high)
                });
                runs.map(|run| run.start.max(first)..run.end)
                    .filter(|run| !run.is_empty())
                    .for_each(&mut *visit);
            }
        }
    }

    /// A run that includes the strip's points with x from `low` to `high`.
    #[inline(always)]
    fn slots_between(&self, strip: &Strip, low: f64, high: f64) -> Range<usize> {
        let bucket = |x: f64| {
            let starts = &self.bucket_starts[strip.start + strip.buckets.cell(x)..][..2];
            starts[0] as usize..starts[1] as usize
        };
        let (mut first, mut last) = (bucket(low), bucket(high));
        if first.len() > CROWDED {
            first.start += self.points.axis(0)[first.clone()].partition_point(|&x| x < low);
        }
        if last.len() > CROWDED {
            last.end =
                last.start + self.points.axis(0)[last.clone()].partition_point(|&x| x <= high);
        }
        first.start..last.end
    }
}

/// The `cells` within `radius` of `centre` and of its two images on a circle: each once.
fn images(
    centre: f64,
    radius: f64,
    period: f64,
    cells: impl Fn(f64, f64) -> Range<usize>,
) -> impl Iterator<Item = Range<usize>> {
    let (radius, mut done) = (radius + 4.0 * f64::EPSILON * (period + centre.abs()), 0);
    [centre - period, centre, centre + period].into_iter().map(move |image| {
        let (range, before) = (cells(image - radius, image + radius), done);
        done = done.max(range.end);
        range.start.max(before)..range.end
    })
}

/// Starting a run costs as much as testing dozens of points, so strips are several spacings high,
/// but no higher than the radius unless that would leave them nearly empty.
fn choose_rows(frame: &Cuboid, count: usize, radius: f64) -> [Ruler; 2] {
    let spacing = root(frame.dim, frame.size() / count as f64);
    let roomy = spacing * if frame.dim == 2 { 7.0 } else { 4.0 };
    let height = if roomy > 0.0 { min(roomy, 1.5 * radius) } else { radius };
    let most = if frame.dim == 2 { count / 16 } else { (count / 8).isqrt() };
    [1, 2].map(|axis| {
        let cells = ((frame.sides()[axis] / height).ceil() as usize).min(most);
        Ruler::new(frame.low[axis], frame.high[axis], cells.max(1))
    })
}

/// Consecutive strips, with their slots.
struct Part<'a> {
    strips: &'a mut [Strip],
    axes: [&'a mut [f64]; 3],
    ids: &'a mut [u32],
    bucket_starts: &'a mut [u32],
}

impl Part<'_> {
    fn halve(mut self) -> (Self, Option<Self>) {
        let half = self.strips.len() / 2;
        if half == 0 {
            return (self, None);
        }
        let slots = self.strips[half].start - self.strips[0].start;
        fn tail<'a, T>(slice: &mut &'a mut [T], at: usize) -> &'a mut [T] {
            slice.split_off_mut(at..).unwrap_or_default()
        }
        let upper = Self {
            strips: tail(&mut self.strips, half),
            axes: self.axes.each_mut().map(|axis| tail(axis, slots)),
            ids: tail(&mut self.ids, slots),
            bucket_starts: tail(&mut self.bucket_starts, slots),
        };
        (self, Some(upper))
    }

    /// A counting sort of each strip by x.
    fn sort(mut self, job: &Job) -> Result<()> {
        let origin = self.strips[0].start;
        let longest = self.strips.iter().map(|strip| strip.end - strip.start).max().unwrap_or(0);
        let mut sorted: Vec<(Point, u32)> = memory::filled(longest, Default::default())?;
        for strip in self.strips.iter_mut().filter(|strip| strip.start < strip.end) {
            job.check()?;
            let slots = strip.start - origin..strip.end - origin;
            let point = |slot: usize| {
                [
                    self.axes[0][slot],
                    self.axes[1][slot],
                    self.axes[2].get(slot).copied().unwrap_or(0.0),
                ]
            };
            let Cuboid { low, high, .. } = Cuboid::around(3, slots.clone().map(point));
            (strip.low, strip.high) = ([low[1], low[2]], [high[1], high[2]]);
            strip.buckets = Ruler::new(low[0], high[0], slots.len());

            let starts = &mut self.bucket_starts[slots.clone()];
            starts.fill(0);
            self.axes[0][slots.clone()].iter().for_each(|&x| starts[strip.buckets.cell(x)] += 1);
            (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
            for slot in slots.clone().rev() {
                let start = &mut starts[strip.buckets.cell(point(slot)[0])];
                *start -= 1;
                sorted[*start as usize] = (point(slot), self.ids[slot]);
            }
            let mut end = slots.len();
            for start in starts.iter_mut().rev() {
                let bucket = &mut sorted[*start as usize..end];
                if bucket.len() > CROWDED {
                    bucket.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
                }
                end = *start as usize;
                *start += strip.start as u32;
            }
            for (slot, &(point, id)) in slots.zip(&sorted) {
                self.ids[slot] = id;
                let axes = self.axes.iter_mut().zip(point).filter(|(axis, _)| !axis.is_empty());
                axes.for_each(|(axis, value)| axis[slot] = value);
            }
        }
        Ok(())
    }
}
