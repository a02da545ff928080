//! A summary, with the estimates of it that are wanted.

use super::{Estimate, Summary};
use crate::base::{Result, Work};
use crate::pattern::{Cases, Context, Variant};

/// The core's side of a request that R has made.
pub struct Request {
    pub summary: Box<dyn Summary>,
    /// Every correction for the first pair of types, then for the second, and so on. Never empty.
    pub variants: Vec<Variant>,
}

pub struct Answer {
    /// One for each variant.
    pub estimates: Vec<Estimate>,
    /// The Poisson curve of each pair of types. There is only one if all have the same, and none if
    /// it is not known.
    pub poisson: Vec<Vec<f64>>,
}

impl Request {
    pub fn evaluate(&self, context: &Context) -> Result<Answer> {
        context.job.check_limit(Work::Points, context.count() as f64)?;
        let estimates = self.summary.estimate_all(context, Cases::Variants(&self.variants))?;
        Ok(Answer { estimates, poisson: self.poisson_curves(context)? })
    }

    fn poisson_curves(&self, context: &Context) -> Result<Vec<Vec<f64>>> {
        let mut curves: Vec<Vec<f64>> = Vec::new();
        let by_pair = self.variants.chunk_by(|a, b| a.types == b.types);
        for (place, variants) in by_pair.enumerate() {
            let Some(curve) = self.summary.poisson(context, variants[0].types)? else { break };
            if curves.len() == 1 && curves[0] == curve {
                continue;
            }
            // Those that were passed over were like the first.
            while curves.len() < place {
                curves.push(curves[0].clone());
            }
            curves.push(curve);
        }
        Ok(curves)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Job;
    use crate::geometry::StudyRegion;
    use crate::pattern::{Correction, Pattern, TypePair, Types};
    use crate::testing::{cuboid, scatter};

    /// Its Poisson value is half the code of the neighbours' type, rounded down.
    struct Halves;

    impl Summary for Halves {
        fn estimate_all(&self, context: &Context, cases: Cases) -> Result<Vec<Estimate>> {
            cases.one_by_one(context, |_, _| Estimate::undefined(1))
        }

        fn poisson(&self, _: &Context, types: TypePair) -> Result<Option<Vec<f64>>> {
            let Types::Only(code) = types.neighbours else { return Ok(None) };
            Ok(Some(vec![f64::from(code / 2)]))
        }
    }

    #[test]
    fn each_pair_of_types_has_its_poisson_curve_unless_all_have_one() {
        let region = StudyRegion::new(cuboid(&[3.0, 2.0]), None);
        let pattern = Pattern::new(scatter(&region.window, 5, 1), None);
        let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
        let poisson = |codes: &[i32]| {
            let mut variants = Vec::new();
            for &code in codes {
                let types = TypePair { centres: Types::Only(1), neighbours: Types::Only(code) };
                let corrections = [Correction::None, Correction::Border];
                variants.extend(corrections.map(|correction| Variant { correction, types }));
            }
            let request = Request { summary: Box::new(Halves), variants };
            request.evaluate(&context).unwrap().poisson.concat()
        };
        assert_eq!(poisson(&[2, 3]), [1.0]);
        assert_eq!(poisson(&[2, 3, 4, 2]), [1.0, 1.0, 2.0, 1.0]);
    }
}
