//! How a summary of pairs allows for the intensity.

use crate::base::fixed_point::Tiers;
use crate::base::{Result, memory};
use crate::pattern::{Cases, Census, Context, Intensity, LocalScale, Scaling, TypePair, Types};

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

/// A [`Weighting`] made ready for one set of locations.
pub enum PairModel {
    Stationary,
    /// Stationary, but a pair counts only if its points are in one group. The groups are by id.
    Grouped(Vec<f64>),
    Inhomogeneous(InverseIntensities),
    Scaled(LocalScale),
}

/// One over the intensities, by id. Those of points that no case uses may be undefined.
pub struct InverseIntensities {
    pub centres: Vec<f64>,
    own_neighbours: Option<Vec<f64>>,
    tiers: Tiers,
    /// Whether each point's value comes from the others of its type, so that a lone one has none.
    is_by_type: bool,
}

impl Weighting {
    /// Whether relabelling the points changes their intensities.
    pub(super) fn depends_on_labels(&self) -> bool {
        matches!(self, Self::Inhomogeneous { centres, .. } if centres.is_by_type())
    }

    pub fn prepare(&self, context: &Context, cases: Cases) -> Result<PairModel> {
        Ok(match self {
            Self::Stationary => PairModel::Stationary,
            Self::Inhomogeneous { centres, neighbours } => PairModel::Inhomogeneous(
                InverseIntensities::new(centres, neighbours.as_deref(), context, cases)?,
            ),
            Self::Scaled(scaling) => PairModel::Scaled(scaling.prepare(context)?),
        })
    }
}

impl InverseIntensities {
    fn new(
        centres: &Intensity,
        neighbours: Option<&Intensity>,
        context: &Context,
        cases: Cases,
    ) -> Result<Self> {
        let is_centre = |id| serves(context, cases, |types| types.centres, id);
        let is_neighbour = |id| serves(context, cases, |types| types.neighbours, id);
        let is_by_type = centres.is_by_type();
        let mut own_neighbours = None;
        let centres = if let Some(neighbours) = neighbours {
            let centres = inverses(centres, context, is_centre)?;
            own_neighbours = Some(inverses(neighbours, context, is_neighbour)?);
            centres
        } else {
            inverses(centres, context, |id| is_centre(id) || is_neighbour(id))?
        };
        let [least_centre, most_centre] = positive_range(&centres);
        let [least, most] = positive_range(own_neighbours.as_ref().unwrap_or(&centres));
        let tiers = Tiers::spanning(least_centre * least, most_centre * most);
        Ok(Self { centres, own_neighbours, tiers, is_by_type })
    }

    pub fn neighbours(&self) -> &Vec<f64> {
        self.own_neighbours.as_ref().unwrap_or(&self.centres)
    }
}

/// Whether a point has the types of one `role` in any of the cases.
fn serves(context: &Context, cases: Cases, role: fn(TypePair) -> Types, id: usize) -> bool {
    match cases {
        Cases::Labellings(variant, patterns) => {
            patterns.iter().any(|pattern| pattern.is(role(variant.types), id))
        }
        _ => cases.variants().iter().any(|variant| context.pattern.is(role(variant.types), id)),
    }
}

/// Only the points that are `used` need a positive intensity.
fn inverses(
    intensity: &Intensity,
    context: &Context,
    used: impl Fn(usize) -> bool,
) -> Result<Vec<f64>> {
    let values = intensity.at_points(context, None, used)?;
    // The inverse of the tiniest doubles would be infinite.
    let inverse = |value: f64| if value > 0.0 { value.recip().min(f64::MAX) } else { f64::NAN };
    memory::collect(values.into_iter().map(inverse))
}

/// The least and the greatest of the values that are positive and finite.
fn positive_range(values: &[f64]) -> [f64; 2] {
    let mut least = f64::MAX;
    let mut most: f64 = 0.0;
    for &value in values.iter().filter(|value| **value > 0.0 && value.is_finite()) {
        least = least.min(value);
        most = most.max(value);
    }
    [least, most]
}

impl PairModel {
    pub(super) fn scale(&self) -> Option<&LocalScale> {
        match self {
            Self::Scaled(scale) => Some(scale),
            _ => None,
        }
    }

    /// About how many times longer a pair measures than it is.
    pub(super) fn typical_scale(&self) -> f64 {
        self.scale().map_or(1.0, |scale| scale.typical)
    }

    /// Whether a pair of types has an estimate.
    pub(super) fn is_defined(&self, census: &Census, types: TypePair) -> bool {
        let is_by_type = matches!(self, Self::Inhomogeneous(inverses) if inverses.is_by_type);
        let has_lone_point =
            census.count(types.centres) == 1 || census.count(types.neighbours) == 1;
        census.has_pair(types) && !(is_by_type && has_lone_point)
    }

    /// The tiers that hold the factors of all pairs.
    pub(super) fn tiers(&self) -> Tiers {
        match self {
            Self::Inhomogeneous(inverses) => inverses.tiers,
            _ => Tiers::OF_ONE,
        }
    }

    /// Whether both orders of a pair have one distance and one factor, to the last bit.
    pub(super) fn is_symmetric(&self) -> bool {
        match self {
            Self::Stationary | Self::Grouped(_) => true,
            Self::Inhomogeneous(inverses) => inverses.own_neighbours.is_none(),
            Self::Scaled(_) => false,
        }
    }

    /// The intensity of `count` points, in the units of the distances.
    pub(super) fn intensity(&self, count: usize, context: &Context) -> f64 {
        match self {
            Self::Scaled(_) => 1.0,
            _ => count as f64 / context.region.window.size(),
        }
    }
}
