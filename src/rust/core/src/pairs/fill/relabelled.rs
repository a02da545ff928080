//! Carries many labellings of the same points through one sweep.
//!
//! The points do not move, so each pair's distance and weight are worked out once. Every labelling
//! in which the pair has the wanted types then adds that term. The sums are exact, and so equal
//! those of a table for each labelling.

use super::stream::Terms;
use crate::base::{Job, Result, memory};
use crate::pairs::{PairStream, Pairs, Part};
use crate::pattern::{Pattern, Types, Variant};
use crate::search::StripIndex;

const WORD: usize = u64::BITS as usize;

/// For each labelling, a variant's entry of its table. The `pairs` are those of all points.
pub fn relabelled_entries(
    pairs: &Pairs,
    Variant { correction, types }: Variant,
    labellings: &[Pattern],
) -> Result<Vec<Vec<i128>>> {
    let neighbourhoods = &pairs.neighbourhoods;
    let job = neighbourhoods.context.job;
    let centres = SlotSet::of_each(labellings, types.centres, &neighbourhoods.neighbours, &job)?;
    let neighbours =
        SlotSet::of_each(labellings, types.neighbours, &neighbourhoods.neighbours, &job)?;
    let layout = pairs.layout;
    let count = neighbourhoods.centre_count();
    let done_by = |index: usize| labellings.len() * index / count;

    let sums = job.whole_sum(count, labellings.len() * layout.cells(), |indices, sums| {
        let mut stream = PairStream::with_slots(pairs, Part::fewest(correction));
        let mut spread = SpreadTerms::default();
        let mut active = Vec::new();
        for centre in neighbourhoods.centres(indices.clone()) {
            let slot = centre.slot.expect("every point is a neighbour");
            active.clear();
            active.extend((0..labellings.len()).filter(|&labelling| centres[labelling].has(slot)));
            if active.is_empty() {
                continue;
            }
            stream.visit(&centre, false, |terms| {
                spread.fill(&terms);
                for &labelling in &active {
                    let own = &mut sums[labelling * layout.cells()..][..layout.cells()];
                    spread.add_those_in(&neighbours[labelling], own);
                }
            })?;
        }
        job.advance(done_by(indices.end) - done_by(indices.start));
        Ok(())
    })?;
    Ok(sums.chunks(layout.cells()).map(<[i128]>::to_vec).collect())
}

/// A bit for each slot.
struct SlotSet(Vec<u64>);

impl SlotSet {
    /// For each labelling, the slots whose points have these types.
    fn of_each(
        labellings: &[Pattern],
        types: Types,
        strips: &StripIndex,
        job: &Job,
    ) -> Result<Vec<Self>> {
        job.map_each(labellings.len(), |labelling| {
            let words = strips.ids().chunks(WORD).map(|ids| {
                let mut word = 0;
                for (bit, &id) in ids.iter().enumerate() {
                    word |= u64::from(labellings[labelling].is(types, id as usize)) << bit;
                }
                word
            });
            memory::collect(words).map(Self)
        })
    }

    #[inline]
    fn has(&self, slot: usize) -> bool {
        self.0[slot / WORD] >> (slot % WORD) & 1 == 1
    }
}

/// A batch of terms, laid out like the bits of a [`SlotSet`]. Neighbours come in runs of slots, so
/// they fill few words, and a labelling finds its own among 64 with one `and`.
#[derive(Default)]
struct SpreadTerms {
    /// Only the first `len` are in use.
    words: Vec<TermWord>,
    len: usize,
}

#[derive(Clone)]
struct TermWord {
    /// Its place in a [`SlotSet`], and which of its slots have a term.
    place: usize,
    present: u64,
    cells: [u32; WORD],
    amounts: [i64; WORD],
}

impl SpreadTerms {
    fn fill(&mut self, terms: &Terms) {
        self.len = 0;
        let mut next = 0;
        for slots in terms.slots.chunk_by(|&a, &b| a as usize / WORD == b as usize / WORD) {
            if self.len == self.words.len() {
                let empty = TermWord { place: 0, present: 0, cells: [0; WORD], amounts: [0; WORD] };
                self.words.push(empty);
            }
            let word = &mut self.words[self.len];
            word.place = slots[0] as usize / WORD;
            word.present = 0;
            for &slot in slots {
                let bit = slot as usize % WORD;
                word.present |= 1 << bit;
                word.cells[bit] = terms.start as u32 + terms.cells[next];
                word.amounts[bit] = terms.amounts[next];
                next += 1;
            }
            self.len += 1;
        }
    }

    #[inline]
    fn add_those_in(&self, wanted: &SlotSet, sums: &mut [i128]) {
        for word in &self.words[..self.len] {
            let mut left = word.present & wanted.0[word.place];
            while left != 0 {
                let bit = left.trailing_zeros() as usize % WORD;
                sums[word.cells[bit] as usize] += i128::from(word.amounts[bit]);
                left &= left - 1;
            }
        }
    }
}
