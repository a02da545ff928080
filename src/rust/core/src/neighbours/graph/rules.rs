//! The rules that join points into a graph, and the components that result.

use std::ops::Range;

use super::delaunay::delaunay_edges;
use crate::base::{Remedy, Result, Work, memory, squared_limit};
use crate::geometry::root;
use crate::neighbours::Neighbourhoods;
use crate::neighbours::forest::Forest;
use crate::neighbours::work_limit::{check_graph_work, check_work};
use crate::pattern::{Context, Correction};
use crate::search::{Nearest, SquaredRange};

/// A rule that says which points are joined by an edge.
///
/// ```
/// # use palmstat_core::base::Job;
/// # use palmstat_core::geometry::{Cuboid, Points, StudyRegion, Window};
/// # use palmstat_core::pattern::{Context, Correction, Pattern};
/// use palmstat_core::neighbours::Graph;
///
/// let square = Cuboid { dim: 2, low: [0.0; 3], high: [10.0, 10.0, 0.0] };
/// let region = StudyRegion::new(Window::Cuboid(square), None);
/// let pattern = Pattern::new(Points::new(vec![1.0, 2.0, 3.0, 7.0], vec![5.0; 4], None), None);
/// let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
///
/// // The points lie on a line. Edges of length 1 link the first three, and the last is alone.
/// let components = Graph::Geometric(Some(1.5)).components(&context, Correction::None)?;
/// assert_eq!(components, [0, 0, 0, 3]);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub enum Graph {
    /// Joins points within a radius: by default intensity^(-1/d), as in Rajala (2010).
    Geometric(Option<f64>),
    /// Joins two points if either, or if `mutual` each, is among the other's k nearest. Points tied
    /// with the k-th count too, so the order of the points does not matter.
    Nearest { k: usize, mutual: bool },
    /// Joins planar points whose Voronoi cells share a side.
    Delaunay,
    /// Pairs of ids.
    Edges(Vec<[u32; 2]>),
}

impl Graph {
    /// The geometric graph's radius, and for other graphs its default.
    pub fn radius(&self, context: &Context) -> f64 {
        match self {
            Self::Geometric(Some(radius)) => *radius,
            _ => 1.0 / root(context.dim(), context.intensity()),
        }
    }

    /// Each point's component, named by its smallest id.
    pub fn components(&self, context: &Context, correction: Correction) -> Result<Vec<u32>> {
        let Some(edges) = self.edges(context, correction)? else {
            return geometric_components(context, correction, self.radius(context));
        };
        let forest = Forest::new(context.count())?;
        for [a, b] in edges {
            forest.join(a, b);
        }
        context.job.map(context.count(), |id| forest.root(id as u32))
    }

    /// The edges, perhaps with repeats. `None` for a geometric graph, which may have too many to
    /// list.
    pub fn edges(
        &self,
        context: &Context,
        correction: Correction,
    ) -> Result<Option<Vec<[u32; 2]>>> {
        match *self {
            Self::Geometric(_) => Ok(None),
            Self::Edges(ref edges) => memory::collect(edges.iter().copied()).map(Some),
            Self::Delaunay => delaunay_edges(context, correction).map(Some),
            Self::Nearest { k, mutual } => nearest_edges(context, correction, k, mutual).map(Some),
        }
    }
}

fn geometric_components(
    context: &Context,
    correction: Correction,
    radius: f64,
) -> Result<Vec<u32>> {
    let count = context.count();
    let neighbourhoods = Neighbourhoods::whole(context, correction, radius)?;
    check_graph_work(&neighbourhoods, radius)?;
    // The forest is over slots, so that neighbours are close in memory too.
    let forest = Forest::new(count)?;
    let range = SquaredRange::ball(radius).later_only(true);
    context.job.map_with(
        count,
        || neighbourhoods.search_with_slots(),
        |search, slot| {
            search.visit(&neighbourhoods.centre(slot), range, |batch| {
                for &other in batch.slots() {
                    forest.join(slot as u32, other);
                }
            })
        },
    )?;

    let roots = context.job.map(count, |slot| forest.root(slot as u32) as usize)?;
    let mut smallest_ids = memory::filled(count, u32::MAX)?;
    for (&root, &id) in roots.iter().zip(neighbourhoods.neighbours.ids()) {
        smallest_ids[root] = smallest_ids[root].min(id);
    }
    let by_slot = memory::collect(roots.into_iter().map(|root| smallest_ids[root]))?;
    neighbourhoods.neighbours.by_id(&by_slot)
}

fn nearest_edges(
    context: &Context,
    correction: Correction,
    k: usize,
    mutual: bool,
) -> Result<Vec<[u32; 2]>> {
    let count = context.count();
    let k = k.min(count.saturating_sub(1));
    if k == 0 {
        return Ok(Vec::new());
    }
    context.job.check_limit_or(Work::Values, k as f64 * count as f64, Remedy::Graph)?;
    let usual_radius = root(context.dim(), k as f64 / context.intensity());
    let neighbourhoods = Neighbourhoods::whole(context, correction, usual_radius)?;
    let limits = kth_squared_limits(&neighbourhoods, k)?;
    // Ties can give a point far more than k neighbours.
    check_work(&neighbourhoods, Work::Values, 1.0, |centre, share| {
        share * limits[centre.index].sqrt()
    })
    .map_err(|error| error.map_distance(|_| Remedy::Graph))?;

    let mut edges = memory::with_capacity(k * count)?;
    context.job.fold(
        count,
        |slots| edges_within(&neighbourhoods, slots, &limits, mutual),
        |part| edges.extend(part),
    )?;
    Ok(edges)
}

/// By slot, the largest squared distance that ties with the one to the k-th neighbour.
fn kth_squared_limits(neighbourhoods: &Neighbourhoods, k: usize) -> Result<Vec<f64>> {
    let context = &neighbourhoods.context;
    let nearest = Nearest::new(context.points(), &context.job)?;
    context.job.map_with(
        context.count(),
        || (neighbourhoods.search(), Vec::new()),
        |(search, squared), slot| {
            let centre = neighbourhoods.centre(slot);
            let planar = squared_limit(nearest.kth_distance(centre.point, k));
            if neighbourhoods.period.is_none() {
                return Ok(planar);
            }
            // On the torus no neighbour is further away than in the plane.
            squared.clear();
            search.visit(&centre, SquaredRange::up_to(planar), |batch| {
                squared.extend_from_slice(batch.squared())
            })?;
            squared.sort_unstable_by(f64::total_cmp);
            Ok(squared.get(k - 1).map_or(planar, |kth| squared_limit(kth.sqrt())))
        },
    )
}

/// The edges from some slots to the points within their `limits`.
fn edges_within(
    neighbourhoods: &Neighbourhoods,
    slots: Range<usize>,
    limits: &[f64],
    mutual: bool,
) -> Result<Vec<[u32; 2]>> {
    let ids = neighbourhoods.neighbours.ids();
    let mut search = neighbourhoods.search_with_slots();
    let mut edges = Vec::new();
    for slot in slots {
        search.visit(&neighbourhoods.centre(slot), SquaredRange::up_to(limits[slot]), |batch| {
            for (&other, &squared) in batch.slots().iter().zip(batch.squared()) {
                if !mutual || squared <= limits[other as usize] {
                    edges.push([ids[slot], ids[other as usize]]);
                }
            }
        })?;
    }
    Ok(edges)
}
