//! Reads columns from files of text and Parquet. Libraries unpack, decode and parse. This crate
//! shares that work among threads, and sees that no row is lost. R finds what the columns mean.

pub mod column;
pub mod parquet;
pub mod rows;
pub mod text;

/// Why a file could not be read. `at` counts the bytes of its decoded text before the row.
#[derive(Debug)]
pub enum Fault {
    /// R has the words for each `kind`.
    Row {
        kind: &'static str,
        at: u64,
    },
    /// What a library said.
    Unreadable(String),
    Job(palmstat_core::base::Error),
}

pub type Result<T> = std::result::Result<T, Fault>;

impl From<palmstat_core::base::Error> for Fault {
    fn from(error: palmstat_core::base::Error) -> Self {
        Self::Job(error)
    }
}

fn unreadable(error: impl ToString) -> Fault {
    Fault::Unreadable(error.to_string())
}
