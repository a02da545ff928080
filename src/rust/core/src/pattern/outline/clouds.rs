//! Splits points into clouds that lie far apart.

use std::collections::HashMap;

use crate::base::{Result, memory};
use crate::geometry::{Cuboid, Points};

/// A bound on the memory of the map of tiles, which has at most one for each point.
const BYTES_PER_TILE: usize = 64;

/// Points of different clouds are more than `gap` apart. The plane is cut into tiles of that size,
/// and a cloud is the points of tiles that touch.
pub(super) fn separate_clouds(points: &Points, gap: f64) -> Result<Vec<Points<'static>>> {
    let low = Cuboid::around(2, points.iter()).low;
    let tile_of = |id: usize| [0, 1].map(|axis| ((points.get(id)[axis] - low[axis]) / gap) as i32);
    memory::ensure_available(BYTES_PER_TILE * points.len())?;
    let mut cloud_of: HashMap<[i32; 2], Option<usize>> = HashMap::new();
    for id in 0..points.len() {
        cloud_of.insert(tile_of(id), None);
    }

    let mut members: Vec<Vec<usize>> = Vec::new();
    for id in 0..points.len() {
        let tile = tile_of(id);
        let cloud = cloud_of[&tile].unwrap_or(members.len());
        if cloud == members.len() {
            flood(&mut cloud_of, tile, cloud)?;
            memory::push(&mut members, Vec::new())?;
        }
        memory::push(&mut members[cloud], id)?;
    }
    members.iter().map(|ids| Points::collect(2, ids.iter().map(|&id| points.get(id)))).collect()
}

/// Gives this `cloud` all the tiles that can be reached from `start`.
fn flood(
    cloud_of: &mut HashMap<[i32; 2], Option<usize>>,
    start: [i32; 2],
    cloud: usize,
) -> Result<()> {
    let mut waiting = vec![start];
    while let Some([column, row]) = waiting.pop() {
        for place in 0..9 {
            let tile = [column + place % 3 - 1, row + place / 3 - 1];
            if let Some(unclaimed @ None) = cloud_of.get_mut(&tile) {
                *unclaimed = Some(cloud);
                memory::push(&mut waiting, tile)?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::distance;
    use crate::testing::{cuboid, scatter};

    #[test]
    fn clouds_hold_every_point_and_keep_their_distance() {
        let points = scatter(&cuboid(&[30.0, 20.0]), 200, 1);
        let clouds = separate_clouds(&points, 1.0).unwrap();
        assert!(clouds.len() > 10);
        assert_eq!(clouds.iter().map(Points::len).sum::<usize>(), 200);
        for (place, cloud) in clouds.iter().enumerate() {
            for other in clouds[..place].iter().flat_map(Points::iter) {
                assert!(cloud.iter().all(|point| distance(point, other) > 1.0));
            }
        }
    }
}
