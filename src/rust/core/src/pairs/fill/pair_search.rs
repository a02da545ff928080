//! Finds the neighbours of a centre that are within reach, as its pairs are measured.

use crate::base::Result;
use crate::pairs::Pairs;
use crate::pairs::prepared::SweptScale;
use crate::pattern::ScaledPoint;
use crate::search::{Batch, Centre, NeighbourSearch, SquaredRange};
use crate::smooth::Horizon;

/// Some of a centre's neighbours.
pub(super) struct Found<'a> {
    pub squared_euclidean: &'a [f64],
    /// The squared distances as pairs are measured.
    pub squared: &'a [f64],
    /// Empty, unless the search was made with slots.
    pub slots: &'a [u32],
}

pub(super) struct PairSearch<'a> {
    pairs: &'a Pairs<'a>,
    search: NeighbourSearch<'a>,
    rescaled: Rescaled,
}

/// The neighbours that are within reach by their scaled distances.
#[derive(Default)]
struct Rescaled {
    /// That of the centre, where the pairs have kept none.
    horizon: Horizon,
    squared_euclidean: Vec<f64>,
    squared: Vec<f64>,
    slots: Vec<u32>,
}

impl<'a> PairSearch<'a> {
    /// Scaled distances need a `search` with slots.
    pub fn new(pairs: &'a Pairs<'a>, search: NeighbourSearch<'a>) -> Self {
        Self { pairs, search, rescaled: Rescaled::default() }
    }

    /// Prepares for the neighbours of a centre. It gives the Euclidean distance that holds them
    /// all, and its squared limit.
    #[inline]
    pub fn move_to(&mut self, centre: &Centre) -> (f64, f64) {
        let grid = self.pairs.binning.grid();
        let Some(SweptScale { scale, radii_by_id, horizons_by_id, .. }) = &self.pairs.scale else {
            return (grid.reach(), grid.last_limit());
        };
        let radius = radii_by_id[centre.id];
        if horizons_by_id.is_none() {
            scale.narrow(scale.of_centre(centre), grid.reach(), radius, &mut self.rescaled.horizon);
        }
        (radius, radius.powi(2))
    }

    /// Hands `visit` the neighbours in a Euclidean `range`, in batches.
    #[inline]
    pub fn visit(
        &mut self,
        centre: &Centre,
        range: SquaredRange,
        mut visit: impl FnMut(&Found),
    ) -> Result<()> {
        let pairs = self.pairs;
        self.search.visit(centre, range, |batch| {
            let found = match &pairs.scale {
                Some(scale) => self.rescaled.fill(pairs, scale, centre, batch),
                None => Found {
                    squared_euclidean: batch.squared(),
                    squared: batch.squared(),
                    slots: if batch.has_slots() { batch.slots() } else { &[] },
                },
            };
            visit(&found);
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
    ) -> Found<'_> {
        self.squared_euclidean.clear();
        self.squared.clear();
        self.slots.clear();
        let points = pairs.neighbourhoods.neighbours.points();
        let ids = pairs.neighbourhoods.neighbours.ids();
        let reach = pairs.binning.grid().reach();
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
            let is_hidden = match &swept.horizons_by_id {
                Some(horizons) => {
                    let other = &horizons[ids[slot as usize] as usize];
                    horizons[centre.id].hides(to.point) || other.hides(from.point)
                }
                None => self.horizon.hides(to.point),
            };
            if is_hidden {
                continue;
            }
            let distance = swept.scale.distance(from, to, squared.sqrt(), reach);
            if distance <= reach {
                self.squared_euclidean.push(squared);
                self.squared.push(distance * distance);
                self.slots.push(slot);
            }
        }
        Found {
            squared_euclidean: &self.squared_euclidean,
            squared: &self.squared,
            slots: &self.slots,
        }
    }
}
