//! The forms in which an intensity is given.

use std::sync::Arc;

use super::Context;
use crate::base::{Cache, Error, Job, Result, memory};
use crate::geometry::Window;
use crate::smooth::{Field, GaussianSmoother, Raster};

pub enum Intensity {
    Constant(f64),
    /// By id.
    AtPoints(Vec<f64>),
    /// A point takes its pixel's value.
    Image(Pixels),
    /// Samples of a smooth function. A point takes a value interpolated between them.
    Surface(Pixels),
    /// Estimated from each pattern.
    Kernel(GaussianSmoother),
}

pub struct Pixels {
    raster: Raster,
    field: Cache<Field>,
}

impl Pixels {
    /// An image of a window is undefined in the pixels whose centres fall outside, though points
    /// may lie in them. Those pixels take the nearest defined value.
    pub fn new(raster: Raster, window: &Window, job: &Job) -> Result<Self> {
        let raster = raster.filled(|centre| !window.contains(centre), job)?;
        Ok(Self { raster, field: Cache::default() })
    }
}

impl Intensity {
    /// The surface, if more than values at points are known.
    pub fn field(&self, context: &Context) -> Result<Option<Arc<Field>>> {
        let job = &context.job;
        let field = match self {
            Self::Constant(_) | Self::AtPoints(_) => return Ok(None),
            Self::Image(pixels) | Self::Surface(pixels) => {
                pixels.field.get(|| Field::new(&pixels.raster, job))?
            }
            Self::Kernel(smoother) => {
                Arc::new(Field::new(&smoother.intensity(context.points(), job)?, job)?)
            }
        };
        Ok(Some(field))
    }

    /// The value at each point, which must be positive for the ids that are `used`. A surface and a
    /// kernel estimate need their own `field`.
    pub fn at_points(
        &self,
        context: &Context,
        field: Option<&Field>,
        used: impl Fn(usize) -> bool,
    ) -> Result<Vec<f64>> {
        let mut values = memory::with_capacity(context.count())?;
        let mut unusable = 0;
        for (id, point) in context.points().iter().enumerate() {
            let value = match self {
                Self::Constant(value) => *value,
                Self::AtPoints(values) => values.get(id).copied().unwrap_or(f64::NAN),
                Self::Image(pixels) => pixels.raster.value(point),
                // The field fills every gap, but one inside the window is the user's mistake.
                Self::Surface(pixels) if pixels.raster.value(point).is_nan() => f64::NAN,
                Self::Surface(_) | Self::Kernel(_) => {
                    field.map_or(f64::NAN, |field| field.intensity(point))
                }
            };
            let is_usable = value > 0.0 && value.is_finite();
            if !is_usable && used(id) {
                unusable += 1;
            }
            values.push(value);
        }
        if unusable > 0 {
            return Err(Error::BadIntensity { points: unusable });
        }
        Ok(values)
    }
}
