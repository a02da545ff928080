//! The choice of a smoothing parameter.

/// The logarithm of the parameter is first tried in steps of this size, and then of half, a quarter
/// and an eighth of it. A fit changes little within that last step, a factor of 1.3.
const FIRST_STEP: f64 = 2.0;
const HALVINGS: u32 = 3;

/// A fit, and the score that it is judged by: the lower the better.
#[derive(Clone)]
pub struct Scored<Fit> {
    pub fit: Fit,
    pub score: f64,
}

/// The best fit for a smoothing parameter whose logarithm runs from `heaviest` down to `lightest`.
/// Each `refit(start, parameter)` starts from a neighbouring fit, so it needs few iterations.
pub fn best_fit<Fit: Clone>(
    start: Fit,
    [heaviest, lightest]: [f64; 2],
    refit: impl Fn(&Fit, f64) -> Scored<Fit>,
) -> Fit {
    let mut best = Scored { fit: start, score: f64::INFINITY };
    let mut best_level = heaviest;
    let mut latest = best.clone();
    let mut level = heaviest;
    while level >= lightest {
        latest = refit(&latest.fit, level.exp());
        if latest.score < best.score {
            best = latest.clone();
            best_level = level;
        }
        level -= FIRST_STEP;
    }

    let mut step = FIRST_STEP;
    for _ in 0..HALVINGS {
        step /= 2.0;
        for level in [best_level + step, best_level - step] {
            if !(lightest..=heaviest).contains(&level) {
                continue;
            }
            let trial = refit(&best.fit, level.exp());
            if trial.score < best.score {
                best = trial;
                best_level = level;
                break;
            }
        }
    }
    best.fit
}
