//! The Delaunay triangulation of a pattern, and which of its edges part two Voronoi cells.
//!
//! Not all of them do. Where four points lie on a circle, as in a grid, it takes one diagonal,
//! although those two cells meet only at a corner. And where rounding has bent a line of points, it
//! joins points past those that lie between them.
//!
//! ```text
//!       c          The side between the cells of a and b joins the centres of the circles
//!     /   \        through a, b, c and through a, b, d. It shrinks to nothing as the angles
//!    a-----b       at c and d add up to half a turn. That covers both cases, since a point
//!     \   /        on the line between a and b has half a turn by itself.
//!       d
//! ```

use std::f64::consts::PI;

use spade::handles::DirectedEdgeHandle;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation as _, mitigate_underflow};

use crate::base::{Error, Result, memory};
use crate::geometry::{Cuboid, Vertex};
use crate::pattern::{Context, Correction};

/// A bound on the memory that spade takes while it triangulates. It aborts if it gets less.
const BYTES_PER_SITE: usize = 512;

/// Computed coordinates are taken to be off by up to this share of the largest one: 32 roundings.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// The most, in radians, that is put down to rounding. Otherwise a point that all but coincides
/// with another would cast doubt on every edge of both.
const MOST_DOUBT: f64 = 1e-4;

/// A *place* is where one or more points lie. A site is a place or, if it is extra, one of a place's
/// eight images on the torus or a post of the fence.
pub(super) struct Site {
    position: Point2<f64>,
    pub place: usize,
    pub is_extra: bool,
}

impl Site {
    fn new([x, y]: Vertex, place: usize, is_extra: bool) -> Self {
        // spade takes no coordinate below 2^-142 but 0.
        Self { position: mitigate_underflow(Point2::new(x, y)), place, is_extra }
    }
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub(super) type Edge<'a> = DirectedEdgeHandle<'a, Site, (), (), ()>;

pub struct Triangulation {
    pub(super) mesh: DelaunayTriangulation<Site>,
    /// The ids in order of place.
    ids: Vec<u32>,
    /// Where the ids of each place start, and then where the last end.
    starts: Vec<usize>,
    rounding: f64,
}

impl Triangulation {
    /// With a `fence`, four posts stand that far beyond the points, so that every cell is bounded.
    pub fn new(context: &Context, correction: Correction, fence: Option<f64>) -> Result<Self> {
        if context.dim() != 2 {
            return Err(Error::bad_request("a triangulation needs a planar pattern"));
        }
        let period = context.period(correction)?.map(|[width, height, _]| [width, height]);
        let located = sorted_points(context, period.is_some())?;
        let is_first = |&k: &usize| k == 0 || located[k].0 != located[k - 1].0;
        let mut starts = memory::collect((0..located.len()).filter(is_first))?;
        let mut sites = sites(starts.iter().map(|&start| located[start].0), period)?;
        memory::push(&mut starts, located.len())?;

        let frame = Cuboid::around(2, sites.iter().map(|s| [s.position.x, s.position.y, 0.0]));
        let magnitude = frame.low.iter().chain(&frame.high).map(|x| x.abs()).fold(0.0, f64::max);
        for post in fence.into_iter().flat_map(|margin| frame.grown(margin).corners()) {
            memory::push(&mut sites, Site::new(post, 0, true))?;
        }
        memory::ensure_available(BYTES_PER_SITE * sites.len())?;
        let mesh = DelaunayTriangulation::bulk_load(sites)
            .map_err(|_| Error::bad_request("the coordinates cannot be triangulated"))?;
        context.job.check()?;
        let ids = memory::collect(located.iter().map(|&(_, id)| id))?;
        Ok(Self { mesh, ids, starts, rounding: ROUNDING * magnitude })
    }

    pub fn place_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The ids of the points at a place.
    pub fn members(&self, place: usize) -> &[u32] {
        &self.ids[self.starts[place]..self.starts[place + 1]]
    }

    /// The pairs of places whose cells share a side. On the torus a pair may be listed twice.
    pub fn neighbouring_places(&self) -> Result<Vec<[usize; 2]>> {
        let mut joined = Vec::new();
        for edge in self.mesh.undirected_edges() {
            let [from, to] = edge.vertices();
            let is_own = !from.data().is_extra || !to.data().is_extra;
            if is_own && self.parts_two_cells(edge.as_directed()) {
                memory::push(&mut joined, [from.data().place, to.data().place])?;
            }
        }
        Ok(joined)
    }

    /// Whether the cells at the ends of an edge share a side, even if each point is moved by its
    /// rounding. An edge of the hull lacks an apex on its outer side.
    pub(super) fn parts_two_cells(&self, edge: Edge) -> bool {
        let mut angles = 0.0;
        let mut doubt = 0.0;
        for apex in [edge.opposite_position(), edge.rev().opposite_position()].into_iter().flatten()
        {
            let [[ax, ay], [bx, by]] = edge.positions().map(|end| [end.x - apex.x, end.y - apex.y]);
            angles += libm::atan2((ax * by - ay * bx).abs(), ax * bx + ay * by);
            doubt += self.rounding / libm::hypot(ax, ay) + self.rounding / libm::hypot(bx, by);
        }
        angles < PI - doubt.min(MOST_DOUBT)
    }
}

/// Each point's coordinates and id. On the torus, the far sides of the frame are the near ones.
fn sorted_points(context: &Context, wraps: bool) -> Result<Vec<(Vertex, u32)>> {
    let frame = context.region.window.frame();
    let mut located = memory::with_capacity(context.count())?;
    for (id, point) in context.points().iter().enumerate() {
        let [x, y] = [0, 1].map(|axis| {
            if wraps && point[axis] == frame.high[axis] { frame.low[axis] } else { point[axis] }
        });
        // Adding 0 turns -0 into 0.
        let position = mitigate_underflow(Point2::new(x, y));
        located.push(([position.x + 0.0, position.y + 0.0], id as u32));
    }
    located.sort_unstable_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    Ok(located)
}

/// On a torus, a place's neighbours are among its neighbours in a block of three by three copies.
fn sites(
    places: impl ExactSizeIterator<Item = Vertex> + Clone,
    period: Option<Vertex>,
) -> Result<Vec<Site>> {
    let mut shifts = vec![[0.0; 2]];
    if let Some([width, height]) = period {
        shifts = [0.0, -width, width].map(|x| [0.0, -height, height].map(|y| [x, y])).concat();
    }
    let mut sites = memory::with_capacity(shifts.len() * places.len())?;
    for (copy, shift) in shifts.into_iter().enumerate() {
        for (place, [x, y]) in places.clone().enumerate() {
            sites.push(Site::new([x + shift[0], y + shift[1]], place, copy > 0));
        }
    }
    Ok(sites)
}
