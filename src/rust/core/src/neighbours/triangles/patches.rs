//! The triangles at all the centres of a *patch*, which lie close together, 64 at a time.
//!
//! The geometric graph on the centres and the points around them grows edge by edge, from the
//! shortest on. A new edge closes a triangle with each common neighbour of its ends, and those are
//! the bits that two rows of the adjacency matrix share. So the work follows the number of edges
//! more than that of triangles. [`super::TriangleCounter`] is the plain version.

use std::ops::Range;
use std::slice;

use crate::base::simd::in_blocks_mut;
use crate::base::{Grid, Result, cumulate_in_place, memory};
use crate::geometry::{Cuboid, PointBuffer};
use crate::neighbours::Neighbourhoods;
use crate::search::{Batch, Centre, ShellQuery, gather};

/// The edges among so many points take up to 100 MB.
pub const MOST_POINTS: usize = 4096;

const WORD: usize = u64::BITS as usize;

/// Edges are added in groups, whose triangles at one centre can be counted in a byte.
const GROUP: usize = 128;

/// The lowest bit of each byte in a word.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// The numbers of a patch's points, the smaller first.
type Edge = [u16; 2];

/// One thread's working space.
pub(super) struct PatchTriangles<'a> {
    neighbourhoods: &'a Neighbourhoods<'a>,
    grid: &'a Grid,
    /// Those of the centres, and then those of the points around them.
    slots: Vec<u32>,
    points: PointBuffer,
    found: Batch,
    found_bins: Vec<u32>,
    /// The edges as they were found, and their bins.
    edges: Vec<Edge>,
    bins: Vec<u32>,
    /// The edges in order of their bins, and where each bin ends.
    sorted: Vec<Edge>,
    bin_ends: Vec<usize>,
    graph: GrowingGraph,
}

impl<'a> PatchTriangles<'a> {
    pub fn new(neighbourhoods: &'a Neighbourhoods<'a>, grid: &'a Grid) -> Self {
        Self {
            neighbourhoods,
            grid,
            slots: Vec::new(),
            points: PointBuffer::default(),
            found: Batch::new(true),
            found_bins: Vec::new(),
            edges: Vec::new(),
            bins: Vec::new(),
            sorted: Vec::new(),
            bin_ends: Vec::new(),
            graph: GrowingGraph::default(),
        }
    }

    /// Prepares the first `usable` distances around some `centres`, which are in the order of their
    /// slots. It tells whether there are few enough points around them.
    pub fn move_to(&mut self, centres: &[Centre], usable: usize) -> Result<bool> {
        let limit = self.grid.limit(usable - 1);
        if !self.list_points(centres, limit) {
            return Ok(false);
        }
        self.list_edges(limit)?;
        self.sort_edges(usable)?;
        self.graph.clear(self.slots.len(), centres.len());
        Ok(true)
    }

    /// Adds the edges of a bin, which must be the next, and tells whether it has any.
    pub fn grow(&mut self, bin: usize) -> Result<bool> {
        let job = self.neighbourhoods.context.job;
        let start = if bin == 0 { 0 } else { self.bin_ends[bin - 1] };
        let edges = &self.sorted[start..self.bin_ends[bin]];
        for some in edges.chunks(GROUP) {
            job.check()?;
            job.isa.run(
                #[inline(always)]
                || self.graph.add_edges(some),
            );
        }
        Ok(!edges.is_empty())
    }

    /// Each centre's numbers of neighbours and of triangles so far.
    pub fn counts(&self) -> (&[u32], &[u64]) {
        let centres = self.graph.centres;
        (&self.graph.degrees[..centres], &self.graph.triangles[..centres])
    }

    fn list_points(&mut self, centres: &[Centre], limit: f64) -> bool {
        let Neighbourhoods { neighbours, period, .. } = self.neighbourhoods;
        let frame = Cuboid::around(3, centres.iter().map(|centre| centre.point));
        let runs: Vec<Range<usize>> = neighbours.runs_near(&frame, limit, *period);
        if runs.iter().map(Range::len).sum::<usize>() > MOST_POINTS {
            return false;
        }
        self.slots.clear();
        let own_slots =
            centres.iter().map(|centre| centre.slot.expect("every point is a neighbour"));
        self.slots.extend(own_slots.clone().map(|slot| slot as u32));
        let mut own_slots = own_slots.peekable();
        for slot in runs.into_iter().flatten() {
            if own_slots.next_if_eq(&slot).is_none() {
                self.slots.push(slot as u32);
            }
        }
        true
    }

    fn list_edges(&mut self, limit: f64) -> Result<()> {
        let Neighbourhoods { context, neighbours, period, .. } = self.neighbourhoods;
        let points = self.points.copy_each(neighbours.points(), &self.slots);
        self.edges.clear();
        self.bins.clear();
        for (first, centre) in points.iter().enumerate() {
            context.job.check()?;
            let query = ShellQuery { centre, inner: -1.0, outer: limit, period: *period };
            let later = first + 1..points.len();
            self.found.clear();
            gather(context.job.isa, &mut self.found, &points, slice::from_ref(&later), &query);
            self.grid.bins(context.job.isa, self.found.squared(), &mut self.found_bins);
            memory::extend(&mut self.bins, &self.found_bins)?;
            memory::reserve(&mut self.edges, self.found_bins.len())?;
            self.edges
                .extend(self.found.slots().iter().map(|&second| [first as u16, second as u16]));
        }
        Ok(())
    }

    /// A counting sort. Each bin's end starts as the number of edges before it, and rises to its true
    /// value as its own are placed.
    fn sort_edges(&mut self, usable: usize) -> Result<()> {
        self.bin_ends.clear();
        self.bin_ends.resize(usable + 1, 0);
        for &bin in &self.bins {
            self.bin_ends[bin as usize + 1] += 1;
        }
        cumulate_in_place(&mut self.bin_ends);
        self.sorted.clear();
        memory::extend(&mut self.sorted, &self.edges)?;
        for (&edge, &bin) in self.edges.iter().zip(&self.bins) {
            let end = &mut self.bin_ends[bin as usize];
            self.sorted[*end] = edge;
            *end += 1;
        }
        Ok(())
    }
}

/// Its first points are the centres, and only their counts are kept right.
#[derive(Default)]
struct GrowingGraph {
    centres: usize,
    /// A row of this many words for each point.
    words: usize,
    adjacency: Vec<u64>,
    degrees: Vec<u32>,
    triangles: Vec<u64>,
    /// For each word of centres, the third corners of the triangles on each of the latest edges.
    third_corners: Vec<[u64; GROUP]>,
}

impl GrowingGraph {
    fn clear(&mut self, points: usize, centres: usize) {
        self.centres = centres;
        self.words = points.div_ceil(WORD);
        self.adjacency.clear();
        self.adjacency.resize(points * self.words, 0);
        self.degrees.clear();
        self.degrees.resize(points, 0);
        self.triangles.clear();
        self.triangles.resize(self.words * WORD, 0);
        self.third_corners.resize(centres.div_ceil(WORD), [0; GROUP]);
    }

    /// Adds a group of edges.
    #[inline(always)]
    fn add_edges(&mut self, edges: &[Edge]) {
        for (place, edge) in edges.iter().enumerate().take(GROUP) {
            let [first, second] = edge.map(usize::from);
            self.close_triangles(place, first, second);
            self.adjacency[first * self.words + second / WORD] |= 1 << (second % WORD);
            self.adjacency[second * self.words + first / WORD] |= 1 << (first % WORD);
        }
        // Whole vectors leave no scalar tail.
        let padded = edges.len().next_multiple_of(16).min(GROUP);
        for (words, triangles) in self.third_corners.iter_mut().zip(self.triangles.chunks_mut(WORD))
        {
            words[edges.len()..padded].fill(0);
            count_bits(&words[..padded], triangles);
        }
    }

    /// Counts the triangles on an edge for its ends, and notes their third corners.
    #[inline(always)]
    fn close_triangles(&mut self, place: usize, first: usize, second: usize) {
        let first_row = &self.adjacency[first * self.words..][..self.words];
        let second_row = &self.adjacency[second * self.words..][..self.words];
        let common = first_row.iter().zip(second_row).map(|(ours, theirs)| ours & theirs);
        let mut closed = 0;
        for (corners, word) in self.third_corners.iter_mut().zip(common.clone()) {
            corners[place] = word;
            closed += word.count_ones();
        }
        if first < self.centres {
            closed += common.skip(self.third_corners.len()).map(u64::count_ones).sum::<u32>();
            for end in [first, second] {
                self.degrees[end] += 1;
                self.triangles[end] += u64::from(closed);
            }
        }
    }
}

/// Adds to each of 64 `counts` how many of the `words` have its bit.
#[inline(always)]
fn count_bits(words: &[u64], counts: &mut [u64]) {
    // Byte j of element k counts bit 8 j + k.
    let mut bytes = [0; 8];
    for word in words {
        for (bit, bytes) in bytes.iter_mut().enumerate() {
            *bytes += word >> bit & LOW_BITS;
        }
    }
    for (byte, counts) in in_blocks_mut::<8, _>(counts).0.iter_mut().enumerate() {
        for bit in 0..8 {
            counts[bit] += bytes[bit] >> (8 * byte) & 0xff;
        }
    }
}
