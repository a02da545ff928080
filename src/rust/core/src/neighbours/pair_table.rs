//! The table of sums by type, type and distance, for several corrections at once.
//!
//! Its sums are exact. So an entry is the same to the last bit whichever other types and corrections
//! the table has, and whichever way its pairs were met.

use super::pair_counts::PairCounts;
use super::{PairStream, Pairs, Part, Totals};
use crate::base::fixed_point::UNITS_IN_ONE;
use crate::base::{Result, add_to};
use crate::pattern::{TypePair, Variant};

pub struct PairTable<'a> {
    pairs: &'a Pairs<'a>,
    /// [`Part::Unit`], unless a sheet has it.
    counts: Option<PairCounts>,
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
        // Counting alone is fastest. But translation weights need every pair in double precision
        // anyway, and then the count costs little more.
        let mut counts = None;
        if pairs.is_plain() && parts.contains(&Part::Unit) && !parts.contains(&Part::Translation) {
            parts.retain(|&part| part != Part::Unit);
            counts = Some(PairCounts::new(pairs)?);
        }
        let (halved, whole): (Vec<Part>, Vec<Part>) =
            parts.iter().partition(|part| part.is_symmetric() && pairs.is_symmetric());
        let mut sheets = Vec::new();
        for (parts, is_halved) in [(halved, true), (whole, false)] {
            if !parts.is_empty() {
                sheets.push(Sheets::new(pairs, parts, is_halved)?);
            }
        }
        Ok(Self { pairs, counts, sheets })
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
        if let (Part::Unit, Some(PairCounts { width, counts })) = (part, &self.counts) {
            for block in self.blocks(types, self.pairs.is_symmetric()) {
                for (total, &count) in totals.iter_mut().zip(&counts[block * width..]) {
                    *total += i128::from(count) * i128::from(UNITS_IN_ONE);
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

impl Sheets {
    fn new(pairs: &Pairs, parts: Vec<Part>, is_halved: bool) -> Result<Self> {
        let neighbourhoods = &pairs.neighbourhoods;
        let row_len = pairs.scope.columns.count() * pairs.layout.cells();
        let sheet_len = pairs.scope.rows.count() * row_len;
        let job = neighbourhoods.context.job;
        let len = parts.len() * sheet_len;
        let cells = job.whole_sum(neighbourhoods.centre_count(), len, |indices, cells| {
            let mut stream = PairStream::new(pairs, &parts);
            for centre in neighbourhoods.centres(indices) {
                let row_start = pairs.row(&centre) * row_len;
                stream.visit(&centre, is_halved, |terms| {
                    terms.add_to(&mut cells[terms.part * sheet_len + row_start..]);
                })?;
            }
            Ok(())
        })?;
        Ok(Self { parts, is_halved, cells })
    }
}
