//! Runs a check and explains its result. The command line and the language server both come through here.
//!
//! This crate knows nothing of terminals, the LSP or the file system.

mod counterexample;
pub mod fault;
mod formula;
mod run;
mod source;
mod subject;
mod symmetry;

pub use counterexample::model::{
    Choice, Counterexample, Event, Form, Move, Mover, PartSnapshot, Play, Register, Snapshot, StackFrame,
    Step, StepKind, Waiting,
};
pub use counterexample::snapshots::Locate;
pub use formula::{NoFormula, formula};
pub use rac_explain::Source;
pub use run::{Explanation, Outcome, Report, run_check, run_check_with_evidence};
pub use source::locate;
pub use symmetry::{BisimilarStates, StateSymmetry, SymmetryReport, symmetry};
