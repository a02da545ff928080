//! Finds k-th smallest scaled distances, which need not lead to the k-th nearest point.

use super::{Neighbourhoods, Observation};
use crate::base::{Grid, Result, squared_limit};
use crate::pattern::{Context, Correction, LocalScale, ScaledPoint};
use crate::search::{Centre, Nearest, NeighbourSearch, SquaredRange};

pub struct ScaledSearch<'a> {
    pub sweep: Neighbourhoods<'a>,
    scale: &'a LocalScale,
    /// The points' scales, by slot.
    scales: Vec<f64>,
    nearest: Nearest,
    reach: f64,
    correction: Correction,
    k: usize,
}

impl<'a> ScaledSearch<'a> {
    pub fn new(
        data: &Context<'a>,
        scale: &'a LocalScale,
        grid: &Grid,
        correction: Correction,
        k: usize,
    ) -> Result<Self> {
        let sweep = Neighbourhoods::new(data, correction, 1.0 / scale.typical)?;
        let (scales, nearest) =
            (sweep.neighbours.arrange(&scale.at_points)?, Nearest::new(data.points(), &data.job)?);
        Ok(Self { sweep, scale, scales, nearest, reach: grid.reach(), correction, k })
    }

    /// Observations from `count` places, each a centre with its site and weight.
    pub fn observe(
        &self,
        count: usize,
        place: impl Fn(usize) -> (Centre, ScaledPoint, f64) + Sync,
    ) -> Result<Vec<Observation>> {
        let (window, scratch) =
            (&self.sweep.data.region.window, || (self.sweep.finder(true), Vec::new()));
        self.sweep.data.job.map_with(count, scratch, |(finder, distances), index| {
            let (centre, site, weight) = place(index);
            let (distance, searched) = self.kth_distance(&centre, site, finder, distances)?;
            let within = |radius| {
                self.scale.boundary_distance(window, site, window.boundary_distance(site.0), radius)
            };
            let boundary = match self.correction {
                Correction::None => f64::INFINITY,
                // Only a boundary that is nearer than the neighbour censors it.
                Correction::KaplanMeier => within(searched)?,
                _ => within(self.scale.search_radius(site, self.reach))?,
            };
            Ok(Observation { distance, boundary, weight })
        })
    }

    /// The distance, or infinity if it is out of reach, and a Euclidean radius that holds all that
    /// is nearer. The k nearest points bound the answer, and so how far to search for a better one.
    fn kth_distance(
        &self,
        centre: &Centre,
        site: ScaledPoint,
        finder: &mut NeighbourSearch,
        distances: &mut Vec<f64>,
    ) -> Result<(f64, f64)> {
        let mut kth_within = |radius: f64, cutoff: f64| {
            distances.clear();
            finder.visit(centre, SquaredRange::within(squared_limit(radius)), |found| {
                for (squared, &slot) in found.squared().iter().zip(found.slots()) {
                    let neighbour = (
                        self.sweep.neighbours.points().get(slot as usize),
                        self.scales[slot as usize],
                    );
                    distances.push(self.scale.distance(site, neighbour, squared.sqrt(), cutoff));
                }
            })?;
            distances.sort_unstable_by(f64::total_cmp);
            Ok(distances
                .get(self.k - 1)
                .copied()
                .filter(|&distance| distance <= cutoff)
                .unwrap_or(f64::INFINITY))
        };
        let bound = match centre.slot.is_none().then(|| self.nearest.first(centre.point)).flatten()
        {
            // A test location needs only its nearest point.
            Some((id, length)) => {
                let neighbour = (self.sweep.data.points().get(id), self.scale.at_points[id]);
                self.scale.distance(site, neighbour, length, self.reach)
            }
            None => kth_within(self.nearest.kth_distance(centre.point, self.k), self.reach)?,
        };
        let radius = self.scale.search_radius(site, bound.min(self.reach));
        Ok((kth_within(radius, bound.min(self.reach))?, radius))
    }
}
