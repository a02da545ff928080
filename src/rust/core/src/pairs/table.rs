//! The table of sums by type, type and distance, for several corrections at once.
//!
//! Its sums are exact. So an entry is the same to the last bit whichever other types and corrections
//! the table has, and whichever way its pairs were met.

use super::{PairStream, Pairs, Part, Totals};
use crate::base::fixed_point::UNITS_IN_ONE;
use crate::base::{Result, add_to, count_bins, memory};
use crate::pairs::fill::counted::PairCounts;
use crate::pairs::fill::tiled::tiled_sums;
use crate::pattern::{TypePair, Variant};

/// Each part is held by one of the counts or of the sheets.
pub struct PairTable<'a> {
    pairs: &'a Pairs<'a>,
    counts: Vec<PairCounts>,
    sheets: Vec<Sheets>,
}

/// What one pass over the centres has filled: for each part, row and column, the cells of a layout.
struct Sheets {
    parts: Vec<Part>,
    /// Whether each pair was met in only one of its orders.
    is_halved: bool,
    cells: Vec<i128>,
}

impl<'a> PairTable<'a> {
    pub fn new(pairs: &'a Pairs<'a>) -> Result<Self> {
        let mut parts = Vec::new();
        for &correction in &pairs.scope.corrections {
            for part in Part::shared(correction) {
                if !parts.contains(part) {
                    parts.push(*part);
                }
            }
        }
        let mut table = Self { pairs, counts: Vec::new(), sheets: Vec::new() };
        let mut counted = Vec::new();
        let mut halved = Vec::new();
        let mut whole = Vec::new();
        for part in parts {
            let is_halved = part.is_symmetric() && pairs.is_symmetric();
            if pairs.is_plain() && matches!(part, Part::Unit | Part::BorderLoss) {
                counted.push(part);
            } else if let Some(cells) = tiled_sums(pairs, part)? {
                table.sheets.push(Sheets { parts: vec![part], is_halved, cells });
            } else if is_halved {
                halved.push(part);
            } else {
                whole.push(part);
            }
        }

        for (parts, is_halved) in [(halved, true), (whole, false)] {
            // Translation weights need the bin of every pair, so counting them then costs little.
            let also_counts = parts.contains(&Part::Translation) && counted.contains(&Part::Unit);
            if also_counts {
                counted.retain(|&part| part != Part::Unit);
            }
            if !parts.is_empty() {
                table.add_sheets(parts, is_halved, also_counts)?;
            }
        }
        for part in counted {
            table.counts.push(PairCounts::new(pairs, part)?);
        }
        Ok(table)
    }

    fn add_sheets(&mut self, parts: Vec<Part>, is_halved: bool, also_counts: bool) -> Result<()> {
        let pairs = self.pairs;
        let neighbourhoods = &pairs.neighbourhoods;
        let row_len = pairs.scope.columns.count() * pairs.layout.cells();
        let sheet_len = pairs.scope.rows.count() * row_len;
        let counters = if also_counts { sheet_len } else { 0 };
        let (cells, counts) = neighbourhoods.context.job.accumulate(
            neighbourhoods.centre_count(),
            || Ok((memory::filled(parts.len() * sheet_len, 0)?, memory::filled(counters, 0)?)),
            |indices, (cells, counts)| {
                let mut stream = PairStream::new(pairs, &parts);
                for centre in neighbourhoods.centres(indices) {
                    let row_start = pairs.row(&centre) * row_len;
                    stream.visit(&centre, is_halved, |terms| {
                        terms.add_to(&mut cells[terms.part * sheet_len + row_start..]);
                        if also_counts && parts[terms.part] == Part::Translation {
                            count_bins(terms.cells, &mut counts[row_start..]);
                        }
                    })?;
                }
                Ok(())
            },
            |(cells, counts), (more_cells, more_counts)| {
                add_to(cells, more_cells);
                add_to(counts, more_counts);
            },
        )?;
        if also_counts {
            let width = pairs.layout.bins;
            self.counts.push(PairCounts { part: Part::Unit, is_halved, width, counts });
        }
        self.sheets.push(Sheets { parts, is_halved, cells });
        Ok(())
    }

    /// The sums over the ordered pairs of a variant that is in the table's scope.
    pub fn totals(&self, Variant { correction, types }: Variant) -> Totals {
        let mut totals = Totals::zero(self.pairs.layout);
        for &part in Part::shared(correction) {
            self.add_part(part, types, &mut totals.cells);
        }
        totals
    }

    fn add_part(&self, part: Part, types: TypePair, totals: &mut [i128]) {
        for held in self.counts.iter().filter(|held| held.part == part) {
            let each = if part == Part::BorderLoss { -UNITS_IN_ONE } else { UNITS_IN_ONE };
            for block in self.blocks(types, held.is_halved) {
                for (total, &count) in totals.iter_mut().zip(&held.counts[block * held.width..]) {
                    *total += i128::from(count) * i128::from(each);
                }
            }
        }
        for Sheets { parts, is_halved, cells } in &self.sheets {
            let Some(place) = parts.iter().position(|&held| held == part) else { continue };
            let sheet = &cells[place * cells.len() / parts.len()..];
            for block in self.blocks(types, *is_halved) {
                add_to(totals, &sheet[block * totals.len()..]);
            }
        }
    }

    /// The blocks, numbered row by row, that hold the pairs of some types. Pairs that were met in
    /// one order lie on both sides of the diagonal, and those on it count twice.
    fn blocks(&self, types: TypePair, is_halved: bool) -> impl Iterator<Item = usize> {
        let scope = &self.pairs.scope;
        let row = scope.rows.place(types.centres).expect("the variant is in the scope");
        let column = scope.columns.place(types.neighbours).expect("the variant is in the scope");
        let own = row * scope.columns.count() + column;
        let mirrored = column * scope.columns.count() + row;
        [own].into_iter().chain(is_halved.then_some(mirrored))
    }
}
