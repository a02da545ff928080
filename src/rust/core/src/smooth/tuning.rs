//! The choice of a smoothing parameter.

/// The fit with the lowest score, for a smoothing parameter whose logarithm runs from `heaviest`
/// down to `lightest`. `refit(start, parameter)` returns a fit and its score; each starts from a
/// neighbouring fit, so few iterations are needed.
pub fn best_fit<Fit: Clone>(
    start: Fit,
    [heaviest, lightest]: [f64; 2],
    step: f64,
    refit: impl Fn(&Fit, f64) -> (Fit, f64),
) -> Fit {
    let (mut fit, mut level) = (start.clone(), heaviest);
    let mut best = (start, f64::INFINITY, heaviest);
    while level >= lightest {
        let score;
        (fit, score) = refit(&fit, level.exp());
        if score < best.1 {
            best = (fit.clone(), score, level);
        }
        level -= step;
    }
    for halvings in 1..=3 {
        let step = step / f64::from(1 << halvings);
        for level in [best.2 + step, best.2 - step] {
            if (lightest..=heaviest).contains(&level) {
                let (fit, score) = refit(&best.0, level.exp());
                if score < best.1 {
                    best = (fit, score, level);
                    break;
                }
            }
        }
    }
    best.0
}
