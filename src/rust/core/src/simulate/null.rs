//! Null models: random patterns made from the data.

use std::borrow::Cow;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::poisson::{poisson_count, unit_point};
use super::{PoissonImage, Process, Rim, Rng};
use crate::base::{Error, Result, memory};
use crate::geometry::{Cuboid, Point, Points};
use crate::pattern::{Among, Context, Pattern};

/// A null model, from which random patterns are drawn to compare with the data.
///
/// ```
/// # use palmstat_core::base::Job;
/// # use palmstat_core::geometry::{Cuboid, Points, StudyRegion, Window};
/// # use palmstat_core::pattern::{Context, Pattern};
/// use palmstat_core::simulate::{Null, Rim, stream};
///
/// let square = Cuboid { dim: 2, low: [0.0; 3], high: [10.0, 10.0, 0.0] };
/// let region = StudyRegion::new(Window::Cuboid(square), None);
/// let pattern = Pattern::new(Points::new(vec![1.0, 2.0, 3.0], vec![5.0; 3], None), None);
/// let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
///
/// // The data have three points, so a binomial pattern has three too, all in the window.
/// let draw = Null::Binomial.draw(&context, &Rim::default(), &mut stream(1, 0))?;
/// let drawn = draw.into_pattern(&pattern)?;
/// assert_eq!(drawn.points().len(), 3);
/// assert!(drawn.points().iter().all(|point| region.window.contains(point)));
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub enum Null {
    /// As many uniform points as in the data, with the same marks.
    Binomial,
    /// A Poisson process of the data's intensity, with marks drawn from the data's.
    Poisson,
    /// The same with a given intensity.
    Image(Box<PoissonImage>),
    /// As many points as in the data, with the same marks. Each is drawn from the image of its
    /// group, or uniformly if that has none. The `groups` are by id.
    Intensity { groups: Vec<u32>, images: Vec<Option<PoissonImage>> },
    /// The data's locations, with the marks shuffled among the points of some types, and within
    /// any compartments.
    Labels(Among),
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
    /// Shuffles and shifts take no notice of the `rim`.
    pub fn draw(&self, context: &Context, rim: &Rim, rng: &mut Rng) -> Result<Draw> {
        let window = &context.region.window;
        let job = &context.job;
        let count = context.count();
        let uniform =
            |rng: &mut Rng| Ok(window.sampler(job)?.locate(unit_point(window.dim(), rng)));
        match self {
            Self::Binomial => {
                let draw = |_| uniform(rng);
                Draw::with_own_marks(rim.redraw_others(window, context.points(), job, draw)?)
            }
            Self::Poisson => {
                let drawn = poisson_count((count - rim.held.len()) as f64, rng, job)?;
                let mut points = memory::with_capacity(drawn)?;
                for _ in 0..drawn {
                    points.extend(rim.first_beyond(window, job, || uniform(rng))?);
                }
                Draw::with_random_marks(points, context.points(), rim, rng)
            }
            Self::Image(image) => {
                let drawn = image.generate(window, rng, job)?;
                let points =
                    memory::collect(drawn.iter().filter(|&point| !rim.contains(window, point)))?;
                Draw::with_random_marks(points, context.points(), rim, rng)
            }
            Self::Intensity { groups, images } => {
                let draw = |id: usize| match &images[groups[id] as usize] {
                    Some(image) => image.point_in(window, rng, job),
                    None => uniform(rng),
                };
                Draw::with_own_marks(rim.redraw_others(window, context.points(), job, draw)?)
            }
            Self::Labels(among) => {
                Ok(Draw { points: None, donors: shuffled(context.pattern, among, rng)? })
            }
            Self::Shift => Draw::with_own_marks(shifted(context, rng)?),
        }
    }
}

impl Draw {
    fn with_own_marks(points: Points<'static>) -> Result<Self> {
        let donors = memory::collect(0..points.len() as u32)?;
        Ok(Self { points: Some(points), donors })
    }

    /// The points of the `data` that the `rim` holds, with their own marks. Then those that were
    /// `drawn`, each with the marks of any point of the data.
    fn with_random_marks(
        drawn: Vec<Point>,
        data: &Points,
        rim: &Rim,
        rng: &mut Rng,
    ) -> Result<Self> {
        let mut donors = memory::with_capacity(rim.held.len() + drawn.len())?;
        donors.extend(rim.held.iter().map(|&id| id as u32));
        donors.extend(drawn.iter().map(|_| rng.random_range(0..data.len().max(1) as u32)));
        let held = rim.held.iter().map(|&id| data.get(id));
        Ok(Self { points: Some(Points::collect(data.dim(), held.chain(drawn))?), donors })
    }

    pub fn into_pattern<'a>(self, observed: &Pattern<'a>) -> Result<Pattern<'a>> {
        let types = self.donated(observed.types().into_iter())?;
        let numbers = self.donated(observed.number_columns())?;
        let pattern = match self.points {
            Some(points) => Pattern::new(points, types),
            None => observed.relabelled(types),
        };
        Ok(pattern.with_numbers(numbers))
    }

    /// Each point's marks, from the `columns` of the data. Data without points have none to give.
    fn donated<'a, Mark: Copy + 'a>(
        &self,
        columns: impl Iterator<Item = &'a [Mark]>,
    ) -> Result<Option<Cow<'static, [Mark]>>> {
        let columns: Vec<&[Mark]> = columns.filter(|marks| !marks.is_empty()).collect();
        let mut own = memory::with_capacity(columns.len() * self.donors.len())?;
        for marks in &columns {
            own.extend(self.donors.iter().map(|&donor| marks[donor as usize]));
        }
        Ok((!columns.is_empty()).then_some(own.into()))
    }
}

/// Each point's donor, when those `among` some types are shuffled within their compartments.
fn shuffled(pattern: &Pattern, among: &Among, rng: &mut Rng) -> Result<Vec<u32>> {
    let count = pattern.points().len();
    let mut members = memory::collect(among.members(pattern).map(|id| id as u32))?;
    if members.len() == count && pattern.compartments().is_none() {
        members.shuffle(rng);
        return Ok(members);
    }
    let compartment = |id: u32| pattern.compartments().map_or(1, |codes| codes[id as usize]);
    members.sort_by_key(|&id| compartment(id));
    let mut donors = memory::collect(0..count as u32)?;
    for places in members.chunk_by(|&a, &b| compartment(a) == compartment(b)) {
        let mut own = memory::collect(places.iter().copied())?;
        own.shuffle(rng);
        for (&id, donor) in places.iter().zip(own) {
            donors[id as usize] = donor;
        }
    }
    Ok(donors)
}

fn shifted(context: &Context, rng: &mut Rng) -> Result<Points<'static>> {
    let frame = context.region.cuboid()?;
    let types = context.pattern.types().ok_or_else(|| Error::bad_request("a shift needs types"))?;
    // Types are numbered from 1, so the first shift serves none.
    let last_type = types.iter().copied().max().unwrap_or(0);
    let shifts: Vec<Point> = (0..=last_type).map(|_| unit_point(frame.dim, rng)).collect();
    let points = context.points().iter().zip(types);
    Points::collect(
        frame.dim,
        points.map(|(point, &own)| around_torus(frame, point, shifts[own as usize])),
    )
}

/// `shift` is in shares of the frame's sides.
fn around_torus(frame: &Cuboid, point: Point, shift: Point) -> Point {
    let mut unit = [0.0; 3];
    for axis in 0..frame.dim {
        let share = (point[axis] - frame.low[axis]) / frame.sides()[axis];
        unit[axis] = (share + shift[axis]).rem_euclid(1.0);
    }
    frame.locate(unit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Job;
    use crate::geometry::StudyRegion;
    use crate::testing::{cuboid, rng, scatter};

    #[test]
    fn numbers_go_with_their_types_and_compartments_stay_with_their_places() {
        let region = StudyRegion::new(cuboid(&[3.0, 2.0]), None);
        let codes: Vec<i32> = (1..=40).collect();
        let numbers: Vec<f64> = codes.iter().map(|&code| f64::from(code) / 2.0).collect();
        let compartments: Vec<i32> = codes.iter().map(|code| code % 3 + 1).collect();
        let data = Pattern::new(scatter(&region.window, 40, 1), Some(codes.clone().into()))
            .with_numbers(Some(numbers.into()))
            .with_compartments(Some(compartments.clone().into()));
        let context = Context { region: &region, pattern: &data, job: Job::unwatched() };
        for (null, stays) in [(Null::Labels(Among::All), true), (Null::Poisson, false)] {
            let drawn = null
                .draw(&context, &Rim::default(), &mut rng(1))
                .unwrap()
                .into_pattern(&data)
                .unwrap();
            let types = drawn.types().unwrap();
            assert_ne!(types, codes);
            let halves: Vec<f64> = types.iter().map(|&code| f64::from(code) / 2.0).collect();
            assert_eq!(drawn.number_columns().next().unwrap(), halves);
            assert_eq!(drawn.compartments(), stays.then_some(&compartments[..]));
            let is_own = |(code, compartment): (&i32, &i32)| code % 3 + 1 == *compartment;
            assert_eq!(types.iter().zip(&compartments).all(is_own), stays);
        }
    }
}
