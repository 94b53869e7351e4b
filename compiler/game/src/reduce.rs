//! Every claim about all runs as a relation between two processes.

use std::borrow::Cow;

use rac_budget::{Exhausted, Meter};
use rac_ir::{Claim, Definition, Problem, Process, Relation, State};

use crate::conflicts::conflicts;

/// A problem of the form [`Claim::Related`] that is true just when `problem` is. `accepts` has none,
/// and the claims about locks are for `rac-systems`.
///
/// An automaton is empty if its language is included in that of one that accepts nothing, and deterministic
/// if the automaton of its conflicts is empty.
pub fn as_game<'a>(problem: &'a Problem, meter: &mut Meter) -> Result<Option<Cow<'a, Problem>>, Exhausted> {
    let left = match &problem.claim {
        Claim::Related { .. } => return Ok(Some(Cow::Borrowed(problem))),
        Claim::Accepts(..) | Claim::DeadlockFree(_) | Claim::LivelockFree(_) => return Ok(None),
        Claim::Empty(process) => process.clone(),
        Claim::Deterministic(process) => conflicts(process, meter)?,
    };
    let states = vec![State { name: String::new(), accepting: false }];
    let right = Process::derived(Definition { states, ..Definition::default() });
    let claim = Claim::Related { relation: Relation::IncludedIn, left, right };
    Ok(Some(Cow::Owned(Problem { claim, history: problem.history.clone() })))
}

/// The claim that `relation` holds between the processes of `problem`.
pub fn with_relation(problem: &Problem, relation: Relation) -> Problem {
    let [left, right] = problem.claim.processes().map(Process::clone);
    Problem { claim: Claim::Related { relation, left, right }, history: problem.history.clone() }
}

/// The claim that `relation` holds between the processes of `problem`, from right to left.
pub fn swapped(problem: &Problem, relation: Relation) -> Problem {
    let [right, left] = problem.claim.processes().map(Process::clone);
    Problem { claim: Claim::Related { relation, left, right }, history: problem.history.clone() }
}
