//! Each point's place in a graph.

use crate::base::{Grid, Remedy, Result, Work, memory};
use crate::neighbours::{Graph, Neighbourhoods, TriangleCounter, clustering_coefficient};
use crate::pattern::{Context, Correction};
use crate::summary::Summary;

/// Four values per point, one kind after another: its component (numbered from 1 in order of
/// appearance), that component's size, its degree and its clustering coefficient.
pub struct GraphMarks {
    pub graph: Graph,
}

impl Summary for GraphMarks {
    fn estimate(&self, data: &Context, correction: Correction) -> Result<Vec<f64>> {
        let count = data.count();
        if count == 0 {
            return Ok(Vec::new());
        }
        let (counts, components) = match self.graph.edges(data, correction)? {
            Some(edges) => {
                (listed_counts(data, &edges)?, Graph::Edges(edges).components(data, correction)?)
            }
            None => (
                geometric_counts(data, correction, self.graph.radius(data))?,
                self.graph.components(data, correction)?,
            ),
        };
        // Per first point of a component: its number and size.
        let (mut tallies, mut seen) = (memory::filled(count, [0.0; 2])?, 0.0);
        for (id, &first) in components.iter().enumerate() {
            if first as usize == id {
                seen += 1.0;
                tallies[id][0] = seen;
            }
            tallies[first as usize][1] += 1.0;
        }
        let column = |which: usize| {
            components.iter().map(|&first| tallies[first as usize]).map(move |tally| tally[which])
        };
        let degrees = counts.iter().map(|&(degree, _)| f64::from(degree));
        let coefficients =
            counts.iter().map(|&(degree, triangles)| clustering_coefficient(degree, triangles));
        memory::collect(column(0).chain(column(1)).chain(degrees).chain(coefficients))
    }
}

/// Each point's degree and number of triangles.
fn geometric_counts(
    data: &Context,
    correction: Correction,
    radius: f64,
) -> Result<Vec<(u32, u64)>> {
    let (sweep, grid) = (Neighbourhoods::whole(data, correction, radius)?, Grid::new(vec![radius]));
    sweep.allow_graph(Work::Triangles, radius)?;
    let by_slot = data.job.map_with(
        data.count(),
        || TriangleCounter::new(&sweep, &grid),
        |fan, slot| {
            fan.collect(&sweep.centre(slot), 1)?;
            fan.count().map(|(degrees, triangles)| (degrees[0], triangles[0]))
        },
    )?;
    let mut counts = memory::filled(data.count(), (0, 0))?;
    sweep.neighbours.ids().iter().zip(by_slot).for_each(|(&id, own)| counts[id as usize] = own);
    Ok(counts)
}

/// The same for a list of edges. Direction, repeats and loops are ignored.
fn listed_counts(data: &Context, edges: &[[u32; 2]]) -> Result<Vec<(u32, u64)>> {
    let mut arcs = memory::with_capacity(2 * edges.len())?;
    arcs.extend(edges.iter().filter(|[a, b]| a != b).flat_map(|&[a, b]| [(a, b), (b, a)]));
    rayon::slice::ParallelSliceMut::par_sort_unstable(&mut arcs[..]);
    arcs.dedup();
    let starts =
        data.job.map(data.count() + 1, |id| arcs.partition_point(|arc| (arc.0 as usize) < id))?;
    let leaving = |id: u32| &arcs[starts[id as usize]..starts[id as usize + 1]];
    let shared = |&(a, b): &(u32, u32)| {
        let (few, many) = if leaving(a).len() < leaving(b).len() { (a, b) } else { (b, a) };
        leaving(few)
            .iter()
            .filter(|arc| leaving(many).binary_search(&(many, arc.1)).is_ok())
            .count() as u64
    };
    let tests = arcs.iter().map(|&(a, b)| leaving(a).len().min(leaving(b).len()) as f64);
    data.job.check_limit_or(Work::Triangles, tests.sum::<f64>() / 2.0, Remedy::Graph)?;
    data.job.map(data.count(), |id| {
        let own = leaving(id as u32);
        (own.len() as u32, own.iter().map(shared).sum::<u64>() / 2)
    })
}
