//! The area under a curve, over the length of its range.

/// The curve that joins the points (`r`, `values`) by straight lines, at `x`.
pub fn interpolate(r: &[f64], values: &[f64], x: f64) -> f64 {
    // Rounding must not move an end off the curve, or next to an undefined value.
    let slack = 1e-12 * x;
    match r.partition_point(|&r| r < x - slack) {
        above if r.get(above).is_some_and(|&r| r <= x + slack) => values[above],
        above if above == 0 || above == r.len() => f64::NAN,
        above => {
            let share = (x - r[above - 1]) / (r[above] - r[above - 1]);
            values[above - 1] + share * (values[above] - values[above - 1])
        }
    }
}

/// The mean of that curve from `from` to `to`; undefined if any of it is.
pub fn mean_between(r: &[f64], values: &[f64], from: f64, to: f64) -> f64 {
    let end = |x: f64| [(x, interpolate(r, values, x))];
    let inner = r.iter().copied().zip(values.iter().copied()).filter(|&(r, _)| from < r && r < to);
    let nodes: Vec<(f64, f64)> = end(from).into_iter().chain(inner).chain(end(to)).collect();
    let area: f64 =
        nodes.windows(2).map(|ends| (ends[1].0 - ends[0].0) * (ends[0].1 + ends[1].1)).sum();
    area / (2.0 * (to - from))
}
