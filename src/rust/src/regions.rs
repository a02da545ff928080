//! The study regions that are kept between calls from R.

use std::sync::Arc;

use palmstat_core::base::Result;
use palmstat_core::geometry::{RegionCache, RegionShape, Shape, StudyRegion, Window};

use crate::driver::Driver;
use crate::per_process::PerProcess;

static KEPT: PerProcess<RegionCache> = PerProcess::new();

pub fn prepare(shape: RegionShape, driver: &Driver) -> Result<Arc<StudyRegion>> {
    // A box needs no preparation, and a small summary would notice the trip to the pool.
    if let RegionShape { window: Shape::Cuboid(cuboid), domain: None } = shape {
        return Ok(Arc::new(StudyRegion::new(Window::Cuboid(cuboid), None)));
    }
    Ok(prepare_each(vec![shape], driver)?.remove(0))
}

pub fn prepare_each(shapes: Vec<RegionShape>, driver: &Driver) -> Result<Vec<Arc<StudyRegion>>> {
    let mut cache = KEPT.take().unwrap_or_default();
    let regions = driver.run(|job| cache.regions(shapes, job));
    KEPT.put(cache);
    regions
}

/// Every call ends with this, which keeps the memory within its bound.
pub fn trim() {
    if let Some(mut cache) = KEPT.take() {
        cache.trim();
        KEPT.put(cache);
    }
}

/// Returns how many regions were kept.
pub fn forget() -> usize {
    KEPT.take().map_or(0, |cache| cache.count())
}
