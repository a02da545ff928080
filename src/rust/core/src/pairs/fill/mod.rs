//! The ways to fill a table of pairs, and the choice among them.
//!
//! Streaming can do everything, and is the plain version that the others are tested against. Each
//! of those does less work for some kind of pairs. All give the same bits, so the choice is about
//! time alone, and it is made here and nowhere else.

mod counted;
mod pair_search;
mod relabelled;
mod stream;
mod streamed;
mod terms;
mod tiled;

pub(super) use relabelled::relabelled_entries;
pub use stream::PairStream;

use super::table::Sheet;
use super::{PairTable, Pairs, Part};
use crate::base::Result;
use crate::geometry::Window;
use crate::pattern::{Census, Context, Variant};
use crate::search::QuickBins;

/// How one part of the sums is found.
enum Way<'a> {
    /// Every pair weighs the same, so pairs need only be counted. With quick bins that is done for
    /// a tile of nearby centres at once, and otherwise for one centre after another.
    Counted(Option<QuickBins<'a>>),
    /// The pairs are counted while their translation weights are streamed, which need the bin of
    /// every pair anyway.
    CountedAlongside,
    /// The weights are so cheap that it pays to work them out for a whole tile, by the vector.
    Tiled(QuickBins<'a>),
    /// Each centre's neighbours are found, weighed and added up. Several parts share a pass.
    Streamed,
}

/// `parts` are all that the table has.
fn way_of<'a>(pairs: &'a Pairs, part: Part, parts: &[Part]) -> Way<'a> {
    // An intensity, a local scale or a kernel gives each pair a term of its own.
    if !pairs.is_plain() {
        return Way::Streamed;
    }
    let streams_translation = || {
        parts.contains(&Part::Translation)
            && matches!(way_of(pairs, Part::Translation, parts), Way::Streamed)
    };
    // A tile's sums have no room for types.
    let is_one_entry = pairs.rows.count() == 1 && pairs.columns.count() == 1;
    let is_cuboid = matches!(pairs.neighbourhoods.context.region.window, Window::Cuboid(_));
    let tiled = || quick_bins(pairs, part).map_or(Way::Streamed, Way::Tiled);
    match part {
        Part::Unit if streams_translation() => Way::CountedAlongside,
        Part::Unit | Part::BorderLoss => Way::Counted(quick_bins(pairs, part)),
        Part::Translation if is_one_entry && pairs.edges.covariance().is_vectorised() => tiled(),
        Part::IsotropicExcess if is_one_entry && is_cuboid => tiled(),
        _ => Way::Streamed,
    }
}

/// Quick bins need even distances, and know nothing of the torus.
fn quick_bins<'a>(pairs: &'a Pairs, part: Part) -> Option<QuickBins<'a>> {
    let neighbourhoods = &pairs.neighbourhoods;
    if neighbourhoods.period.is_some() {
        return None;
    }
    QuickBins::new(
        &neighbourhoods.neighbours,
        pairs.columns_by_slot.as_deref(),
        pairs.binning.grid(),
        pairs.is_halved(part),
        neighbourhoods.context.job.isa,
    )
}

/// The table of all the types and corrections that the `pairs` were prepared for.
pub(super) fn fill_table<'a>(pairs: &'a Pairs<'a>) -> Result<PairTable<'a>> {
    let parts = Part::shared_by(&pairs.corrections);
    let mut sheets: Vec<(Part, Sheet)> = Vec::new();
    let mut streamed = Vec::new();
    let mut counts_alongside = false;
    for &part in &parts {
        match way_of(pairs, part, &parts) {
            Way::Counted(quick) => sheets.push((part, counted::sheet(pairs, part, quick)?)),
            Way::CountedAlongside => counts_alongside = true,
            Way::Tiled(quick) => sheets.push((part, tiled::sheet(pairs, part, quick)?)),
            Way::Streamed => streamed.push(part),
        }
    }
    // A pass meets each pair either in one of its orders or in both.
    let (halved, whole): (Vec<_>, Vec<_>) =
        streamed.iter().partition(|&&part| pairs.is_halved(part));
    for pass in [halved, whole].iter().filter(|pass| !pass.is_empty()) {
        let also_counts = counts_alongside && pass.contains(&Part::Translation);
        sheets.extend(streamed::sheets(pairs, pass, also_counts)?);
    }
    Ok(PairTable { pairs, sheets })
}

/// Whether `count` labellings should share one sweep, by [`relabelled_entries`], or have a table
/// each.
///
/// The one sweep meets every pair of points, and a table only those of its two types. As measured
/// with uniform points in a square, the sweep pays once a pair has those types in one labelling on
/// average.
pub(super) fn labellings_share_a_sweep(
    context: &Context,
    variant: Variant,
    count: usize,
) -> Result<bool> {
    let census = Census::new(context)?;
    let share = |types| census.count(types) as f64 / context.count().max(1) as f64;
    Ok(count as f64 * share(variant.types.centres) * share(variant.types.neighbours) >= 1.0)
}
