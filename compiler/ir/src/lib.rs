//! Register automata, the claims made about them, their concrete semantics and the evidence for a verdict.
//!
//! This crate knows nothing of source text or of solvers. A transition's only tie to its source is its
//! [`TransitionId`], and an [`Automaton`] exists only if it obeys its [`Class`].

mod arena;
mod automaton;
pub mod calculus;
mod claim;
mod class;
mod composition;
mod conditions;
mod definition;
mod discipline;
mod evidence;
mod ids;
mod limits;
mod liveness;
pub mod mask;
mod proof;
mod register_set;
mod semantics;
mod stack;
mod symmetry;
mod system;
mod tables;
mod unknown;
mod violation;

pub use arena::Arena;
pub use automaton::*;
pub use claim::{Claim, Problem, Process, Relation, Side, SpelledLetter};
pub use class::{Class, Filling, Sharing};
pub use composition::*;
pub use conditions::Comparand;
pub use definition::*;
pub use discipline::Effort;
pub use evidence::*;
pub use ids::*;
pub use limits::{MAX_ARITY, MAX_EXPANDED_BYTES, MAX_REGISTERS};
pub use proof::*;
pub use register_set::RegisterSet;
pub use semantics::{Action, Configuration, Letter, Machine, Name, Obstacle, Position};
pub use stack::{Frame, Stack};
pub use symmetry::{Family, Point, Swap};
pub use system::{LiveRegisters, Outgoing, Signature, TransitionSystem};
pub use unknown::{Growth, Progress, Unknown};
pub use violation::*;
