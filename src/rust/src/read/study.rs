//! Reads a cohort's curves, with the subject and the group of each.

use palmstat_core::base::{Error as Failure, Result};
use palmstat_core::inference::groups::{
    ImageCurve, Model, Pooled, Question, Sample, Weighing, Yardstick,
};

use crate::record::Record;

/// The curves of each pair of types.
type Curves<'a> = Vec<Vec<ImageCurve<'a>>>;

/// A [`Yardstick`] for each pair of types.
struct YardstickCurves<'a> {
    curves: Curves<'a>,
    movement: Curves<'a>,
    has_direction: bool,
}

pub struct Study<'a> {
    curves: Curves<'a>,
    yardsticks: [Vec<YardstickCurves<'a>>; 2],
    pub samples: Vec<Sample>,
    pub weighing: Weighing,
    /// One for each pair of types, or none at all.
    models: Vec<Model>,
    balances_groups: bool,
    /// The distances to use.
    r: &'a [f64],
}

impl Study<'_> {
    pub fn pair_count(&self) -> usize {
        self.curves.len()
    }

    pub fn question(&self, pair: usize) -> Question<'_> {
        let Self { samples, weighing, models, balances_groups, .. } = self;
        let model = models.get(pair);
        Question { samples, weighing: *weighing, model, balances_groups: *balances_groups }
    }

    pub fn pooled(&self, pair: usize) -> Result<Pooled> {
        self.pool(&self.curves, pair)
    }

    /// Those that every finding must hold by, and those that centre it.
    pub fn yardsticks(&self, pair: usize) -> Result<[Vec<Yardstick>; 2]> {
        let of_pair = |all: &YardstickCurves| {
            Ok(Yardstick {
                curves: self.pool(&all.curves, pair)?,
                movement: self.pool(&all.movement, pair)?,
                has_direction: all.has_direction,
            })
        };
        let [doubts, centring] =
            self.yardsticks.each_ref().map(|all| all.iter().map(of_pair).collect::<Result<_>>());
        Ok([doubts?, centring?])
    }

    fn pool(&self, curves: &Curves, pair: usize) -> Result<Pooled> {
        Pooled::new(&curves[pair], self.r, self.samples.len())
    }
}

pub fn study<'a>(study: &mut Record<'a>) -> Result<Study<'a>> {
    let samples = study.record("samples", samples)?;
    let pair_count = study.count("pair_count")?;
    let curves = |given: &mut Record<'a>| curves_by_pair(given, pair_count, samples.len());
    let yardstick = |given: &mut Record<'a>| {
        Ok(YardstickCurves {
            curves: given.record("curves", curves)?,
            movement: given.record("movement", curves)?,
            has_direction: given.flag("has_direction")?,
        })
    };
    let r = study.numbers("r")?;
    if r.is_empty() {
        return Err(Failure::bad_request("a study needs distances"));
    }
    Ok(Study {
        curves: study.record("curves", curves)?,
        yardsticks: [study.records("doubts", yardstick)?, study.records("yardsticks", yardstick)?],
        weighing: Weighing {
            ample: study.number("ample")?,
            are_multiples: study.flag("are_multiples")?,
            light_share: study.number("light_share")?,
        },
        models: study.records("models", |given| model(given, samples.len()))?,
        balances_groups: study.flag("balances_groups")?,
        samples,
        r,
    })
}

/// Its `covariates` and `contrasts` are matrices with a row for each of the `samples`.
fn model(model: &mut Record, samples: usize) -> Result<Model> {
    let mut columns = |name: &str| {
        let values = model.numbers(name)?;
        if values.len() % samples != 0 {
            return Err(Failure::bad_request("a model needs a row for each sample"));
        }
        Ok(values.chunks(samples).map(<[f64]>::to_vec).collect())
    };
    Ok(Model { covariates: columns("covariates")?, contrasts: columns("contrasts")? })
}

fn samples(samples: &mut Record) -> Result<Vec<Sample>> {
    let subjects = places(samples.integers("subject")?);
    let groups = places(samples.integers("group")?);
    Ok(subjects.into_iter().zip(groups).map(|(subject, group)| Sample { subject, group }).collect())
}

/// The curves lie end to end in the columns `r`, `value` and `weight`, from their `starts`. One
/// whose `sample` is NA is left out.
fn curves_by_pair<'a>(
    curves: &mut Record<'a>,
    pair_count: usize,
    sample_count: usize,
) -> Result<Curves<'a>> {
    let r = curves.numbers("r")?;
    let values = curves.numbers("value")?;
    let weights = curves.numbers("weight")?;
    let starts = places(curves.integers("starts")?);
    let pairs = places(curves.integers("pair")?);
    let samples = curves.integers("sample")?;

    let is_unknown = |&sample: &i32| sample > 0 && sample as usize > sample_count;
    if samples.iter().any(is_unknown) || pairs.iter().any(|&pair| pair >= pair_count) {
        return Err(Failure::bad_request("a curve has an unknown sample or pair"));
    }

    let mut by_pair: Curves = (0..pair_count).map(|_| Vec::new()).collect();
    for (curve, &start) in starts.iter().enumerate() {
        let rows = start..starts.get(curve + 1).copied().unwrap_or(r.len());
        if samples[curve] > 0 {
            by_pair[pairs[curve]].push(ImageCurve {
                sample: samples[curve] as usize - 1,
                r: &r[rows.clone()],
                values: &values[rows.clone()],
                weights: &weights[rows],
            });
        }
    }
    Ok(by_pair)
}

/// R counts from 1.
fn places(codes: &[i32]) -> Vec<usize> {
    codes.iter().map(|&code| code as usize - 1).collect()
}
