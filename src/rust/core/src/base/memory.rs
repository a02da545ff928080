//! Allocation of buffers whose size the user chooses: failure is an error, not an abort.

use super::{Error, Result};

pub fn with_capacity<T>(len: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    buffer
        .try_reserve_exact(len)
        .map_err(|_| Error::OutOfMemory { bytes: len as f64 * size_of::<T>() as f64 })?;
    Ok(buffer)
}

pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut buffer = with_capacity(len)?;
    buffer.resize(len, value);
    Ok(buffer)
}

/// Collects an iterator whose size hint has an upper bound.
pub fn collect<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let (least, most) = items.size_hint();
    let mut buffer = with_capacity(most.unwrap_or(least))?;
    buffer.extend(items);
    Ok(buffer)
}

/// Checks that `bytes` can be had, ahead of a library call that would abort without them.
pub fn ensure_available(bytes: usize) -> Result<()> {
    with_capacity::<u8>(bytes).map(|probe| drop(std::hint::black_box(probe)))
}
