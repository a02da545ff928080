//! The R bindings: read R's lists, run on the pool, write the answer. The statistics are in
//! `palmstat-core`.
//!
//! R has checked every argument of the user's. What is checked here is that R and Rust agree on the
//! shape of a request.

mod driver;
mod entry;
mod per_process;
mod read;
mod record;
mod regions;
mod reply;
mod write;

use extendr_api::prelude::*;

use entry::{cohorts, curves, files, groups, maps, simulations, summaries, tables, windows};

extendr_module! {
    mod palmstat;
    use cohorts;
    use curves;
    use files;
    use groups;
    use maps;
    use simulations;
    use summaries;
    use tables;
    use windows;
}
