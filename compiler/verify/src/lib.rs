//! Re-checks evidence against the semantics of the IR.
//!
//! This crate knows nothing of the solver and looks for no evidence of its own: it only follows what it is given.

mod conflicts;
mod cubes;
mod derivation;
mod liveness;
mod local_game;
mod positions;
mod proof;
mod requirements;
mod round;
mod shapes;
mod strategy;
mod subsets;
mod summaries;
mod word;

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Claim, Evidence, Problem, Relation, Unknown};
use rac_systems::{Reducer, Reduction};

pub use round::{Answer, Cursor, Round, play_round};
pub use strategy::verify_strategy;
pub use word::{Fork, Reading, number_word, read_word, verify_difference};

/// Why evidence was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

impl From<Unknown> for Rejection {
    fn from(reason: Unknown) -> Self {
        match reason {
            Unknown::Exhausted(limit) | Unknown::Open { limit, .. } => Self::Exhausted(limit),
            Unknown::Unsupported(reason) => Self::Invalid(reason),
        }
    }
}

/// Checks that `evidence` shows the claim of `problem` to have this `truth`.
pub fn verify(
    problem: &Problem,
    truth: bool,
    evidence: &Evidence,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    match evidence {
        Evidence::Reduced { horizon, evidence } if !problem.claim.is_plain() => {
            verify_reduced(&Reducer::up_to(problem, *horizon, meter)?.reduce(meter)?, truth, evidence, meter)
        }
        _ if !problem.claim.is_plain() => {
            invalid("evidence about systems or silent steps must name its reduction")
        }
        _ => verify_plain(problem, truth, evidence, meter),
    }
}

/// Like [`verify`], for the inside of [`Evidence::Reduced`] and a caller that has made its `reduction`.
pub fn verify_reduced(
    reduction: &Reduction,
    truth: bool,
    evidence: &Evidence,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    verify_plain(&reduction.problem, truth, evidence, meter)?;
    require(reduction.settles(truth, Some(evidence)), "the evidence reaches beyond what was explored")
}

/// Here a silent step is a letter like any other.
pub fn verify_plain(
    problem: &Problem,
    truth: bool,
    evidence: &Evidence,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let is_game =
        matches!(problem.claim, Claim::Related { relation: Relation::Bisimilar | Relation::SimulatedBy, .. });
    match evidence {
        Evidence::Strategy(strategy) if is_game && !truth => {
            verify_strategy(&Arena::new(problem), strategy, meter)
        }
        Evidence::Word(word) if !is_game => word::verify_word(problem, truth, word, meter),
        Evidence::Proof(proof) if truth => proof::verify_proof(problem, proof, meter),
        _ => invalid(format!("this kind of evidence cannot show the claim to be {truth}")),
    }
}

/// Whether a candidate for evidence passed its check.
pub fn is_valid(verification: Result<(), Rejection>) -> Result<bool, Exhausted> {
    match verification {
        Ok(()) => Ok(true),
        Err(Rejection::Invalid(_)) => Ok(false),
        Err(Rejection::Exhausted(limit)) => Err(limit),
    }
}

fn invalid<T>(reason: impl Into<String>) -> Result<T, Rejection> {
    Err(Rejection::Invalid(reason.into()))
}

fn require(condition: bool, reason: &str) -> Result<(), Rejection> {
    if condition { Ok(()) } else { invalid(reason) }
}
