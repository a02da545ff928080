//! The edge corrections.

use crate::base::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Correction {
    /// Every pair and point counts once, as if nothing lay beyond the window.
    None,
    /// A pair weighs one over the share of its circle in the window (Ripley 1976).
    Isotropic,
    /// A pair weighs one over the share of the window that could hold it (Ohser and Stoyan 1981).
    Translation,
    /// Distances are measured on a torus.
    Periodic,
    /// At r, only the centres at least r from the boundary count.
    Border,
    /// A distance counts if the boundary is no nearer, weighted by the eroded window (Hanisch 1984).
    Hanisch,
    /// Distances are censored by the boundary (Baddeley and Gill 1997).
    KaplanMeier,
}

impl Correction {
    /// The error for a summary that is asked for this correction, and lacks it.
    pub fn not_offered(self) -> Error {
        Error::bad_request(format!("this summary has no {self:?} correction"))
    }
}
