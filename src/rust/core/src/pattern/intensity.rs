//! The forms in which an intensity is given.

use std::sync::Arc;

use super::Context;
use crate::base::{Cache, Error, Job, Result, memory};
use crate::geometry::Window;
use crate::smooth::{Field, GaussianSmoother, Raster};

pub enum Intensity {
    Constant(f64),
    AtPoints(Vec<f64>),
    /// A point takes its pixel's value or, if `smooth`, one interpolated between pixels.
    Image {
        raster: Raster,
        smooth: bool,
        field: Cache<Field>,
    },
    /// Estimated from each pattern.
    Kernel(GaussianSmoother),
}

impl Intensity {
    /// An image of a window is undefined in the pixels whose centres fall outside, though points
    /// may lie in them. Those pixels take the nearest defined value.
    pub fn image(raster: Raster, smooth: bool, window: &Window, job: &Job) -> Result<Self> {
        let raster = raster.filled(|centre| !window.contains(centre), job)?;
        Ok(Self::Image { raster, smooth, field: Cache::default() })
    }

    /// The surface, if more than values at points are known.
    pub fn field(&self, data: &Context) -> Result<Option<Arc<Field>>> {
        match self {
            Self::Constant(_) | Self::AtPoints(_) => Ok(None),
            Self::Image { raster, field, .. } => {
                field.get(|| Field::new(raster, &data.job)).map(Some)
            }
            Self::Kernel(smoother) => {
                let raster = smoother.intensity(data.points(), &data.job)?;
                Ok(Some(Arc::new(Field::new(&raster, &data.job)?)))
            }
        }
    }

    /// The value at each point, which must be positive for those `used`. `field` is this
    /// intensity's own, and is needed unless values are given or taken from pixels.
    pub fn at_points(
        &self,
        data: &Context,
        field: Option<&Field>,
        used: impl Fn(usize) -> bool,
    ) -> Result<Vec<f64>> {
        let value = |id: usize| {
            let point = data.points().get(id);
            let interpolated = || field.map_or(f64::NAN, |field| field.intensity(point));
            match self {
                Self::Constant(value) => *value,
                Self::AtPoints(values) => values.get(id).copied().unwrap_or(f64::NAN),
                Self::Image { raster, smooth: true, .. } if !raster.value(point).is_nan() => {
                    interpolated()
                }
                Self::Image { raster, .. } => raster.value(point),
                Self::Kernel(_) => interpolated(),
            }
        };
        let values = memory::collect((0..data.count()).map(value))?;
        let usable = |value: f64| value > 0.0 && value.is_finite();
        match (0..values.len()).filter(|&id| used(id) && !usable(values[id])).count() {
            0 => Ok(values),
            points => Err(Error::BadIntensity { points }),
        }
    }
}
