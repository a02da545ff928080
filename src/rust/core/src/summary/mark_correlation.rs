//! The mark correlation (Stoyan and Stoyan 1994): the mean product of the numeric marks of two
//! points that are r apart, over the product of the marks' means.
//!
//! The mean is weighted by the kernel and the edge weights of the pair correlation function.

use super::pair_correlation::kernel_half_width;
use super::{Estimate, Summary};
use crate::base::{Grid, Result, ratios};
use crate::pairs::{Bands, Binning, LaneRows, PairModel, Pairs, marked_sums};
use crate::pattern::{Cases, Context, Correction, Pattern, TypePair};

/// So many labellings share a sweep. Their sums for the usual 513 distances take 1 MB.
const MANY_LANES: usize = 40;

/// The pattern has one or two columns of numbers, none negative. Centres have the first, and
/// neighbours the last.
pub struct MarkCorrelation {
    pub grid: Grid,
    /// The kernel's standard deviation. By default it follows Stoyan's rule.
    pub bandwidth: Option<f64>,
}

impl Summary for MarkCorrelation {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        let Cases::Labellings(variant, labellings) = cases else {
            return cases.one_by_one(context, |context, variant| {
                let own = std::slice::from_ref(context.pattern);
                Ok(self.curves::<2>(context, variant.correction, own, |_| ())?.swap_remove(0))
            });
        };
        let advance = |done: usize| context.job.advance(done);
        self.curves::<MANY_LANES>(context, variant.correction, labellings, advance)
    }

    fn poisson(&self, _: &Context, _: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(Some(vec![1.0; self.grid.len()]))
    }
}

impl MarkCorrelation {
    /// One for each of the `labellings`. `advance` is told how many more are done.
    fn curves<const LANES: usize>(
        &self,
        context: &Context,
        correction: Correction,
        labellings: &[Pattern],
        advance: impl Fn(usize),
    ) -> Result<Vec<Estimate>> {
        if correction == Correction::Border {
            return Err(correction.not_offered());
        }
        let columns = labellings[0].number_columns().count();
        if context.count() < 2 || columns == 0 {
            return Ok(vec![Estimate::undefined(self.grid.len())?; labellings.len()]);
        }
        let half_width = kernel_half_width(self.bandwidth, context.dim(), context.intensity());
        let bands = Bands::new(self.grid.r(), half_width);
        let model = PairModel::Stationary;
        let pairs = Pairs::new(context, &model, &[correction.into()], Binning::Kernel(&bands))?;

        // The first lane has no labelling. Its marks are all 1, and so give the sums of the weights.
        let lanes: Vec<_> = [None].into_iter().chain(labellings.iter().map(Some)).collect();
        let mut kernel_sums = Vec::new();
        for some in lanes.chunks(LANES) {
            let marks = |column| relative_marks::<LANES>(&pairs, some, column);
            let neighbours = if columns > 1 { Some(marks(1)?) } else { None };
            let sums =
                marked_sums(&pairs, marks(0)?.rows(), neighbours.as_ref().map(LaneRows::rows))?;
            kernel_sums.extend(context.job.map_each(some.len(), |lane| {
                let moments = [0, 1, 2].map(|k| &sums[lane][k * pairs.layout.bins..]);
                bands.epanechnikov_sums(moments, &context.job.serial())
            })?);
            advance(some.iter().flatten().count());
        }

        let valid = self.grid.r().partition_point(|&r| pairs.is_valid_at(correction, r));
        kernel_sums[0][valid..].fill(f64::NAN);
        let curve = |(sums, labelling): (&Vec<f64>, &Pattern)| {
            let has_means = labelling.number_columns().all(|marks| marks.iter().any(|&x| x > 0.0));
            let undefined = || vec![f64::NAN; sums.len()];
            Estimate::of(if has_means { ratios(sums, &kernel_sums[0]) } else { undefined() })
        };
        Ok(kernel_sums[1..].iter().zip(labellings).map(curve).collect())
    }
}

/// By slot, one `column` of each lane's marks over their mean.
fn relative_marks<const LANES: usize>(
    pairs: &Pairs,
    lanes: &[Option<&Pattern>],
    column: usize,
) -> Result<LaneRows<LANES>> {
    let ids = pairs.neighbourhoods.neighbours.ids();
    let mut by_slot = LaneRows::filled(ids.len(), 1.0)?;
    for (lane, labelling) in lanes.iter().enumerate() {
        let Some(marks) = labelling.and_then(|own| own.number_columns().nth(column)) else {
            continue;
        };
        pairs.neighbourhoods.context.job.check()?;
        // Shares of the largest mark cannot overflow when they are added up.
        let largest = marks.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mean = marks.iter().map(|mark| mark / largest).sum::<f64>() / marks.len() as f64;
        for (own, &id) in by_slot.rows_mut().iter_mut().zip(ids) {
            own[lane] = marks[id as usize] / largest / mean;
        }
    }
    Ok(by_slot)
}
