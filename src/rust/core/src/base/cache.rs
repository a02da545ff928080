//! Work that is done once and shared.

use std::sync::{Arc, Mutex};

use super::Result;

/// A value that is made when it is first needed, and anew when it no longer serves.
pub struct Cache<T>(Mutex<Option<Arc<T>>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Cache<T> {
    pub fn get(&self, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        self.get_if(|_| true, make)
    }

    /// The value, if one has been made.
    pub fn peek(&self) -> Option<Arc<T>> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).clone()
    }

    pub fn get_if(
        &self,
        serves: impl FnOnce(&T) -> bool,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let mut slot = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(value) = slot.as_ref().filter(|value| serves(value)) {
            return Ok(value.clone());
        }
        let value = Arc::new(make()?);
        *slot = Some(value.clone());
        Ok(value)
    }
}
