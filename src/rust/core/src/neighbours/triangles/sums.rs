//! Sums over the centres of what their triangles say, by the fastest way to count those.

use std::ops::Range;

use super::patches::{MOST_POINTS, PatchTriangles};
use crate::base::simd::count_if;
use crate::base::{Error, Grid, Remedy, Result, add_to, memory};
use crate::geometry::Cuboid;
use crate::neighbours::work_limit::{Counting, check_graph_work, check_triangle_work};
use crate::neighbours::{Neighbourhoods, TriangleCounter, UsableRadii};
use crate::pattern::{Context, Correction};
use crate::search::Centre;

/// The points around a patch are counted again with other patches, so it should be large. But each
/// edge costs more with more centres. This was tuned on uniform points.
const USUAL_CENTRES: usize = 256;

/// Terms are added in this many lanes, so that the loop runs on vectors.
const LANES: usize = 8;

/// A point's numbers of neighbours and of triangles.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub struct Counts {
    pub degree: u32,
    pub triangles: u64,
}

/// At each distance, the two sums of the usable centres' `terms`.
pub fn sum_terms(
    context: &Context,
    correction: Correction,
    grid: &Grid,
    terms: impl Fn(Counts) -> [f64; 2] + Sync,
) -> Result<[Vec<f64>; 2]> {
    let neighbourhoods = Neighbourhoods::new(context, correction, grid.reach())?;
    let usable_radii = neighbourhoods.usable_radii(grid, correction)?;
    check_triangle_work(&neighbourhoods, grid, &usable_radii, Counting::ByPatch)?;
    let patches = Patches::new(&neighbourhoods, grid.reach())?;
    let sum_patches = |numbers: Range<usize>| {
        let mut sums = [memory::filled(grid.len(), 0.0)?, memory::filled(grid.len(), 0.0)?];
        let mut adder = TermAdder {
            context,
            usable_radii: &usable_radii,
            patch: PatchTriangles::new(&neighbourhoods, grid),
            counter: TriangleCounter::new(&neighbourhoods, grid),
            terms: &terms,
            sums: &mut sums,
        };
        for number in numbers {
            adder.add_patch(&patches.centres(number))?;
        }
        Ok(sums)
    };
    let mut totals = [vec![0.0; grid.len()], vec![0.0; grid.len()]];
    context.job.fold_by(patches.count(), patches.chunk_size(), sum_patches, |sums| {
        for (total, sum) in totals.iter_mut().zip(sums) {
            add_to(total, &sum);
        }
    })?;
    Ok(totals)
}

/// Every point's counts in the geometric graph of this radius, by id.
pub fn geometric_counts(
    context: &Context,
    correction: Correction,
    radius: f64,
) -> Result<Vec<Counts>> {
    let neighbourhoods = Neighbourhoods::whole(context, correction, radius)?;
    let grid = Grid::new(vec![radius]);
    let usable_radii = neighbourhoods.usable_radii(&grid, Correction::None)?;
    check_triangle_work(&neighbourhoods, &grid, &usable_radii, Counting::ByPatch)
        .map_err(|error| error.map_distance(|fitting| radius_remedy(&neighbourhoods, fitting)))?;
    let patches = Patches::new(&neighbourhoods, radius)?;
    let count_patches = |numbers: Range<usize>| {
        let mut patch = PatchTriangles::new(&neighbourhoods, &grid);
        let mut counter = TriangleCounter::new(&neighbourhoods, &grid);
        let mut found = Vec::new();
        for centres in numbers.map(|number| patches.centres(number)) {
            let is_counted = patch.move_to(&centres, 1)?;
            if is_counted {
                patch.grow(0)?;
            }
            for (place, centre) in centres.iter().enumerate() {
                let counts = if is_counted {
                    counts_in(patch.counts(), place)
                } else {
                    counter.move_to(centre, 1)?;
                    counts_in(counter.count()?, 0)
                };
                found.push((centre.id, counts));
            }
        }
        Ok(found)
    };
    let mut by_id = memory::filled(context.count(), Counts::default())?;
    context.job.fold_by(patches.count(), patches.chunk_size(), count_patches, |found| {
        for (id, counts) in found {
            by_id[id] = counts;
        }
    })?;
    Ok(by_id)
}

/// A radius at which the triangles are `fitting` must leave few enough edges too.
fn radius_remedy(neighbourhoods: &Neighbourhoods, fitting: f64) -> Remedy {
    match check_graph_work(neighbourhoods, fitting) {
        Err(Error::TooMuchWork { remedy, .. }) => remedy,
        _ => Remedy::GraphRadius(fitting),
    }
}

#[inline(always)]
fn counts_in((degrees, triangles): (&[u32], &[u64]), place: usize) -> Counts {
    Counts { degree: degrees[place], triangles: triangles[place] }
}

struct TermAdder<'a, Terms> {
    context: &'a Context<'a>,
    usable_radii: &'a UsableRadii<'a>,
    patch: PatchTriangles<'a>,
    counter: TriangleCounter<'a>,
    terms: &'a Terms,
    sums: &'a mut [Vec<f64>; 2],
}

impl<Terms: Fn(Counts) -> [f64; 2]> TermAdder<'_, Terms> {
    fn add_patch(&mut self, centres: &[Centre]) -> Result<()> {
        let usable: Vec<usize> =
            centres.iter().map(|centre| self.usable_radii.count(centre)).collect();
        let least_usable = usable.iter().copied().min().unwrap_or(0);
        let most_usable = usable.iter().copied().max().unwrap_or(0);
        if most_usable == 0 {
            return Ok(());
        }
        if !self.patch.move_to(centres, most_usable)? {
            return self.add_each(centres);
        }
        let mut latest = [0.0; 2];
        for bin in 0..most_usable {
            let has_grown = self.patch.grow(bin)?;
            if has_grown || bin == 0 || bin >= least_usable {
                latest = self.context.job.isa.run(
                    #[inline(always)]
                    || self.sum_usable(&usable, bin),
                );
            }
            self.sums[0][bin] += latest[0];
            self.sums[1][bin] += latest[1];
        }
        Ok(())
    }

    /// The sums over the centres of the patch that are usable at one distance.
    #[inline(always)]
    fn sum_usable(&self, usable: &[usize], bin: usize) -> [f64; 2] {
        let (degrees, triangles) = self.patch.counts();
        let mut lanes = [[0.0; LANES]; 2];
        let mut add_block = |usable: &[usize], degrees: &[u32], triangles: &[u64]| {
            for (lane, &usable) in usable.iter().enumerate() {
                let [first, second] = (self.terms)(counts_in((degrees, triangles), lane));
                lanes[0][lane] += if bin < usable { first } else { 0.0 };
                lanes[1][lane] += if bin < usable { second } else { 0.0 };
            }
        };
        let whole = usable.len() / LANES * LANES;
        for at in (0..whole).step_by(LANES) {
            add_block(&usable[at..][..LANES], &degrees[at..][..LANES], &triangles[at..][..LANES]);
        }
        add_block(&usable[whole..], &degrees[whole..], &triangles[whole..]);
        lanes.map(|lanes| lanes.iter().sum())
    }

    /// For centres with too many points around them.
    fn add_each(&mut self, centres: &[Centre]) -> Result<()> {
        for centre in centres {
            let usable = self.usable_radii.count(centre);
            if usable == 0 {
                continue;
            }
            self.counter.move_to(centre, usable)?;
            let counts = self.counter.count()?;
            for bin in 0..usable {
                let [first, second] = (self.terms)(counts_in(counts, bin));
                self.sums[0][bin] += first;
                self.sums[1][bin] += second;
            }
        }
        Ok(())
    }
}

/// The centres, cut into compact groups by halving their frame. That seldom cuts through a cluster.
struct Patches<'a> {
    neighbourhoods: &'a Neighbourhoods<'a>,
    indices: Vec<u32>,
    ranges: Vec<Range<usize>>,
}

impl<'a> Patches<'a> {
    fn new(neighbourhoods: &'a Neighbourhoods<'a>, reach: f64) -> Result<Self> {
        let point = |index: u32| neighbourhoods.centre(index as usize).point;
        let mut indices = memory::collect(0..neighbourhoods.centre_count() as u32)?;
        let mut ranges = Vec::new();
        let mut uncut: Vec<Range<usize>> = Vec::new();
        uncut.extend((!indices.is_empty()).then_some(0..indices.len()));
        while let Some(range) = uncut.pop() {
            neighbourhoods.context.job.check()?;
            let part = &mut indices[range.clone()];
            let frame = Cuboid::around(3, part.iter().map(|&index| point(index)));
            if part.len() <= USUAL_CENTRES || is_one_crowd(neighbourhoods, &frame, reach) {
                memory::push(&mut ranges, range)?;
                continue;
            }
            let sides = frame.sides();
            let axis = (0..3).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0);
            let middle = frame.low[axis].midpoint(frame.high[axis]);
            let lower = move_to_front(part, |index| point(index)[axis] < middle);
            // Coincident points are cut anywhere.
            let cut = range.start + if lower == 0 { part.len() / 2 } else { lower };
            uncut.extend([cut..range.end, range.start..cut]);
        }
        for range in &ranges {
            indices[range.clone()].sort_unstable();
        }
        Ok(Self { neighbourhoods, indices, ranges })
    }

    fn count(&self) -> usize {
        self.ranges.len()
    }

    /// Few enough patches to balance the threads, and enough to use the working space again.
    fn chunk_size(&self) -> usize {
        (self.count() / 32).clamp(1, 16)
    }

    /// In the order of their slots.
    fn centres(&self, number: usize) -> Vec<Centre> {
        let indices = &self.indices[self.ranges[number].clone()];
        indices.iter().map(|&index| self.neighbourhoods.centre(index as usize)).collect()
    }
}

/// Whether the centres in a frame have most of their neighbours in common, and few enough.
fn is_one_crowd(neighbourhoods: &Neighbourhoods, frame: &Cuboid, reach: f64) -> bool {
    if frame.sides().iter().any(|&side| side > 2.0 * reach) {
        return false;
    }
    let runs = neighbourhoods.neighbours.runs_near(frame, reach * reach, neighbourhoods.period);
    runs.iter().map(Range::len).sum::<usize>() <= MOST_POINTS
}

/// Moves the `chosen` indices before the others, and tells how many they are.
fn move_to_front(indices: &mut [u32], chosen: impl Fn(u32) -> bool) -> usize {
    let mut count = 0;
    for place in 0..indices.len() {
        let is_chosen = chosen(indices[place]);
        indices.swap(count, place);
        count = count_if(count, is_chosen);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simd::Isa;
    use crate::base::{Job, Limits, Signals};
    use crate::geometry::{Points, StudyRegion, Window};
    use crate::pattern::Pattern;
    use crate::testing::{cuboid, scatter, snapped, study_regions};

    fn as_terms(counts: Counts) -> [f64; 2] {
        [
            f64::from(counts.degree).powi(2) + 1.0,
            (counts.triangles * u64::from(counts.degree)) as f64,
        ]
    }

    fn assert_equal_to_one_by_one(context: &Context, correction: Correction, grid: &Grid) {
        let neighbourhoods = Neighbourhoods::new(context, correction, grid.reach()).unwrap();
        let usable_radii = neighbourhoods.usable_radii(grid, correction).unwrap();
        let mut counter = TriangleCounter::new(&neighbourhoods, grid);
        let by_id = geometric_counts(context, correction, grid.reach()).unwrap();
        let mut plain = [vec![0.0; grid.len()], vec![0.0; grid.len()]];
        for centre in neighbourhoods.centres(0..neighbourhoods.centre_count()) {
            counter.move_to(&centre, grid.len()).unwrap();
            let counts = counter.count().unwrap();
            assert_eq!(by_id[centre.id], counts_in(counts, grid.len() - 1));
            for bin in 0..usable_radii.count(&centre) {
                for (sums, term) in plain.iter_mut().zip(as_terms(counts_in(counts, bin))) {
                    sums[bin] += term;
                }
            }
        }
        assert_eq!(sum_terms(context, correction, grid, as_terms).unwrap(), plain);
    }

    #[test]
    fn patches_count_what_single_centres_do() {
        let signals = Signals::default();
        let grids = [Grid::even(0.5, 41), Grid::new(vec![0.125, 0.3, 0.625])];
        for (seed, region) in (0..).zip(study_regions()) {
            let is_cuboid = matches!(region.window, Window::Cuboid(_));
            let mut corrections = vec![Correction::None, Correction::Border];
            corrections.extend(is_cuboid.then_some(Correction::Periodic));
            let spread = snapped(&region.window, 900, if is_cuboid { 0.125 } else { 1e-9 }, seed);
            // A tight cluster, with more edges in one bin than a byte can count.
            let [x, y, z] = spread.get(0);
            let huddle = scatter(&region.window, 300, 7);
            let huddle = huddle.iter().map(|[u, v, _]| [x + (u - x) / 50.0, y + (v - y) / 50.0, z]);
            let points = Points::collect(region.dim(), spread.iter().chain(huddle)).unwrap();
            let pattern = Pattern::new(points, None);
            for (isa, grid) in Isa::available().into_iter().zip(grids.iter().cycle()) {
                let job = Job::new(&signals, Limits::NONE, isa);
                for &correction in &corrections {
                    let context = Context { region: &region, pattern: &pattern, job };
                    assert_equal_to_one_by_one(&context, correction, grid);
                }
            }
        }
    }

    #[test]
    fn centres_beside_a_crowd_are_counted_one_by_one() {
        let region = StudyRegion::new(cuboid(&[3.0, 2.0]), None);
        let pattern = Pattern::new(scatter(&region.window, MOST_POINTS + 1, 1), None);
        let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
        let grid = Grid::even(4.0, 40);
        let neighbourhoods = Neighbourhoods::new(&context, Correction::None, 4.0).unwrap();
        let usable_radii = neighbourhoods.usable_radii(&grid, Correction::None).unwrap();
        let mut sums = [vec![0.0; 40], vec![0.0; 40]];
        let mut adder = TermAdder {
            context: &context,
            usable_radii: &usable_radii,
            patch: PatchTriangles::new(&neighbourhoods, &grid),
            counter: TriangleCounter::new(&neighbourhoods, &grid),
            terms: &|counts: Counts| [f64::from(counts.degree), counts.triangles as f64],
            sums: &mut sums,
        };
        let centres: Vec<Centre> = neighbourhoods.centres(0..3).collect();
        assert!(!adder.patch.move_to(&centres, 40).unwrap());
        adder.add_patch(&centres).unwrap();
        // At the last distance the graph is complete.
        let others = MOST_POINTS as f64;
        assert_eq!([sums[0][39], sums[1][39]], [3.0 * others, 1.5 * others * (others - 1.0)]);
    }
}
