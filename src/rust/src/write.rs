//! Turns the core's values into R's.

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Result};
use palmstat_core::geometry::{Points, Vertex};
use palmstat_core::summary::{Answer, Estimate};

/// The core marks an undefined value as NaN, and R as NA.
pub fn numbers(values: &[f64]) -> Robj {
    let convert = |&value: &f64| if value.is_nan() { Rfloat::na() } else { value.into() };
    // Collecting into `Doubles` would take extendr's lock for each element.
    values.iter().map(convert).collect_robj()
}

/// R counts from 1.
pub fn positions(indices: impl ExactSizeIterator<Item = usize>) -> Robj {
    indices.map(|index| Rint::from(index as i32 + 1)).collect_robj()
}

pub fn list_of<T>(items: impl ExactSizeIterator<Item = T>, convert: impl Fn(T) -> Robj) -> Robj {
    List::from_values(items.map(convert)).into()
}

pub fn named_list<'a>(fields: impl Iterator<Item = (&'a str, Robj)>) -> Robj {
    List::from_pairs(fields.collect::<Vec<_>>()).into()
}

pub fn columns(estimate: &Estimate) -> Robj {
    named_list(estimate.columns().iter().map(|column| (column.name, numbers(&column.values))))
}

/// The Poisson curves end to end, or NULL.
pub fn poisson(answer: &Answer) -> Robj {
    if answer.poisson.is_empty() { Robj::default() } else { numbers(&answer.poisson.concat()) }
}

/// A matrix from its columns, end to end.
pub fn matrix(values: &[f64], rows: usize) -> Result<Robj> {
    let mut matrix = numbers(values);
    let shape = [rows as i32, (values.len() / rows.max(1)) as i32];
    match matrix.set_attrib("dim", shape) {
        Ok(_) => Ok(matrix),
        Err(_) => Err(Failure::bad_request("curves differ in length")),
    }
}

/// `x`, `y` and, in space, `z`.
pub fn coordinates(points: &Points) -> Robj {
    let axes = ["x", "y", "z"].into_iter().take(points.dim()).enumerate();
    named_list(axes.map(|(axis, name)| (name, numbers(points.axis(axis)))))
}

pub fn rings(rings: &[Vec<Vertex>]) -> Robj {
    list_of(rings.iter(), |ring| {
        let x = ring.iter().map(|[x, _]| *x).collect_robj();
        let y = ring.iter().map(|[_, y]| *y).collect_robj();
        list!(x = x, y = y).into()
    })
}
