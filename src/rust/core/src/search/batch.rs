//! What one step of a search asks, and what it finds.

use crate::geometry::Point;

/// Neighbours are handed on in batches of about this many, which stay in the fastest cache.
pub const BATCH: usize = 1024;

/// A centre, and the shell `inner < squared distance <= outer` around it.
#[derive(Clone, Copy)]
pub struct ShellQuery {
    pub centre: Point,
    pub inner: f64,
    pub outer: f64,
    /// The sides of the torus, if distances wrap around.
    pub period: Option<Point>,
}

/// The neighbours found so far.
pub struct Batch {
    pub(super) squared: Vec<f64>,
    pub(super) slots: Vec<u32>,
    pub(super) len: usize,
    pub(super) with_slots: bool,
}

/// Vector stores may write this far past the last neighbour.
pub(super) const SLACK: usize = 8;

impl Batch {
    /// Without slots only the distances are kept, which is faster.
    pub fn new(with_slots: bool) -> Self {
        Self { squared: Vec::new(), slots: Vec::new(), len: 0, with_slots }
    }

    pub fn squared(&self) -> &[f64] {
        &self.squared[..self.len]
    }

    pub fn has_slots(&self) -> bool {
        self.with_slots
    }

    /// The neighbours' positions among the points searched, if the batch was made with them.
    pub fn slots(&self) -> &[u32] {
        debug_assert!(self.with_slots);
        &self.slots[..self.len]
    }

    pub(super) fn make_room(&mut self, candidates: usize) {
        let room = self.len + candidates + SLACK;
        if room > self.squared.len() {
            self.squared.resize(room.next_power_of_two(), 0.0);
            self.slots.resize(room.next_power_of_two(), 0);
        }
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }
}
