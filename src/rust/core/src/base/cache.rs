//! Work that is done once and shared.

use std::sync::{Arc, Mutex};

use super::Result;

/// A value that serves distances up to some reach, and is made anew for a longer one.
pub struct Cache<T>(Mutex<Option<(f64, Arc<T>)>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Cache<T> {
    pub fn get(&self, reach: f64, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut slot = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        match &*slot {
            Some((served, value)) if *served >= reach => Ok(value.clone()),
            _ => Ok(slot.insert((reach, Arc::new(make()?))).1.clone()),
        }
    }
}
