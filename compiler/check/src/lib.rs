//! Runs a check and explains its result. The command line and the language server both come through here.
//!
//! This crate knows nothing of terminals, the LSP or the file system.

mod counterexample;
pub mod fault;
mod formula;
mod monitor;
mod run;
mod source;
mod symmetry;

pub use counterexample::model::{
    Choice, Counterexample, Form, Move, Play, Register, Snapshot, Source, StackFrame, Step,
};
pub use counterexample::snapshots::Locate;
pub use formula::{NoFormula, formula};
pub use monitor::{
    Alarm, BadOptions, Ending, Held, LogError, LogOptions, LogPlace, LogReport, NameFields, Skipped,
    SkippedTag, Stuck, run_log,
};
pub use run::{Explanation, Outcome, Report, run_check, run_check_with_evidence};
pub use source::locate;
pub use symmetry::{BisimilarStates, StateSymmetry, SymmetryReport, symmetry};
