//! Streams the terms of one centre's pairs after another's, for several parts at once.

use super::pair_search::{Found, PairSearch};
use super::terms::{TermBuffers, Weights};
use crate::base::{Result, squared_limit, tally};
use crate::geometry::{IsotropicWeights, PointBuffer, Window};
use crate::pairs::{Pairs, Part};
use crate::search::{Centre, SquaredRange};

/// What a batch of pairs adds to one part.
pub struct Terms<'a> {
    /// Its place among the stream's parts.
    pub part: usize,
    /// The neighbours, if the stream was made with slots.
    pub slots: &'a [u32],
    /// The cells are counted from this place in the centre's row of a table.
    pub start: usize,
    pub cells: &'a [u32],
    pub amounts: &'a [i64],
}

impl Terms<'_> {
    #[inline]
    pub fn add_to(&self, row: &mut [i128]) {
        tally(self.cells, self.amounts, &mut row[self.start..]);
    }
}

/// One thread's view of some [`Pairs`].
pub struct PairStream<'a> {
    search: PairSearch<'a>,
    weigher: Weigher<'a>,
}

/// Some of the neighbours of a centre.
#[derive(Clone, Copy, PartialEq)]
enum Zone {
    All,
    /// Those that are no farther than the boundary, whose circles are whole.
    Inner,
    Outer,
}

struct Weigher<'a> {
    pairs: &'a Pairs<'a>,
    parts: &'a [Part],
    circles: IsotropicWeights<'a>,
    neighbours: PointBuffer,
    weights: Vec<f64>,
    buffers: TermBuffers<'a>,
}

impl<'a> PairStream<'a> {
    pub fn new(pairs: &'a Pairs<'a>, parts: &'a [Part]) -> Self {
        let neighbourhoods = &pairs.neighbourhoods;
        let needs_slots = pairs.factor.is_some()
            || pairs.scale.is_some()
            || pairs.columns_by_slot.is_some()
            || parts.contains(&Part::Translation);
        let mut search =
            if needs_slots { neighbourhoods.search_with_slots() } else { neighbourhoods.search() };
        // Each batch of circles meets all the edges of a polygon that are within reach.
        let is_polygon = matches!(neighbourhoods.context.region.window, Window::Polygon(_));
        if is_polygon && parts.iter().copied().any(cuts_circles) {
            search = search.in_long_batches();
        }
        Self { search: PairSearch::new(pairs, search), weigher: Weigher::new(pairs, parts) }
    }

    /// A stream that tells the slots, in long batches.
    pub fn with_slots(pairs: &'a Pairs<'a>, parts: &'a [Part]) -> Self {
        let search = pairs.neighbourhoods.search_with_slots().in_long_batches();
        Self { search: PairSearch::new(pairs, search), weigher: Weigher::new(pairs, parts) }
    }

    /// Hands `visit` the terms of the pairs of `centre`, or of only those with later slots.
    pub fn visit(
        &mut self,
        centre: &Centre,
        later_only: bool,
        mut visit: impl FnMut(Terms),
    ) -> Result<()> {
        let (radius, outer) = self.search.move_to(centre);
        let all = SquaredRange::up_to(outer).later_only(later_only);
        let depth = self.weigher.pairs.edges.depth(centre);
        let parts = self.weigher.parts;
        if !parts.iter().any(|part| part.depends_on_depth()) {
            return self.visit_zone(centre, Zone::All, all, &mut visit);
        }
        if depth >= radius {
            return self.visit_zone(centre, Zone::Inner, all, &mut visit);
        }
        if parts.iter().copied().any(cuts_circles) {
            self.weigher.circles.move_to(centre.point, radius)?;
        }
        let border = squared_limit(depth);
        self.visit_zone(centre, Zone::Inner, SquaredRange { outer: border, ..all }, &mut visit)?;
        self.visit_zone(centre, Zone::Outer, SquaredRange { inner: border, ..all }, &mut visit)
    }

    #[inline]
    fn visit_zone(
        &mut self,
        centre: &Centre,
        zone: Zone,
        range: SquaredRange,
        visit: &mut impl FnMut(Terms),
    ) -> Result<()> {
        let weigher = &mut self.weigher;
        if !weigher.parts.iter().any(|&part| weigher.has_terms(part, centre, zone)) {
            return Ok(());
        }
        self.search.visit(centre, range, |found| weigher.weigh(centre, zone, found, visit))
    }
}

fn cuts_circles(part: Part) -> bool {
    matches!(part, Part::Isotropic | Part::IsotropicExcess)
}

impl<'a> Weigher<'a> {
    fn new(pairs: &'a Pairs<'a>, parts: &'a [Part]) -> Self {
        let context = &pairs.neighbourhoods.context;
        Self {
            pairs,
            parts,
            circles: IsotropicWeights::new(&context.region.window, context.job.isa),
            neighbours: PointBuffer::default(),
            weights: Vec::new(),
            buffers: TermBuffers::new(pairs),
        }
    }

    #[inline]
    fn has_terms(&self, part: Part, centre: &Centre, zone: Zone) -> bool {
        match part {
            Part::BorderLoss => self.pairs.usable(centre.id) < self.pairs.layout.bins,
            Part::IsotropicExcess => zone == Zone::Outer,
            Part::Hanisch => zone == Zone::Inner,
            Part::Unit | Part::Isotropic | Part::Translation => true,
        }
    }

    #[inline]
    fn weigh(&mut self, centre: &Centre, zone: Zone, found: &Found, visit: &mut impl FnMut(Terms)) {
        let pairs = self.pairs;
        self.buffers.locate(centre, found);
        for (place, &part) in self.parts.iter().enumerate() {
            if !self.has_terms(part, centre, zone) {
                continue;
            }
            let weights = match part {
                Part::Unit => Weights::One,
                Part::BorderLoss => Weights::LostFrom(pairs.usable(centre.id) as u32),
                Part::Isotropic if zone == Zone::Inner => Weights::One,
                Part::Isotropic | Part::IsotropicExcess => {
                    self.weights.resize(found.squared.len(), 0.0);
                    self.circles.weigh(found.squared_euclidean, |weight| weight, &mut self.weights);
                    match part {
                        Part::Isotropic => Weights::Given(&self.weights),
                        _ => Weights::GivenLessOne(&self.weights),
                    }
                }
                Part::Translation => {
                    let points = pairs.neighbourhoods.neighbours.points();
                    let neighbours = self.neighbours.copy_each(points, found.slots);
                    let isa = pairs.neighbourhoods.context.job.isa;
                    pairs.edges.translation(isa, centre.point, &neighbours, &mut self.weights);
                    Weights::Given(&self.weights)
                }
                Part::Hanisch => {
                    pairs.edges.hanisch(found.squared_euclidean, &mut self.weights);
                    Weights::Given(&self.weights)
                }
            };
            for moment in 0..pairs.layout.moments {
                let (cells, amounts) = self.buffers.terms(weights, moment);
                let start = moment * pairs.layout.cells_per_moment();
                visit(Terms { part: place, start, slots: found.slots, cells, amounts });
            }
        }
    }
}
