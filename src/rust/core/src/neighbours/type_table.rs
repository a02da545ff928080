//! Each point's number of neighbours of each type.

use std::ops::Range;

use super::{Neighbourhoods, check_work};
use crate::base::{Error, Result, Work, memory};
use crate::pattern::{Context, Correction};
use crate::search::SquaredRange;

/// A matrix with a row for each point and a column for each of `type_count` types, column by column.
pub fn neighbours_by_type(context: &Context, r: f64, type_count: usize) -> Result<Vec<i32>> {
    let count = context.count();
    let types = context.pattern.types().ok_or_else(|| Error::bad_request("this needs types"))?;
    let neighbourhoods = Neighbourhoods::whole(context, Correction::None, r)?;
    check_work(&neighbourhoods, Work::Pairs, r, |_, distance| distance)?;
    let types = neighbourhoods.neighbours.by_slot(types)?;

    let rows = |slots: Range<usize>| {
        let mut search = neighbourhoods.search_with_slots();
        let mut rows = memory::filled(slots.len() * type_count, 0)?;
        for (centre, row) in neighbourhoods.centres(slots.clone()).zip(rows.chunks_mut(type_count))
        {
            search.visit(&centre, SquaredRange::ball(r), |batch| {
                for &slot in batch.slots() {
                    row[types[slot as usize] as usize - 1] += 1;
                }
            })?;
        }
        Ok((slots, rows))
    };
    let mut table = memory::filled(count * type_count, 0)?;
    context.job.fold(count, rows, |(slots, rows)| {
        for (&id, row) in neighbourhoods.neighbours.ids()[slots].iter().zip(rows.chunks(type_count))
        {
            for (column, &neighbours) in row.iter().enumerate() {
                table[column * count + id as usize] = neighbours;
            }
        }
    })?;
    Ok(table)
}
