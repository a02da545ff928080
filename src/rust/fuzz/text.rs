//! Feeds the reader of text. Wherever its blocks end, it must read what it does from one block.
//!
//! From `src/rust`: `cargo +nightly fuzz run --sanitizer none text -- -max_total_time=300`
#![no_main]

use libfuzzer_sys::fuzz_target;
use palmstat_core::base::Job;
use palmstat_files::{rows::Layout, text};

const ALPHABET: &[u8] = b"12.,,;\"\"\n\n\r #NAx\xe9\t";

fuzz_target!(|bytes: &[u8]| {
    let [size, form, bytes @ ..] = bytes else { return };
    let bytes: Vec<u8> = bytes.iter().map(|&k| ALPHABET[k as usize % ALPHABET.len()]).collect();
    let form = *form as usize;
    let layout = Layout {
        separator: b",; "[form % 3],
        decimal: b".,"[form / 3 % 2],
        width: 2 + form / 6 % 3,
        skip: 0,
        columns: &[(0, true), (1, false)],
    };
    let read = |size: u64, wanted: Option<&[usize]>| {
        let table = text::read(text::blocks(&bytes[..], size), layout, wanted, &Job::unwatched());
        table.ok().map(|table| {
            let labels: Vec<_> = table.columns[1].labels.split(|&byte| byte == 0).collect();
            let label = |&code: &i32| (code > 0).then(|| labels[code as usize - 1].to_vec());
            let numbers = table.columns[0].numbers.iter().map(|number| number.to_bits());
            numbers.zip(table.columns[1].codes.iter().map(label)).collect::<Vec<_>>()
        })
    };
    let whole = read(text::BLOCK_BYTES, None);
    assert_eq!(read(1 + u64::from(*size), None), whole);
    if let Some(rows) = whole {
        let wanted: Vec<usize> = (0..rows.len()).step_by(2).collect();
        let expected = rows.into_iter().step_by(2).collect();
        assert_eq!(read(1 + u64::from(*size), Some(&wanted)), Some(expected));
    }
});
