//! Graphs on the points, and their connected components.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Neighbourhoods;
use crate::base::{Remedy, Result, Work, memory, squared_limit};
use crate::geometry::root;
use crate::pattern::{Context, Correction};
use crate::search::{Centre, Nearest, SquaredRange};

pub enum Graph {
    /// Joins points within a radius: by default intensity^(-1/d).
    Geometric(Option<f64>),
    /// Joins two points if either, or if `mutual` each, is among the other's k nearest. Points tied
    /// with the k-th count too, so the order of the points does not matter.
    Nearest {
        k: usize,
        mutual: bool,
    },
    Edges(Vec<[u32; 2]>),
}

impl Graph {
    /// The geometric graph's radius, and for other graphs its default.
    pub fn radius(&self, data: &Context) -> f64 {
        match self {
            Self::Geometric(Some(radius)) => *radius,
            _ => 1.0 / root(data.dim(), data.intensity()),
        }
    }

    /// Each point's component, named by its first point.
    pub fn components(&self, data: &Context, correction: Correction) -> Result<Vec<u32>> {
        let forest = Forest::new(data.count())?;
        if let Some(edges) = self.edges(data, correction)? {
            edges.into_iter().for_each(|[a, b]| forest.join(a, b));
            return data.job.map(data.count(), |id| forest.root(id as u32));
        }
        // The forest is over slots, so that neighbours are close in memory too.
        let radius = self.radius(data);
        let sweep = Neighbourhoods::whole(data, correction, radius)?;
        let reach = SquaredRange { inner: -1.0, outer: squared_limit(radius), later_only: true };
        sweep.allow_graph(Work::Pairs, radius)?;
        data.job.map_with(
            data.count(),
            || sweep.finder(true),
            |finder, slot| {
                finder.visit(&sweep.centre(slot), reach, |found| {
                    found.slots().iter().for_each(|&other| forest.join(slot as u32, other))
                })
            },
        )?;
        let (ids, mut first) = (sweep.neighbours.ids(), memory::filled(data.count(), u32::MAX)?);
        let roots = data.job.map(data.count(), |slot| forest.root(slot as u32) as usize)?;
        roots.iter().zip(ids).for_each(|(&root, &id)| first[root] = first[root].min(id));
        let mut components = memory::filled(data.count(), 0)?;
        roots.iter().zip(ids).for_each(|(&root, &id)| components[id as usize] = first[root]);
        Ok(components)
    }

    /// The edges, perhaps with repeats. A geometric graph may have too many to list.
    pub fn edges(&self, data: &Context, correction: Correction) -> Result<Option<Vec<[u32; 2]>>> {
        match *self {
            Self::Geometric(_) => Ok(None),
            Self::Edges(ref edges) => memory::collect(edges.iter().copied()).map(Some),
            Self::Nearest { k, mutual } => nearest_edges(data, correction, k, mutual).map(Some),
        }
    }
}

fn nearest_edges(
    data: &Context,
    correction: Correction,
    k: usize,
    mutual: bool,
) -> Result<Vec<[u32; 2]>> {
    let (job, count, k) = (data.job, data.count(), k.min(data.count().saturating_sub(1)));
    if k == 0 {
        return Ok(Vec::new());
    }
    job.check_limit_or(Work::Values, k as f64 * count as f64, Remedy::Graph)?;
    let nearest = Nearest::new(data.points(), &job)?;
    let sweep =
        Neighbourhoods::whole(data, correction, root(data.dim(), k as f64 / data.intensity()))?;
    let scratch = || (sweep.finder(false), Vec::<f64>::new());
    let limits = job.map_with(count, scratch, |(finder, squared), slot| {
        let centre = sweep.centre(slot);
        let planar = squared_limit(nearest.kth_distance(centre.point, k));
        if sweep.period.is_none() {
            return Ok(planar);
        }
        // On the torus no neighbour is further away than in the plane.
        squared.clear();
        finder.visit(&centre, SquaredRange::within(planar), |found| {
            squared.extend(found.squared())
        })?;
        squared.sort_unstable_by(f64::total_cmp);
        Ok(squared.get(k - 1).map_or(planar, |kth| squared_limit(kth.sqrt())))
    })?;
    let radius = |centre: &Centre, share: f64| share * limits[centre.index].sqrt();
    sweep
        .allow(Work::Values, 1.0, radius)
        .map_err(|error| error.map_distance(|_| Remedy::Graph))?;

    let mut edges = memory::with_capacity(k * count)?;
    let from_slots =
        |slots: std::ops::Range<usize>| {
            let (mut finder, mut edges) = (sweep.finder(true), Vec::new());
            for slot in slots {
                let centre = sweep.centre(slot);
                finder.visit(&centre, SquaredRange::within(limits[slot]), |found| {
                    let others = found.slots().iter().zip(found.squared());
                    let joined = others
                        .filter(|&(&other, &squared)| !mutual || squared <= limits[other as usize]);
                    edges.extend(joined.map(|(&other, _)| {
                        [centre.id as u32, sweep.neighbours.ids()[other as usize]]
                    }));
                })?;
            }
            Ok(edges)
        };
    job.fold(count, from_slots, |part| edges.extend(part))?;
    Ok(edges)
}

/// A union-find structure that threads can share. A parent always has a smaller number than its
/// child, so each root is its component's smallest member whatever the order of joining.
struct Forest(Vec<AtomicU32>);

impl Forest {
    fn new(len: usize) -> Result<Self> {
        memory::collect((0..len as u32).map(AtomicU32::new)).map(Self)
    }

    fn root(&self, mut node: u32) -> u32 {
        loop {
            let parent = self.0[node as usize].load(Relaxed);
            let grandparent = self.0[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.0[node as usize].store(grandparent, Relaxed);
            node = grandparent;
        }
    }

    fn join(&self, a: u32, b: u32) {
        loop {
            let (a, b) = (self.root(a), self.root(b));
            let (low, high) = (a.min(b), a.max(b));
            if low == high
                || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok()
            {
                return;
            }
        }
    }
}
