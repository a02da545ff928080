//! Reads a cohort's curves, with the subject and the group of each.

use palmstat_core::base::{Error as Failure, Job, Result};
use palmstat_core::inference::groups::{Centring, ImageCurve, Model, Pooled, Sample};

use crate::record::Record;

pub struct Study<'a> {
    /// The curves of each pair of types.
    pairs: Vec<Vec<ImageCurve<'a>>>,
    pub samples: Vec<Sample>,
    pub group_count: usize,
    pub are_multiples: bool,
    centring: Option<Centring>,
    /// The distances to use.
    r: &'a [f64],
}

impl Study<'_> {
    /// `work` on each pair of types, which it is given with its place.
    pub fn map_pairs<T: Send>(
        &self,
        job: &Job,
        work: impl Fn(usize, &Pooled) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let pooled = |pair: usize| Pooled::new(&self.pairs[pair], self.r, self.samples.len());
        // Only centring needs all pairs in memory at once.
        let Some(centring) = self.centring else {
            return job.map_each(self.pairs.len(), |pair| work(pair, &pooled(pair)?));
        };
        let mut all = job.map_each(self.pairs.len(), pooled)?;
        Pooled::centre(&mut all, centring);
        job.map_each(all.len(), |pair| work(pair, &all[pair]))
    }
}

pub fn study<'a>(study: &mut Record<'a>) -> Result<Study<'a>> {
    let samples = study.record("samples", samples)?;
    let group_count = samples.iter().map(|sample| sample.group + 1).max().unwrap_or(0);
    let pairs = study.record("curves", curves_by_pair)?;
    let r = study.numbers("r")?;
    if r.is_empty() || pairs.iter().flatten().any(|curve| curve.sample >= samples.len()) {
        return Err(Failure::bad_request("a study needs distances, and a sample for each curve"));
    }
    let are_multiples = study.flag("are_multiples")?;
    let centring = match study.optional("centring", Record::word)? {
        None => None,
        Some("divide") => Some(Centring::Divide),
        Some("subtract") => Some(Centring::Subtract),
        Some(word) => return Err(study.unknown("centring", word)),
    };
    Ok(Study { pairs, samples, group_count, are_multiples, centring, r })
}

/// Its `covariates` and `contrasts` are matrices with a row for each of the `samples`.
pub fn model(model: &mut Record, samples: usize) -> Result<Model> {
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
fn curves_by_pair<'a>(curves: &mut Record<'a>) -> Result<Vec<Vec<ImageCurve<'a>>>> {
    let r = curves.numbers("r")?;
    let values = curves.numbers("value")?;
    let weights = curves.numbers("weight")?;
    let starts = places(curves.integers("starts")?);
    let pairs = places(curves.integers("pair")?);
    let samples = curves.integers("sample")?;

    let pair_count = pairs.iter().max().map_or(0, |last| last + 1);
    let mut by_pair: Vec<Vec<ImageCurve>> = (0..pair_count).map(|_| Vec::new()).collect();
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
