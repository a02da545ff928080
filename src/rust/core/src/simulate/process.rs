//! What a point process is, and where its random numbers come from.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use crate::base::{Job, Result};
use crate::geometry::{Points, Window};

/// A named generator, so that a seed gives the same patterns in every release.
pub type Rng = ChaCha8Rng;

/// The random numbers of one simulation, whichever thread runs it.
pub fn stream(seed: u64, simulation: usize) -> Rng {
    let mut rng = Rng::seed_from_u64(seed);
    rng.set_stream(simulation as u64);
    rng
}

pub trait Process: Sync {
    fn generate(&self, window: &Window, rng: &mut Rng, job: &Job) -> Result<Points<'static>>;
}
