//! Checks on a table of cells.

use extendr_api::prelude::*;
use palmstat_core::pattern::{ClosePairs, Codes, spacings};

use crate::driver::Driver;
use crate::read::geometry;
use crate::reply::reply;
use crate::{record, write};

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

/// The positions of the columns that tell stacked images apart. Each has the `codes` of the close
/// pairs' first cells and then of their second, and the next column's follow.
#[extendr]
fn core_stacking(codes: &[i32], image: &[i32], distance: &[f64], settings: Robj) -> Robj {
    reply(|| {
        let by_pair = |column: &[i32]| -> Codes {
            (0..image.len()).map(|pair| [column[pair], column[image.len() + pair]]).collect()
        };
        let columns: Vec<Codes> = codes.chunks(2 * image.len()).map(by_pair).collect();
        let pairs = ClosePairs { image, distance };
        let found = Driver::new(&settings)?.run(|job| pairs.stacking_columns(&columns, job))?;
        Ok(write::positions(found.into_iter()))
    })
}

extendr_module! {
    mod tables;
    fn core_spacings;
    fn core_stacking;
}
