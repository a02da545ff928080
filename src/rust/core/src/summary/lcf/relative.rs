//! The relative LCF: the LCF with the pairs of a reference population in the place of area.
//!
//! With S(r) the reference's ordered pairs within r, and O(r) those that lead from type i to type
//! j, it is 2 O(r) / O(r') - 1, where S(r') = 2 S(r). O is interpolated linearly in S between
//! knots, which depend on the reference's points alone. With compartments, the mean of O under a
//! shuffle within them takes the place of S, so that each pair of types has an r' of its own.

use crate::base::{Grid, Remedy, Result, ratio, ratios};
use crate::geometry::{Point, Points, distance, moved, root};
use crate::neighbours::Contacts;
use crate::pairs::{Binning, Reference, Shuffle, Weighting, map_cases, map_references};
use crate::pattern::{Among, Cases, Census, Context, TypePair, Variant};
use crate::summary::colocation::{Colocation, YARDSTICKS, with_yardsticks};
use crate::summary::{Estimate, Summary, or_undefined};

/// From one knot to the next, the pairs of uniform points in the plane grow by 2%.
const KNOTS_PER_OCTAVE: u32 = 64;

/// The least knot is a billionth of the pattern's extent, far below what any instrument resolves.
const OCTAVES: u32 = 30;

/// Uniform points double their pairs where the ball doubles. Edges and clusters put that off, so
/// the first search goes on to a ball of this many times the size.
const FIRST_SEARCH: f64 = 2.6;

/// Its columns are `value`, and `pairs`, which is O(r'). It may also have a colocation's
/// yardsticks.
pub struct RelativeLcf {
    pub grid: Grid,
    pub among: Among,
    pub with_yardsticks: bool,
}

impl Summary for RelativeLcf {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        map_references(context, &self.among, cases, |context, reference, cases| {
            let estimates = self.against(context, reference, cases)?;
            if !self.with_yardsticks {
                return Ok(estimates);
            }
            let yardsticks = self.yardsticks(context, reference, cases)?;
            Ok(estimates.into_iter().zip(yardsticks).map(with_yardsticks).collect())
        })
    }

    fn poisson(&self, _context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![0.0; self.grid.len()]))
    }
}

impl RelativeLcf {
    /// With C the colocation, the relative LCF is C(r) / C(r') - 1. So it is by each other
    /// yardstick. There r' doubles the ball, since the distance that doubles S moves with third
    /// types.
    fn yardsticks(
        &self,
        context: &Context,
        reference: &Reference,
        cases: Cases,
    ) -> Result<Vec<[Vec<f64>; 3]>> {
        let colocations = |factor: f64| {
            let grid = Grid::new(self.grid.map(|r| factor * r));
            let colocation = Colocation {
                grid,
                among: self.among.clone(),
                with_zscore: false,
                with_yardsticks: true,
            };
            colocation.against(context, reference, cases)
        };
        let lcf = |near: &Estimate, far: &Estimate, name: &str| {
            let [near, far] = [near, far].map(|own| own.column(name).expect("it was asked for"));
            ratios(near, far).iter().map(|ratio| ratio - 1.0).collect()
        };
        let both = colocations(1.0)?.into_iter().zip(colocations(root(context.dim(), 2.0))?);
        Ok(both.map(|(near, far)| YARDSTICKS.map(|name| lcf(&near, &far, name))).collect())
    }

    fn against(
        &self,
        context: &Context,
        reference: &Reference,
        cases: Cases,
    ) -> Result<Vec<Estimate>> {
        // No labelling changes the number of each type in a compartment.
        let census = Census::new(context)?;
        let variants = cases.variants();
        let mut measures = vec![Measure::Pairs];
        if reference.has_compartments() {
            let own = |variant: &Variant| Measure::Mean(reference.shuffle(&census, variant.types));
            measures = variants.iter().map(own).collect();
        }
        let by_measure = Doubling::of_each(&self.grid, reference, &measures)?;
        let doublings_of = |variant: Variant| {
            let place = variants[..measures.len()].iter().position(|&own| own == variant);
            &by_measure[place.unwrap_or(0)]
        };
        let all = by_measure.iter().flatten().flatten();
        let ends = all.flat_map(|doubling| [doubling.below, doubling.above]);
        let grid = Grid::covering(self.grid.r().iter().copied().chain(ends));

        let binning = Binning::Grid(&grid);
        let estimates = map_cases(context, &Weighting::Stationary, cases, binning, |sums| {
            let counts = sums.up_to();
            let within = |distance: f64| counts[grid.bin(distance)];
            let mut values = Vec::new();
            let mut pairs = Vec::new();
            for (&r, doubling) in self.grid.r().iter().zip(doublings_of(sums.variant)) {
                let outer = doubling.map_or(0.0, |Doubling { below, above, share }| {
                    within(below) + share * (within(above) - within(below))
                });
                values.push(2.0 * ratio(within(r), outer) - 1.0);
                pairs.push(outer);
            }
            Ok(Estimate::of(values).with("pairs", pairs))
        })?;
        let len = self.grid.len();
        Ok(or_undefined(estimates, Estimate::undefined(len)?.with("pairs", vec![0.0; len])))
    }
}

/// What takes the place of area.
enum Measure {
    /// The reference's pairs. Without compartments, the mean of any two types is a multiple of it.
    Pairs,
    Mean(Shuffle),
}

impl Measure {
    fn at_each_distance(&self, contacts: &Contacts) -> Vec<f64> {
        match self {
            Self::Pairs => {
                let pairs = contacts.pairs.get(&[0, 0]).cloned();
                pairs.unwrap_or_else(|| vec![0.0; contacts.distances])
            }
            Self::Mean(shuffle) => shuffle.means(contacts),
        }
    }

    /// Its value at a distance that holds all the pairs of `count` points.
    fn total(&self, count: f64) -> f64 {
        match self {
            Self::Pairs => count * (count - 1.0),
            Self::Mean(shuffle) => shuffle.total(),
        }
    }
}

/// Where the reference's pairs reach twice their number at some r: at this `share` of those that
/// lie between two distances. `below` is never less than r, which keeps the LCF bounded.
#[derive(Clone, Copy)]
struct Doubling {
    below: f64,
    above: f64,
    share: f64,
}

impl Doubling {
    /// For each measure and distance. `None` where the measure is 0, or more than half its
    /// total.
    fn of_each(
        wanted: &Grid,
        reference: &Reference,
        measures: &[Measure],
    ) -> Result<Vec<Vec<Option<Self>>>> {
        let knots = knots(reference.points());
        let count = reference.points().len() as f64;
        let first_reach = wanted.reach() * root(reference.points().dim(), FIRST_SEARCH);
        let mut used = knots.partition_point(|&knot| knot < first_reach) + 1;
        loop {
            let near = &knots[..used.min(knots.len())];
            let grid = Grid::covering(wanted.r().iter().chain(near).copied());
            let contacts = reference.contacts(&grid, false).map_err(|error| {
                error.map_distance(|reach| Remedy::Distance(reach * wanted.reach() / grid.reach()))
            })?;

            let mut by_measure = Vec::new();
            let mut falls_short = false;
            for measure in measures {
                let counts = measure.at_each_distance(&contacts);
                let at_knots: Vec<f64> = near.iter().map(|&knot| counts[grid.bin(knot)]).collect();
                let mut doublings = Vec::new();
                for &r in wanted.r() {
                    let pairs = counts[grid.bin(r)];
                    let can_double = pairs > 0.0 && 2.0 * pairs <= measure.total(count);
                    let doubling = Self::find(r, pairs, near, &at_knots).filter(|_| can_double);
                    falls_short |= can_double && doubling.is_none();
                    doublings.push(doubling);
                }
                by_measure.push(doublings);
            }
            // The last knot holds every pair.
            if !falls_short || used >= knots.len() {
                return Ok(by_measure);
            }
            used += KNOTS_PER_OCTAVE as usize / 2;
        }
    }

    /// `None` if the `knots` end too soon. `pairs` is S(r), and `at_knots` is S at each knot.
    fn find(r: f64, pairs: f64, knots: &[f64], at_knots: &[f64]) -> Option<Self> {
        let first_enough = at_knots.partition_point(|&count| count < 2.0 * pairs);
        let above = *knots.get(first_enough)?;
        let (below, pairs_below) = match first_enough.checked_sub(1) {
            Some(last) if knots[last] > r => (knots[last], at_knots[last]),
            _ => (r, pairs),
        };
        let share = (2.0 * pairs - pairs_below) / (at_knots[first_enough] - pairs_below);
        Some(Self { below, above, share })
    }
}

/// Increasing in equal ratios, up to a distance that no pair exceeds. They keep their place among
/// the pairs when the points are moved, turned or scaled.
fn knots(points: &Points) -> Vec<f64> {
    let mut centroid: Point = [0.0; 3];
    for point in points.iter() {
        centroid = moved(centroid, point, 1.0 / points.len() as f64);
    }
    let radius = points.iter().map(|point| distance(point, centroid)).fold(0.0, f64::max);
    // Twice would do. A factor with no simple ratio keeps the knots off a lattice's distances.
    let last = std::f64::consts::E * radius;
    let step = libm::exp2(-1.0 / f64::from(KNOTS_PER_OCTAVE));
    let mut knots = vec![last];
    for place in 0..(OCTAVES * KNOTS_PER_OCTAVE) as usize {
        knots.push(knots[place] * step);
    }
    knots.reverse();
    knots
}
