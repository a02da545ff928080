//! What K and its relatives share: which pairs they sum, and what they divide by.
//!
//! With n_c centres in the domain D, and n_j possible neighbours in the window W, the sum of the
//! edge weights is divided by:
//!
//! | weighting | divisor | under the border correction, each usable centre adds |
//! |---|---|---|
//! | stationary | n_c n_j / size of W; n_j - 1 for one type | n_j / size of W |
//! | inhomogeneous | size of D | one over its intensity |
//! | scaled | n_c | 1 |

use super::{Factor, PairChoice, Pairs, sums_up_to};
use crate::base::{Grid, Result, memory, ratios};
use crate::pattern::{Context, Correction, Intensity, LocalScale, Scaling, TypePair, Types};

pub enum Weighting {
    Stationary,
    /// Each pair is divided by the intensities at its centre and at its neighbour (Baddeley,
    /// Moller and Waagepetersen 2000). Without their own, the neighbours have the centres'.
    Inhomogeneous {
        centres: Intensity,
        neighbours: Option<Box<Intensity>>,
    },
    /// Distances are scaled, and the pattern is taken to have unit intensity.
    Scaled(Scaling),
}

/// A [`Weighting`] made ready for one pattern and one pair of types.
pub struct PairModel<'a> {
    context: Context<'a>,
    types: TypePair,
    /// The numbers of points of the centres' type and of the neighbours', in the whole window.
    pub centre_type_count: f64,
    pub neighbour_count: f64,
    weights: PointWeights,
}

enum PointWeights {
    Stationary,
    /// One over the intensities, by id.
    Inhomogeneous {
        centres: Vec<f64>,
        neighbours: Option<Vec<f64>>,
    },
    Scaled(LocalScale),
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

impl Weighting {
    /// `None` if the pattern has no pair of these types.
    pub fn prepare<'a>(
        &self,
        context: &Context<'a>,
        types: TypePair,
    ) -> Result<Option<PairModel<'a>>> {
        let weights = match self {
            Self::Stationary => PointWeights::Stationary,
            Self::Inhomogeneous { centres, neighbours: None } => PointWeights::Inhomogeneous {
                centres: inverse_intensities(centres, context, &[types.centres, types.neighbours])?,
                neighbours: None,
            },
            Self::Inhomogeneous { centres, neighbours: Some(neighbours) } => {
                PointWeights::Inhomogeneous {
                    centres: inverse_intensities(centres, context, &[types.centres])?,
                    neighbours: Some(inverse_intensities(
                        neighbours,
                        context,
                        &[types.neighbours],
                    )?),
                }
            }
            Self::Scaled(scaling) => PointWeights::Scaled(scaling.prepare(context)?),
        };
        let centres = context.pattern.count(types.centres);
        let neighbours = context.pattern.count(types.neighbours);
        let fewest_neighbours = if types.is_nested() { 2 } else { 1 };
        if centres == 0 || neighbours < fewest_neighbours {
            return Ok(None);
        }
        Ok(Some(PairModel {
            context: *context,
            types,
            centre_type_count: centres as f64,
            neighbour_count: neighbours as f64,
            weights,
        }))
    }
}

/// By id. Only points of the `used` types need a positive intensity.
fn inverse_intensities(
    intensity: &Intensity,
    context: &Context,
    used: &[Types],
) -> Result<Vec<f64>> {
    let values = intensity
        .at_points(context, None, |id| used.iter().any(|&types| context.pattern.is(types, id)))?;
    memory::collect(values.into_iter().map(f64::recip))
}

impl PairModel<'_> {
    pub fn pairs(&self, correction: Correction, reach: f64) -> Result<Pairs<'_>> {
        self.pairs_in_bands(correction, reach, 0.0)
    }

    /// The pairs for estimates that use those within `half_width` of each distance.
    pub fn pairs_in_bands(
        &self,
        correction: Correction,
        reach: f64,
        half_width: f64,
    ) -> Result<Pairs<'_>> {
        let mut choice = PairChoice { types: self.types, half_width, ..PairChoice::PLAIN };
        match &self.weights {
            PointWeights::Stationary => {}
            PointWeights::Inhomogeneous { centres, neighbours: None } => {
                choice.factor = Some(Factor::Product(centres))
            }
            PointWeights::Inhomogeneous { centres, neighbours: Some(neighbours) } => {
                choice.factor = Some(Factor::CrossProduct { centres, neighbours });
            }
            PointWeights::Scaled(scale) => choice.scale = Some(scale),
        }
        Pairs::new(&self.context, choice, correction, reach)
    }

    /// The neighbours' intensity in the units of the distances.
    pub fn intensity(&self) -> f64 {
        match self.weights {
            PointWeights::Scaled(_) => 1.0,
            _ => self.neighbour_count / self.context.region.window.size(),
        }
    }

    pub fn pair_scale(&self, pairs: &Pairs) -> PairScale {
        // Within one type a pair counts in both orders.
        let orders = if self.types.is_alike() { 2.0 } else { 1.0 };
        let weight = match &self.weights {
            PointWeights::Inhomogeneous { centres, neighbours } => {
                let centre_mean = self.total(centres, self.types.centres) / self.centre_type_count;
                let neighbours = neighbours.as_ref().unwrap_or(centres);
                let neighbour_mean =
                    self.total(neighbours, self.types.neighbours) / self.neighbour_count;
                orders * centre_mean * neighbour_mean
            }
            _ => orders,
        };
        PairScale {
            k: weight / self.divisor(pairs),
            neighbours: orders / pairs.neighbourhoods.centre_count() as f64,
            intensity: self.intensity(),
        }
    }

    /// The sum of values by id over the points of some types.
    fn total(&self, values: &[f64], types: Types) -> f64 {
        let ids = (0..values.len()).filter(|&id| self.context.pattern.is(types, id));
        ids.map(|id| values[id]).sum()
    }

    /// What the sum over pairs is divided by, for every correction but the border.
    pub fn divisor(&self, pairs: &Pairs) -> f64 {
        let region = self.context.region;
        let centres = pairs.neighbourhoods.centre_count() as f64;
        match self.weights {
            _ if centres == 0.0 => 0.0,
            PointWeights::Stationary => {
                let others = if self.types.is_alike() {
                    self.neighbour_count - 1.0
                } else {
                    self.neighbour_count
                };
                centres * others / region.window.size()
            }
            PointWeights::Inhomogeneous { .. } => region.centre_region().size(),
            PointWeights::Scaled(_) => centres,
        }
    }

    /// The divisor at each distance under the border correction.
    fn border_divisors(&self, pairs: &Pairs, grid: &Grid) -> Result<Vec<f64>> {
        let neighbourhoods = &pairs.neighbourhoods;
        let by_usable_count = self.context.job.sum(
            neighbourhoods.centre_count(),
            grid.len() + 1,
            |indices, sums: &mut [f64]| {
                for centre in neighbourhoods.centres(indices) {
                    sums[grid.count_up_to(pairs.margin(&centre)?)] += match &self.weights {
                        PointWeights::Inhomogeneous { centres, .. } => centres[centre.id],
                        _ => self.intensity(),
                    };
                }
                Ok(())
            },
        )?;
        let mut divisors = vec![0.0; grid.len()];
        let mut total = 0.0;
        for bin in (0..grid.len()).rev() {
            total += by_usable_count[bin + 1];
            divisors[bin] = total;
        }
        Ok(divisors)
    }

    /// The weight in a pool of an estimate with this divisor. As in spatstat, a stationary one weighs
    /// as much as its number of pairs.
    pub fn pool_weight(&self, divisor: f64) -> f64 {
        match self.weights {
            PointWeights::Stationary => divisor * self.context.region.window.size(),
            _ => divisor,
        }
    }

    pub fn k(&self, correction: Correction, grid: &Grid) -> Result<KEstimate> {
        self.k_over(&self.pairs(correction, grid.reach())?, grid)
    }

    pub fn k_over(&self, pairs: &Pairs, grid: &Grid) -> Result<KEstimate> {
        let divisors = if pairs.is_border_corrected() {
            self.border_divisors(pairs, grid)?
        } else {
            vec![self.divisor(pairs); grid.len()]
        };
        let values = ratios(&sums_up_to(pairs, grid)?, &divisors);
        Ok(KEstimate {
            values: pairs.within_range(grid.r(), values),
            weights: divisors.into_iter().map(|divisor| self.pool_weight(divisor)).collect(),
        })
    }
}
