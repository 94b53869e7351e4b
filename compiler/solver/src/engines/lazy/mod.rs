//! The lazy engine: positions are the equalities known so far, split only when a transition asks.
//!
//! It never lists equality patterns, so it suits registers that are stored and returned but seldom
//! compared. Positions of the same two states are merged into what they have in common. Where that merges
//! too much, Attacker finds a win in part of the merged position, and later merges keep clear of that part.
//!
//! Where the automata have interchangeable blocks, each position is sorted first, and stands for its orbit.

mod cube;
mod examine;
mod refutation;
mod search;

use rac_ir::{Evidence, Growth, Verdict};

use crate::history::wins_with_the_real_history;
use crate::task::{Finding, Proofs, Task};

/// Plays the game of two stack-free processes. It takes old names to be plentiful, and has no verdict if
/// Attacker wins only because of that.
pub(super) fn solve(task: &mut Task) -> Finding {
    let mut search = search::Search::new(task.arena, task.proofs == Proofs::Keep, task.meter)?;
    let strategy = search.run(task.meter);
    task.progress.explored = search.size();
    task.progress.growth = Growth::Cases;
    let Some(strategy) = strategy? else { return Ok(Some(task.proved(|| search.proof()))) };
    let is_real = wins_with_the_real_history(task.arena, &strategy, task.meter)?;
    Ok(is_real.then_some(Verdict::False(Evidence::Strategy(strategy))))
}
