//! What K and its relatives make of a sum over pairs: what they divide it by.
//!
//! With n_c centres in the domain D, and n_j possible neighbours in the window W, the sum of the
//! edge weights is divided by:
//!
//! | weighting | divisor | under the border correction, each usable centre adds |
//! |---|---|---|
//! | stationary | n_c n_j / size of W; n_j - 1 for one type | n_j / size of W |
//! | inhomogeneous | size of D | one over its intensity |
//! | scaled | n_c | 1 |

use super::{PairModel, Pairs};
use crate::base::{Job, ratios};
use crate::geometry::StudyRegion;
use crate::pattern::{Census, Correction, Types, Variant};

/// The sums over pairs of one variant on one pattern, with all that turns them into an estimate.
///
/// ```
/// use palmstat_core::base::{Grid, Job};
/// use palmstat_core::geometry::{Cuboid, Points, StudyRegion, Window};
/// use palmstat_core::pairs::{Binning, PairModel, map_case};
/// use palmstat_core::pattern::{Context, Correction, Pattern};
///
/// // Three points on a line are 1, 2 and 3 apart, in a window of area 12.
/// let window = Window::Cuboid(Cuboid { dim: 2, low: [0.0; 3], high: [6.0, 2.0, 0.0] });
/// let region = StudyRegion::new(window, None);
/// let pattern = Pattern::new(Points::new(vec![1.0, 2.0, 4.0], vec![1.0; 3], None), None);
/// let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
///
/// let grid = Grid::new(vec![1.0, 2.5]);
/// let variant = Correction::None.into();
/// map_case(&context, &PairModel::Stationary, variant, Binning::Grid(&grid), |sums| {
///     assert_eq!(sums.up_to(), [2.0, 4.0]);
///     assert_eq!(sums.k().values, [2.0 * 12.0 / 6.0, 4.0 * 12.0 / 6.0]);
///     Ok(())
/// })?
/// .expect("the pattern has pairs");
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub struct PairSums<'a> {
    pub(super) pairs: &'a Pairs<'a>,
    /// The points of each type, in this case's labelling.
    pub census: &'a Census,
    pub variant: Variant,
    pub(super) entry: &'a [i128],
    /// For any further work on these sums.
    pub job: Job<'a>,
}

/// K at each distance, and its weight in a pool of several patterns.
pub struct KEstimate {
    pub values: Vec<f64>,
    pub weights: Vec<f64>,
}

/// How to read K as a count of pairs.
#[derive(Clone, Copy)]
pub struct PairScale {
    /// About how much one pair adds to K, and to the mean number of neighbours.
    pub k: f64,
    pub neighbours: f64,
    /// The neighbours' intensity.
    pub intensity: f64,
}

impl PairSums<'_> {
    /// At each distance, the sum of the terms of the ordered pairs up to it.
    pub fn up_to(&self) -> Vec<f64> {
        self.pairs.layout.up_to(self.entry)
    }

    /// One moment of those terms in each bin. The border correction has only [`PairSums::up_to`].
    pub fn by_bin(&self, moment: usize) -> Vec<f64> {
        self.pairs.layout.by_bin(self.entry, moment)
    }

    /// The numbers of points of the centres' types and of the neighbours', in the whole window.
    pub fn type_counts(&self) -> [f64; 2] {
        let types = self.variant.types;
        [types.centres, types.neighbours].map(|types| self.census.count(types) as f64)
    }

    /// At the distances of the grid that the pairs were binned on.
    pub fn k(&self) -> KEstimate {
        let r = self.pairs.binning.grid().r();
        let divisors = match self.variant.correction {
            Correction::Border => self.border_divisors(),
            _ => vec![self.divisor(); r.len()],
        };
        KEstimate {
            values: self.within_range(r, ratios(&self.up_to(), &divisors)),
            weights: divisors.into_iter().map(|divisor| self.pool_weight(divisor)).collect(),
        }
    }

    /// The values at `r`, made undefined where the correction no longer holds.
    pub fn within_range(&self, r: &[f64], mut values: Vec<f64>) -> Vec<f64> {
        let valid = r.partition_point(|&r| self.pairs.is_valid_at(self.variant.correction, r));
        values[valid..].fill(f64::NAN);
        values
    }

    /// What the sum over pairs is divided by, for every correction but the border.
    pub fn divisor(&self) -> f64 {
        let types = self.variant.types;
        let centres = self.census.centre_count(types.centres) as f64;
        match self.pairs.model {
            _ if centres == 0.0 => 0.0,
            PairModel::Stationary | PairModel::Grouped(_) => {
                let neighbours = self.census.count(types.neighbours) as f64;
                let others = if types.is_alike() { neighbours - 1.0 } else { neighbours };
                centres * others / self.region().window.size()
            }
            PairModel::Inhomogeneous(_) => self.region().centre_region().size(),
            PairModel::Scaled(_) => centres,
        }
    }

    /// The divisor at each distance under the border correction.
    fn border_divisors(&self) -> Vec<f64> {
        let bins = self.pairs.layout.bins;
        let (inverse_intensities, multiplier) = match self.pairs.model {
            PairModel::Inhomogeneous(inverses) => (Some(&inverses.centres), 1.0),
            _ => (None, self.intensity()),
        };
        let mut by_usable_count = vec![0.0; bins + 1];
        for id in self.census.centres(self.variant.types.centres) {
            let weight = inverse_intensities.map_or(1.0, |inverses| inverses[id]);
            by_usable_count[self.pairs.usable(id)] += weight;
        }
        let mut divisors = vec![0.0; bins];
        let mut total = 0.0;
        for bin in (0..bins).rev() {
            total += by_usable_count[bin + 1];
            divisors[bin] = total * multiplier;
        }
        divisors
    }

    /// The weight in a pool of an estimate with this divisor. As in spatstat, a stationary one
    /// weighs as much as its number of pairs.
    pub fn pool_weight(&self, divisor: f64) -> f64 {
        match self.pairs.model {
            PairModel::Stationary | PairModel::Grouped(_) => divisor * self.region().window.size(),
            _ => divisor,
        }
    }

    pub fn pair_scale(&self) -> PairScale {
        let types = self.variant.types;
        // Within one type a pair counts in both orders.
        let orders = if types.is_alike() { 2.0 } else { 1.0 };
        let weight = match self.pairs.model {
            PairModel::Inhomogeneous(inverses) => {
                let centre_mean = self.mean(&inverses.centres, types.centres);
                let neighbour_mean = self.mean(inverses.neighbours(), types.neighbours);
                orders * centre_mean * neighbour_mean
            }
            _ => orders,
        };
        PairScale {
            k: weight / self.divisor(),
            neighbours: orders / self.census.centre_count(types.centres) as f64,
            intensity: self.intensity(),
        }
    }

    /// The mean of values by id over the points of some types.
    fn mean(&self, values: &[f64], types: Types) -> f64 {
        let total: f64 = self.census.members(types).map(|id| values[id]).sum();
        total / self.census.count(types) as f64
    }

    /// The neighbours' intensity in the units of the distances.
    fn intensity(&self) -> f64 {
        let neighbours = self.census.count(self.variant.types.neighbours);
        self.pairs.model.intensity(neighbours, &self.pairs.neighbourhoods.context)
    }

    fn region(&self) -> &StudyRegion {
        self.pairs.neighbourhoods.context.region
    }
}
