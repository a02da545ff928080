//! Reads patterns, windows and rasters. Coordinates are borrowed, not copied.

use std::borrow::Cow;
use std::sync::Arc;

use extendr_api::prelude::{Rbool, Robj};
use palmstat_core::base::{Result, memory};
use palmstat_core::geometry::{
    Cuboid, DomainShape, Mask, PixelAxis, Point, Points, RegionShape, Shape, StudyRegion, Vertex,
};
use palmstat_core::pattern::Pattern;
use palmstat_core::smooth::{Layout, Raster};

use crate::driver::Driver;
use crate::record::{self, Record};
use crate::regions;

pub fn points<'a>(points: &mut Record<'a>) -> Result<Points<'a>> {
    let x = points.numbers("x")?;
    let y = points.numbers("y")?;
    let z = points.optional("z", Record::numbers)?;
    Ok(Points::new(x, y, z))
}

pub fn pattern<'a>(pattern: &mut Record<'a>) -> Result<Pattern<'a>> {
    let types = pattern.optional("types", Record::integers)?;
    let numbers = pattern.optional("numbers", Record::numbers)?;
    let compartments = pattern.optional("compartments", Record::integers)?;
    Ok(Pattern::new(points(pattern)?, types.map(Cow::Borrowed))
        .with_numbers(numbers.map(Cow::Borrowed))
        .with_compartments(compartments.map(Cow::Borrowed)))
}

/// The prepared region, which may be one that an earlier call left.
pub fn region(region: &Robj, driver: &Driver) -> Result<Arc<StudyRegion>> {
    regions::prepare(record::read(region, "region", region_shape)?, driver)
}

pub fn region_shape(region: &mut Record) -> Result<RegionShape> {
    let window = region.record("window", shape)?;
    let domain = region.optional_record("domain", |domain| {
        Ok(DomainShape {
            given: domain.record("given", shape)?,
            clipped: domain.record("clipped", shape)?,
        })
    })?;
    Ok(RegionShape { window, domain })
}

pub fn shape(window: &mut Record) -> Result<Shape> {
    match window.word("kind")? {
        "cuboid" => Ok(Shape::Cuboid(cuboid(window)?)),
        "mask" => Ok(Shape::Mask(Arc::new(mask(window)?))),
        "polygon" => Ok(Shape::Rings(window.records("rings", ring)?)),
        kind => Err(window.unknown("kind", kind)),
    }
}

pub fn raster(raster: &mut Record) -> Result<Raster> {
    let origin = raster.numbers("origin")?;
    let counts = padded(raster.numbers("counts")?, 1.0);
    let layout = Layout {
        dim: origin.len(),
        origin: padded(origin, 0.0),
        step: padded(raster.numbers("step")?, 1.0),
        counts: counts.map(|count| count as usize),
        frame: raster.record("frame", cuboid)?,
    };
    Ok(Raster { layout, values: copied(raster.numbers("values")?)? })
}

pub fn copied(values: &[f64]) -> Result<Vec<f64>> {
    memory::collect(values.iter().copied())
}

/// The core gives everything three axes. In the plane, the third takes the `filler`.
fn padded(values: &[f64], filler: f64) -> Point {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(filler))
}

fn cuboid(cuboid: &mut Record) -> Result<Cuboid> {
    let low = cuboid.numbers("low")?;
    let high = cuboid.numbers("high")?;
    Ok(Cuboid { dim: low.len(), low: padded(low, 0.0), high: padded(high, 0.0) })
}

fn mask(mask: &mut Record) -> Result<Mask> {
    Ok(Mask {
        x: mask.record("x", pixel_axis)?,
        y: mask.record("y", pixel_axis)?,
        pixels: memory::collect(mask.flags("pixels")?.iter().map(Rbool::is_true))?,
    })
}

fn pixel_axis(axis: &mut Record) -> Result<PixelAxis> {
    Ok(PixelAxis {
        first_centre: axis.number("first_centre")?,
        step: axis.number("step")?,
        borders: copied(axis.numbers("borders")?)?,
    })
}

pub fn ring(ring: &mut Record) -> Result<Vec<Vertex>> {
    let x = ring.numbers("x")?;
    let y = ring.numbers("y")?;
    memory::collect(x.iter().zip(y).map(|(&x, &y)| [x, y]))
}
