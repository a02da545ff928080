//! The area under a curve, over the length of its range.

/// The curve that joins the points (`r`, `values`) by straight lines, at `x`.
pub fn interpolate(r: &[f64], values: &[f64], x: f64) -> f64 {
    // Rounding must not move an end off the curve, or next to an undefined value.
    let slack = 1e-12 * x;
    let above = r.partition_point(|&r| r < x - slack);
    if above < r.len() && r[above] <= x + slack {
        return values[above];
    }
    if above == 0 || above == r.len() {
        return f64::NAN;
    }
    let below = above - 1;
    let share = (x - r[below]) / (r[above] - r[below]);
    values[below] + share * (values[above] - values[below])
}

/// The mean of that curve from `from` to `to`, by the trapezoid rule; undefined if any of it is.
pub fn mean_between(r: &[f64], values: &[f64], from: f64, to: f64) -> f64 {
    let mut twice_area = 0.0;
    let mut last_r = from;
    let mut last_value = interpolate(r, values, from);
    for (&r, &value) in r.iter().zip(values) {
        if from < r && r < to {
            twice_area += (r - last_r) * (last_value + value);
            last_r = r;
            last_value = value;
        }
    }
    twice_area += (to - last_r) * (last_value + interpolate(r, values, to));
    twice_area / (2.0 * (to - from))
}
