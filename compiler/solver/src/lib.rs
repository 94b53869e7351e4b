//! Decision procedures for claims about register automata.
//!
//! `planner` chooses among the `engines`, which know nothing of each other. They share what lies beside them:
//! the `normal` form, and the game on its `patterns`.
//!
//! This crate knows nothing of source text, files or editors. No search grows the call stack with its input,
//! and every loop reports to a [`Meter`].

mod engines;
mod history;
mod normal;
mod patterns;
mod planner;
#[doc(hidden)]
pub mod reference;
mod symmetry;
mod task;

use rac_budget::Meter;
use rac_ir::{Problem, Verdict};

pub use engines::Engine;
pub use symmetry::{Symmetry, SymmetryClass, symmetry};
use task::Proofs;

/// A verdict and the engine that reached it, if one did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub verdict: Verdict,
    pub engine: Option<Engine>,
}

/// Decides `problem`, or says why it could not. A false claim comes with evidence.
pub fn solve(problem: &Problem, meter: &mut Meter) -> Solution {
    planner::decide(problem, Proofs::Skip, meter)
}

/// Like [`solve`], for what a claim about systems reduces to: a silent step is a letter like any other.
#[doc(hidden)]
pub fn solve_plain(problem: &Problem, meter: &mut Meter) -> Solution {
    planner::decide_plain(problem, Proofs::Skip, meter)
}

/// Like [`solve`], and a true claim comes with evidence too.
pub fn prove(problem: &Problem, meter: &mut Meter) -> Solution {
    planner::decide(problem, Proofs::Keep, meter)
}
