//! Allocation of buffers whose size the user chooses: failure is an error, not an abort.

use super::{Error, Result};

/// Small allocations abort if they fail, so a large one must leave this many bytes for them.
pub const HEADROOM: usize = 4 << 20;

/// Buffers below this many bytes are not worth the check for headroom.
const LARGE: usize = HEADROOM / 16;

pub fn with_capacity<T>(len: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    grow(&mut buffer, len)?;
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

/// Makes room for `more` items. The capacity at least doubles, so that repeated calls are cheap.
#[inline]
pub fn reserve<T>(buffer: &mut Vec<T>, more: usize) -> Result<()> {
    if buffer.capacity() - buffer.len() >= more {
        return Ok(());
    }
    grow(buffer, more.max(buffer.len()).max(4))
}

#[inline]
pub fn push<T>(buffer: &mut Vec<T>, item: T) -> Result<()> {
    reserve(buffer, 1)?;
    buffer.push(item);
    Ok(())
}

pub fn extend<T: Clone>(buffer: &mut Vec<T>, items: &[T]) -> Result<()> {
    reserve(buffer, items.len())?;
    buffer.extend_from_slice(items);
    Ok(())
}

/// Checks that `bytes` can be had, ahead of a library call that would abort without them.
pub fn ensure_available(bytes: usize) -> Result<()> {
    with_capacity::<u8>(bytes).map(|probe| drop(std::hint::black_box(probe)))
}

fn grow<T>(buffer: &mut Vec<T>, more: usize) -> Result<()> {
    let bytes = (buffer.len() as f64 + more as f64) * size_of::<T>() as f64;
    let failure = Error::OutOfMemory { bytes };
    if buffer.try_reserve_exact(more).is_err() {
        return Err(failure);
    }
    if bytes >= LARGE as f64 && !has_headroom() {
        return Err(failure);
    }
    Ok(())
}

fn has_headroom() -> bool {
    let mut probe: Vec<u8> = Vec::new();
    let outcome = probe.try_reserve_exact(HEADROOM);
    std::hint::black_box(probe);
    outcome.is_ok()
}
