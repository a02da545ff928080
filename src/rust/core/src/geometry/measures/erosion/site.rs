//! The edges and corners of a polygon as sites of its Voronoi diagram, and the discs that touch them.
//!
//! Every point inside is nearest to one site: an edge, or a corner that points into the polygon. It
//! lies on a normal of that site, and its depth is the distance along the normal. The site's cell
//! ends where the largest empty disc on that normal has its centre, on the medial axis.
//!
//! The boundary is drawn with double lines. The normals of an edge are parallel, and those of a
//! corner fan out. The [`Disc`] on a normal touches the site at the `foot`, and grows until it
//! meets an `obstacle`.
//!
//! ```text
//!                        contact
//!               ============+============  obstacle
//!                      *         *
//!                    *             *
//!                   *               *
//!                   *       o       *   ^   ^   ^      Kind::Corner
//!                   *       |radius *   |   |   |  /
//!                    *      |      *    |   |   | /   .
//!                      *    |    *      |   |   |/ .
//!    Kind::Edge ==========*=+=*=================+------->
//!                         foot                 ||
//!                                              ||
//!                                  outside     ||
//! ```

use std::f64::consts::PI;

use rstar::{AABB, ParentNode, RTreeNode, RTreeObject};

use super::capsules::{Capsule, Capsules};
use crate::base::simd::max;
use crate::geometry::edge::Edge;
use crate::geometry::edge_runs::{Leaf, nearest_first};
use crate::geometry::vertex::{cross, dot, minus};
use crate::geometry::{Polygon, Vertex};

/// The largest disc in a regular polygon touches every edge, so no branch can be skipped. A hasty
/// search notices this many edges that agree on the radius to this share. It then looks only for
/// those that would take a fiftieth off it.
const MOST_TIES: usize = 32;
const TIE: f64 = 1e-5;
const HASTY_SHARE: f64 = 0.98;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Its normals are parallel, and are named by the distance along it.
    Edge,
    /// Its normals fan out, and are named by their angle, clockwise from the first.
    Corner,
}

/// A site has coordinates of its own, in which its first normal runs up from the origin.
pub(super) struct Site {
    pub kind: Kind,
    /// The name of its last normal: the edge's length, or the angle of the corner's fan.
    pub extent: f64,
    origin: Vertex,
    x_axis: Vertex,
}

/// In the site's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Normal {
    pub foot: Vertex,
    pub direction: Vertex,
}

impl Normal {
    pub fn at_depth(&self, depth: f64) -> Vertex {
        [0, 1].map(|axis| self.foot[axis] + depth * self.direction[axis])
    }
}

/// A disc that touches a site at the foot of a normal, and has grown until it meets another edge.
#[derive(Clone, Copy)]
pub(super) struct Disc<'a> {
    pub radius: f64,
    pub obstacle: &'a Edge,
    /// Where it meets that edge, from the foot.
    pub contact: Vertex,
}

impl Site {
    pub fn edge(edge: &Edge) -> Self {
        Self { kind: Kind::Edge, extent: edge.length, origin: edge.start, x_axis: edge.direction }
    }

    /// The corner at the end of `edge`, if it points into the polygon.
    pub fn corner(edge: &Edge, polygon: &Polygon) -> Option<Self> {
        // Where rings touch, several edges go on. The one furthest left bounds the same region.
        let mut turn = -PI;
        polygon.visit_edges([edge.end; 2], |next| {
            if next.start == edge.end {
                let sine = cross(edge.direction, next.direction);
                let cosine = dot(edge.direction, next.direction);
                let turns_back = sine == 0.0 && cosine < 0.0;
                if !turns_back {
                    turn = turn.max(sine.atan2(cosine));
                }
            }
        });
        let corner =
            Self { kind: Kind::Corner, extent: -turn, origin: edge.end, x_axis: edge.direction };
        (turn < 0.0).then_some(corner)
    }

    pub fn normal(&self, name: f64) -> Normal {
        match self.kind {
            Kind::Edge => Normal { foot: [name, 0.0], direction: [0.0, 1.0] },
            Kind::Corner => Normal { foot: [0.0, 0.0], direction: name.sin_cos().into() },
        }
    }

    /// A point in the site's coordinates.
    pub fn local(&self, point: Vertex) -> Vertex {
        self.turned(minus(point, self.origin))
    }

    /// A point given in the site's coordinates, in the polygon's.
    pub fn global(&self, point: Vertex) -> Vertex {
        let [x, y] = self.turned_back(point);
        [self.origin[0] + x, self.origin[1] + y]
    }

    fn turned(&self, vector: Vertex) -> Vertex {
        [dot(self.x_axis, vector), cross(self.x_axis, vector)]
    }

    fn turned_back(&self, [x, y]: Vertex) -> Vertex {
        let [cosine, sine] = self.x_axis;
        [cosine * x - sine * y, sine * x + cosine * y]
    }

    /// The squared distance to a frame from the point at `offset` from the site's origin.
    fn squared_gap(&self, frame: &AABB<Vertex>, offset: Vertex) -> f64 {
        let low = minus(frame.lower(), self.origin);
        let high = minus(frame.upper(), self.origin);
        let gap =
            [0, 1].map(|axis| max(max(low[axis] - offset[axis], offset[axis] - high[axis]), 0.0));
        dot(gap, gap)
    }

    /// The disc on `normal` that one edge stops, if the edge lies in front of the foot.
    pub fn disc_against<'a>(&self, normal: Normal, obstacle: &'a Edge) -> Option<Disc<'a>> {
        let ends = [self.local(obstacle.start), self.local(obstacle.end)];
        let [start, end] = ends.map(|vertex| minus(vertex, normal.foot));
        let up = normal.direction;
        // Rounding can move a vertex by this much, and so lift the site's own line above itself.
        let rounding =
            8.0 * f64::EPSILON * (taxicab(self.origin) + taxicab(ends[0]) + taxicab(ends[1]));
        if max(dot(start, up), dot(end, up)) <= rounding {
            return None;
        }

        // The foot lies `offset` from the edge's line, on the side of the unit vector `away`. The
        // centre lies offset + radius (up . away) from it, and that must equal the radius.
        let along = self.turned(obstacle.direction);
        let nearer = if taxicab(start) < taxicab(end) { start } else { end };
        let offset = cross(nearer, along);
        let away = if offset < 0.0 { [along[1], -along[0]] } else { [-along[1], along[0]] };
        let chord = minus(up, away);
        let radius = 2.0 * offset.abs() / dot(chord, chord);
        let tangent_point = radius * dot(up, along);
        let vertex = if tangent_point < dot(start, along) {
            start
        } else if tangent_point > dot(end, along) {
            end
        } else {
            return Some(Disc { radius, obstacle, contact: chord.map(|part| radius * part) });
        };

        // The line's tangent point is off the edge, so the disc passes through the end beside it.
        if taxicab(vertex) <= rounding {
            return Some(Disc { radius: 0.0, obstacle, contact: [0.0; 2] });
        }
        let height = dot(vertex, up);
        let radius = dot(vertex, vertex) / (2.0 * height);
        (height > 0.0).then_some(Disc { radius, obstacle, contact: vertex })
    }

    /// The largest disc on `normal` that holds no part of the boundary. Edges that are `likely` to
    /// stop it shorten the search. If that `is_hasty`, the disc may be slightly too large.
    pub fn largest_disc<'a>(
        &self,
        normal: Normal,
        capsules: &Capsules<'a>,
        likely: [Option<&'a Edge>; 2],
        is_hasty: bool,
    ) -> Option<Disc<'a>> {
        let mut search = DiscSearch {
            site: self,
            capsules,
            normal,
            smallest: None,
            centre: [0.0; 2],
            radius: f64::INFINITY,
            is_hasty,
            ties: 0,
        };
        for edge in likely.into_iter().flatten() {
            search.try_edge(edge);
        }
        search.descend(capsules.root());
        search.smallest
    }
}

/// A walk through the tree of edges that skips every branch outside the smallest disc so far.
struct DiscSearch<'s, 'a> {
    site: &'s Site,
    capsules: &'s Capsules<'a>,
    normal: Normal,
    smallest: Option<Disc<'a>>,
    /// The disc that is searched: that one, or a slightly smaller one on the same normal. Its centre
    /// is from the site's origin along the polygon's axes.
    centre: Vertex,
    radius: f64,
    is_hasty: bool,
    /// How many edges have given much the same disc since it last shrank.
    ties: usize,
}

impl<'a> DiscSearch<'_, 'a> {
    fn try_edge(&mut self, edge: &'a Edge) {
        let Some(disc) = self.site.disc_against(self.normal, edge) else { return };
        let least = self.smallest.map_or(f64::INFINITY, |smallest| smallest.radius);
        if disc.radius >= (1.0 + TIE) * least || disc.radius.is_nan() {
            return;
        }
        self.ties = if disc.radius < (1.0 - TIE) * least { 0 } else { self.ties + 1 };
        if disc.radius < least {
            self.smallest = Some(disc);
        }
        let share = if self.is_hasty && self.ties > MOST_TIES { HASTY_SHARE } else { 1.0 };
        self.radius = share * least.min(disc.radius);
        self.centre = self.site.turned_back(self.normal.at_depth(self.radius));
    }

    /// The branch nearest the foot comes first, since it tends to shrink the disc most.
    fn descend(&mut self, parent: &ParentNode<Leaf>) {
        let site = self.site;
        let foot = site.turned_back(self.normal.foot);
        for branch in nearest_first(parent, |frame| site.squared_gap(frame, foot)) {
            if site.squared_gap(&branch.envelope(), self.centre) >= self.radius * self.radius {
                continue;
            }
            match branch {
                RTreeNode::Parent(branch) => self.descend(branch),
                RTreeNode::Leaf(trunk) => self.enter(self.capsules.get(trunk.number), foot),
            }
        }
    }

    fn enter(&mut self, capsule: &Capsule, foot: Vertex) {
        let origin = self.site.origin;
        if capsule.gap(origin, self.centre) >= self.radius {
            return;
        }
        let Some(halves) = capsule.halves else {
            for edge in &self.capsules.edges[capsule.edges.clone()] {
                self.try_edge(edge);
            }
            return;
        };
        let mut halves = halves.map(|half| self.capsules.get(half));
        if halves[1].gap(origin, foot) < halves[0].gap(origin, foot) {
            halves.reverse();
        }
        for half in halves {
            self.enter(half, foot);
        }
    }
}

fn taxicab([x, y]: Vertex) -> f64 {
    x.abs() + y.abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::ragged;

    #[test]
    fn the_largest_disc_is_empty_and_touches_the_boundary_again() {
        let polygon = ragged(200, 1);
        let capsules = Capsules::new(&polygon).unwrap();
        for edge in polygon.edges() {
            for site in [Some(Site::edge(edge)), Site::corner(edge, &polygon)].iter().flatten() {
                let normal = site.normal(0.3 * site.extent);
                let disc = site.largest_disc(normal, &capsules, [None; 2], false).unwrap();
                let depth_at =
                    |depth| polygon.boundary_distance(site.global(normal.at_depth(depth)));
                assert!((depth_at(disc.radius) - disc.radius).abs() < 1e-12);
                assert!(depth_at(1.01 * disc.radius) < 1.01 * disc.radius - 1e-14);
            }
        }
    }
}
