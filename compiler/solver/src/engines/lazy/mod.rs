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

use rac_game::symmetry::{Scope, detect};
use rac_ir::{Evidence, Growth, Verdict};

use crate::history::wins_with_the_real_history;
use crate::task::{Finding, Task};

/// Names that have left the registers are tracked up to this many. Past that, old names count as plentiful.
const MAX_SPARES: u32 = 64;

/// Plays the game of two stack-free processes: first as if old names were plentiful, and if Attacker wins only
/// because of that, again with the history in the position while it is small.
pub(super) fn solve(task: &mut Task) -> Finding {
    let families = detect(task.arena, Scope::Game, task.meter)?;
    for spares in [None, Some(task.arena.ample_history().min(MAX_SPARES))] {
        let mut search = search::Search::new(task, families.clone(), spares)?;
        let strategy = search.run(task.meter);
        (task.progress.explored, task.progress.growth) = (search.size(), Growth::Cases);
        let Some(strategy) = strategy? else { return Ok(Some(task.proved(|| search.proof()))) };
        if wins_with_the_real_history(task.arena, &strategy, task.meter)? {
            return Ok(Some(Verdict::False(Evidence::Strategy(strategy))));
        }
    }
    Ok(None)
}
