//! The fast paths against plain sums. The R tests do the same for every statistic.

use super::*;
use crate::base::simd::Isa;
use crate::base::{Error, Grid, Job, Limits, Signals, Work};
use crate::geometry::{Points, StudyRegion};
use crate::neighbours::Graph;
use crate::pairs::Weighting;
use crate::pattern::{Context, Correction, Pattern, Variant};
use crate::testing::{cuboid, plain_squared, scatter, snapped, study_regions};

fn ripley_k(grid: Grid) -> Ripley {
    Ripley { grid, weighting: Weighting::Stationary, form: RipleyForm::K }
}

fn plain_triangles(points: &Points, r: f64, period: Option<[f64; 3]>) -> usize {
    let near = |i, j| plain_squared(points.get(i), points.get(j), period).sqrt() <= r;
    let mut triangles = 0;
    for i in 0..points.len() {
        for j in (0..i).filter(|&j| near(i, j)) {
            triangles += (0..j).filter(|&k| near(i, k) && near(j, k)).count();
        }
    }
    triangles
}

#[test]
fn triangles_equal_a_triple_loop() {
    let summary = TripletIntensity { grid: Grid::new(vec![0.0, 0.5, 0.75, 1.25, 2.5]) };
    for region in &study_regions()[..2] {
        let pattern = Pattern::new(snapped(&region.window, 90, 0.25, 1), None);
        let context = Context { region, pattern: &pattern, job: Job::unwatched() };
        for correction in [Correction::None, Correction::Periodic] {
            let values = summary.estimate(&context, correction.into()).unwrap().into_values();
            for (&r, value) in summary.grid.r().iter().zip(values) {
                let triangles =
                    plain_triangles(context.points(), r, context.period(correction).unwrap());
                let plain = 3.0 * triangles as f64 * 24.0 * 24.0 / (90.0 * 89.0 * 88.0);
                assert!((value - plain).abs() <= 1e-13 * plain);
            }
        }
    }
}

fn bits(summary: &dyn Summary, context: &Context, variant: Variant) -> Vec<u64> {
    let values = summary.estimate(context, variant).unwrap().into_values();
    values.into_iter().map(f64::to_bits).collect()
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_bits() {
    let grid = || Grid::even(0.7, 129);
    let signals = Signals::default();
    for region in study_regions() {
        let summaries: [(&dyn Summary, Correction); 6] = [
            (&ripley_k(grid()), Correction::Isotropic),
            (
                &PairCorrelation {
                    grid: grid(),
                    weighting: Weighting::Stationary,
                    bandwidth: None,
                },
                Correction::Translation,
            ),
            (&Clustering { grid: grid(), method: ClusteringMethod::Mean }, Correction::Border),
            (
                &CumulativeConnectivity { grid: grid(), graph: Graph::Geometric(None) },
                Correction::None,
            ),
            (&AFunction { grid: grid(), s: vec![0.5] }, Correction::KaplanMeier),
            (&Interevent::new(grid(), true), Correction::None),
        ];
        let pattern = Pattern::new(scatter(&region.window, 1500, 1), None);
        let serial = Context { region: &region, pattern: &pattern, job: Job::unwatched().serial() };
        for (summary, correction) in summaries {
            let expected = bits(summary, &serial, correction.into());
            for isa in Isa::available() {
                let context = Context { job: Job::new(&signals, Limits::NONE, isa), ..serial };
                assert_eq!(bits(summary, &context, correction.into()), expected, "{}", isa.name());
            }
        }
    }
}

#[test]
fn work_is_refused_only_past_its_limit() {
    let region = StudyRegion::new(cuboid(&[6.0, 4.0]), None);
    let pattern = Pattern::new(scatter(&region.window, 5000, 1), None);
    let signals = Signals::default();
    let summary = ripley_k(Grid::even(0.2, 9));
    let within = |pairs: f64| {
        let job = Job::new(&signals, Limits { pairs, ..Limits::NONE }, Isa::best());
        summary
            .estimate(&Context { region: &region, pattern: &pattern, job }, Correction::None.into())
    };
    // About 63,000 pairs are expected.
    assert!(within(70_000.0).is_ok());
    assert!(matches!(within(55_000.0), Err(Error::TooMuchWork { work: Work::Pairs, .. })));
}
