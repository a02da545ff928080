//! Searches for the neighbours of several nearby centres at once.
//!
//! Finding runs of slots costs as much as testing a hundred points. The centres of a *tile* share
//! one set of runs, which hold the *candidates*: the neighbours of any of them, and some others.
//!
//! The `frame` is the smallest rectangle or box around a tile's centres, which are marked o. The
//! runs hold every wanted point within reach of the frame, which is the rounded region.
//!
//! ```text
//!       .-----------------------------.
//!     /                                 \
//!    |         +--o------------+         |
//!    |         o     o     o   |<------->|  sqrt(limit)
//!    |         |  o      o     o         |
//!    |         +------o--------+         |
//!     \              frame              /
//!       '-----------------------------'
//! ```

use std::ops::Range;

use super::StripIndex;
use super::neighbour_search::{Centre, in_batches, push_run};
use crate::base::{Job, Result};
use crate::geometry::{Cuboid, difference};

/// A larger tile finds runs less often, but tests more points in vain. This was tuned on uniform
/// points at the default distances of K.
const MOST_CENTRES: usize = 24;

/// So many candidates stay in the fastest cache while each centre meets them.
const BATCH: usize = 1024;

/// One thread's view of a [`StripIndex`].
pub struct TileSearch<'a> {
    strips: &'a StripIndex,
    /// The largest squared distance of a neighbour.
    limit: f64,
    /// Whether only the neighbours in later slots are wanted.
    later_only: bool,
    job: Job<'a>,
    batch_size: usize,
    tile: Vec<Centre>,
    runs: Vec<Range<usize>>,
}

impl<'a> TileSearch<'a> {
    pub fn new(strips: &'a StripIndex, limit: f64, later_only: bool, job: &Job<'a>) -> Self {
        Self {
            strips,
            limit,
            later_only,
            job: *job,
            batch_size: BATCH,
            tile: Vec::new(),
            runs: Vec::new(),
        }
    }

    /// For callers that have much to do once for each centre and batch.
    pub fn in_long_batches(self) -> Self {
        Self { batch_size: 2 * BATCH, ..self }
    }

    /// Groups the `centres`, which are in spatial order, and hands `visit` each tile with one batch
    /// of its runs after another. On no axis is a centre beyond reach of the first in its tile.
    #[inline]
    pub fn sweep(
        &mut self,
        centres: impl Iterator<Item = Centre>,
        mut visit: impl FnMut(&[Centre], &[Range<usize>]) -> Result<()>,
    ) -> Result<()> {
        self.tile.clear();
        for centre in centres {
            if !self.has_room_for(&centre) {
                self.visit_tile(&mut visit)?;
                self.tile.clear();
            }
            self.tile.push(centre);
        }
        self.visit_tile(&mut visit)
    }

    #[inline(always)]
    fn has_room_for(&self, centre: &Centre) -> bool {
        let Some(first) = self.tile.first() else { return true };
        let is_near =
            difference(centre.point, first.point).iter().all(|gap| gap * gap <= self.limit);
        is_near && self.tile.len() < MOST_CENTRES
    }

    fn visit_tile(
        &mut self,
        visit: &mut impl FnMut(&[Centre], &[Range<usize>]) -> Result<()>,
    ) -> Result<()> {
        let Some(first) = self.tile.first() else { return Ok(()) };
        let first_slot = match first.slot {
            Some(own) if self.later_only => own + 1,
            _ => 0,
        };
        let frame = Cuboid::around(3, self.tile.iter().map(|centre| centre.point));
        self.runs.clear();
        self.strips.visit_runs_near(&frame, self.limit, first_slot, |run| {
            push_run(&mut self.runs, run);
        });
        in_batches(&self.runs, self.batch_size, &self.job, |runs| visit(&self.tile, runs))
    }
}
