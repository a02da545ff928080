//! Streams each centre's pairs with their distances and weights.
//!
//! Every second-order summary is a sum over this stream. They differ in the edge correction, in a
//! factor per pair, and in whether distances are Euclidean or locally scaled.

use std::sync::Arc;

use super::Neighbourhoods;
use crate::base::{Remedy, Result, Work, squared_limit};
use crate::geometry::{
    Erosion, IsotropicWeights, SetCovariance, Shifts, capped_weight, difference,
};
use crate::pattern::{Context, Correction, LocalScale, NO_SUCH_CORRECTION, Types};
use crate::search::{Batch, Centre, NeighbourSearch, SquaredRange};

/// What multiplies a pair's edge weight. The slices run over the whole pattern.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    One,
    /// The centre's value in the first times the neighbour's in the second.
    Product(&'a [f64], &'a [f64]),
    /// 1 if the two have the same value, otherwise 0.
    Match(&'a [f64]),
}

/// Which pairs, and how they are measured.
#[derive(Clone, Copy)]
pub struct PairChoice<'a> {
    pub types: [Types; 2],
    pub factor: Factor<'a>,
    pub scale: Option<&'a LocalScale>,
    /// How far beyond r the pairs lie that an estimate at r uses.
    pub half_width: f64,
}

impl PairChoice<'_> {
    pub const PLAIN: Self =
        Self { types: [Types::All; 2], factor: Factor::One, scale: None, half_width: 0.0 };
}

enum Edge {
    Unweighted,
    Isotropic,
    Translation(Arc<SetCovariance>),
    Hanisch(Arc<Erosion>),
}

pub struct Pairs<'a> {
    pub sweep: Neighbourhoods<'a>,
    pub choice: PairChoice<'a>,
    pub correction: Correction,
    /// The distance from which the correction no longer holds.
    pub range: f64,
    /// The centres' Euclidean distances to the boundary, for the corrections that use them.
    pub boundary: Vec<f64>,
    reach: f64,
    squared_reach: f64,
    edge: Edge,
    /// The factor's values and the local scales, by slot.
    values: Vec<f64>,
    scales: Vec<f64>,
    /// With a local scale: how far each point must search, by number and by slot.
    radii: Vec<f64>,
    slot_radii: Vec<f64>,
}

impl<'a> Pairs<'a> {
    /// The pairs at distances up to `reach`.
    pub fn new(
        data: &Context<'a>,
        choice: PairChoice<'a>,
        correction: Correction,
        reach: f64,
    ) -> Result<Self> {
        let (scene, job) = (data.region, &data.job);
        let radii = choice.scale.map(|scale| scale.search_radii(data, reach)).transpose()?;
        let farthest =
            radii.as_ref().map_or(reach, |radii| radii.iter().copied().fold(0.0, f64::max));
        let unit = choice.scale.map_or(1.0, |scale| scale.typical);
        let sweep = Neighbourhoods::between(data, choice.types, correction, reach / unit)?;
        let (radii, squared_reach) = (radii.unwrap_or_default(), squared_limit(reach));
        let radius = |centre: &Centre, distance: f64| match choice.scale {
            Some(scale) => scale.search_radius(scale.site(centre), distance),
            None => distance,
        };
        sweep.allow(Work::Pairs, reach, radius).map_err(|error| {
            error.map_distance(|fitting| {
                // A band must leave a worthwhile part of that distance.
                if fitting > 1.1 * choice.half_width {
                    Remedy::Distance(fitting - choice.half_width)
                } else {
                    Remedy::HalfWidth(fitting / 2.0)
                }
            })
        })?;

        let (edge, range) = match correction {
            Correction::None | Correction::Periodic | Correction::Border => {
                (Edge::Unweighted, f64::INFINITY)
            }
            Correction::Isotropic => (Edge::Isotropic, scene.window.bounding_radius(farthest)?),
            Correction::Translation => {
                // A scaled distance within the range may belong to a pair that is far beyond it.
                let overshoot =
                    if choice.scale.is_some() { f64::INFINITY } else { choice.half_width };
                let covariance = scene.covariance(Shifts { reach: farthest, overshoot }, job)?;
                (Edge::Translation(covariance.clone()), covariance.range())
            }
            Correction::Hanisch => {
                let erosion = scene.erosion(job)?;
                (Edge::Hanisch(erosion.clone()), erosion.range())
            }
            Correction::KaplanMeier => return Err(NO_SUCH_CORRECTION),
        };
        let boundary = match correction {
            Correction::Isotropic | Correction::Border | Correction::Hanisch => {
                sweep.boundary_distances(farthest)?
            }
            _ => Vec::new(),
        };
        let values = match choice.factor {
            Factor::One => Vec::new(),
            Factor::Product(_, values) | Factor::Match(values) => {
                sweep.neighbours.arrange(values)?
            }
        };
        let scales = choice
            .scale
            .map(|scale| sweep.neighbours.arrange(&scale.at_points))
            .transpose()?
            .unwrap_or_default();
        let slot_radii =
            if radii.is_empty() { Vec::new() } else { sweep.neighbours.arrange(&radii)? };
        Ok(Self {
            slot_radii,
            sweep,
            choice,
            correction,
            range: range * unit,
            boundary,
            reach,
            squared_reach,
            edge,
            values,
            scales,
            radii,
        })
    }

    /// Whether every weight is 1 but for the edge correction, and distances are Euclidean.
    pub fn is_plain(&self) -> bool {
        matches!(self.choice.factor, Factor::One) && self.choice.scale.is_none()
    }

    /// Whether a pair has the same weight in both orders, so that meeting it once is enough.
    pub fn is_symmetric(&self) -> bool {
        let by_centre = [Correction::Isotropic, Correction::Border, Correction::Hanisch]
            .contains(&self.correction);
        let lopsided =
            matches!(self.choice.factor, Factor::Product(from, to) if !std::ptr::eq(from, to));
        self.sweep.is_symmetric() && self.choice.scale.is_none() && !by_centre && !lopsided
    }

    /// Under the border correction, the centre's distance to the boundary as pairs are measured.
    pub fn margin(&self, centre: &Centre) -> Result<f64> {
        if self.correction != Correction::Border {
            return Ok(f64::INFINITY);
        }
        let (window, distance) = (&self.sweep.data.region.window, self.boundary[centre.index]);
        self.choice.scale.map_or(Ok(distance), |scale| {
            scale.boundary_distance(window, scale.site(centre), distance, self.radii[centre.id])
        })
    }

    pub fn stream(&self) -> Stream<'_> {
        let data = &self.sweep.data;
        let with_slots = !self.is_plain() || matches!(self.edge, Edge::Translation(_));
        let circles = IsotropicWeights::new(&data.region.window, data.job.isa);
        Stream {
            pairs: self,
            finder: self.sweep.finder(with_slots),
            circles,
            weights: Vec::new(),
            kept: Kept::default(),
        }
    }
}

/// One thread's working space.
pub struct Stream<'a> {
    pairs: &'a Pairs<'a>,
    finder: NeighbourSearch<'a>,
    circles: IsotropicWeights<'a>,
    weights: Vec<f64>,
    kept: Kept,
}

/// The neighbours that are still within reach once their distances are scaled.
#[derive(Default)]
struct Kept {
    euclidean: Vec<f64>,
    scaled: Vec<f64>,
    slots: Vec<u32>,
}

impl Stream<'_> {
    /// Calls `visit(squared distances, weights)` for the pairs of `centre`, in batches.
    pub fn visit(
        &mut self,
        centre: &Centre,
        later_only: bool,
        mut visit: impl FnMut(&[f64], &[f64]),
    ) -> Result<()> {
        let Self { pairs, finder, circles, weights, kept } = self;
        let scaled_radius = pairs.radii.get(centre.id).copied();
        let radius = scaled_radius.unwrap_or(pairs.reach);
        let outer = scaled_radius.map_or(pairs.squared_reach, |radius| radius * radius);
        let crosses =
            matches!(pairs.edge, Edge::Isotropic) && pairs.boundary[centre.index] < radius;
        if crosses {
            circles.move_to(centre.point, radius)?;
        }
        finder.visit(centre, SquaredRange { inner: -1.0, outer, later_only }, |found| {
            let (euclidean, squared, slots) = match pairs.choice.scale {
                Some(scale) => kept.rescale(pairs, scale, centre, found),
                None => (found.squared(), found.squared(), found.slots()),
            };
            let weights = if crosses {
                circles.weigh(euclidean)
            } else {
                weights.clear();
                pairs.weigh_edges(centre, euclidean, slots, weights);
                &mut weights[..]
            };
            pairs.apply_factor(centre, slots, weights);
            visit(squared, weights);
        })
    }
}

impl Kept {
    fn rescale(
        &mut self,
        pairs: &Pairs,
        scale: &LocalScale,
        centre: &Centre,
        found: &Batch,
    ) -> (&[f64], &[f64], &[u32]) {
        self.euclidean.clear();
        self.scaled.clear();
        self.slots.clear();
        for (&squared, &slot) in found.squared().iter().zip(found.slots()) {
            // A centre in a sparse place searches far, but those in dense places cannot reach it.
            if squared > pairs.slot_radii[slot as usize].powi(2) {
                continue;
            }
            let neighbour =
                (pairs.sweep.neighbours.points().get(slot as usize), pairs.scales[slot as usize]);
            let distance =
                scale.distance(scale.site(centre), neighbour, squared.sqrt(), pairs.reach);
            if distance <= pairs.reach {
                self.euclidean.push(squared);
                self.scaled.push(distance * distance);
                self.slots.push(slot);
            }
        }
        (&self.euclidean, &self.scaled, &self.slots)
    }
}

impl Pairs<'_> {
    fn weigh_edges(&self, centre: &Centre, squared: &[f64], slots: &[u32], weights: &mut Vec<f64>) {
        match &self.edge {
            Edge::Unweighted | Edge::Isotropic => weights.resize(squared.len(), 1.0),
            Edge::Translation(covariance) => {
                let shift = |&slot: &u32| {
                    difference(self.sweep.neighbours.points().get(slot as usize), centre.point)
                };
                weights.extend(
                    slots.iter().map(shift).map(|shift| capped_weight(covariance.share(shift))),
                );
            }
            Edge::Hanisch(erosion) => {
                let seen = |distance: f64| distance <= self.boundary[centre.index];
                let weight = |distance| {
                    if seen(distance) { capped_weight(erosion.share(distance)) } else { 0.0 }
                };
                weights.extend(squared.iter().map(|squared| weight(squared.sqrt())));
            }
        }
    }

    fn apply_factor(&self, centre: &Centre, slots: &[u32], weights: &mut [f64]) {
        let values = weights
            .iter_mut()
            .zip(slots)
            .map(|(weight, &slot)| (weight, self.values[slot as usize]));
        match self.choice.factor {
            Factor::One => {}
            Factor::Product(own, _) => {
                values.for_each(|(weight, value)| *weight *= own[centre.id] * value)
            }
            Factor::Match(own) => values.for_each(|(weight, value)| {
                *weight *= f64::from(u8::from(own[centre.id] == value))
            }),
        }
    }
}
