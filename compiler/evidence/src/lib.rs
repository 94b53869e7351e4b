//! The evidence file: a claim with its automata, a verdict, and what backs the verdict.
//!
//! This crate knows nothing of source text or the file system, and does not depend on the solver, so a fault in
//! the solver cannot make it accept a file.

mod describe;
mod models;
mod spelling;
mod stored;

use rac_budget::Meter;
use rac_ir::{Evidence, Problem};

pub use rac_formats::json::JsonError;
pub use rac_verify::Rejection;

/// The contents of an evidence file. Nothing in it is to be believed before [`Certificate::verify`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// The name of the check. It is a label, and is not verified.
    pub title: String,
    pub problem: Problem,
    /// Whether the claim of `problem`, which is never negated, is true.
    pub holds: bool,
    pub evidence: Evidence,
}

impl Certificate {
    /// Checks that the evidence gives the claim this verdict.
    pub fn verify(&self, meter: &mut Meter) -> Result<(), Rejection> {
        rac_verify::verify(&self.problem, self.holds, &self.evidence, meter)
    }
}
