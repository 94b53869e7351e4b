//! Automata made by programs, for tests and benchmarks.
//!
//! This crate knows nothing of the solver: where it gives an answer, that comes from the construction.

pub mod families;
mod game;
mod layered;
pub mod processes;
mod random;
pub mod reductions;
mod symmetric;
pub mod systems;
mod variation;

pub use layered::layered_pair;
pub use random::{Shape, random_definition, stack_free_classes};
pub use symmetric::symmetric_pair;
pub use variation::{disguise, mutate, near_pair, shuffled_pair};

/// The seeds of a property test: `default` of them from 0, unless the environment says otherwise.
///
/// `RAC_CASES` sets how many and `RAC_SEED` the first, to replay a failure or to run a long campaign.
pub fn seeds(default: u64) -> std::ops::Range<u64> {
    let setting = |name: &str| std::env::var(name).ok().and_then(|value| value.parse::<u64>().ok());
    let first = setting("RAC_SEED").unwrap_or(0);
    first..first + setting("RAC_CASES").unwrap_or(default)
}
