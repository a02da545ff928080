//! A union-find structure that threads can share.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::base::{Result, memory};

/// Each node's parent. A parent always has a smaller number than its child, so each root is its
/// component's smallest member, whatever the order of joining.
pub(super) struct Forest(Vec<AtomicU32>);

impl Forest {
    pub fn new(len: usize) -> Result<Self> {
        memory::collect((0..len as u32).map(AtomicU32::new)).map(Self)
    }

    /// Each node on the way is moved up to its grandparent, which halves the path for next time.
    pub fn root(&self, mut node: u32) -> u32 {
        loop {
            let parent = self.0[node as usize].load(Relaxed);
            let grandparent = self.0[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.0[node as usize].store(grandparent, Relaxed);
            node = grandparent;
        }
    }

    pub fn join(&self, a: u32, b: u32) {
        loop {
            let roots = [self.root(a), self.root(b)];
            let low = roots[0].min(roots[1]);
            let high = roots[0].max(roots[1]);
            if low == high {
                return;
            }
            // This fails, and is tried again, if another thread has just given `high` a parent.
            if self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }
}
