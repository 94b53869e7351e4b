//! The games that claims reduce to, and the moves of those games on partial knowledge of the registers.
//!
//! The solver and the verifier both build on this crate, and it knows neither.
//!
//! Stored proofs speak of the automata that the reductions build and of positions in the forms made here, so a
//! change to those is a change to the format of evidence. Finding symmetry and sorting blocks are exempt: evidence
//! states its families and its swaps.

mod conflicts;
mod flatten;
pub mod knowledge;
mod layout;
mod letters;
pub mod local_game;
mod projection;
mod reduce;
mod step;
mod subsets;
mod subsumption;
pub mod summaries;
pub mod symmetry;

pub use conflicts::PROBE;
pub use flatten::flatten;
pub use layout::{Layout, Place};
pub use letters::{Pool, Renumbering, canonical, letters, names_held};
pub use reduce::{as_game, swapped, with_relation};
pub use step::{Judgement, Step};
pub use subsets::{Macrostate, SubsetGame};
pub use subsumption::Subsumers;
