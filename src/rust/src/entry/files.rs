//! Reads files. A fault of the file is an answer, with the `fault` and any `line`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use extendr_api::prelude::*;
use palmstat_core::base::{Job, Result};
use palmstat_files::{Fault, column::Column, parquet, rows, text};

use crate::{driver::Driver, record, reply::reply, write};

/// Does the `work` on the file at `path`, and gives R the `answer` to its result.
fn reading<T: Send>(
    path: &[u8],
    settings: &Robj,
    work: impl FnOnce(&Path, &Job) -> palmstat_files::Result<T> + Send,
    answer: impl FnOnce(T) -> List,
) -> Result<Robj> {
    // A file's name may be in any encoding on Unix. On Windows, R's own is UTF-8.
    #[cfg(unix)]
    let path = Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path));
    #[cfg(not(unix))]
    let path = Path::new(std::str::from_utf8(path).unwrap_or_default());
    // Parquet's reader panics at some kinds of damage.
    let guarded = |job: &Job| Ok(catch_unwind(AssertUnwindSafe(|| work(path, job))));
    Ok(Robj::from(match Driver::new(settings)?.run(guarded)? {
        Ok(Ok(value)) => answer(value),
        Ok(Err(Fault::Job(failure))) => return Err(failure),
        Ok(Err(Fault::Row { kind, at })) => list!(fault = kind, line = text::line_number(path, at)),
        Ok(Err(Fault::Unreadable(said))) => list!(fault = "unreadable", said = said),
        Err(_) => list!(fault = "unreadable"),
    }))
}

/// Each place to read and whether it is read as numbers, and the rows if not all are wanted.
type Choice = (Vec<(usize, bool)>, Option<Vec<usize>>);

fn choice(choice: &Robj) -> Result<Choice> {
    let from_zero = |places: &[i32]| places.iter().map(|&k| k as usize - 1).collect::<Vec<_>>();
    record::read(choice, "choice", |choice| {
        let places = from_zero(choice.integers("places")?).into_iter();
        let columns = places.zip(choice.flags("is_numeric")?.iter().map(Rbool::is_true)).collect();
        Ok((columns, choice.optional("rows", record::Record::integers)?.map(from_zero)))
    })
}

fn columns(columns: Vec<Column>) -> Robj {
    write::list_of(columns.into_iter(), |own| {
        let (numbers, labels) = (write::numbers(&own.numbers), Raw::from_bytes(&own.labels));
        let codes = own.codes.iter().map(|&code| (code > 0).then_some(code)).collect_robj();
        list!(numbers = numbers, codes = codes, labels = labels, misfit = own.has_misfit).into()
    })
}

/// The first `size` bytes or so of a file's `text`, and the `fields` and `widths` of the first
/// `count` records in it. Each field has a zero byte after it.
#[extendr]
fn core_opening(path: &[u8], size: f64, separator: &[u8], count: usize, settings: Robj) -> Robj {
    let work = |path: &Path, _: &Job| text::opening(path, size as u64, separator[0], count);
    let answer = |(text, fields, widths): text::Opening| {
        list!(text = Raw::from_bytes(&text), fields = Raw::from_bytes(&fields), widths = widths)
    };
    reply(|| reading(path, &settings, work, answer))
}

/// A [`text::Table`]. The `marks` are the separator and the decimal mark.
#[extendr]
fn core_text(
    path: &[u8],
    marks: &[u8],
    width: usize,
    skip: usize,
    chosen: Robj,
    settings: Robj,
) -> Robj {
    reply(|| {
        let (places, wanted) = choice(&chosen)?;
        let layout =
            rows::Layout { separator: marks[0], decimal: marks[1], width, skip, columns: &places };
        let work = |path: &Path, job: &Job| {
            let read = text::read(
                text::blocks(text::open(path)?, text::BLOCK_BYTES),
                layout,
                wanted.as_deref(),
                job,
            )?;
            let short = read.short.first().and_then(|&at| text::line_number(path, at));
            Ok((read, short))
        };
        reading(path, &settings, work, |(read, line)| {
            let tail = write::list_of(read.tail.iter(), |row| Raw::from_bytes(row).into());
            let short = list!(count = read.short.len(), line = line);
            list!(columns = columns(read.columns), count = read.count, short = short, tail = tail)
        })
    })
}

/// A [`parquet::Table`].
#[extendr]
fn core_parquet(path: &[u8], chosen: Robj, settings: Robj) -> Robj {
    reply(|| {
        let (places, wanted) = choice(&chosen)?;
        let work = |path: &Path, job: &Job| parquet::read(path, &places, wanted.as_deref(), job);
        reading(path, &settings, work, |read| {
            let (names, kinds): (Vec<_>, Vec<_>) = read.fields.into_iter().unzip();
            list!(columns = columns(read.columns), count = read.count, names = names, kinds = kinds)
        })
    })
}

extendr_module! {
    mod files;
    fn core_opening;
    fn core_text;
    fn core_parquet;
}
