//! The edge corrections.

use crate::base::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Correction {
    None,
    Isotropic,
    Translation,
    Periodic,
    Border,
    Hanisch,
    KaplanMeier,
}

pub const NO_SUCH_CORRECTION: Error = Error::Unsupported("this summary lacks the correction");
