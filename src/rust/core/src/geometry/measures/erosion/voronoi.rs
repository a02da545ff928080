//! Covers a polygon with the Voronoi cells of its sites, with an error that is known.
//!
//! Between two normals of a site, the edges that stop their discs give a *roof*: a broken line that
//! the cell cannot pass. So the facets under all roofs cover every cell, and some area twice. Since
//! the true cells fill the polygon exactly once, the excess of the facets' area over the polygon's
//! bounds the error at every depth. The roofs are refined until that excess is small.
//!
//! This is a [`Slice`] over an edge, between the probes `first` and `last`. The true cell reaches
//! the dotted roof at the tops of the two probes, and between them it ends on the roof or below it.
//!
//! ```text
//!                              peak
//!                                +
//!                            .   :   .
//!                        .       :       .
//!                    .           :           + last.top()
//!    first.top() +               :           |
//!                |     facet     :   facet   |
//!                |               :           |
//!             ===+===============+===========+===  the site
//!           first.name      ridge.name   last.name
//! ```

use super::capsules::Capsules;
use super::facet::Facet;
use super::site::{Disc, Kind, Normal, Site};
use crate::base::{Error, Job, Result, memory};
use crate::geometry::clip::{Tiles, clip_ring};
use crate::geometry::edge::Edge;
use crate::geometry::vertex::{cross, dot, minus};
use crate::geometry::{Cuboid, Polygon, Sampler, Vertex};

/// The excess that is allowed, as a share of the area. It is 0.3% of a hundredth.
const TOLERANCE: f64 = 3e-5;

/// Each round refines this many times further than the one before.
const ROUND_FACTOR: f64 = 8.0;

/// By then no roof covers more than a millionth of the area, so nothing can hide under one.
const ROUNDS: i32 = 6;

/// Normals closer than this share of their site are as good as one.
const NARROWEST: f64 = 1e-12;

/// A roof that may be the deepest must be right to this share of its depth.
const DEPTH_TOLERANCE: f64 = 1e-7;

/// The facets that cover `domain`, or else all of `window`, and whose depth is that in `window`.
pub(super) fn cover(domain: Option<&Polygon>, window: &Polygon, job: &Job) -> Result<Vec<Facet>> {
    let region = domain.unwrap_or(window);
    let tiles = domain.map(|domain| Tiles::new(domain, job)).transpose()?;
    let known_depth = sampled_depth(region, window, job)?;
    let capsules = Capsules::new(window)?;
    for round in 0..ROUNDS {
        let area = region.area() / ROUND_FACTOR.powi(round);
        let covering = Covering {
            window,
            capsules: &capsules,
            tiles: tiles.as_ref(),
            // With this share of the excess for each roof, thresholded tissue passes at once.
            allowed_gain: TOLERANCE * area / (3 * window.edges().len() + 3000) as f64,
            largest_roof: area / 32.0,
            known_depth,
            is_hasty: round == 0,
            checks_discs: round > 1,
            job,
        };
        let facets = covering.facets()?;
        let excess = total_area(&facets) / region.area() - 1.0;
        if excess.abs() <= TOLERANCE {
            return Ok(facets);
        }
    }
    Err(Error::BadOutline)
}

/// A depth that `region` is known to reach.
fn sampled_depth(region: &Polygon, window: &Polygon, job: &Job) -> Result<f64> {
    const SAMPLES: usize = 256;
    let sampler = Sampler::polygon(region, job)?;
    let mut deepest: f64 = 0.0;
    for index in 0..SAMPLES {
        let [x, y, _] = sampler.lattice_point(index, SAMPLES);
        deepest = deepest.max(window.boundary_distance([x, y]));
    }
    Ok(deepest)
}

fn total_area(facets: &[Facet]) -> f64 {
    facets.iter().map(Facet::area).sum()
}

/// One round of refinement.
struct Covering<'a> {
    window: &'a Polygon,
    capsules: &'a Capsules<'a>,
    tiles: Option<&'a Tiles>,
    /// A roof is kept if splitting it changes the area under it by no more than this.
    allowed_gain: f64,
    /// A roof over more area is always split, since a small hole may hide under it.
    largest_roof: f64,
    known_depth: f64,
    /// Whether discs may be slightly too large. They still give roofs, whose excess is measured.
    is_hasty: bool,
    /// Whether to check that discs lie inside. Only a spike or a twist puts one outside.
    checks_discs: bool,
    job: &'a Job<'a>,
}

/// A normal of a site, and its largest disc. It has none if it leads out of the window.
#[derive(Clone, Copy)]
struct Probe<'a> {
    name: f64,
    normal: Normal,
    disc: Option<Disc<'a>>,
}

impl<'a> Probe<'a> {
    fn depth(&self) -> f64 {
        self.disc.map_or(0.0, |disc| disc.radius)
    }

    fn top(&self) -> Vertex {
        self.normal.at_depth(self.depth())
    }

    fn obstacle(&self) -> Option<&'a Edge> {
        self.disc.map(|disc| disc.obstacle)
    }
}

/// The highest point of a roof, whose two slopes lead to the tops of the probes on either side.
#[derive(Clone, Copy)]
struct Ridge {
    name: f64,
    depth: f64,
}

/// The part of a cell between two probes.
struct Slice<'a> {
    ends: [Probe<'a>; 2],
    /// `None` if the two probes do not bound the cell between them.
    ridge: Option<Ridge>,
    facets: Vec<Facet>,
}

impl<'a> Covering<'a> {
    fn facets(&self) -> Result<Vec<Facet>> {
        let edges = self.window.edges();
        let mut facets = Vec::new();
        let mut outcome = Ok(());
        let cover_chunk = |range| self.cover_edges(&edges[range]);
        self.job.fold_by(edges.len(), edges.len().div_ceil(64).min(256), cover_chunk, |part| {
            if outcome.is_ok() {
                outcome = memory::extend(&mut facets, &part);
            }
        })?;
        outcome.map(|()| facets)
    }

    fn cover_edges(&self, edges: &[Edge]) -> Result<Vec<Facet>> {
        let mut facets = Vec::new();
        // A site's first normal is usually the last of the site before it.
        let mut last_obstacle = None;
        for edge in edges {
            for site in [Some(Site::edge(edge)), Site::corner(edge, self.window)].iter().flatten() {
                let first = self.probe(site, 0.0, [last_obstacle, None]);
                let last = self.probe(site, site.extent, [first.obstacle(), None]);
                last_obstacle = last.obstacle();
                self.refine(site, self.slice(site, [first, last])?, &mut facets)?;
            }
        }
        Ok(facets)
    }

    fn probe(&self, site: &Site, name: f64, likely: [Option<&'a Edge>; 2]) -> Probe<'a> {
        let normal = site.normal(name);
        let mut disc = site.largest_disc(normal, self.capsules, likely, self.is_hasty);
        disc = disc.filter(|disc| disc.radius < self.window.frame().shortest_side());
        if self.checks_discs {
            disc =
                disc.filter(|disc| self.window.contains(site.global(normal.at_depth(disc.radius))));
        }
        Probe { name, normal, disc }
    }

    fn slice(&self, site: &Site, ends: [Probe<'a>; 2]) -> Result<Slice<'a>> {
        let [first, last] = ends;
        let is_narrow = last.name - first.name <= NARROWEST * site.extent;
        let is_empty = match site.kind {
            Kind::Edge => first.disc.is_none() && last.disc.is_none(),
            Kind::Corner => first.depth() == 0.0 && last.depth() == 0.0,
        };
        let ridge = match site.kind {
            _ if is_narrow || is_empty => Some(Ridge { name: first.name, depth: first.depth() }),
            Kind::Edge => ridge_over_edge(site, &first, &last),
            Kind::Corner => ridge_over_corner(&first, &last),
        };
        let mut facets = Vec::new();
        if let Some(ridge) = ridge {
            let peak = site.normal(ridge.name).at_depth(ridge.depth);
            self.push_facets(site, [first.top(), peak], &mut facets)?;
            self.push_facets(site, [peak, last.top()], &mut facets)?;
        }
        Ok(Slice { ends, ridge, facets })
    }

    /// Adds the facets of `slice`, or of its parts if they cover much less.
    fn refine(&self, site: &Site, slice: Slice<'a>, facets: &mut Vec<Facet>) -> Result<()> {
        self.job.check()?;
        let [first, last] = slice.ends;
        let area = total_area(&slice.facets);
        let must_split = match slice.ridge {
            Some(ridge) => {
                let is_loose =
                    ridge.depth > (1.0 + DEPTH_TOLERANCE) * first.depth().max(last.depth());
                let may_be_deepest = slice.facets.iter().any(|facet| facet.far > self.known_depth);
                area > self.largest_roof || (is_loose && may_be_deepest)
            }
            None => true,
        };
        if !must_split && area <= self.allowed_gain {
            return memory::extend(facets, &slice.facets);
        }

        let [left, right] = split_names(&slice)
            .map(|name| self.probe(site, name, [first.obstacle(), last.obstacle()]));
        let parts = [
            self.slice(site, [first, left])?,
            self.slice(site, [left, right])?,
            self.slice(site, [right, last])?,
        ];
        let gain = area - parts.iter().map(|part| total_area(&part.facets)).sum::<f64>();
        if !must_split && gain.abs() <= self.allowed_gain {
            return memory::extend(facets, &slice.facets);
        }
        for part in parts {
            self.refine(site, part, facets)?;
        }
        Ok(())
    }

    /// Adds the facets of the part of the domain under one slope of a roof.
    fn push_facets(&self, site: &Site, slope: [Vertex; 2], facets: &mut Vec<Facet>) -> Result<()> {
        let Some(tiles) = self.tiles else { return Facet::push_under(site.kind, slope, facets) };
        let Some(sides) = sides_under(site.kind, slope) else { return Ok(()) };
        let may_overlap = |frame: &Cuboid| {
            let corners = frame.corners().map(|corner| site.local(corner));
            sides.iter().all(|side| corners.iter().any(|&corner| side.height(corner) > 0.0))
        };
        tiles.visit_rings(&may_overlap, &mut |ring| {
            let mut ring = memory::collect(ring.iter().map(|&vertex| site.local(vertex)))?;
            for side in &sides {
                ring = clip_ring(&ring, |vertex| side.height(vertex))?;
            }
            // The far side of an anticlockwise ring runs from later normals to earlier ones.
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                Facet::push_under(site.kind, [to, from], facets)?;
            }
            Ok(())
        })
    }
}

/// Two normals that test a roof: under its ridge, where a third obstacle would cut it, and midway
/// along its longer slope, where a curved side of the cell sags most.
fn split_names(slice: &Slice) -> [f64; 2] {
    let [first, last] = slice.ends.map(|end| end.name);
    let margin = 1e-9 * (last - first);
    match slice.ridge {
        Some(Ridge { name, .. }) if first + margin < name && name < last - margin => {
            if name - first > last - name {
                [first.midpoint(name), name]
            } else {
                [name, name.midpoint(last)]
            }
        }
        _ => [(2.0 * first + last) / 3.0, (first + 2.0 * last) / 3.0],
    }
}

/// Along an edge, the depth that one obstacle allows is convex, so its chord lies above it. The
/// roof is the lower of the two obstacles' chords.
fn ridge_over_edge(site: &Site, first: &Probe, last: &Probe) -> Option<Ridge> {
    // How much deeper each normal could go if only the other's obstacle stood in its way.
    let first_slack = site.disc_against(first.normal, last.obstacle()?)?.radius - first.depth();
    let last_slack = site.disc_against(last.normal, first.obstacle()?)?.radius - last.depth();
    let share = crossing_share(first_slack, last_slack);
    let rise = last.depth() - first.depth() + last_slack;
    let name = first.name + share * (last.name - first.name);
    Some(Ridge { name, depth: first.depth() + share * rise })
}

/// A corner's cell lies on its side of the line that bisects it and any point of contact c. In the
/// direction u that line is reached at u / w, where w = 2 (c . u) / |c|^2 is linear in u.
fn ridge_over_corner(first: &Probe, last: &Probe) -> Option<Ridge> {
    let first_contact = first.disc.filter(|disc| disc.radius > 0.0)?.contact;
    let last_contact = last.disc.filter(|disc| disc.radius > 0.0)?.contact;
    let nearness = |contact: Vertex, u: Vertex| 2.0 * dot(contact, u) / dot(contact, contact);
    let from = first.normal.direction;
    let to = last.normal.direction;
    let first_slack = nearness(first_contact, from) - nearness(last_contact, from);
    let last_slack = nearness(last_contact, to) - nearness(first_contact, to);
    let share = crossing_share(first_slack, last_slack);
    let direction = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    let depth = dot(direction, direction).sqrt() / nearness(first_contact, direction);
    let name = first.name + cross(direction, from).atan2(dot(direction, from));
    (depth > 0.0 && depth.is_finite()).then_some(Ridge { name, depth })
}

/// Where two lines cross, from 0 to 1, if each is the better at one end by the given slack.
fn crossing_share(first_slack: f64, last_slack: f64) -> f64 {
    if first_slack > 0.0 { first_slack / (first_slack + last_slack.max(0.0)) } else { 0.0 }
}

/// A line with the region on its left.
struct HalfPlane {
    through: Vertex,
    direction: Vertex,
}

impl HalfPlane {
    fn height(&self, point: Vertex) -> f64 {
        cross(self.direction, minus(point, self.through))
    }
}

/// The sides of the region under a slope, unless it has no area.
fn sides_under(kind: Kind, [from, to]: [Vertex; 2]) -> Option<Vec<HalfPlane>> {
    let top = HalfPlane { through: to, direction: minus(from, to) };
    match kind {
        Kind::Edge if from[0] < to[0] => Some(vec![
            HalfPlane { through: from, direction: [0.0, -1.0] },
            HalfPlane { through: to, direction: [0.0, 1.0] },
            HalfPlane { through: [0.0; 2], direction: [1.0, 0.0] },
            top,
        ]),
        Kind::Corner if cross(to, from) > 0.0 => Some(vec![
            HalfPlane { through: [0.0; 2], direction: from.map(|part| -part) },
            HalfPlane { through: [0.0; 2], direction: to },
            top,
        ]),
        _ => None,
    }
}
