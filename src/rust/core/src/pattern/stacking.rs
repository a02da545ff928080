//! Finds the columns of a table that tell stacked images apart.
//!
//! Cells keep a distance from each other, but not from the cells of another image. So in a stack the
//! closest pairs all join two images, and a column that names the images differs within each of
//! those pairs. Clusters and marker calls do not: close cells are, if anything, more alike.

use std::collections::HashMap;

use crate::base::{Job, Result};

/// With 200 columns and 140 images, chance passes this less than once in a thousand tables.
const LEVEL: f64 = 1e-8;

/// So many columns are tried together.
const MOST_FACTORS: usize = 4;

/// The closest pairs of cells, by `image` and then from the closest up.
pub struct ClosePairs<'a> {
    pub image: &'a [i32],
    pub distance: &'a [f64],
}

/// The codes of a column's values, for the two cells of each pair.
pub type Codes = Vec<[i32; 2]>;

impl ClosePairs<'_> {
    /// The places of the `columns` that each show a stack, or else of a few that do so together.
    pub fn stacking_columns(&self, columns: &[Codes], job: &Job) -> Result<Vec<usize>> {
        let mut closest: Vec<usize> = (0..self.image.len()).collect();
        closest.sort_by(|&a, &b| self.distance[a].total_cmp(&self.distance[b]));
        let splits = job.map(columns.len(), |k| self.splits(&columns[k], &closest, None))?;
        let alone: Vec<usize> = (0..columns.len()).filter(|&k| splits[k]).collect();
        if alone.is_empty() { self.factors(columns, &closest, job) } else { Ok(alone) }
    }

    /// In a factorial design each column alone is just a little less alike within close pairs than
    /// by chance. So those that are least so are tried together.
    fn factors(&self, columns: &[Codes], closest: &[usize], job: &Job) -> Result<Vec<usize>> {
        let closer = &closest[..closest.len().div_ceil(2)];
        let likeness = job.map(columns.len(), |k| {
            let (observed, expected) = self.alike(&columns[k], closer, closest);
            observed / expected
        })?;
        let mut suspects: Vec<usize> = (0..columns.len()).filter(|&k| likeness[k] < 1.0).collect();
        suspects.sort_by(|&a, &b| likeness[a].total_cmp(&likeness[b]));
        suspects.truncate(MOST_FACTORS);
        let members = |set: u32| (0..suspects.len()).filter(move |k| set >> k & 1 == 1);
        let mut sets: Vec<Vec<usize>> = (0..1 << suspects.len())
            .map(|set| members(set).map(|k| suspects[k]).collect())
            .collect();
        sets.retain(|set| set.len() > 1);
        sets.sort_by_key(Vec::len);
        let splits = |set: &Vec<usize>| {
            // The suspects were picked by these same pairs, so every other set is a rival.
            let rivals = ln_choose(columns.len() as f64, set.len() as f64).exp();
            self.splits(&joined(columns, set), closest, Some(rivals))
        };
        Ok(sets.into_iter().find(splits).unwrap_or_default())
    }

    /// Whether too few of the closest pairs, of one image or of all, lie within a group. The `codes`
    /// may join several columns, and then have `rivals`.
    fn splits(&self, codes: &Codes, closest: &[usize], rivals: Option<f64>) -> bool {
        let level = LEVEL / rivals.unwrap_or(1.0);
        let chance = self.chances(codes, closest);
        let falls_short = |pairs: &[usize]| {
            let (mut observed, mut expected, mut least) = (0.0, 0.0, (1.0, 0));
            for (k, &pair) in pairs.iter().enumerate() {
                observed += f64::from(codes[pair][0] == codes[pair][1]);
                expected += chance[self.image[pair] as usize];
                let tail = shortfall_tail(observed, expected, k + 1);
                least = if tail < least.0 { (tail, k + 1) } else { least };
            }
            // Calls that go with the size of cells have other shares among the very closest, which
            // adds up over several columns. So such pairs are held against their own cells too.
            let holds_in_own_cells = |own: &[usize]| {
                let (observed, expected) = self.alike(codes, own, own);
                shortfall_tail(observed, expected, own.len()) < level
            };
            least.0 < level && (rivals.is_none() || holds_in_own_cells(&pairs[..least.1]))
        };
        let mut divided = closest.to_vec();
        divided.retain(|&pair| chance[self.image[pair] as usize] < 1.0);
        let by_image: Vec<usize> = (0..codes.len()).collect();
        falls_short(&divided)
            || by_image.chunk_by(|&a, &b| self.image[a] == self.image[b]).any(falls_short)
    }

    /// How many of the `pairs` lie within a group, and how many would if their codes were drawn from
    /// the cells of the `reference` pairs.
    fn alike(&self, codes: &Codes, pairs: &[usize], reference: &[usize]) -> (f64, f64) {
        let chance = self.chances(codes, reference);
        let observed = pairs.iter().filter(|&&pair| codes[pair][0] == codes[pair][1]).count();
        (observed as f64, pairs.iter().map(|&pair| chance[self.image[pair] as usize]).sum())
    }

    /// For each image, the chance that two cells of its `pairs` have the same code.
    fn chances(&self, codes: &Codes, pairs: &[usize]) -> Vec<f64> {
        let mut cells: Vec<_> = pairs
            .iter()
            .flat_map(|&pair| codes[pair].map(|code| (self.image[pair], code)))
            .collect();
        cells.sort_unstable();
        let pairs_among = |cells: &[(i32, i32)]| (cells.len() * (cells.len() - 1)) as f64;
        let mut chances = vec![1.0; self.image.last().map_or(0, |&last| last as usize + 1)];
        for image in cells.chunk_by(|a, b| a.0 == b.0) {
            let alike: f64 = image.chunk_by(|a, b| a == b).map(pairs_among).sum();
            chances[image[0].0 as usize] = alike / pairs_among(image);
        }
        chances
    }
}

/// A code for each combination of the values in the `set` of columns.
fn joined(columns: &[Codes], set: &[usize]) -> Codes {
    let mut known = HashMap::new();
    let mut code = |pair: usize, side: usize| {
        let values: Vec<i32> = set.iter().map(|&k| columns[k][pair][side]).collect();
        let next = known.len() as i32;
        *known.entry(values).or_insert(next)
    };
    (0..columns[0].len()).map(|pair| [code(pair, 0), code(pair, 1)]).collect()
}

/// The binomial chance of so few `observed` among the pairs `tried`, or 1 unless they are under a
/// quarter of those `expected`. One odd cell may be in several pairs, so a handful prove nothing.
fn shortfall_tail(observed: f64, expected: f64, tried: usize) -> f64 {
    if observed > expected / 4.0 || expected < 10.0 {
        return 1.0;
    }
    let (tried, share) = (tried as f64, (expected / tried as f64).min(1.0));
    let term =
        |k: f64| libm::exp(ln_choose(tried, k) + k * share.ln() + (tried - k) * (1.0 - share).ln());
    // Each term is under a quarter of the one above it.
    (0..=observed as usize).rev().take(20).map(|k| term(k as f64)).sum()
}

fn ln_choose(n: f64, k: f64) -> f64 {
    libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
}

#[test]
fn tails_are_those_of_the_binomial() {
    // Of 40 fair coins, at most 2 show heads in 1 + 40 + 780 ways.
    assert!((shortfall_tail(2.0, 20.0, 40) * 2f64.powi(40) / 821.0 - 1.0).abs() < 1e-10);
    assert_eq!(shortfall_tail(6.0, 20.0, 40), 1.0);
}
