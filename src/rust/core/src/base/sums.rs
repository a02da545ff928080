//! Running totals, sums and quotients.

/// Running totals of `increments`.
pub fn cumulate(increments: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut total = 0.0;
    let running = increments.into_iter().map(|increment| {
        total += increment;
        total
    });
    running.collect()
}

/// Adds `part` to `total`, element by element.
pub fn add_to<T: Copy + std::ops::AddAssign>(total: &mut [T], part: &[T]) {
    total.iter_mut().zip(part).for_each(|(sum, &term)| *sum += term);
}

/// The quotient, or NaN (which stands for "undefined" throughout) if the denominator is not positive.
pub fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator > 0.0 { numerator / denominator } else { f64::NAN }
}
