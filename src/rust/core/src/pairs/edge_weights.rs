//! The edge corrections of pairs: what each needs, and the parts that its sum is made of.

use std::sync::Arc;

use crate::base::Result;
use crate::base::simd::Isa;
use crate::geometry::{Erosion, Point, Points, SetCovariance, Shifts, capped_weight};
use crate::neighbours::Neighbourhoods;
use crate::pattern::{Context, Correction};
use crate::search::Centre;

/// A sum over pairs, by the weight that it gives each.
///
/// Most pairs weigh 1 under most corrections. So a table counts them all once, and goes back only
/// to the centres near the boundary for what each correction adds or takes away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// 1.
    Unit,
    /// Minus 1, from the first distance at which the centre is no longer usable.
    BorderLoss,
    /// The isotropic weight less 1.
    IsotropicExcess,
    Isotropic,
    Translation,
    Hanisch,
}

impl Part {
    /// The parts that add up to a correction's sum in a table.
    pub fn shared(correction: Correction) -> &'static [Self] {
        match correction {
            Correction::Isotropic => &[Self::Unit, Self::IsotropicExcess],
            other => Self::fewest(other),
        }
    }

    /// The distinct parts of several corrections.
    pub fn shared_by(corrections: &[Correction]) -> Vec<Self> {
        let mut parts = Vec::new();
        for part in corrections.iter().flat_map(|&correction| Self::shared(correction)) {
            if !parts.contains(part) {
                parts.push(*part);
            }
        }
        parts
    }

    /// A correction's parts where nothing is shared.
    pub fn fewest(correction: Correction) -> &'static [Self] {
        match correction {
            Correction::None | Correction::Periodic => &[Self::Unit],
            Correction::Border => &[Self::Unit, Self::BorderLoss],
            Correction::Isotropic => &[Self::Isotropic],
            Correction::Translation => &[Self::Translation],
            Correction::Hanisch => &[Self::Hanisch],
            Correction::KaplanMeier => &[],
        }
    }

    /// Whether both orders of a pair weigh the same.
    pub fn is_symmetric(self) -> bool {
        matches!(self, Self::Unit | Self::Translation)
    }

    /// Whether it matters if a neighbour is farther from the centre than the boundary is.
    pub fn depends_on_depth(self) -> bool {
        matches!(self, Self::IsotropicExcess | Self::Isotropic | Self::Hanisch)
    }
}

/// What some corrections need. All lengths here are Euclidean.
pub struct EdgeWeights {
    /// The centres' distances to the boundary, by index.
    depths: Option<Vec<f64>>,
    bounding_radius: Option<f64>,
    covariance: Option<Arc<SetCovariance>>,
    erosion: Option<Arc<Erosion>>,
}

impl EdgeWeights {
    pub fn new(
        neighbourhoods: &Neighbourhoods,
        corrections: &[Correction],
        shifts: Shifts,
    ) -> Result<Self> {
        let Context { region, job, .. } = &neighbourhoods.context;
        let mut edges =
            Self { depths: None, bounding_radius: None, covariance: None, erosion: None };
        for &correction in corrections {
            match correction {
                Correction::None | Correction::Periodic | Correction::Border => {}
                Correction::Isotropic => {
                    edges.bounding_radius = Some(region.window.bounding_radius(shifts.reach)?);
                }
                Correction::Translation => {
                    edges.covariance = Some(region.set_covariance(shifts, job)?);
                }
                Correction::Hanisch => edges.erosion = Some(region.erosion(job)?),
                Correction::KaplanMeier => return Err(correction.not_offered()),
            }
        }
        let mut parts = corrections.iter().flat_map(|&correction| Part::fewest(correction));
        if !parts.all(|part| part.is_symmetric()) {
            edges.depths = Some(neighbourhoods.boundary_distances(shifts.reach)?);
        }
        Ok(edges)
    }

    /// A centre's distance to the boundary. It is infinite where it makes no difference.
    #[inline]
    pub fn depth(&self, centre: &Centre) -> f64 {
        self.depths.as_ref().map_or(f64::INFINITY, |depths| depths[centre.index])
    }

    /// The distance from which a correction no longer holds.
    pub fn range(&self, correction: Correction) -> f64 {
        let range = match correction {
            Correction::Isotropic => self.bounding_radius,
            Correction::Translation => self.covariance.as_deref().map(SetCovariance::range),
            Correction::Hanisch => self.erosion.as_deref().map(Erosion::range),
            _ => None,
        };
        range.unwrap_or(f64::INFINITY)
    }

    pub fn covariance(&self) -> &SetCovariance {
        self.covariance.as_deref().expect("the translation correction was asked for")
    }

    /// Gives the translation weights of the pairs from `centre` to its `neighbours`.
    pub fn translation(
        &self,
        isa: Isa,
        centre: Point,
        neighbours: &Points,
        weights: &mut Vec<f64>,
    ) {
        weights.resize(neighbours.len(), 0.0);
        self.covariance().weigh(isa, centre, neighbours, |weight| weight, weights);
    }

    /// Gives the Hanisch weights of neighbours that are no farther than the boundary.
    #[inline]
    pub fn hanisch(&self, squared_distances: &[f64], weights: &mut Vec<f64>) {
        let erosion = self.erosion.as_deref().expect("the correction was asked for");
        let shares = squared_distances.iter().map(|squared| erosion.share(squared.sqrt()));
        weights.clear();
        weights.extend(shares.map(capped_weight));
    }
}
