//! Counts the lines of a text file, with no regard to quotes, as a check on the reader of tables.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use palmstat_core::base::{Job, Result, memory};

/// Small enough to stay in the processor's cache between reading and searching.
const BLOCK_BYTES: usize = 1 << 18;

/// The lines that are not empty. A line ends at a line feed or at a carriage return.
#[derive(Default)]
pub struct Lines {
    pub count: usize,
    /// Those that were wanted, each with a line feed.
    pub text: Vec<u8>,
    /// Text has none, but a file that was not written to its end may.
    pub has_zero_byte: bool,
}

/// `wanted` has increasing numbers of lines, from 0. `None` if the file cannot be read.
pub fn scan_lines(path: &Path, mut wanted: &[usize], job: &Job) -> Result<Option<Lines>> {
    let Ok(file) = File::open(path) else { return Ok(None) };
    let mut reader = BufReader::with_capacity(BLOCK_BYTES, file);
    let mut lines = Lines::default();
    let mut is_within_line = false;
    loop {
        job.check()?;
        let Ok(block) = reader.fill_buf() else { return Ok(None) };
        let is_last = block.is_empty();
        // The last line may lack its end.
        let mut rest = if is_last { b"\n" } else { block };
        while !rest.is_empty() {
            let length = memchr::memchr3(b'\n', b'\r', 0, rest).unwrap_or(rest.len());
            let is_wanted = wanted.first() == Some(&lines.count);
            if is_wanted {
                memory::extend(&mut lines.text, &rest[..length])?;
            }
            is_within_line |= length > 0;
            let Some(&end) = rest.get(length) else { break };
            lines.has_zero_byte |= end == 0;
            if is_within_line && is_wanted {
                memory::push(&mut lines.text, b'\n')?;
                wanted = &wanted[1..];
            }
            lines.count += usize::from(is_within_line);
            is_within_line = false;
            rest = &rest[length + 1..];
        }
        if is_last {
            return Ok(Some(lines));
        }
        let length = block.len();
        reader.consume(length);
    }
}
