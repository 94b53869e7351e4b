//! What the commands have to report.

use std::time::Duration;

use rac_check::{Explanation, NoFormula, Outcome, SymmetryReport};
use serde::Serialize;

use super::Place;
use crate::evidence::Stored;

pub struct CheckResult {
    pub place: Place,
    /// A comparison has no check statement; its place is that of the left automaton.
    pub is_comparison: bool,
    pub name: String,
    pub outcome: Outcome,
    pub elapsed: Duration,
    pub engine: &'static str,
    pub is_certified: bool,
    /// The time to verify a proof.
    pub certification: Option<Duration>,
    pub explanation: Option<Explanation>,
    pub formula: Formula,
    /// Absent if no evidence was asked for, or the check is unknown.
    pub stored: Option<Stored>,
}

/// Both are absent unless a formula was asked for and the evidence is a strategy.
#[derive(Default, Serialize)]
pub struct Formula {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_formula: Option<String>,
}

impl From<Option<Result<String, NoFormula>>> for Formula {
    fn from(attempt: Option<Result<String, NoFormula>>) -> Self {
        match attempt.transpose() {
            Ok(formula) => Self { formula, no_formula: None },
            Err(reason) => Self { formula: None, no_formula: Some(reason.to_string()) },
        }
    }
}

/// One evidence file. What it says is absent if it did not load.
#[derive(Default, Serialize)]
pub struct Verification {
    pub file: String,
    pub outcome: Validity,
    pub reason: Option<String>,
    pub title: Option<String>,
    pub claim: Option<String>,
    pub holds: Option<bool>,
    pub grounds: Option<String>,
    pub millis: f64,
    #[serde(flatten)]
    pub formula: Formula,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Validity {
    Valid,
    Rejected,
    #[default]
    Unknown,
}

#[derive(Serialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
pub enum SymmetryResult {
    Known(SymmetryReport),
    Unknown { automaton: String, reason: String },
}
