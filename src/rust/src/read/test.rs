//! Reads a Monte Carlo test.

use palmstat_core::base::Result;
use palmstat_core::inference::{Alternative, Statistic};

use crate::record::Record;

pub struct Test<'a> {
    /// The positions of the curves that are compared, counted from 0.
    pub rows: Vec<usize>,
    pub statistic: Statistic<'a>,
    pub is_studentised: bool,
    pub alternative: Alternative,
    pub band: Option<Band>,
}

/// The envelope that goes with a test.
#[derive(Clone, Copy)]
pub enum Band {
    Global { alpha: f64 },
    Pointwise { rank: usize },
}

pub fn test<'a>(test: &mut Record<'a>) -> Result<Test<'a>> {
    let alternative = match test.word("alternative")? {
        "two.sided" => Alternative::TwoSided,
        "less" => Alternative::Less,
        "greater" => Alternative::Greater,
        alternative => return Err(test.unknown("alternative", alternative)),
    };
    Ok(Test {
        rows: test.integers("rows")?.iter().map(|&row| row as usize - 1).collect(),
        statistic: test.record("statistic", statistic)?,
        is_studentised: test.flag("studentise")?,
        alternative,
        band: test.optional_record("band", band)?,
    })
}

fn statistic<'a>(statistic: &mut Record<'a>) -> Result<Statistic<'a>> {
    match statistic.word("kind")? {
        "erl" => Ok(Statistic::RankLength),
        "dclf" => Ok(Statistic::SquaredDeviation {
            weights: statistic.numbers("weights")?,
            reference: statistic.optional("reference", Record::numbers)?,
        }),
        // The largest deviation at one distance is the deviation there.
        "mad" | "pointwise" => Ok(Statistic::LargestDeviation),
        "mahalanobis" => Ok(Statistic::Mahalanobis),
        kind => Err(statistic.unknown("kind", kind)),
    }
}

fn band(band: &mut Record) -> Result<Band> {
    match band.word("kind")? {
        "global" => Ok(Band::Global { alpha: band.number("alpha")? }),
        "pointwise" => Ok(Band::Pointwise { rank: band.count("rank")? }),
        kind => Err(band.unknown("kind", kind)),
    }
}
