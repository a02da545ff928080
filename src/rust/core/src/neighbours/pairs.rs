//! The pairs that a second-order summary sums over, and how each is weighted.
//!
//! Every such summary is a sum, over the ordered pairs (i, j) within a distance, of an edge weight
//! times a factor. They differ in the edge correction, in that factor, and in whether distances are
//! Euclidean or locally scaled.

use std::sync::Arc;

use super::Neighbourhoods;
use super::work_limit::check_work;
use crate::base::{Remedy, Result, Work};
use crate::geometry::{Erosion, SetCovariance, Shifts};
use crate::pattern::{Context, Correction, LocalScale, TypePair};
use crate::search::Centre;

/// What multiplies a pair's edge weight. The slices are by id.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    /// The product of the two points' values.
    Product(&'a [f64]),
    /// The centre's value in one slice times the neighbour's in another.
    CrossProduct { centres: &'a [f64], neighbours: &'a [f64] },
    /// 1 if the two points have the same value, otherwise 0.
    Match(&'a [f64]),
}

/// Which pairs, and how they are measured.
#[derive(Clone, Copy)]
pub struct PairChoice<'a> {
    pub types: TypePair,
    pub factor: Option<Factor<'a>>,
    pub scale: Option<&'a LocalScale>,
    /// How far beyond r the pairs lie that an estimate at r uses.
    pub half_width: f64,
}

impl PairChoice<'_> {
    pub const PLAIN: Self =
        Self { types: TypePair::ALL, factor: None, scale: None, half_width: 0.0 };
}

/// An edge correction with what it needs. The distances to the boundary are the centres', by index,
/// and are Euclidean.
pub(super) enum EdgeWeight {
    One,
    Border { boundary: Vec<f64> },
    Isotropic { boundary: Vec<f64> },
    Translation(Arc<SetCovariance>),
    Hanisch { boundary: Vec<f64>, erosion: Arc<Erosion> },
}

/// A [`Factor`] in the form that a sweep reads.
pub(super) struct SweptFactor<'a> {
    pub is_match: bool,
    pub centres_by_id: &'a [f64],
    pub neighbours_by_slot: Vec<f64>,
}

/// A local scale in the form that a sweep reads.
pub(super) struct SweptScale<'a> {
    pub scale: &'a LocalScale,
    pub scales_by_slot: Vec<f64>,
    /// How far each point must search to find all within reach.
    pub radii_by_id: Vec<f64>,
    pub radii_by_slot: Vec<f64>,
}

pub struct Pairs<'a> {
    pub neighbourhoods: Neighbourhoods<'a>,
    /// The largest distance of a pair, as pairs are measured.
    pub(super) reach: f64,
    /// The distance from which the correction no longer holds.
    range: f64,
    pub(super) edge_weight: EdgeWeight,
    pub(super) factor: Option<SweptFactor<'a>>,
    pub(super) scale: Option<SweptScale<'a>>,
    has_symmetric_factor: bool,
}

impl<'a> Pairs<'a> {
    /// The pairs at distances up to `reach`.
    pub fn new(
        context: &Context<'a>,
        choice: PairChoice<'a>,
        correction: Correction,
        reach: f64,
    ) -> Result<Self> {
        let typical_scale = choice.scale.map_or(1.0, |scale| scale.typical);
        let neighbourhoods =
            Neighbourhoods::between(context, choice.types, correction, reach / typical_scale)?;
        check_pairs(&neighbourhoods, &choice, reach)?;

        let scale =
            choice.scale.map(|scale| SweptScale::new(scale, &neighbourhoods, reach)).transpose()?;
        let shifts = match &scale {
            None => Shifts { reach, overshoot: choice.half_width },
            // A scaled distance within the range may belong to a pair that is far beyond it.
            Some(scale) => Shifts {
                reach: scale.radii_by_id.iter().copied().fold(0.0, f64::max),
                overshoot: f64::INFINITY,
            },
        };
        let edge_weight = EdgeWeight::new(&neighbourhoods, correction, shifts)?;
        let euclidean_range = match &edge_weight {
            EdgeWeight::One | EdgeWeight::Border { .. } => f64::INFINITY,
            EdgeWeight::Isotropic { .. } => context.region.window.bounding_radius(shifts.reach)?,
            EdgeWeight::Translation(covariance) => covariance.range(),
            EdgeWeight::Hanisch { erosion, .. } => erosion.range(),
        };
        let factor =
            choice.factor.map(|factor| SweptFactor::new(factor, &neighbourhoods)).transpose()?;
        let has_symmetric_factor = !matches!(choice.factor, Some(Factor::CrossProduct { .. }));
        let range = euclidean_range * typical_scale;
        Ok(Self { neighbourhoods, reach, range, edge_weight, factor, scale, has_symmetric_factor })
    }

    /// Whether every weight is 1 but for the edge correction, and distances are Euclidean.
    pub fn is_plain(&self) -> bool {
        self.factor.is_none() && self.scale.is_none()
    }

    /// Whether a pair has the same weight in both orders, so that meeting it once is enough.
    pub fn is_symmetric(&self) -> bool {
        let has_symmetric_weight =
            matches!(self.edge_weight, EdgeWeight::One | EdgeWeight::Translation(_));
        self.neighbourhoods.is_symmetric()
            && self.scale.is_none()
            && has_symmetric_weight
            && self.has_symmetric_factor
    }

    pub fn is_border_corrected(&self) -> bool {
        matches!(self.edge_weight, EdgeWeight::Border { .. })
    }

    /// The largest distance at which a centre counts: under the border correction its distance to
    /// the boundary, as pairs are measured.
    pub fn margin(&self, centre: &Centre) -> Result<f64> {
        let EdgeWeight::Border { boundary } = &self.edge_weight else { return Ok(f64::INFINITY) };
        let depth = boundary[centre.index];
        let Some(SweptScale { scale, radii_by_id, .. }) = &self.scale else { return Ok(depth) };
        let window = &self.neighbourhoods.context.region.window;
        scale.boundary_distance(window, scale.of_centre(centre), depth, radii_by_id[centre.id])
    }

    /// Whether the correction holds at this distance.
    pub fn is_valid_at(&self, r: f64) -> bool {
        r < self.range
    }

    /// The values at `r`, made undefined where the correction no longer holds.
    pub fn within_range(&self, r: &[f64], mut values: Vec<f64>) -> Vec<f64> {
        values[r.partition_point(|&r| self.is_valid_at(r))..].fill(f64::NAN);
        values
    }
}

fn check_pairs(neighbourhoods: &Neighbourhoods, choice: &PairChoice, reach: f64) -> Result<()> {
    let outcome =
        check_work(neighbourhoods, Work::Pairs, reach, |centre, distance| match choice.scale {
            Some(scale) => scale.search_radius(scale.of_centre(centre), distance),
            None => distance,
        });
    outcome.map_err(|error| {
        error.map_distance(|fitting| remedy_with_bands(fitting, choice.half_width))
    })
}

/// Pairs fit up to the distance `fitting`, of which a band must leave a worthwhile part.
fn remedy_with_bands(fitting: f64, half_width: f64) -> Remedy {
    if fitting > 1.1 * half_width {
        Remedy::Distance(fitting - half_width)
    } else {
        Remedy::HalfWidth(fitting / 2.0)
    }
}

impl EdgeWeight {
    fn new(
        neighbourhoods: &Neighbourhoods,
        correction: Correction,
        shifts: Shifts,
    ) -> Result<Self> {
        let Context { region, job, .. } = &neighbourhoods.context;
        Ok(match correction {
            Correction::None | Correction::Periodic => Self::One,
            Correction::Border => {
                Self::Border { boundary: neighbourhoods.boundary_distances(shifts.reach)? }
            }
            Correction::Isotropic => {
                Self::Isotropic { boundary: neighbourhoods.boundary_distances(shifts.reach)? }
            }
            Correction::Translation => Self::Translation(region.set_covariance(shifts, job)?),
            Correction::Hanisch => Self::Hanisch {
                boundary: neighbourhoods.boundary_distances(shifts.reach)?,
                erosion: region.erosion(job)?,
            },
            Correction::KaplanMeier => return Err(correction.not_offered()),
        })
    }
}

impl<'a> SweptFactor<'a> {
    fn new(factor: Factor<'a>, neighbourhoods: &Neighbourhoods) -> Result<Self> {
        let [centres_by_id, neighbours_by_id] = match factor {
            Factor::Product(values) | Factor::Match(values) => [values, values],
            Factor::CrossProduct { centres, neighbours } => [centres, neighbours],
        };
        Ok(Self {
            is_match: matches!(factor, Factor::Match(_)),
            centres_by_id,
            neighbours_by_slot: neighbourhoods.neighbours.by_slot(neighbours_by_id)?,
        })
    }
}

impl<'a> SweptScale<'a> {
    fn new(scale: &'a LocalScale, neighbourhoods: &Neighbourhoods, reach: f64) -> Result<Self> {
        let radii_by_id = scale.search_radii(&neighbourhoods.context, reach)?;
        Ok(Self {
            scale,
            scales_by_slot: neighbourhoods.neighbours.by_slot(&scale.by_id)?,
            radii_by_slot: neighbourhoods.neighbours.by_slot(&radii_by_id)?,
            radii_by_id,
        })
    }
}
