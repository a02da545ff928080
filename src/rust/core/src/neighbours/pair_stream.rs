//! Streams each centre's pairs with their distances and weights.

use std::hint::select_unpredictable;

use super::Pairs;
use super::pairs::{EdgeWeight, SweptFactor, SweptScale};
use crate::base::{Result, squared_limit};
use crate::geometry::{IsotropicWeights, capped_weight, difference};
use crate::pattern::ScaledPoint;
use crate::search::{Batch, Centre, NeighbourSearch, SquaredRange};

/// One thread's working space for the pairs.
pub struct PairStream<'a> {
    pairs: &'a Pairs<'a>,
    squared_reach: f64,
    search: NeighbourSearch<'a>,
    has_slots: bool,
    circles: IsotropicWeights<'a>,
    weights: Vec<f64>,
    rescaled: Rescaled,
}

/// The neighbours of a batch that are within reach. Without a local scale those are all of them,
/// and their two distances are the same.
struct InReach<'a> {
    squared_euclidean: &'a [f64],
    squared: &'a [f64],
    /// `None` if no weight depends on which neighbour it is.
    slots: Option<&'a [u32]>,
}

/// The room for an [`InReach`] under a local scale.
#[derive(Default)]
struct Rescaled {
    squared_euclidean: Vec<f64>,
    squared: Vec<f64>,
    slots: Vec<u32>,
}

impl<'a> PairStream<'a> {
    pub fn new(pairs: &'a Pairs<'a>) -> Self {
        let neighbourhoods = &pairs.neighbourhoods;
        let context = &neighbourhoods.context;
        let has_slots =
            !pairs.is_plain() || matches!(pairs.edge_weight, EdgeWeight::Translation(_));
        Self {
            pairs,
            squared_reach: squared_limit(pairs.reach),
            search: if has_slots {
                neighbourhoods.search_with_slots()
            } else {
                neighbourhoods.search()
            },
            has_slots,
            circles: IsotropicWeights::new(&context.region.window, context.job.isa),
            weights: Vec::new(),
            rescaled: Rescaled::default(),
        }
    }

    /// Calls `visit(squared distances, weights)` for the pairs of `centre`, in batches.
    pub fn visit(
        &mut self,
        centre: &Centre,
        later_only: bool,
        mut visit: impl FnMut(&[f64], &[f64]),
    ) -> Result<()> {
        let pairs = self.pairs;
        let mut radius = pairs.reach;
        let mut squared_radius = self.squared_reach;
        if let Some(scale) = &pairs.scale {
            radius = scale.radii_by_id[centre.id];
            squared_radius = radius * radius;
        }
        let has_cut_circles = match &pairs.edge_weight {
            EdgeWeight::Isotropic { boundary } => boundary[centre.index] < radius,
            _ => false,
        };
        if has_cut_circles {
            self.circles.move_to(centre.point, radius)?;
        }
        let range = SquaredRange::up_to(squared_radius).later_only(later_only);
        self.search.visit(centre, range, |batch| {
            let found = match &pairs.scale {
                Some(scale) => self.rescaled.fill(pairs, scale, centre, batch),
                None => InReach {
                    squared_euclidean: batch.squared(),
                    squared: batch.squared(),
                    slots: self.has_slots.then(|| batch.slots()),
                },
            };
            let weights = if has_cut_circles {
                self.weights.clear();
                self.weights.extend(self.circles.weigh(found.squared_euclidean));
                &mut self.weights[..]
            } else {
                weigh_edges(pairs, centre, &found, &mut self.weights);
                &mut self.weights[..]
            };
            if let (Some(factor), Some(slots)) = (&pairs.factor, found.slots) {
                apply_factor(factor, centre, slots, weights);
            }
            visit(found.squared, weights);
        })
    }
}

impl Rescaled {
    fn fill(
        &mut self,
        pairs: &Pairs,
        swept: &SweptScale,
        centre: &Centre,
        batch: &Batch,
    ) -> InReach<'_> {
        self.squared_euclidean.clear();
        self.squared.clear();
        self.slots.clear();
        let points = pairs.neighbourhoods.neighbours.points();
        let from = swept.scale.of_centre(centre);
        for (&squared, &slot) in batch.squared().iter().zip(batch.slots()) {
            // A centre in a sparse place searches far, but those in dense places cannot reach it.
            if squared > swept.radii_by_slot[slot as usize].powi(2) {
                continue;
            }
            let to = ScaledPoint {
                point: points.get(slot as usize),
                scale: swept.scales_by_slot[slot as usize],
            };
            let distance = swept.scale.distance(from, to, squared.sqrt(), pairs.reach);
            if distance <= pairs.reach {
                self.squared_euclidean.push(squared);
                self.squared.push(distance * distance);
                self.slots.push(slot);
            }
        }
        InReach {
            squared_euclidean: &self.squared_euclidean,
            squared: &self.squared,
            slots: Some(&self.slots),
        }
    }
}

/// The edge weights of pairs whose circles, if they matter, lie wholly in the window.
fn weigh_edges(pairs: &Pairs, centre: &Centre, found: &InReach, weights: &mut Vec<f64>) {
    weights.clear();
    weights.resize(found.squared.len(), 1.0);
    match (&pairs.edge_weight, found.slots) {
        (EdgeWeight::Translation(covariance), Some(slots)) => {
            let points = pairs.neighbourhoods.neighbours.points();
            for (weight, &slot) in weights.iter_mut().zip(slots) {
                let shift = difference(points.get(slot as usize), centre.point);
                *weight = capped_weight(covariance.share(shift));
            }
        }
        (EdgeWeight::Hanisch { boundary, erosion }, _) => {
            let depth = boundary[centre.index];
            for (weight, squared) in weights.iter_mut().zip(found.squared_euclidean) {
                let distance = squared.sqrt();
                *weight =
                    if distance <= depth { capped_weight(erosion.share(distance)) } else { 0.0 };
            }
        }
        _ => {}
    }
}

fn apply_factor(factor: &SweptFactor, centre: &Centre, slots: &[u32], weights: &mut [f64]) {
    let own = factor.centres_by_id[centre.id];
    let others = slots.iter().map(|&slot| factor.neighbours_by_slot[slot as usize]);
    if factor.is_match {
        for (weight, other) in weights.iter_mut().zip(others) {
            // Matches follow no pattern that the processor could learn, so a branch would be slow.
            let kept = select_unpredictable(own == other, weight.to_bits(), 0f64.to_bits());
            *weight = f64::from_bits(kept);
        }
    } else {
        for (weight, other) in weights.iter_mut().zip(others) {
            *weight *= own * other;
        }
    }
}
