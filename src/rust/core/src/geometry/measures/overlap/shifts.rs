//! How far a set covariance must reach.

/// The shifts that a caller needs.
#[derive(Clone, Copy)]
pub struct Shifts {
    /// None is longer than this.
    pub reach: f64,
    /// Estimates are undefined from the covariance's range on, but one just short of it may use
    /// shifts that are longer by this much.
    pub overshoot: f64,
}

/// How far a table must reach in a window with this `range`. It is rounded up to four binary
/// digits, so that simulations whose reaches differ a little share one table.
pub fn table_reach(shifts: Shifts, range: f64) -> f64 {
    const DROPPED: u64 = (1 << 49) - 1;
    let reach = shifts.reach.min(range + shifts.overshoot);
    f64::from_bits((reach.to_bits() + DROPPED) & !DROPPED)
}
