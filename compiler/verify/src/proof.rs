//! Finds the game that a proof speaks of, and hands it to the checker for its kind.

use rac_budget::Meter;
use rac_game::{as_game, flatten, swapped, with_relation};
use rac_ir::{Arena, Claim, Problem, Proof, Relation, Side, StateId};

use crate::{Rejection, cubes, invalid, require, shapes, subsets};

pub(crate) fn verify_proof(problem: &Problem, proof: &Proof, meter: &mut Meter) -> Result<(), Rejection> {
    let Some(mut game) = as_game(problem, meter)? else {
        return invalid("a relation says nothing of a single word");
    };
    let Claim::Related { relation, .. } = game.claim else { return invalid("the claim is not a relation") };
    if let Proof::Inclusions { forward, backward } = proof {
        require(relation == Relation::SameLanguage, "two inclusions prove only that languages are equal")?;
        verify_proof(&with_relation(&game, Relation::IncludedIn), forward, meter)?;
        return verify_proof(&swapped(&game, Relation::IncludedIn), backward, meter);
    }
    if game.claim.processes().iter().any(|process| process.automaton.uses_stack()) {
        game = std::borrow::Cow::Owned(flatten(&game));
    }
    let arena = Arena::new(&game);
    match proof {
        Proof::GeneratingSystem { history, classes } => {
            shapes::verify_generating_system(&arena, *history, classes, meter)
        }
        Proof::Pairs { history, shapes, pairs } => {
            shapes::verify_pairs(&arena, *history, shapes, pairs, meter)
        }
        Proof::Cubes { cubes } => cubes::verify_cubes(&arena, cubes, meter),
        Proof::Subsets { subsets } if relation == Relation::IncludedIn => {
            subsets::verify_subsets(&arena, subsets, meter)
        }
        _ => invalid("sets of runs prove only that one language includes another"),
    }
}

pub(crate) fn require_state(arena: &Arena, side: Side, state: StateId) -> Result<(), Rejection> {
    let exists = state == StateId::STUCK || arena.machine(side).system.state_name(state).is_some();
    require(exists, "the relation names a state that does not exist")
}

pub(crate) const START_IS_OUTSIDE: &str = "the relation does not hold at the start";
pub(crate) const ACCEPTANCE_DIFFERS: &str = "the relation holds where only one side accepts";

/// The rejection for a move of Attacker after which the relation cannot be restored.
pub(crate) fn unanswered<T>(side: Side, transition: rac_ir::TransitionId) -> Result<T, Rejection> {
    // An automaton's name is whatever the file says, and could pass for a verdict.
    let which = ["left", "right"][side as usize];
    invalid(format!("transition {} on the {which} has no answer that stays in the relation", transition.0))
}
