//! How far points keep from each other, by which stacked images are told from a single one.

use crate::base::{Job, Result};
use crate::geometry::Points;
use crate::search::Nearest;

/// The surroundings of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spacing {
    /// The id of a nearest neighbour, and the distance to it.
    pub nearest: usize,
    pub distance: f64,
    /// The distance to the sixth neighbour, which in packed cells is the last of the first ring. It
    /// is infinite among fewer than seven points.
    pub sixth: f64,
}

/// The spacing at each of the `centres`, which are ids among two or more `points`.
pub fn spacings(points: &Points, centres: &[usize], job: &Job) -> Result<Vec<Spacing>> {
    let tree = Nearest::new(points, job)?;
    job.map(centres.len(), |index| {
        let centre = centres[index];
        let found: Vec<(usize, f64)> = tree.neighbours(points.get(centre), 7).collect();
        let other = found.iter().find(|&&(id, _)| id != centre);
        let (nearest, distance) = other.copied().unwrap_or((centre, f64::INFINITY));
        let sixth = found.get(6).map_or(f64::INFINITY, |&(_, distance)| distance);
        Spacing { nearest, distance, sixth }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::distance;
    use crate::testing::{cuboid, snapped};

    #[test]
    fn spacings_are_those_of_a_full_sort_with_ties_and_duplicates() {
        for (sides, step) in [(&[3.0, 2.0][..], 1e-9), (&[3.0, 2.0], 0.3), (&[3.0, 2.0, 1.0], 0.5)]
        {
            let points = snapped(&cuboid(sides), 300, step, 1);
            let centres: Vec<usize> = (0..300).collect();
            let found = spacings(&points, &centres, &Job::unwatched()).unwrap();
            for (centre, spacing) in found.into_iter().enumerate() {
                let mut all: Vec<f64> =
                    points.iter().map(|other| distance(other, points.get(centre))).collect();
                assert_ne!(spacing.nearest, centre);
                assert_eq!(spacing.distance, all[spacing.nearest]);
                all.sort_by(f64::total_cmp);
                assert_eq!([spacing.distance, spacing.sixth], [all[1], all[6]]);
            }
        }
    }
}
