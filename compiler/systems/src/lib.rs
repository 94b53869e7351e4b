//! Reduces a claim about systems, processes or silent steps to a claim about plain automata, and traces plays back.
//!
//! A `behaviour` gives the moves of one state, `explore` follows them layer by layer into a `graph`, and
//! `reduction` turns the graph into automata. `docs/systems.md` says why each stage is sound.
//!
//! The solver and the verifier both build on this crate, and it knows neither. Stored evidence speaks of the
//! automata made here, so a change to what they are or to their numbering is a change to its format.

mod alphabet;
mod behaviour;
mod canonical;
mod condition;
mod emit;
mod explore;
mod flatten;
mod graph;
mod label;
mod locks;
pub mod partition;
mod process;
mod product;
mod reduction;
mod saturate;
mod trace;
mod value;

pub use alphabet::{ACCEPT, is_bookkeeping};
pub use flatten::{Flat, flatten, without_silent_steps};
pub use reduction::{Reducer, Reduction};
pub use trace::{Event, Lane, Message, Running, Tracer, View, Wait, secret_number};

use rac_ir::Unknown;

/// Work that ends in a result, at a limit, or at something that no register automaton can do.
type Attempt<T> = Result<T, Unknown>;

fn unsupported<T>(reason: &str) -> Attempt<T> {
    Err(Unknown::Unsupported(reason.into()))
}
