//! Shares variants out among as few tables as memory allows.

use std::collections::BTreeMap;

use super::Layout;
use crate::pattern::{Correction, TypeList, Types, Variant};

/// A table has about this many cells for each correction, or else a single row. That is 8 MB for
/// each thread, and holds 30 types at 513 distances.
pub(super) const MOST_CELLS: usize = 1 << 19;

/// Variants can share a table if they agree in all of these.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    is_periodic: bool,
    has_all_centres: bool,
    has_all_neighbours: bool,
}

/// Shares out the `wanted` places among the `variants`, with a list of them for each table.
pub fn plan_tables(
    variants: &[Variant],
    wanted: impl Iterator<Item = usize>,
    layout: Layout,
) -> Vec<Vec<usize>> {
    let mut by_kind: BTreeMap<Kind, Vec<usize>> = BTreeMap::new();
    for place in wanted {
        let Variant { correction, types } = variants[place];
        let kind = Kind {
            is_periodic: correction == Correction::Periodic,
            has_all_centres: types.centres == Types::All,
            has_all_neighbours: types.neighbours == Types::All,
        };
        by_kind.entry(kind).or_default().push(place);
    }

    let mut tables = Vec::new();
    for places in by_kind.into_values() {
        let types = places.iter().map(|&place| variants[place].types);
        let rows = TypeList::of(types.clone().map(|types| types.centres));
        let columns = TypeList::of(types.map(|types| types.neighbours));
        let rows_each = (MOST_CELLS / (columns.count() * layout.cells())).max(1);
        let mut shares = vec![Vec::new(); rows.count().div_ceil(rows_each)];
        for place in places {
            let row = rows.place(variants[place].types.centres);
            shares[row.expect("the rows are these variants' own") / rows_each].push(place);
        }
        tables.extend(shares);
    }
    tables
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::fixed_point::Tiers;
    use crate::pattern::TypePair;

    fn every_pair(types: i32) -> Vec<Variant> {
        let pair = |k| TypePair {
            centres: Types::Only(k / types + 1),
            neighbours: Types::Only(k % types + 1),
        };
        (0..types * types)
            .map(|k| Variant { correction: Correction::Isotropic, types: pair(k) })
            .collect()
    }

    #[test]
    fn thirty_types_share_one_table_and_a_hundred_stay_within_the_budget() {
        let layout = Layout { moments: 1, tiers: Tiers::OF_ONE, bins: 513 };
        assert_eq!(plan_tables(&every_pair(30), 0..900, layout).len(), 1);

        let variants = every_pair(100);
        let tables = plan_tables(&variants, 0..10_000, layout);
        for places in &tables {
            let rows = TypeList::of(places.iter().map(|&place| variants[place].types.centres));
            assert!(rows.count() * 100 * 513 <= MOST_CELLS);
        }
        let mut places = tables.concat();
        places.sort_unstable();
        assert!(places.into_iter().eq(0..10_000));
    }
}
