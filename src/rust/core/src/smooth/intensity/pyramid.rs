//! Bounds on a raster's values in any box of its cells, from blocks that double in size.

use super::{Layout, Raster};
use crate::base::simd::{max, min};
use crate::base::{Result, memory};

/// The least and the greatest of some values, where a negative one counts as 0.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub least: f64,
    pub greatest: f64,
}

impl Bounds {
    pub(super) const OF_NOTHING: Self = Self { least: f64::INFINITY, greatest: 0.0 };

    #[inline(always)]
    pub(super) fn include(&mut self, other: Self) {
        self.least = min(self.least, other.least);
        self.greatest = max(self.greatest, other.greatest);
    }
}

/// Level k has blocks of 2^k cells a side.
pub(super) struct Pyramid(Vec<Tier>);

struct Tier {
    layout: Layout,
    blocks: Vec<Bounds>,
}

impl Pyramid {
    pub fn new(raster: &Raster) -> Result<Self> {
        let values = raster.values.iter().map(|&value| max(value, 0.0));
        let blocks = memory::collect(values.map(|value| Bounds { least: value, greatest: value }))?;
        let mut tiers = vec![Tier { layout: raster.layout, blocks }];
        while let Some(top) = tiers.last().filter(|top| top.blocks.len() > 1) {
            tiers.push(top.coarser()?);
        }
        Ok(Self(tiers))
    }

    /// Bounds for the cells from `low` to `high` inclusive, and perhaps some around them.
    pub fn bounds(&self, low: [usize; 3], high: [usize; 3]) -> Bounds {
        // At this level the box spans at most five blocks a side.
        let widest = (0..3).map(|axis| high[axis] - low[axis]).max().unwrap_or(0);
        let level = ((widest / 2).max(1).ilog2() as usize).min(self.0.len() - 1);
        let Tier { layout, blocks } = &self.0[level];
        let low = low.map(|cell| cell >> level);
        let high = high.map(|cell| cell >> level);
        let mut bounds = Bounds::OF_NOTHING;
        for k in low[2]..high[2] + 1 {
            for j in low[1]..high[1] + 1 {
                for &block in &blocks[layout.index([low[0], j, k])..=layout.index([high[0], j, k])]
                {
                    bounds.include(block);
                }
            }
        }
        bounds
    }
}

impl Tier {
    fn coarser(&self) -> Result<Self> {
        let layout =
            Layout { counts: self.layout.counts.map(|count| count.div_ceil(2)), ..self.layout };
        let mut blocks = memory::filled(layout.cells(), Bounds::OF_NOTHING)?;
        let columns = self.layout.counts[0];
        for (row, finer) in self.blocks.chunks(columns).enumerate() {
            let first = layout.index(self.layout.place(row * columns).map(|place| place / 2));
            for (column, &bounds) in finer.iter().enumerate() {
                blocks[first + column / 2].include(bounds);
            }
        }
        Ok(Self { layout, blocks })
    }
}
