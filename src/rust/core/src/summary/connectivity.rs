//! Connectivity functions (Rajala 2010): second-order summaries of the pairs that a path joins.

use super::{Estimate, Summary, Variant};
use crate::base::{Grid, Result, memory, ratios};
use crate::neighbours::{Factor, Graph, PairChoice, Pairs, Weighting, sums_by_bin};
use crate::pattern::{Context, Correction, TypePair};
use crate::smooth::Bands;

/// The default half-width, in radii of the graph. It is Stoyan's rule for the default graph.
const HALF_WIDTH: f64 = 0.15;

/// The weighted share of the pairs about r apart that lie in one component.
pub struct Connectivity {
    pub graph: Graph,
    pub grid: Grid,
    pub half_width: Option<f64>,
}

impl Summary for Connectivity {
    fn estimate(&self, context: &Context, Variant { correction, .. }: Variant) -> Result<Estimate> {
        let half_width = self.half_width.unwrap_or(HALF_WIDTH * self.graph.radius(context));
        if context.count() < 2 || half_width == 0.0 {
            return Estimate::undefined(self.grid.len());
        }
        let bands = Bands::new(self.grid.r(), half_width);
        let every_pair = PairChoice { half_width, ..PairChoice::PLAIN };
        let all = self.band_sums(context, correction, &bands, every_pair)?;
        let components = components(&self.graph, context, correction)?;
        let joined_pairs = PairChoice { factor: Some(Factor::Match(&components)), ..every_pair };
        let joined = self.band_sums(context, correction, &bands, joined_pairs)?;
        Ok(Estimate::of(ratios(&joined, &all)))
    }
}

impl Connectivity {
    fn band_sums(
        &self,
        context: &Context,
        correction: Correction,
        bands: &Bands,
        choice: PairChoice,
    ) -> Result<Vec<f64>> {
        let pairs = Pairs::new(context, choice, correction, bands.grid.reach())?;
        let sums = bands.box_sums(&sums_by_bin(&pairs, &bands.grid)?, &context.job)?;
        Ok(pairs.within_range(self.grid.r(), sums))
    }
}

/// K, counting only the pairs that lie in one component.
pub struct CumulativeConnectivity {
    pub graph: Graph,
    pub grid: Grid,
}

impl Summary for CumulativeConnectivity {
    fn estimate(&self, context: &Context, Variant { correction, .. }: Variant) -> Result<Estimate> {
        let Some(model) = Weighting::Stationary.prepare(context, TypePair::ALL)? else {
            return Estimate::undefined(self.grid.len());
        };
        let components = components(&self.graph, context, correction)?;
        let choice = PairChoice { factor: Some(Factor::Match(&components)), ..PairChoice::PLAIN };
        let pairs = Pairs::new(context, choice, correction, self.grid.reach())?;
        Ok(Estimate::of(model.k_over(&pairs, &self.grid)?.values))
    }
}

fn components(graph: &Graph, context: &Context, correction: Correction) -> Result<Vec<f64>> {
    memory::collect(graph.components(context, correction)?.into_iter().map(f64::from))
}
