//! What K and its relatives share: which pairs they sum, and what they divide by.

use super::{Factor, PairChoice, Pairs};
use crate::base::{Grid, Result, ratio};
use crate::pattern::{Context, Correction, Intensity, LocalScale, Scaling, Types};
use crate::search::Centre;

pub struct SecondOrder {
    /// The centres' type and the neighbours'.
    pub types: [Types; 2],
    pub weighting: Weighting,
}

pub enum Weighting {
    Stationary,
    /// Each pair is divided by the intensities at its centre and at its neighbour. With one
    /// intensity, it serves both.
    Inhomogeneous(Intensity, Option<Intensity>),
    /// Distances are scaled, and the pattern is taken to have unit intensity.
    Scaled(Scaling),
}

/// A [`SecondOrder`] made ready for one pattern.
pub struct PairModel<'a> {
    data: Context<'a>,
    types: [Types; 2],
    /// The numbers of points of the two types.
    pub counts: [f64; 2],
    inverse_intensities: Vec<Vec<f64>>,
    scale: Option<LocalScale>,
}

/// K as a ratio, in the form that pools over patterns: its weight is the denominator.
pub struct KEstimate {
    pub values: Vec<f64>,
    pub weights: Vec<f64>,
}

/// How to read K as a count of pairs.
pub struct PairScale {
    /// About how much one pair adds to K, and to the mean number of neighbours.
    pub k: f64,
    pub neighbours: f64,
    /// The neighbours' intensity.
    pub intensity: f64,
}

impl SecondOrder {
    pub const PLAIN: Self = Self { types: [Types::All; 2], weighting: Weighting::Stationary };

    /// `None` if the pattern has no pair of these types.
    pub fn prepare<'a>(&self, data: &Context<'a>) -> Result<Option<PairModel<'a>>> {
        let [from, to] = self.types;
        let is = |types: Types| move |id: usize| data.pattern.is(types, id);
        let inverse = |intensity: &Intensity, used: &dyn Fn(usize) -> bool| {
            Ok(intensity.at_points(data, None, used)?.into_iter().map(f64::recip).collect())
        };
        let (inverse_intensities, scale) = match &self.weighting {
            Weighting::Stationary => (Vec::new(), None),
            Weighting::Inhomogeneous(both, None) => {
                (vec![inverse(both, &|id| is(from)(id) || is(to)(id))?], None)
            }
            Weighting::Inhomogeneous(own, Some(other)) => {
                (vec![inverse(own, &is(from))?, inverse(other, &is(to))?], None)
            }
            Weighting::Scaled(scaling) => (Vec::new(), Some(scaling.prepare(data)?)),
        };
        let counts = self.types.map(|types| data.pattern.count(types) as f64);
        let overlap = from == to || to == Types::All;
        let enough = counts[0] >= 1.0 && counts[1] >= if overlap { 2.0 } else { 1.0 };
        Ok(enough.then_some(PairModel {
            data: *data,
            types: self.types,
            counts,
            inverse_intensities,
            scale,
        }))
    }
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
        let factor = match &self.inverse_intensities[..] {
            [] => Factor::One,
            [both] => Factor::Product(both, both),
            [own, other, ..] => Factor::Product(own, other),
        };
        let choice =
            PairChoice { types: self.types, factor, scale: self.scale.as_ref(), half_width };
        Pairs::new(&self.data, choice, correction, reach)
    }

    /// The neighbours' intensity in the units of the distances.
    pub fn intensity(&self) -> f64 {
        if self.scale.is_some() { 1.0 } else { self.counts[1] / self.data.region.window.size() }
    }

    pub fn pair_scale(&self, pairs: &Pairs) -> PairScale {
        let mean_inverse = |role: usize| {
            self.inverse_intensities.get(role).or(self.inverse_intensities.first()).map_or(
                1.0,
                |values| {
                    let own =
                        (0..values.len()).filter(|&id| self.data.pattern.is(self.types[role], id));
                    own.map(|id| values[id]).sum::<f64>() / self.counts[role]
                },
            )
        };
        let orders = if self.types[0] == self.types[1] { 2.0 } else { 1.0 };
        PairScale {
            k: orders * mean_inverse(0) * mean_inverse(1) / self.divisor(pairs),
            neighbours: orders / pairs.sweep.centre_count() as f64,
            intensity: self.intensity(),
        }
    }

    /// What the sum over pairs is divided by, for every correction but the border.
    pub fn divisor(&self, pairs: &Pairs) -> f64 {
        let (scene, centres) = (self.data.region, pairs.sweep.centre_count() as f64);
        if self.scale.is_some() || centres == 0.0 {
            centres
        } else if self.inverse_intensities.is_empty() {
            let others = self.counts[1] - f64::from(u8::from(self.types[0] == self.types[1]));
            centres * others / scene.window.size()
        } else {
            scene.centre_region().size()
        }
    }

    /// The divisor at each distance under the border correction: a sum over the centres that far
    /// from the boundary.
    fn border_divisors(&self, pairs: &Pairs, grid: &Grid) -> Result<Vec<f64>> {
        let term = |centre: &Centre| {
            self.inverse_intensities.first().map_or(self.intensity(), |own| own[centre.id])
        };
        let mut divisors =
            self.data.job.sum(pairs.sweep.centre_count(), grid.len() + 1, |centres, sums| {
                for centre in centres.map(|index| pairs.sweep.centre(index)) {
                    sums[grid.count_up_to(pairs.margin(&centre)?)] += term(&centre);
                }
                Ok(())
            })?;
        (0..grid.len()).rev().for_each(|k| divisors[k] += divisors[k + 1]);
        Ok(divisors.split_off(1))
    }

    /// The weight in a pool of an estimate with this divisor. As in spatstat, a stationary one weighs
    /// as much as its number of pairs.
    pub fn pool_weight(&self, divisor: f64) -> f64 {
        let is_stationary = self.scale.is_none() && self.inverse_intensities.is_empty();
        if is_stationary { divisor * self.data.region.window.size() } else { divisor }
    }

    pub fn k(&self, correction: Correction, grid: &Grid) -> Result<KEstimate> {
        self.k_over(&self.pairs(correction, grid.reach())?, grid)
    }

    pub fn k_over(&self, pairs: &Pairs, grid: &Grid) -> Result<KEstimate> {
        let mut weights = match pairs.correction {
            Correction::Border => self.border_divisors(pairs, grid)?,
            _ => vec![self.divisor(pairs); grid.len()],
        };
        let sums = pairs.cumulative(grid)?;
        let values =
            sums.iter().zip(&weights).map(|(&sum, &divisor)| ratio(sum, divisor)).collect();
        for weight in &mut weights {
            *weight = self.pool_weight(*weight);
        }
        Ok(KEstimate { values: valid_below(pairs.range, grid.r(), values), weights })
    }
}

/// The values, undefined from the distance `range` on.
pub fn valid_below(range: f64, r: &[f64], mut values: Vec<f64>) -> Vec<f64> {
    values[r.partition_point(|&r| r < range)..].fill(f64::NAN);
    values
}
