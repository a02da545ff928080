//! Connectivity functions (Rajala 2010): second-order summaries of the pairs that a path joins.

use crate::base::{Grid, Result, memory, ratio};
use crate::neighbours::{Factor, Graph, PairChoice, Pairs, SecondOrder, valid_below};
use crate::pattern::{Context, Correction};
use crate::smooth::Bands;
use crate::summary::Summary;
use crate::summary::definition::undefined;

/// The weighted share of the pairs about r apart that lie in one component.
pub struct Connectivity {
    pub graph: Graph,
    pub grid: Grid,
    /// By default 0.15 times the graph's radius.
    pub half_width: Option<f64>,
}

impl Summary for Connectivity {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let half_width = self.half_width.unwrap_or(0.15 * self.graph.radius(data));
        if data.count() < 2 || half_width == 0.0 {
            return undefined(self.grid.len());
        }
        let bands = Bands::new(self.grid.r(), half_width);
        let band_sums = |factor: Factor| {
            let pairs = Pairs::new(
                data,
                PairChoice { factor, half_width, ..PairChoice::PLAIN },
                correction,
                bands.grid.reach(),
            )?;
            Ok(valid_below(
                pairs.range,
                self.grid.r(),
                bands.box_sums(&pairs.by_bin(&bands.grid)?, &data.job)?,
            ))
        };
        let all = band_sums(Factor::One)?;
        let joined = band_sums(Factor::Match(&components(&self.graph, data, correction)?))?;
        Ok(joined.into_iter().zip(all).map(|(joined, all)| ratio(joined, all)).collect())
    }
}

/// K, counting only the pairs that lie in one component.
pub struct CumulativeConnectivity {
    pub graph: Graph,
    pub grid: Grid,
}

impl Summary for CumulativeConnectivity {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let Some(model) = SecondOrder::PLAIN.prepare(data)? else {
            return undefined(self.grid.len());
        };
        let components = components(&self.graph, data, correction)?;
        let choice = PairChoice { factor: Factor::Match(&components), ..PairChoice::PLAIN };
        let pairs = Pairs::new(data, choice, correction, self.grid.reach())?;
        Ok(model.k_over(&pairs, &self.grid)?.values)
    }
}

fn components(graph: &Graph, data: &Context, correction: Correction) -> Result<Vec<f64>> {
    memory::collect(graph.components(data, correction)?.into_iter().map(f64::from))
}
