//! Sums of pair weights by distance: the weighted sum for any pairs, and a count for plain ones.

use super::pairs::EdgeWeight;
use super::{Neighbourhoods, PairStream, Pairs};
use crate::base::{
    Grid, Result, add_to, count_bins, cumulate, cumulate_in_place, squared_limit, tally,
};
use crate::geometry::IsotropicWeights;
use crate::search::{QuickCount, SquaredRange};

/// At each distance, the total weight of the ordered pairs up to it. Under the border correction
/// only centres at least that far from the boundary count.
pub fn sums_up_to(pairs: &Pairs, grid: &Grid) -> Result<Vec<f64>> {
    if pairs.is_border_corrected() && !pairs.is_plain() {
        return weighted_within_margins(pairs, grid);
    }
    sums_by_bin(pairs, grid).map(cumulate)
}

/// The total weight of the ordered pairs in each bin.
pub fn sums_by_bin(pairs: &Pairs, grid: &Grid) -> Result<Vec<f64>> {
    if !pairs.is_plain() {
        return weighted(pairs, grid);
    }
    // Most pairs have weight 1: count them all, then revisit those that reach the boundary.
    let neighbourhoods = &pairs.neighbourhoods;
    let mut sums = match &pairs.edge_weight {
        EdgeWeight::One => vec![0.0; grid.len()],
        EdgeWeight::Isotropic { boundary } => isotropic_excess(neighbourhoods, boundary, grid)?,
        EdgeWeight::Border { boundary } => border_losses(neighbourhoods, boundary, grid)?,
        EdgeWeight::Translation(_) | EdgeWeight::Hanisch { .. } => return weighted(pairs, grid),
    };
    add_to(&mut sums, &counts(neighbourhoods, grid)?);
    Ok(sums)
}

/// The total, over the ordered pairs, of what `add(bins, squared distances, weights, sums)` puts in
/// `width` sums.
pub fn accumulate(
    pairs: &Pairs,
    grid: &Grid,
    width: usize,
    add: impl Fn(&[u32], &[f64], &[f64], &mut [f64]) + Sync,
) -> Result<Vec<f64>> {
    let neighbourhoods = &pairs.neighbourhoods;
    let job = neighbourhoods.context.job;
    let is_symmetric = pairs.is_symmetric();
    let mut sums = job.sum(neighbourhoods.centre_count(), width, |indices, sums| {
        let mut stream = PairStream::new(pairs);
        let mut bins = Vec::new();
        for centre in neighbourhoods.centres(indices) {
            stream.visit(&centre, is_symmetric, |squared, weights| {
                grid.bins(job.isa, squared, &mut bins);
                add(&bins, squared, weights, sums);
            })?;
        }
        Ok(())
    })?;
    if is_symmetric {
        for sum in &mut sums {
            *sum *= 2.0;
        }
    }
    Ok(sums)
}

fn weighted(pairs: &Pairs, grid: &Grid) -> Result<Vec<f64>> {
    accumulate(pairs, grid, grid.len(), |bins, _, weights, sums| tally(bins, weights, sums))
}

/// A centre near the boundary adds its own running totals. Adding its pairs and taking them away
/// again later would leave rounding errors where the sum is 0.
fn weighted_within_margins(pairs: &Pairs, grid: &Grid) -> Result<Vec<f64>> {
    let neighbourhoods = &pairs.neighbourhoods;
    let job = neighbourhoods.context.job;
    let [deep_by_bin, mut totals] =
        job.sums(neighbourhoods.centre_count(), grid.len(), |indices, [deep_by_bin, totals]| {
            let mut stream = PairStream::new(pairs);
            let mut bins = Vec::new();
            let mut own = vec![0.0; grid.len()];
            for centre in neighbourhoods.centres(indices) {
                let usable = grid.count_up_to(pairs.margin(&centre)?);
                let is_deep = usable == grid.len();
                stream.visit(&centre, false, |squared, weights| {
                    grid.bins(job.isa, squared, &mut bins);
                    tally(&bins, weights, if is_deep { deep_by_bin } else { &mut own });
                })?;
                if !is_deep {
                    cumulate_in_place(&mut own[..usable]);
                    add_to(totals, &own[..usable]);
                    own.fill(0.0);
                }
            }
            Ok(())
        })?;
    add_to(&mut totals, &cumulate(deep_by_bin));
    Ok(totals)
}

/// The number of ordered pairs in each bin.
fn counts(neighbourhoods: &Neighbourhoods, grid: &Grid) -> Result<Vec<f64>> {
    let job = neighbourhoods.context.job;
    let is_symmetric = neighbourhoods.is_symmetric();
    let range = SquaredRange::up_to(grid.last_limit()).later_only(is_symmetric);
    let quick = if is_symmetric && neighbourhoods.period.is_none() {
        QuickCount::new(&neighbourhoods.neighbours, grid, &job)?
    } else {
        None
    };
    let width = quick.as_ref().map_or(grid.len(), QuickCount::width);
    let counts = job.sum(neighbourhoods.centre_count(), width, |indices, counts: &mut [u64]| {
        let mut search = neighbourhoods.search();
        let mut bins = Vec::new();
        for index in indices {
            match &quick {
                Some(quick) => quick.add(index, &mut search, &mut bins, counts)?,
                None => search.visit(&neighbourhoods.centre(index), range, |batch| {
                    grid.bins(job.isa, batch.squared(), &mut bins);
                    count_bins(&bins, counts);
                })?,
            }
        }
        Ok(())
    })?;
    let orders = if is_symmetric { 2.0 } else { 1.0 };
    Ok(counts[..grid.len()].iter().map(|&count| orders * count as f64).collect())
}

/// The weights less 1 of the pairs whose circles cross the boundary.
fn isotropic_excess(
    neighbourhoods: &Neighbourhoods,
    boundary: &[f64],
    grid: &Grid,
) -> Result<Vec<f64>> {
    let context = &neighbourhoods.context;
    let isa = context.job.isa;
    context.job.sum(neighbourhoods.centre_count(), grid.len(), |indices, sums| {
        let mut circles = IsotropicWeights::new(&context.region.window, isa);
        let mut search = neighbourhoods.search();
        let mut bins = Vec::new();
        for index in indices.filter(|&index| boundary[index] < grid.reach()) {
            let centre = neighbourhoods.centre(index);
            circles.move_to(centre.point, grid.reach())?;
            let range = SquaredRange {
                inner: squared_limit(boundary[index]),
                outer: grid.last_limit(),
                later_only: false,
            };
            search.visit(&centre, range, |batch| {
                grid.bins(isa, batch.squared(), &mut bins);
                for (&bin, weight) in bins.iter().zip(circles.weigh(batch.squared())) {
                    sums[bin as usize] += *weight - 1.0;
                }
            })?;
        }
        Ok(())
    })
}

/// Minus the pairs that are lost at each distance, because their centre is too near the boundary.
/// The sums are whole numbers, so they cancel exactly.
fn border_losses(
    neighbourhoods: &Neighbourhoods,
    boundary: &[f64],
    grid: &Grid,
) -> Result<Vec<f64>> {
    let job = neighbourhoods.context.job;
    let range = SquaredRange::up_to(grid.last_limit());
    job.sum(neighbourhoods.centre_count(), grid.len(), |indices, sums| {
        let mut search = neighbourhoods.search();
        let mut bins = Vec::new();
        for index in indices.filter(|&index| boundary[index] < grid.reach()) {
            let first_unusable = grid.count_up_to(boundary[index]);
            search.visit(&neighbourhoods.centre(index), range, |batch| {
                grid.bins(job.isa, batch.squared(), &mut bins);
                for &bin in &bins {
                    sums[first_unusable.max(bin as usize)] -= 1.0;
                }
            })?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Job;
    use crate::neighbours::PairChoice;
    use crate::pattern::{Context, Correction, Pattern};
    use crate::testing::{scatter, snapped, study_regions};

    #[test]
    fn counting_and_revisiting_equals_weighing_every_pair() {
        let grid = Grid::even(1.0, 33);
        for (seed, region) in (0..).zip(study_regions()) {
            let pattern = Pattern::new(snapped(&region.window, 700, 0.125, seed), None);
            let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
            let border = Pairs::new(&context, PairChoice::PLAIN, Correction::Border, 1.0).unwrap();
            assert_eq!(sums_up_to(&border, &grid), weighted_within_margins(&border, &grid));

            let pattern = Pattern::new(scatter(&region.window, 700, seed), None);
            let context = Context { pattern: &pattern, ..context };
            let isotropic =
                Pairs::new(&context, PairChoice::PLAIN, Correction::Isotropic, 1.0).unwrap();
            let plain = cumulate(weighted(&isotropic, &grid).unwrap());
            for (fast, plain) in sums_up_to(&isotropic, &grid).unwrap().into_iter().zip(plain) {
                assert!((fast - plain).abs() <= 1e-12 * plain);
            }
        }
    }
}
