//! Reads a cohort's curves, with the subject and the group of each.

use palmstat_core::base::{Error as Failure, Result};
use palmstat_core::inference::groups::{ImageCurve, Pooled, Sample};

use crate::record::Record;

pub struct Study<'a> {
    /// The curves of each pair of types.
    pub pairs: Vec<Vec<ImageCurve<'a>>>,
    pub samples: Vec<Sample>,
    pub group_count: usize,
    /// The distances to use.
    r: &'a [f64],
}

impl Study<'_> {
    pub fn pooled(&self, pair: usize) -> Result<Pooled> {
        Pooled::new(&self.pairs[pair], self.r, self.samples.len())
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
    Ok(Study { pairs, samples, group_count, r })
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
