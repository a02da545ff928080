//! How the points of each compartment neighbour those of each other.
//!
//! That is all that a shuffle of the labels within compartments sees of the places. Write d(a, t)
//! for the number of neighbours that point a has in compartment t. Compartments are numbered from 0
//! here, and a pattern without any is one.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Neighbourhoods, check_work};
use crate::base::{Grid, Result, Work, add_to, cumulate_in_place, memory};
use crate::pattern::{Context, Correction, Pattern, Types};
use crate::search::{Centre, QuickBins, SquaredRange, TileSearch};

/// The neighbours of so many centres are counted before their degrees are added up.
const CENTRES_AT_ONCE: usize = 64;

/// Each list has a value for each distance. Compartments that do not touch have no entry.
#[derive(Default)]
pub struct Contacts {
    pub distances: usize,
    /// For [s, t], the sum of d(a, t) over the points a of s: the ordered pairs from s to t.
    pub pairs: BTreeMap<[usize; 2], Vec<f64>>,
    /// For [s, t, u] with t <= u, the sum over those points of d(a, t) d(a, u), each less its mean.
    /// It is empty unless it was asked for.
    pub scatters: BTreeMap<[usize; 3], Vec<f64>>,
    /// For a type and t, the sum of d(a, t) over the points of that type. It comes with the
    /// scatters.
    pub degrees: BTreeMap<(Types, usize), Vec<f64>>,
}

/// The number of points in each compartment.
pub fn compartment_sizes(pattern: &Pattern) -> Vec<usize> {
    let Some(codes) = pattern.compartments() else { return vec![pattern.points().len()] };
    let mut sizes = vec![0; codes.iter().copied().max().unwrap_or(1) as usize];
    for &code in codes {
        sizes[code as usize - 1] += 1;
    }
    sizes
}

impl Contacts {
    pub fn new(context: &Context, grid: &Grid, with_scatters: bool) -> Result<Self> {
        let neighbourhoods = Neighbourhoods::whole(context, Correction::None, grid.reach())?;
        check_work(&neighbourhoods, Work::Pairs, grid.reach(), |_, distance| distance)?;
        let sizes = compartment_sizes(context.pattern);
        let codes = context.pattern.compartments();
        let sweep = Sweep {
            codes_by_slot: codes
                .map(|codes| neighbourhoods.neighbours.by_slot(codes))
                .transpose()?,
            types_by_slot: (context.pattern.types().filter(|_| with_scatters))
                .map(|codes| neighbourhoods.neighbours.by_slot(codes))
                .transpose()?,
            neighbourhoods: &neighbourhoods,
            grid,
            compartments: sizes.len(),
            with_scatters,
        };
        let quick = QuickBins::new(&neighbourhoods.neighbours, None, grid, false, context.job.isa);
        let quick = quick.filter(|_| codes.is_none());
        let sums = context.job.accumulate(
            neighbourhoods.centre_count(),
            || Sums::new(sizes.len()),
            |indices, sums| match quick.clone() {
                Some(quick) => sweep.add_by_tile(indices, quick, sums),
                None => sweep.add_centres(indices, sums),
            },
            Sums::merge,
        )?;
        Ok(sums.into_contacts(&sizes, grid.len(), with_scatters))
    }
}

struct Sweep<'a> {
    neighbourhoods: &'a Neighbourhoods<'a>,
    grid: &'a Grid,
    codes_by_slot: Option<Vec<i32>>,
    types_by_slot: Option<Vec<i32>>,
    compartments: usize,
    with_scatters: bool,
}

impl Sweep<'_> {
    fn add_centres(&self, indices: Range<usize>, sums: &mut Sums) -> Result<()> {
        let job = &self.neighbourhoods.context.job;
        let mut search = match self.codes_by_slot {
            Some(_) => self.neighbourhoods.search_with_slots(),
            None => self.neighbourhoods.search(),
        };
        let mut bins = Vec::new();
        let mut degrees = Rows::new(self.compartments)?;
        for centre in self.neighbourhoods.centres(indices) {
            let own = self.compartment_of(&centre);
            // Without the scatters, no point needs degrees of its own.
            let rows = if self.with_scatters { &mut degrees } else { &mut sums.pairs[own] };
            search.visit(&centre, SquaredRange::up_to(self.grid.last_limit()), |batch| {
                self.grid.bins(job.isa, batch.squared(), &mut bins);
                let Some(codes) = &self.codes_by_slot else {
                    let row = rows.row(0, self.grid.len());
                    return bins.iter().for_each(|&bin| row[bin as usize] += 1);
                };
                for (&slot, &bin) in batch.slots().iter().zip(&bins) {
                    rows.row(codes[slot as usize] as usize - 1, self.grid.len())[bin as usize] += 1;
                }
            })?;
            if self.with_scatters {
                sums.add_degrees(own, self.type_of(centre.index), &mut degrees)?;
            }
        }
        Ok(())
    }

    /// The same for one compartment and even distances, which is twice as fast.
    fn add_by_tile(
        &self,
        indices: Range<usize>,
        mut quick: QuickBins,
        sums: &mut Sums,
    ) -> Result<()> {
        let Neighbourhoods { context, neighbours, .. } = self.neighbourhoods;
        let bins = self.grid.len();
        let width = quick.width();
        let pairs = sums.pairs[0].row(0, bins);
        let squares = sums.products.entry([0; 3]).or_insert_with(|| vec![0; bins]);
        let mut tiles = TileSearch::new(neighbours, self.grid.last_limit(), false, &context.job);
        let mut rows = memory::filled(CENTRES_AT_ONCE * width, 0)?;
        for first in indices.clone().step_by(CENTRES_AT_ONCE) {
            let some = first..indices.end.min(first + CENTRES_AT_ONCE);
            tiles.sweep(self.neighbourhoods.centres(some.clone()), |tile, runs| {
                quick.load(tile, runs);
                for centre in tile {
                    quick.count(centre, &mut rows[(centre.index - first) * width..][..width]);
                }
                Ok(())
            })?;
            for (index, row) in some.zip(rows.chunks(width)) {
                add_to(pairs, row);
                let of_type = sums.by_type.entry((self.type_of(index), 0));
                add_to(of_type.or_insert_with(|| vec![0; bins]), row);
                let mut degree = 0;
                for (square, count) in squares.iter_mut().zip(row) {
                    degree += count;
                    *square += u128::from(degree * degree);
                }
            }
            rows.fill(0);
        }
        Ok(())
    }

    fn type_of(&self, index: usize) -> Types {
        self.types_by_slot.as_ref().map_or(Types::All, |codes| Types::Only(codes[index]))
    }

    fn compartment_of(&self, centre: &Centre) -> usize {
        self.codes_by_slot.as_ref().map_or(0, |codes| codes[centre.index] as usize - 1)
    }
}

/// Neighbours by bin, in a row for each compartment. A row is empty until it is used.
#[derive(Clone)]
struct Rows {
    rows: Vec<Vec<u64>>,
    used: Vec<usize>,
}

impl Rows {
    fn new(compartments: usize) -> Result<Self> {
        Ok(Self { rows: memory::filled(compartments, Vec::new())?, used: Vec::new() })
    }

    #[inline]
    fn row(&mut self, compartment: usize, bins: usize) -> &mut [u64] {
        let row = &mut self.rows[compartment];
        if row.is_empty() {
            row.resize(bins, 0);
            self.used.push(compartment);
        }
        row
    }

    fn add(&mut self, other: &Self) {
        for &compartment in &other.used {
            let row = &other.rows[compartment];
            add_to(self.row(compartment, row.len()), row);
        }
    }
}

/// They are whole numbers, so neither their order nor the means that are taken off lose anything.
struct Sums {
    /// By the centres' compartment.
    pairs: Vec<Rows>,
    products: BTreeMap<[usize; 3], Vec<u128>>,
    /// By the centres' type, and the neighbours' compartment.
    by_type: BTreeMap<(Types, usize), Vec<u64>>,
}

impl Sums {
    fn new(compartments: usize) -> Result<Self> {
        let pairs = memory::filled(compartments, Rows::new(compartments)?)?;
        Ok(Self { pairs, products: BTreeMap::new(), by_type: BTreeMap::new() })
    }

    /// Adds the `degrees` of a point of the compartment `own`, and empties them for the next.
    fn add_degrees(&mut self, own: usize, of_type: Types, degrees: &mut Rows) -> Result<()> {
        self.pairs[own].add(degrees);
        let Rows { rows, used } = degrees;
        for &compartment in used.iter() {
            let row = &mut rows[compartment];
            let sums = self.by_type.entry((of_type, compartment));
            add_to(sums.or_insert_with(|| vec![0; row.len()]), row);
            cumulate_in_place(row);
        }
        for &first in used.iter() {
            for &second in used.iter().filter(|&&second| second >= first) {
                let products = self.products.entry([own, first, second]).or_default();
                if products.is_empty() {
                    *products = memory::filled(rows[first].len(), 0)?;
                }
                for (bin, product) in products.iter_mut().enumerate() {
                    *product += u128::from(rows[first][bin] * rows[second][bin]);
                }
            }
        }
        for compartment in used.drain(..) {
            rows[compartment].clear();
        }
        Ok(())
    }

    fn merge(&mut self, other: &Self) {
        for (own, others) in self.pairs.iter_mut().zip(&other.pairs) {
            own.add(others);
        }
        for (&key, others) in &other.products {
            add_to(self.products.entry(key).or_insert_with(|| vec![0; others.len()]), others);
        }
        for (&key, others) in &other.by_type {
            add_to(self.by_type.entry(key).or_insert_with(|| vec![0; others.len()]), others);
        }
    }

    fn into_contacts(self, sizes: &[usize], distances: usize, with_scatters: bool) -> Contacts {
        let mut contacts = Contacts { distances, ..Contacts::default() };
        for (key, mut row) in self.by_type {
            cumulate_in_place(&mut row);
            contacts.degrees.insert(key, row.iter().map(|&pairs| pairs as f64).collect());
        }
        for (own, Rows { mut rows, used }) in self.pairs.into_iter().enumerate() {
            for &other in &used {
                cumulate_in_place(&mut rows[other]);
                let pairs = rows[other].iter().map(|&pairs| pairs as f64).collect();
                contacts.pairs.insert([own, other], pairs);
            }
            let size = sizes[own] as i128;
            for &first in used.iter().filter(|_| with_scatters) {
                for &second in used.iter().filter(|&&second| second >= first) {
                    let products = self.products.get(&[own, first, second]);
                    let scatter = |bin: usize| {
                        let product = products.map_or(0, |products| products[bin] as i128);
                        let of_sums = i128::from(rows[first][bin]) * i128::from(rows[second][bin]);
                        (size * product - of_sums) as f64 / size as f64
                    };
                    contacts
                        .scatters
                        .insert([own, first, second], (0..distances).map(scatter).collect());
                }
            }
        }
        contacts
    }
}
