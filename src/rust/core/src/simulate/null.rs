//! Null models: random patterns made from the data.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::poisson::{count, uniform_points, unit_point};
use super::{PoissonImage, Process, Rng};
use crate::base::{Result, memory};
use crate::geometry::Points;
use crate::pattern::{Context, Pattern};

pub enum Null {
    /// As many uniform points as in the data, with the same marks.
    Binomial,
    /// A Poisson process of the data's intensity, with marks drawn from the data's.
    Poisson,
    /// The same with a given intensity.
    Image(Box<PoissonImage>),
    /// The data's locations with their marks shuffled.
    Labels,
    /// Each type moved around the torus by its own uniform shift.
    Shift,
}

pub struct Draw {
    /// `None` if the locations are the data's.
    pub points: Option<Points<'static>>,
    /// For each point, the point of the data whose marks it takes.
    pub donors: Vec<u32>,
}

impl Null {
    pub fn draw(&self, data: &Context, rng: &mut Rng) -> Result<Draw> {
        let (window, len) = (&data.region.window, data.count());
        let points = match self {
            Self::Binomial => Some(uniform_points(window.sampler(&data.job)?, len, rng)?),
            Self::Poisson => Some(uniform_points(
                window.sampler(&data.job)?,
                count(len as f64, rng, &data.job)?,
                rng,
            )?),
            Self::Image(image) => Some(image.generate(window, rng, &data.job)?),
            Self::Labels => None,
            Self::Shift => Some(shifted(data, rng)?),
        };
        let mut donors = memory::collect(0..points.as_ref().map_or(len, Points::len) as u32)?;
        match self {
            Self::Poisson | Self::Image(_) => {
                donors.fill_with(|| rng.random_range(0..len.max(1) as u32))
            }
            Self::Labels => donors.shuffle(rng),
            Self::Binomial | Self::Shift => {}
        }
        Ok(Draw { points, donors })
    }
}

impl Draw {
    pub fn into_pattern<'a>(self, data: &Pattern<'a>) -> Result<Pattern<'a>> {
        let types = memory::collect(
            self.donors.iter().map(|&donor| data.types.get(donor as usize).copied().unwrap_or(0)),
        )?;
        Ok(match self.points {
            Some(points) => Pattern::new(points, types),
            None => data.relabelled(types),
        })
    }
}

/// Types are numbered from 1.
fn shifted(data: &Context, rng: &mut Rng) -> Result<Points<'static>> {
    let (frame, types) = (data.region.cuboid()?, &data.pattern.types);
    let shifts: Vec<_> = (0..=types.iter().copied().max().unwrap_or(0))
        .map(|_| unit_point(frame.dim, rng))
        .collect();
    let moved = data.points().iter().zip(types.iter()).map(|(point, &kind)| {
        let unit = |axis: usize| {
            (point[axis] - frame.low[axis]) / frame.sides()[axis] + shifts[kind as usize][axis]
        };
        frame.locate(std::array::from_fn(|axis| {
            if axis < frame.dim { unit(axis).rem_euclid(1.0) } else { 0.0 }
        }))
    });
    Points::collect(frame.dim, moved)
}
