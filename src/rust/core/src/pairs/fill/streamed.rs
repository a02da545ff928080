//! Fills sheets from a stream of terms, for pairs of any kind.

use super::stream::PairStream;
use crate::base::{Result, add_to, count_bins, memory};
use crate::pairs::table::Sheet;
use crate::pairs::{Pairs, Part};

/// A sheet for each of the `parts`, which are all halved or all whole. If it `also_counts`, one for
/// [`Part::Unit`] follows.
pub fn sheets(pairs: &Pairs, parts: &[Part], also_counts: bool) -> Result<Vec<(Part, Sheet)>> {
    let neighbourhoods = &pairs.neighbourhoods;
    let is_halved = pairs.is_halved(parts[0]);
    let row_len = pairs.columns.count() * pairs.layout.cells();
    let sheet_len = pairs.rows.count() * row_len;
    let empty = || {
        let sums: Result<Vec<_>> = parts.iter().map(|_| memory::filled(sheet_len, 0)).collect();
        Ok((sums?, memory::filled(if also_counts { sheet_len } else { 0 }, 0)?))
    };
    let (sums, counts) = neighbourhoods.context.job.accumulate(
        neighbourhoods.centre_count(),
        empty,
        |indices, (sums, counts)| {
            let mut stream = PairStream::new(pairs, parts);
            for centre in neighbourhoods.centres(indices) {
                let row_start = pairs.row(&centre) * row_len;
                stream.visit(&centre, is_halved, |terms| {
                    terms.add_to(&mut sums[terms.part][row_start..]);
                    if also_counts && parts[terms.part] == Part::Translation {
                        count_bins(terms.cells, &mut counts[row_start..]);
                    }
                })?;
            }
            Ok(())
        },
        |(sums, counts), (more_sums, more_counts)| {
            for (own, more) in sums.iter_mut().zip(more_sums) {
                add_to(own, more);
            }
            add_to(counts, more_counts);
        },
    )?;
    let mut sheets: Vec<_> =
        parts.iter().copied().zip(sums.into_iter().map(Sheet::Units)).collect();
    if also_counts {
        sheets.push((Part::Unit, Sheet::Counts { width: pairs.layout.bins, counts }));
    }
    Ok(sheets)
}
