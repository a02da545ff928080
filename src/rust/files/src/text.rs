//! Reads a file of text in blocks, which are parsed side by side.

use std::io::{BufReader, Read};
use std::{fs::File, iter, mem, path::Path};

use encoding_rs_io::DecodeReaderBytesBuilder;
use niffler::send::compression::Format;
use palmstat_core::base::{Job, Work, memory};
use rayon::prelude::*;

use crate::column::Column;
use crate::rows::{Layout, each_record, is_line_end, parse};
use crate::{Fault, Result, unreadable};

/// It stays in a processor's cache, and holds the titles and the header.
pub const BLOCK_BYTES: u64 = 1 << 19;

/// So many last rows of a file are shown to R, which knows totals and a cut field by them.
const TAIL_ROWS: usize = 6;

/// The unpacked text. A byte-order mark has it decoded to UTF-8, and other text stays as it is.
pub fn open(path: &Path) -> Result<impl Read + Send + use<>> {
    let file = Box::new(File::open(path).map_err(unreadable)?);
    let plain = match niffler::send::sniff(file).map_err(unreadable)? {
        // niffler would stop in silence after the first of several streams.
        (packed, Format::Lzma) => Box::new(liblzma::read::XzDecoder::new_multi_decoder(packed)),
        (any, _) => niffler::send::get_reader(any).map_err(unreadable)?.0,
    };
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(plain))
}

/// Stretches of about `size` bytes that end with a line, each with its offset.
pub fn blocks(mut text: impl Read, size: u64) -> impl Iterator<Item = Result<(u64, Vec<u8>)>> {
    let (mut offset, mut rest) = (0, Vec::new());
    let mut next = move || {
        let mut block = mem::take(&mut rest);
        loop {
            let old = block.len();
            memory::reserve(&mut block, size.min(BLOCK_BYTES) as usize)?;
            let count = text.by_ref().take(size).read_to_end(&mut block).map_err(unreadable)?;
            if let Some(zero) = memchr::memchr(0, &block[old..]) {
                return Err(Fault::Row { kind: "zero", at: offset + (old + zero) as u64 });
            }
            if count < size as usize {
                break;
            }
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', &block[old..]) {
                rest = block.split_off(old + end + 1);
                break;
            }
        }
        offset += block.len() as u64;
        Ok((!block.is_empty()).then(|| (offset - block.len() as u64, block)))
    };
    iter::from_fn(move || next().transpose())
}

/// The first block, and the fields and the widths of its first `count` records.
pub fn opening(path: &Path, size: u64, separator: u8, count: usize) -> Result<Opening> {
    let (_, block) = blocks(open(path)?, size).next().transpose()?.unwrap_or_default();
    let (mut fields, mut widths) = (Vec::new(), Vec::new());
    each_record(&block, separator, |record, _, _| {
        fields.extend(record.iter().flat_map(|field| field.trim_ascii().iter().chain(&[0])));
        widths.push(record.len() as i32);
        Ok(widths.len() < count)
    })?;
    Ok((block, fields, widths))
}

pub type Opening = (Vec<u8>, Vec<u8>, Vec<i32>);

/// The number of the line that has the byte `at`.
pub fn line_number(path: &Path, at: u64) -> Option<usize> {
    let (mut number, mut previous) = (1, 0);
    for byte in BufReader::new(open(path).ok()?.take(at)).bytes().map_while(|byte| byte.ok()) {
        number += usize::from(is_line_end(byte) && [previous, byte] != *b"\r\n");
        previous = byte;
    }
    Some(number)
}

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    pub count: usize,
    /// Where the rows start that have too few fields.
    pub short: Vec<u64>,
    /// The text of the last rows, each with any notes after it.
    pub tail: Vec<Vec<u8>>,
}

/// All rows of some `blocks`, or those that are `wanted`, in increasing order.
pub fn read(
    mut blocks: impl Iterator<Item = Result<(u64, Vec<u8>)>> + Send,
    layout: Layout,
    mut wanted: Option<&[usize]>,
    job: &Job,
) -> Result<Table> {
    let scan = if wanted.is_some() { Layout { columns: &[], ..layout } } else { layout };
    let mut take = |count| blocks.by_ref().take(count).collect::<Result<Vec<_>>>();
    let mut table = Table { columns: Column::for_each(layout.columns), ..Table::default() };
    let (mut round, mut unfinished, mut at) = (take(1)?, Vec::new(), 0);
    while !round.is_empty() && wanted.is_none_or(|rows| !rows.is_empty()) {
        let (next, parts): (_, Vec<_>) = rayon::join(
            || take((2 * round.len()).min(8 * rayon::current_num_threads())),
            || round.par_iter().map(|(offset, block)| parse(block, *offset, scan)).collect(),
        );
        for ((mut offset, mut block), mut part) in
            mem::replace(&mut round, next?).into_iter().zip(parts)
        {
            // The block began between quotes, so it is parsed again from where they opened.
            if !unfinished.is_empty() {
                (offset, block) = (at, [unfinished, block].concat());
                part = parse(&block, offset, scan);
            }
            let part = part?;
            let row = |k: usize| &block[part.starts[k]..part.starts[k + 1]];
            let count = part.starts.len() - 1;
            let mut values = part.columns;
            if let Some(rows) = &mut wanted {
                let own;
                (own, *rows) = rows.split_at(rows.partition_point(|&k| k < table.count + count));
                let picked: Vec<_> = own.iter().map(|k| row(k - table.count)).collect();
                values = parse(&picked.concat(), 0, Layout { skip: 0, ..layout })?.columns;
            }
            iter::zip(&mut table.columns, &values).try_for_each(|(all, own)| all.append(own))?;
            table.count += count;
            table.short.extend(part.short.iter().map(|&start| offset + start as u64));
            table.tail.extend((count.saturating_sub(TAIL_ROWS)..count).map(|k| row(k).to_vec()));
            table.tail.drain(..table.tail.len().saturating_sub(TAIL_ROWS));
            (unfinished, at) =
                (block.split_off(part.starts[count]), offset + part.starts[count] as u64);
            job.check()?;
            job.check_limit(Work::Points, table.count as f64)?;
        }
    }
    if round.is_empty() && !unfinished.is_empty() {
        return Err(Fault::Row { kind: "quote", at });
    }
    Ok(table)
}
