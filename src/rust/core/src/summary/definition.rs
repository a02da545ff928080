//! What a summary is, and what it gives.

use crate::base::{Error, Result, memory};
use crate::pattern::{Cases, Context, TypePair, Variant};

/// A statistic with all its parameters, which can be evaluated on any pattern.
///
/// It is asked for many cases at once: all pairs of types in an image, or hundreds of relabellings.
/// One that hands them to [`crate::pairs::map_cases`] has their pairs met only once. Any other can
/// take them by [`Cases::one_by_one`]. This one is K over its Poisson value:
///
/// ```
/// use palmstat_core::base::{Grid, Job, Result, ratios};
/// use palmstat_core::geometry::{Cuboid, Points, StudyRegion, Window, ball_volume};
/// use palmstat_core::pairs::{Binning, Weighting, map_cases};
/// use palmstat_core::pattern::{Cases, Context, Correction, Pattern};
/// use palmstat_core::summary::{Estimate, Summary, or_undefined};
///
/// struct RelativeK(Grid);
///
/// impl Summary for RelativeK {
///     fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
///         let binning = Binning::Grid(&self.0);
///         let estimates = map_cases(context, &Weighting::Stationary, cases, binning, |sums| {
///             let poisson = self.0.map(|r| ball_volume(context.dim(), r));
///             Ok(Estimate::of(ratios(&sums.k().values, &poisson)))
///         })?;
///         Ok(or_undefined(estimates, Estimate::undefined(self.0.len())?))
///     }
/// }
///
/// // Of the 12 ordered pairs of four points in a row, 6 are within 1. So K is half the area.
/// let window = Window::Cuboid(Cuboid { dim: 2, low: [0.0; 3], high: [5.0, 2.0, 0.0] });
/// let region = StudyRegion::new(window, None);
/// let pattern = Pattern::new(Points::new(vec![1.0, 2.0, 3.0, 4.0], vec![1.0; 4], None), None);
/// let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
/// let estimate = RelativeK(Grid::new(vec![1.0])).estimate(&context, Correction::None.into())?;
/// assert_eq!(estimate.values(), [5.0 / std::f64::consts::PI]);
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
pub trait Summary: Sync {
    /// The estimates of several cases, in their order.
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>>;

    /// The value for some types under complete spatial randomness, where it is known.
    fn poisson(&self, _context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }

    fn estimate(&self, context: &Context, variant: Variant) -> Result<Estimate> {
        Ok(self.estimate_all(context, Cases::Variants(&[variant]))?.swap_remove(0))
    }
}

/// A statistic of all the points, whatever their types. It has nothing to share between cases, and
/// is a [`Summary`] that takes them one by one.
pub(super) trait Untyped: Sync {
    fn estimate_one(&self, context: &Context, variant: Variant) -> Result<Estimate>;

    fn poisson_curve(&self, _context: &Context) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }
}

impl<Statistic: Untyped> Summary for Statistic {
    fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
        if cases.variants().iter().any(|variant| variant.types != TypePair::ALL) {
            return Err(Error::bad_request("this summary takes no types"));
        }
        cases.one_by_one(context, |context, variant| self.estimate_one(context, variant))
    }

    fn poisson(&self, context: &Context, _types: TypePair) -> Result<Option<Vec<f64>>> {
        self.poisson_curve(context)
    }
}

/// The estimates, with `undefined` for the cases that have none.
pub fn or_undefined(estimates: Vec<Option<Estimate>>, undefined: Estimate) -> Vec<Estimate> {
    estimates.into_iter().map(|estimate| estimate.unwrap_or_else(|| undefined.clone())).collect()
}

/// Named columns of one length. A curve has a row for each distance, and a map one for each point.
#[derive(Clone)]
pub struct Estimate(Vec<Column>);

#[derive(Clone)]
pub struct Column {
    pub name: &'static str,
    pub values: Vec<f64>,
}

impl Estimate {
    /// Its first column, which is the one that Monte Carlo methods compare.
    pub fn new(name: &'static str, values: Vec<f64>) -> Self {
        Self(vec![Column { name, values }])
    }

    /// One whose first column is called `value`.
    pub fn of(values: Vec<f64>) -> Self {
        Self::new("value", values)
    }

    pub fn undefined(len: usize) -> Result<Self> {
        memory::filled(len, f64::NAN).map(Self::of)
    }

    pub fn with(mut self, name: &'static str, values: Vec<f64>) -> Self {
        self.0.push(Column { name, values });
        self
    }

    pub fn columns(&self) -> &[Column] {
        &self.0
    }

    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.0.iter().find(|column| column.name == name).map(|column| &column.values[..])
    }

    /// The first column.
    pub fn values(&self) -> &[f64] {
        &self.0[0].values
    }

    pub fn into_values(mut self) -> Vec<f64> {
        self.0.swap_remove(0).values
    }
}
