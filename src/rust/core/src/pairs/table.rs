//! The table of sums by type, type and distance, for several corrections at once.
//!
//! Its sums are exact. So an entry is the same to the last bit whichever other types and
//! corrections the table has, and whichever way its pairs were met.

use super::{Pairs, Part};
use crate::base::add_to;
use crate::base::fixed_point::UNITS_IN_ONE;
use crate::pattern::{TypePair, Variant};

/// It has a sheet for each part that its corrections are made of.
pub struct PairTable<'a> {
    pub pairs: &'a Pairs<'a>,
    pub sheets: Vec<(Part, Sheet)>,
}

/// The sums of one part, with a block for each type of centre and type of neighbour.
pub enum Sheet {
    /// A block has the cells of a [`super::Layout`].
    Units(Vec<i128>),
    /// A block has `width` numbers of pairs, of which the first are the bins'.
    Counts { width: usize, counts: Vec<u64> },
}

impl PairTable<'_> {
    /// The sums over the ordered pairs of one of its variants, in the cells of a [`super::Layout`].
    pub fn entry(&self, Variant { correction, types }: Variant) -> Vec<i128> {
        let mut entry = vec![0; self.pairs.layout.cells()];
        let parts = Part::shared(correction);
        for (part, sheet) in self.sheets.iter().filter(|(part, _)| parts.contains(part)) {
            for block in self.blocks(types, *part) {
                sheet.add_block(block, *part, &mut entry);
            }
        }
        entry
    }

    /// The blocks, numbered row by row, that hold the pairs of some types. Pairs that were met in
    /// one order lie on both sides of the diagonal, and those on it count twice.
    fn blocks(&self, types: TypePair, part: Part) -> impl Iterator<Item = usize> {
        let Pairs { rows, columns, .. } = self.pairs;
        let row = rows.place(types.centres).expect("the variant is in the table");
        let column = columns.place(types.neighbours).expect("the variant is in the table");
        let own = row * columns.count() + column;
        let mirrored = column * columns.count() + row;
        [own].into_iter().chain(self.pairs.is_halved(part).then_some(mirrored))
    }
}

impl Sheet {
    fn add_block(&self, block: usize, part: Part, entry: &mut [i128]) {
        match self {
            Self::Units(cells) => add_to(entry, &cells[block * entry.len()..]),
            Self::Counts { width, counts } => {
                let each = if part == Part::BorderLoss { -UNITS_IN_ONE } else { UNITS_IN_ONE };
                for (sum, &count) in entry.iter_mut().zip(&counts[block * width..]) {
                    *sum += i128::from(count) * i128::from(each);
                }
            }
        }
    }
}
