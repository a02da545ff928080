//! Keeps the last few study regions, so that a series of calls in one window builds each table once.
//!
//! A region gives the same results whatever it has been used for, so keeping it changes only time.

use std::sync::Arc;

use super::{Domain, Shape, StudyRegion};
use crate::base::{Job, Result};

/// Enough for a loop over a window and a few domains in it, and little beside a session's data.
const MOST_REGIONS: usize = 4;
const MOST_BYTES: usize = 256 << 20;

/// A study region as it is given. Regions are told apart by all their coordinates and pixels.
#[derive(PartialEq)]
pub struct RegionShape {
    pub window: Shape,
    pub domain: Option<DomainShape>,
}

#[derive(PartialEq)]
pub struct DomainShape {
    pub given: Shape,
    /// Its part inside the window.
    pub clipped: Shape,
}

impl RegionShape {
    pub fn prepare(&self, job: &Job) -> Result<StudyRegion> {
        let domain = match &self.domain {
            Some(DomainShape { given, clipped }) => Some(Domain::new(given, clipped, job)?),
            None => None,
        };
        StudyRegion::of_shape(&self.window, domain, job)
    }

    /// A box without a domain has nothing worth keeping.
    fn is_plain(&self) -> bool {
        matches!(self, Self { window: Shape::Cuboid(_), domain: None })
    }

    fn bytes(&self) -> usize {
        let domain = self.domain.as_ref();
        self.window.bytes()
            + domain.map_or(0, |domain| domain.given.bytes() + domain.clipped.bytes())
    }
}

struct Kept {
    shape: RegionShape,
    region: Arc<StudyRegion>,
}

/// The one used last comes first.
#[derive(Default)]
pub struct RegionCache(Vec<Kept>);

impl RegionCache {
    /// The region of each shape. The distinct ones that are not kept are prepared in parallel.
    pub fn regions(
        &mut self,
        shapes: Vec<RegionShape>,
        job: &Job,
    ) -> Result<Vec<Arc<StudyRegion>>> {
        let mut distinct: Vec<RegionShape> = Vec::new();
        let mut places = Vec::new();
        for shape in shapes {
            let earlier = distinct.iter().position(|other| *other == shape);
            places.push(earlier.unwrap_or(distinct.len()));
            if earlier.is_none() {
                distinct.push(shape);
            }
        }
        let known: Vec<_> = distinct.iter().map(|shape| self.take(shape)).collect();
        let regions = job.map_each(distinct.len(), |place| match &known[place] {
            Some(region) => Ok(Arc::clone(region)),
            None => distinct[place].prepare(job).map(Arc::new),
        })?;
        for (shape, region) in distinct.into_iter().zip(&regions) {
            if !shape.is_plain() {
                self.0.insert(0, Kept { shape, region: Arc::clone(region) });
            }
        }
        Ok(places.into_iter().map(|place| Arc::clone(&regions[place])).collect())
    }

    fn take(&mut self, shape: &RegionShape) -> Option<Arc<StudyRegion>> {
        let place = self.0.iter().position(|kept| kept.shape == *shape)?;
        Some(self.0.remove(place).region)
    }

    /// Drops the regions that do not fit. Their tables grow as they are used, so call it after that.
    pub fn trim(&mut self) {
        self.trim_to(MOST_BYTES);
    }

    fn trim_to(&mut self, mut room: usize) {
        self.0.truncate(MOST_REGIONS);
        self.0.retain(|kept| {
            let left = room.checked_sub(kept.shape.bytes() + kept.region.bytes());
            room = left.unwrap_or(room);
            left.is_some()
        });
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Shifts;

    fn triangle(height: u8) -> RegionShape {
        let ring = vec![[0.0, 0.0], [3.0, 0.0], [1.0, f64::from(height)]];
        RegionShape { window: Shape::Rings(vec![ring]), domain: None }
    }

    fn use_one(cache: &mut RegionCache, height: u8) -> Arc<StudyRegion> {
        let mut regions = cache.regions(vec![triangle(height)], &Job::unwatched()).unwrap();
        cache.trim();
        regions.remove(0)
    }

    #[test]
    fn the_regions_used_last_are_kept() {
        let mut cache = RegionCache::default();
        let first = use_one(&mut cache, 1);
        let second = use_one(&mut cache, 2);
        for height in [3, 1, 4, 5] {
            use_one(&mut cache, height);
        }
        assert_eq!(cache.count(), MOST_REGIONS);
        assert!(Arc::ptr_eq(&use_one(&mut cache, 1), &first));
        assert!(!Arc::ptr_eq(&use_one(&mut cache, 2), &second));
    }

    #[test]
    fn equal_shapes_in_one_call_share_a_region() {
        let shapes = [1, 2, 1].map(triangle).into();
        let regions = RegionCache::default().regions(shapes, &Job::unwatched()).unwrap();
        assert!(Arc::ptr_eq(&regions[0], &regions[2]));
        assert_eq!(regions[1].window.size(), 3.0);
    }

    #[test]
    fn a_region_goes_once_its_tables_outgrow_the_room() {
        let mut cache = RegionCache::default();
        let small = use_one(&mut cache, 1);
        let grown = use_one(&mut cache, 2);
        cache.trim_to(10_000);
        assert_eq!(cache.count(), 2);
        grown.set_covariance(Shifts { reach: 1.0, overshoot: 0.0 }, &Job::unwatched()).unwrap();
        cache.trim_to(10_000);
        assert_eq!(cache.count(), 1);
        assert!(Arc::ptr_eq(&use_one(&mut cache, 1), &small));
    }
}
