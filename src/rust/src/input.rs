//! Reads R's plain lists: windows, patterns and rasters. Coordinates are borrowed, not copied.

use extendr_api::AsTypedSlice;
use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Result, memory};
use palmstat_core::geometry::{
    Cuboid, Domain, Mask, PixelAxis, Point, Points, Shape, StudyRegion, Vertex, Window,
};
use palmstat_core::pattern::Pattern;
use palmstat_core::smooth::{Layout, Raster};

use crate::driver::Driver;

/// Access to the fields of a named list, which keeps them alive.
pub trait Fields {
    fn field(&self, name: &'static str) -> Result<Robj>;

    fn numbers(&self, name: &'static str) -> Result<&[f64]> {
        self.field(name)?.as_typed_slice().ok_or(Failure::Unsupported(name))
    }

    fn number(&self, name: &'static str) -> Result<f64> {
        let field = self.field(name)?;
        field.as_real().or(field.as_integer().map(f64::from)).ok_or(Failure::Unsupported(name))
    }

    fn count(&self, name: &'static str) -> Result<usize> {
        self.number(name).map(|number| number as usize)
    }

    fn flag(&self, name: &'static str) -> Result<bool> {
        self.field(name)?.as_bool().ok_or(Failure::Unsupported(name))
    }

    fn text(&self, name: &'static str) -> Result<&str> {
        self.field(name)?.as_str().ok_or(Failure::Unsupported(name))
    }

    /// `read(name)`, unless the field is absent or NULL.
    fn optional<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(&'static str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.field(name).is_ok().then(|| read(name)).transpose()
    }
}

impl Fields for Robj {
    fn field(&self, name: &'static str) -> Result<Robj> {
        let found = self.as_list().and_then(|list| list.iter().find(|(key, _)| *key == name));
        found
            .map(|(_, value)| value)
            .filter(|value| !value.is_null())
            .ok_or(Failure::Unsupported(name))
    }
}

pub fn items(list: &Robj) -> Result<Vec<Robj>> {
    list.as_list().map(|list| list.values().collect()).ok_or(Failure::Unsupported("a list"))
}

pub fn points(pattern: &Robj) -> Result<Points<'_>> {
    let z = pattern.optional("z", |name| pattern.numbers(name))?;
    Ok(Points::new([pattern.numbers("x")?, pattern.numbers("y")?].into_iter().chain(z)))
}

pub fn pattern(pattern: &Robj) -> Result<Pattern<'_>> {
    let types: Option<&[i32]> =
        pattern.field("types").ok().and_then(|types| types.as_typed_slice());
    Ok(Pattern::new(points(pattern)?, types.unwrap_or_default()))
}

/// R draws a seed in two halves of 31 bits.
pub fn seed(plan: &Robj) -> Result<u64> {
    Ok(plan.numbers("seed")?.iter().fold(0, |seed, &half| seed << 32 | half as u64))
}

fn padded(values: &[f64], filler: f64) -> Point {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(filler))
}

fn cuboid(window: &Robj) -> Result<Cuboid> {
    let (low, high) = (window.numbers("low")?, window.numbers("high")?);
    Ok(Cuboid { dim: low.len(), low: padded(low, 0.0), high: padded(high, 0.0) })
}

fn pixel_axis(axis: &Robj) -> Result<PixelAxis> {
    Ok(PixelAxis {
        first_centre: axis.number("first_centre")?,
        step: axis.number("step")?,
        borders: memory::collect(axis.numbers("borders")?.iter().copied())?,
    })
}

fn mask(window: &Robj) -> Result<Mask> {
    let pixels = window.field("pixels")?;
    let pixels = pixels.as_logical_slice().ok_or(Failure::Unsupported("pixels"))?;
    Ok(Mask {
        x: pixel_axis(&window.field("x")?)?,
        y: pixel_axis(&window.field("y")?)?,
        pixels: memory::collect(pixels.iter().map(Rbool::is_true))?,
    })
}

fn rings(window: &Robj) -> Result<Vec<Vec<Vertex>>> {
    let mut rings = Vec::new();
    for ring in items(&window.field("rings")?)? {
        let vertices = memory::collect(points(&ring)?.iter().map(|[x, y, _]| [x, y]))?;
        memory::push(&mut rings, vertices)?;
    }
    Ok(rings)
}

pub fn shape(window: &Robj) -> Result<Shape> {
    match window.text("kind")? {
        "cuboid" => cuboid(window).map(Shape::Cuboid),
        "mask" => mask(window).map(Shape::Mask),
        _ => rings(window).map(Shape::Rings),
    }
}

/// The outlines are traced and indexed on the pool, where that can be interrupted.
pub fn scene(scene: &Robj, driver: &Driver) -> Result<StudyRegion> {
    let part = |name| shape(&scene.field(name)?);
    let window = part("window")?;
    let domain = scene.optional("domain", |name| Ok([part(name)?, part("clipped")?]))?;
    if let (Shape::Cuboid(cuboid), None) = (&window, &domain) {
        return Ok(StudyRegion::new(Window::Cuboid(*cuboid), None));
    }
    driver.run(|job| {
        let domain = domain.map(|[given, clipped]| Domain::new(given, clipped, job)).transpose()?;
        Ok(StudyRegion::new(window.into_window(job)?, domain))
    })
}

pub fn raster(raster: &Robj) -> Result<Raster> {
    let origin = raster.numbers("origin")?;
    let layout = Layout {
        dim: origin.len(),
        origin: padded(origin, 0.0),
        step: padded(raster.numbers("step")?, 1.0),
        counts: padded(raster.numbers("counts")?, 1.0).map(|count| count as usize),
        frame: cuboid(&raster.field("frame")?)?,
    };
    Ok(Raster { layout, values: memory::collect(raster.numbers("values")?.iter().copied())? })
}
