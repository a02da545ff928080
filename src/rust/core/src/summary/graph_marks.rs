//! Each point's place in a graph.

use rayon::slice::ParallelSliceMut;

use super::{Estimate, Untyped};
use crate::base::{Remedy, Result, Work, memory};
use crate::neighbours::{Counts, Graph, clustering_coefficient, geometric_counts};
use crate::pattern::{Context, Variant};

/// It has a row for each point. Its columns are `component` (numbered from 1 in order of
/// appearance), that component's `size`, the point's `degree`, and its `clustering` coefficient.
pub struct GraphMarks {
    pub graph: Graph,
}

impl Untyped for GraphMarks {
    fn estimate_one(
        &self,
        context: &Context,
        Variant { correction, .. }: Variant,
    ) -> Result<Estimate> {
        let counts;
        let components;
        if let Some(edges) = self.graph.edges(context, correction)? {
            counts = listed_counts(context, &edges)?;
            components = Graph::Edges(edges).components(context, correction)?;
        } else if context.count() > 0 {
            counts = geometric_counts(context, correction, self.graph.radius(context))?;
            components = self.graph.components(context, correction)?;
        } else {
            // Without points the default radius is undefined.
            counts = Vec::new();
            components = Vec::new();
        }

        // Both are kept under the component's smallest id.
        let mut numbers = memory::filled(components.len(), 0.0)?;
        let mut sizes = memory::filled(components.len(), 0.0)?;
        let mut last_number = 0.0;
        for (id, &first) in components.iter().enumerate() {
            if first as usize == id {
                last_number += 1.0;
                numbers[id] = last_number;
            }
            sizes[first as usize] += 1.0;
        }
        let numbers = memory::collect(components.iter().map(|&first| numbers[first as usize]))?;
        let sizes = memory::collect(components.iter().map(|&first| sizes[first as usize]))?;
        let degrees = memory::collect(counts.iter().map(|own| f64::from(own.degree)))?;
        let coefficients = memory::collect(
            counts.iter().map(|own| clustering_coefficient(own.degree, own.triangles)),
        )?;
        Ok(Estimate::new("component", numbers)
            .with("size", sizes)
            .with("degree", degrees)
            .with("clustering", coefficients))
    }
}

/// The direction of edges, repeats and loops are ignored.
fn listed_counts(context: &Context, edges: &[[u32; 2]]) -> Result<Vec<Counts>> {
    let adjacency = Adjacency::new(context, edges)?;
    let tests = adjacency
        .arcs
        .iter()
        .map(|&(a, b)| adjacency.leaving(a).len().min(adjacency.leaving(b).len()) as f64);
    context.job.check_limit_or(Work::Triangles, tests.sum::<f64>() / 2.0, Remedy::Graph)?;
    context.job.map(context.count(), |id| {
        let arcs = adjacency.leaving(id as u32);
        // Each triangle is met along both of its sides that leave the point.
        let meetings: usize = arcs.iter().map(|&(a, b)| adjacency.common_neighbours(a, b)).sum();
        Counts { degree: arcs.len() as u32, triangles: meetings as u64 / 2 }
    })
}

/// Each edge in both directions, in order.
struct Adjacency {
    arcs: Vec<(u32, u32)>,
    /// The first arc that leaves each point.
    starts: Vec<usize>,
}

impl Adjacency {
    fn new(context: &Context, edges: &[[u32; 2]]) -> Result<Self> {
        let mut arcs = memory::with_capacity(2 * edges.len())?;
        for &[a, b] in edges {
            if a != b {
                arcs.extend([(a, b), (b, a)]);
            }
        }
        arcs.par_sort_unstable();
        arcs.dedup();
        let starts = context.job.map(context.count() + 1, |id| {
            arcs.partition_point(|&(from, _)| (from as usize) < id)
        })?;
        Ok(Self { arcs, starts })
    }

    fn leaving(&self, id: u32) -> &[(u32, u32)] {
        &self.arcs[self.starts[id as usize]..self.starts[id as usize + 1]]
    }

    /// Each neighbour of the point that has fewer is looked up among those of the other.
    fn common_neighbours(&self, a: u32, b: u32) -> usize {
        let [few, many] =
            if self.leaving(a).len() < self.leaving(b).len() { [a, b] } else { [b, a] };
        let others = self.leaving(many);
        self.leaving(few)
            .iter()
            .filter(|&&(_, to)| others.binary_search(&(many, to)).is_ok())
            .count()
    }
}
