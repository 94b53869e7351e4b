//! Families of automata that grow with one number, for the benchmark.

mod dra;
mod everyday;
mod lts;
mod models;
pub mod processes;
mod systems;

pub use dra::{Dra, Family};
pub use everyday::Everyday;
pub use lts::Lts;
pub use models::{Model, Queue, long_automaton, looped_automaton};
pub use systems::Design;
