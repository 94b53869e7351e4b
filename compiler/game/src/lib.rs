//! The games that claims reduce to, and the moves of those games on partial knowledge of the registers.
//!
//! The solver and the verifier both build on this crate, so it searches for nothing and knows neither.
//!
//! Stored proofs speak of the automata that the reductions build, so a change to those is a change to the format of evidence.

mod conflicts;
mod flatten;
pub mod knowledge;
mod letters;
mod reduce;
mod step;
mod subsets;

pub use conflicts::PROBE;
pub use flatten::flatten;
pub use letters::{Renumbering, letters, names_held};
pub use reduce::{as_game, swapped, with_relation};
pub use step::{Judgement, Step};
pub use subsets::{Macrostate, SubsetGame};
