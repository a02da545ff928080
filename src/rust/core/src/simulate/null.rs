//! Null models: random patterns made from the data.

use rand::seq::SliceRandom;

use super::poisson::{poisson_count, unit_point};
use super::shift::shifted_points;
use super::{Conditions, Draw, PoissonImage, Process, Rng, Tissue};
use crate::base::{Result, memory};
use crate::geometry::Point;
use crate::pattern::{Among, Context, Pattern};

/// A null model, from which random patterns are drawn to compare with the data.
///
/// ```
/// # use palmstat_core::base::Job;
/// # use palmstat_core::geometry::{Cuboid, Points, StudyRegion, Window};
/// # use palmstat_core::pattern::{Context, Pattern};
/// use palmstat_core::simulate::{Conditions, Null, stream};
///
/// let square = Cuboid { dim: 2, low: [0.0; 3], high: [10.0, 10.0, 0.0] };
/// let region = StudyRegion::new(Window::Cuboid(square), None);
/// let pattern = Pattern::new(Points::new(vec![1.0, 2.0, 3.0], vec![5.0; 3], None), None);
/// let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
///
/// // The data have three points, so a binomial pattern has three too, all in the window.
/// let draw = Null::Binomial.draw(&context, &Conditions::default(), &mut stream(1, 0))?;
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
    /// The points of each of these types, moved as a whole.
    ShiftedPoints(Vec<i32>),
    /// The data's locations, with the marks of some moved as a whole.
    ShiftedLabels(Tissue),
}

impl Null {
    /// Whether its patterns have the data's locations.
    pub fn keeps_places(&self) -> bool {
        matches!(self, Self::Labels(_) | Self::ShiftedLabels(_))
    }

    /// Shuffles and shifts take no notice of a rim.
    pub fn draw(&self, context: &Context, conditions: &Conditions, rng: &mut Rng) -> Result<Draw> {
        let window = &context.region.window;
        let job = &context.job;
        let count = context.count();
        let uniform =
            |rng: &mut Rng| Ok(window.sampler(job)?.locate(unit_point(window.dim(), rng)));
        let redrawn = |draw: &mut dyn FnMut(usize) -> Result<Point>| {
            Draw::with_own_marks(conditions.redraw_others(window, context.points(), job, draw)?)
        };
        match self {
            Self::Binomial => redrawn(&mut |_| uniform(rng)),
            Self::Poisson => {
                let drawn = poisson_count((count - conditions.held.len()) as f64, rng, job)?;
                let mut points = memory::with_capacity(drawn)?;
                let mut placer = conditions.placer(window, context.points());
                for _ in 0..drawn {
                    points.extend(placer.first_placed(job, || uniform(rng))?);
                }
                Draw::with_random_marks(points, context.points(), &conditions.held, rng)
            }
            Self::Image(image) => {
                let drawn = image.generate(window, rng, job)?;
                let mut placer = conditions.placer(window, context.points());
                let points =
                    memory::collect(drawn.iter().filter_map(|point| placer.placed(point)))?;
                Draw::with_random_marks(points, context.points(), &conditions.held, rng)
            }
            Self::Intensity { groups, images } => {
                redrawn(&mut |id| match &images[groups[id] as usize] {
                    Some(image) => image.point_in(window, rng, job),
                    None => uniform(rng),
                })
            }
            Self::Labels(among) => {
                Ok(Draw { points: None, donors: shuffled(context.pattern, among, rng)? })
            }
            Self::ShiftedPoints(types) => shifted_points(context, types, conditions, rng),
            Self::ShiftedLabels(tissue) => tissue.shifted_labels(context, rng),
        }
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
                .draw(&context, &Conditions::default(), &mut rng(1))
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
