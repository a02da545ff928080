//! Values that outlive a call from R, and must not cross a fork.

use std::sync::Mutex;

/// A forked child inherits the value without the threads that may hold its locks, so it starts anew.
pub struct PerProcess<T>(Mutex<Option<(u32, T)>>);

impl<T> PerProcess<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(None))
    }

    /// Leaves nothing behind. R may call in again while it waits for a job, so no lock is held.
    pub fn take(&self) -> Option<T> {
        let (owner, value) =
            self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).take()?;
        if owner == std::process::id() {
            return Some(value);
        }
        // Dropping the parent's value could wait on locks that no thread here can release.
        std::mem::forget(value);
        None
    }

    pub fn put(&self, value: T) {
        let mut slot = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        *slot = Some((std::process::id(), value));
    }
}
