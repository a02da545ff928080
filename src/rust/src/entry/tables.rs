//! Checks on a table of cells, and on the file that it comes from.

use std::path::PathBuf;

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Result};
use palmstat_core::pattern::spacings;

use crate::driver::Driver;
use crate::lines::scan_lines;
use crate::read::geometry;
use crate::reply::reply;
use crate::{record, write};

/// The `count` of a file's lines that are not empty, the `text` of those among them that are
/// `wanted`, and whether the file `has_zero_byte`. It is NULL if the file cannot be read.
#[extendr]
fn core_lines(path: &[u8], wanted: &[i32], settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let path = path_from_bytes(path)?;
        // R counts from 1.
        let wanted: Vec<usize> = wanted.iter().map(|&line| line as usize - 1).collect();
        let Some(lines) = driver.run(|job| scan_lines(&path, &wanted, job))? else {
            return Ok(Robj::default());
        };
        let text = Raw::from_bytes(&lines.text);
        let count = lines.count as f64;
        Ok(list!(count = count, text = text, has_zero_byte = lines.has_zero_byte).into())
    })
}

/// A file's name may be in any encoding on Unix. On Windows, R's own is UTF-8.
fn path_from_bytes(bytes: &[u8]) -> Result<PathBuf> {
    #[cfg(unix)]
    let name = Some(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes));
    #[cfg(not(unix))]
    let name = std::str::from_utf8(bytes).ok();
    name.map(PathBuf::from).ok_or_else(|| Failure::bad_request("a path is not UTF-8"))
}

/// For each of the `centres` among two or more `points`: the position of its `nearest` neighbour,
/// the `distance` to it, and the distance to the `sixth`.
#[extendr]
fn core_spacings(points: Robj, centres: &[i32], settings: Robj) -> Robj {
    reply(|| {
        let driver = Driver::new(&settings)?;
        let points = record::read(&points, "points", geometry::points)?;
        let centres: Vec<usize> = centres.iter().map(|&centre| centre as usize - 1).collect();
        let found = driver.run(|job| spacings(&points, &centres, job))?;
        let columns = list!(
            nearest = write::positions(found.iter().map(|spacing| spacing.nearest)),
            distance = found.iter().map(|spacing| spacing.distance).collect_robj(),
            sixth = found.iter().map(|spacing| spacing.sixth).collect_robj()
        );
        Ok(columns.into())
    })
}

extendr_module! {
    mod tables;
    fn core_lines;
    fn core_spacings;
}
