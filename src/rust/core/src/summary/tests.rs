//! The fast paths against plain sums. The R tests do the same for every statistic.

use super::*;
use crate::base::simd::Isa;
use crate::base::{Error, Grid, Job, Limits, Signals, Work, cumulate};
use crate::geometry::{Cuboid, Domain, Shape, StudyRegion, Window};
use crate::neighbours::{Graph, PairChoice, Pairs, SecondOrder};
use crate::pattern::{Context, Correction, Pattern};
use crate::testing::{cuboid, framed_hole, plain_squared, ragged, scatter, snapped};

fn scenes() -> Vec<StudyRegion> {
    let left = || Shape::Cuboid(Cuboid { dim: 2, low: [0.0; 3], high: [2.0, 4.0, 0.0] });
    let windows = [
        cuboid(&[6.0, 4.0]),
        cuboid(&[4.0, 3.0, 2.0]),
        Window::Polygon(framed_hole(0.0)),
        Window::Polygon(ragged(90, 1)),
    ];
    let with_domain = StudyRegion::new(
        cuboid(&[6.0, 4.0]),
        Some(Domain::new(left(), left(), &Job::unwatched()).unwrap()),
    );
    windows.into_iter().map(|window| StudyRegion::new(window, None)).chain([with_domain]).collect()
}

#[test]
fn counting_and_revisiting_equals_weighing_every_pair() {
    for (seed, scene) in (0..).zip(scenes()) {
        let pattern = Pattern::new(snapped(&scene.window, 700, 0.125, seed), Vec::new());
        let (data, grid) = (
            Context { region: &scene, pattern: &pattern, job: Job::unwatched() },
            Grid::even(1.0, 33),
        );
        let pairs = |correction| Pairs::new(&data, PairChoice::PLAIN, correction, 1.0).unwrap();
        let border = pairs(Correction::Border);
        assert_eq!(border.cumulative(&grid), border.weighted_within_margins(&grid));

        let pattern = Pattern::new(scatter(&scene.window, 700, seed), Vec::new());
        let isotropic = Pairs::new(
            &Context { pattern: &pattern, ..data },
            PairChoice::PLAIN,
            Correction::Isotropic,
            1.0,
        )
        .unwrap();
        for (fast, plain) in isotropic
            .cumulative(&grid)
            .unwrap()
            .into_iter()
            .zip(cumulate(isotropic.weighted(&grid).unwrap()))
        {
            assert!((fast - plain).abs() <= 1e-12 * plain);
        }
    }
}

#[test]
fn triangles_equal_a_triple_loop() {
    for (scene, correction) in scenes()
        .iter()
        .take(2)
        .flat_map(|scene| [(scene, Correction::None), (scene, Correction::Periodic)])
    {
        let pattern = Pattern::new(snapped(&scene.window, 90, 0.25, 1), Vec::new());
        let data = Context { region: scene, pattern: &pattern, job: Job::unwatched() };
        let (points, period) = (data.points(), data.period(correction).unwrap());
        let grid = Grid::new(vec![0.0, 0.5, 0.75, 1.25, 2.5]);
        let estimate = TripletIntensity { grid: grid.clone() }.estimate(&data, correction).unwrap();
        for (&r, value) in grid.r().iter().zip(estimate) {
            let near = |i: usize, j: usize| {
                plain_squared(points.get(i), points.get(j), period).sqrt() <= r
            };
            let triples =
                (0..90).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| (i, j, k))));
            let triangles =
                triples.filter(|&(i, j, k)| near(i, j) && near(j, k) && near(i, k)).count();
            let plain = 3.0 * triangles as f64 * 24.0 * 24.0 / (90.0 * 89.0 * 88.0);
            assert!((value - plain).abs() <= 1e-13 * plain);
        }
    }
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_bits() {
    let grid = || Grid::even(0.7, 129);
    let summaries: [(&dyn Summary, Correction); 5] = [
        (
            &Ripley {
                pairs: SecondOrder::PLAIN,
                grid: grid(),
                form: RipleyForm::K,
                with_weights: false,
            },
            Correction::Isotropic,
        ),
        (
            &PairCorrelation {
                pairs: SecondOrder::PLAIN,
                grid: grid(),
                bandwidth: None,
                with_weights: false,
            },
            Correction::Translation,
        ),
        (&Clustering { grid: grid(), method: ClusteringMethod::Mean }, Correction::Border),
        (&CumulativeConnectivity { grid: grid(), graph: Graph::Geometric(None) }, Correction::None),
        (&AFunction { grid: grid(), s: vec![0.5] }, Correction::KaplanMeier),
    ];
    for scene in scenes() {
        let (pattern, signals) =
            (Pattern::new(scatter(&scene.window, 1500, 1), Vec::new()), Signals::default());
        let interevent = Interevent::new(grid(), true);
        for (summary, correction) in
            summaries.into_iter().chain([(&interevent as &dyn Summary, Correction::None)])
        {
            let bits = |job| {
                let values = summary
                    .estimate(&Context { region: &scene, pattern: &pattern, job }, correction);
                values.unwrap().into_iter().map(f64::to_bits).collect::<Vec<_>>()
            };
            let expected = bits(Job::unwatched().serial());
            for isa in Isa::available() {
                assert_eq!(bits(Job::new(&signals, Limits::NONE, isa)), expected, "{}", isa.name());
            }
        }
    }
}

#[test]
fn work_is_refused_only_past_its_limit() {
    let scene = StudyRegion::new(cuboid(&[6.0, 4.0]), None);
    let (pattern, signals) =
        (Pattern::new(scatter(&scene.window, 5000, 1), Vec::new()), Signals::default());
    let summary = Ripley {
        pairs: SecondOrder::PLAIN,
        grid: Grid::even(0.2, 9),
        form: RipleyForm::K,
        with_weights: false,
    };
    let within = |pairs: f64| {
        let job = Job::new(&signals, Limits { pairs, ..Limits::NONE }, Isa::best());
        summary.estimate(&Context { region: &scene, pattern: &pattern, job }, Correction::None)
    };
    // About 63,000 pairs are expected.
    assert!(within(70_000.0).is_ok());
    assert!(matches!(within(55_000.0), Err(Error::TooMuchWork { work: Work::Pairs, .. })));
}
