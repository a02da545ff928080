//! Parses a block of text, and tells its rows from notes and from faults.

use std::io::Read;

use csv::{ByteRecord, ReaderBuilder};
use lexical_parse_float::{FromLexicalWithOptions, Options, format::STANDARD};
use memchr::memmem::{find, find_iter};

use crate::column::Column;
use crate::{Fault, Result, unreadable};

/// A quote that is still open after so many lines was never meant to open a field.
const MOST_LINES: usize = 20;

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub separator: u8,
    pub decimal: u8,
    pub width: usize,
    /// The number of records before the first row.
    pub skip: usize,
    /// The place of each column to read, and whether it is read as numbers.
    pub columns: &'a [(usize, bool)],
}

#[derive(Default)]
pub struct Rows {
    pub columns: Vec<Column>,
    /// Where each row starts, and then where the block's unfinished record does.
    pub starts: Vec<usize>,
    /// Where those start that have too few fields.
    pub short: Vec<usize>,
}

/// Shows `take` each record with its start and its text, until that returns false. The result is
/// the start of a last record whose quote is still open, or else the block's length.
pub fn each_record(
    block: &[u8],
    separator: u8,
    mut take: impl FnMut(&mut ByteRecord, usize, &[u8]) -> Result<bool>,
) -> Result<usize> {
    // The parser closes a quote at the end in silence. So a last line is added for it to swallow.
    let text = block.chain(&b"\n\0"[..]);
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text);
    let mut record = ByteRecord::new();
    loop {
        let mut start = block.len().min(reader.position().byte() as usize);
        start += block[start..].iter().take_while(|&&byte| is_line_end(byte)).count();
        reader.read_byte_record(&mut record).map_err(unreadable)?;
        let end = reader.position().byte() as usize;
        if end > block.len() + 1 || !take(&mut record, start, &block[start..end.min(block.len())])?
        {
            return Ok(start);
        }
    }
}

pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The rows of a block that starts `offset` bytes into its text.
pub fn parse(block: &[u8], offset: u64, layout: Layout) -> Result<Rows> {
    let mut skip = if offset == 0 { layout.skip } else { 0 };
    let fault = |kind, start: usize| Fault::Row { kind, at: offset + start as u64 };
    let has_quotes = memchr::memchr(b'"', block).is_some();
    let mut rows = Rows { columns: Column::for_each(layout.columns), ..Rows::default() };
    let end = each_record(block, layout.separator, |record, start, text| {
        if skip > 0 {
            skip -= 1;
            return Ok(true);
        }
        if has_quotes && swallows_rows(text, layout) {
            return Err(fault("quote", start));
        }
        if layout.separator == b' ' && record.len() != layout.width {
            *record = record.iter().filter(|field| !field.is_empty()).collect();
        }
        if is_blank(record.as_slice()) || is_note(record, layout) {
            return Ok(true);
        }
        if (layout.width..record.len()).any(|place| !is_blank(&record[place])) {
            return Err(fault("long", start));
        }
        if record.len() < layout.width {
            rows.short.push(start);
        }
        rows.starts.push(start);
        for (column, &(place, _)) in rows.columns.iter_mut().zip(layout.columns) {
            match record.get(place).unwrap_or_default().trim_ascii() {
                b"" => column.push_missing(),
                b"NA" if column.is_numeric || !is_quoted(record, place, text) => {
                    column.push_missing()
                }
                field if column.is_numeric => column.push_number(number(field, layout.decimal)),
                field => column.push_label(field),
            }?;
        }
        Ok(true)
    })?;
    if swallows_rows(&block[end..], layout) {
        return Err(fault("quote", end));
    }
    rows.starts.push(end);
    Ok(rows)
}

fn is_blank(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte <= b' ')
}

fn has_coordinates<'a>(fields: impl Iterator<Item = &'a [u8]>) -> bool {
    let is_number = |field: &&[u8]| {
        field.iter().any(u8::is_ascii_digit)
            && !field.iter().any(|byte| matches!(byte, b'f'..=b'z'))
    };
    fields.filter(is_number).count() >= 2
}

/// A label such as "#1" or "#N/A" starts like a comment, but its row fits the header.
fn is_note(record: &ByteRecord, layout: Layout) -> bool {
    let first = record[0].trim_ascii_start();
    if !["#", "//", "%", "```"].iter().any(|mark| first.starts_with(mark.as_bytes())) {
        return false;
    }
    let filled = record.len() - record.iter().rev().take_while(|field| is_blank(field)).count();
    let is_full = filled == layout.width && first.len() > 1;
    filled > layout.width || !(is_full || has_coordinates(record.iter()))
}

/// Two stray quotes, such as ditto marks, make one field of all the rows between them. Of a true
/// field with line breaks, at most one line looks like a row.
fn swallows_rows(text: &[u8], layout: Layout) -> bool {
    if memchr::memchr2(b'\n', b'\r', text.trim_ascii_end()).is_none() {
        return false;
    }
    let lines = text.split(|&byte| is_line_end(byte)).filter(|line| !line.is_empty());
    let rows = lines.clone().map(|line| line.split(|&byte| byte == layout.separator));
    let rows =
        rows.filter(|row| row.clone().count() >= layout.width && has_coordinates(row.clone()));
    lines.count() > MOST_LINES || rows.count() > 1
}

/// In quotes, the field NA is a name, as for noradrenaline.
fn is_quoted(record: &ByteRecord, place: usize, text: &[u8]) -> bool {
    let before = record.iter().take(place).flat_map(|field| find_iter(field, "NA"));
    find(text, b"\"NA\"").is_some()
        && find_iter(text, "NA").nth(before.count()).is_some_and(|at| text[..at].ends_with(b"\""))
}

/// `None` for all but plain numbers. R then looks at the column's text.
fn number(field: &[u8], decimal: u8) -> Option<f64> {
    const COMMA: Options = Options::builder().decimal_point(b',').build_strict();
    let options = if decimal == b',' { &COMMA } else { &const { Options::new() } };
    f64::from_lexical_with_options::<STANDARD>(field, options).ok()
}
