//! Finds the game that a proof speaks of, and hands it to the checker for its kind.

use std::borrow::Cow;

use rac_budget::Meter;
use rac_game::{as_game, flatten, swapped, with_relation};
use rac_ir::{Arena, Claim, Problem, Proof, Relation};

use crate::{
    Rejection, conflicts, cubes, derivation, invalid, liveness, local_game, positions, require, shapes,
    subsets, summaries,
};

pub(crate) fn verify_proof(problem: &Problem, proof: &Proof, meter: &mut Meter) -> Result<(), Rejection> {
    let Some(mut game) = as_game(problem, meter)? else {
        return invalid("a relation says nothing of a single word");
    };
    let Claim::Related { relation, left, .. } = &game.claim else {
        return invalid("the claim is not a relation");
    };
    if let Claim::Deterministic(process) = &problem.claim {
        conflicts::verify_conflicts(process, left, meter)?;
    }
    let is_inclusion = *relation == Relation::IncludedIn;
    if let Proof::Inclusions { forward, backward } = proof {
        require(*relation == Relation::SameLanguage, "two inclusions prove only that languages are equal")?;
        verify_proof(&with_relation(&game, Relation::IncludedIn), forward, meter)?;
        return verify_proof(&swapped(&game, Relation::IncludedIn), backward, meter);
    }
    let has_frames = matches!(
        proof,
        Proof::Antichain { .. } | Proof::Summaries { .. } | Proof::LocalGame { .. } | Proof::Positions { .. }
    );
    if !has_frames && Arena::new(&game).uses_stack() {
        game = Cow::Owned(flatten(&game));
    }
    let arena = Arena::new(&game);
    require(arena.stack_disagreement().is_none(), "the two sides treat the stack differently")?;
    // A cube says nothing of a dead register, and so holds whatever is in it. The other kinds take it to be empty.
    if !matches!(
        proof,
        Proof::Cubes { .. } | Proof::Derivation { .. } | Proof::Summaries { .. } | Proof::Positions { .. }
    ) {
        game.claim
            .processes()
            .iter()
            .try_for_each(|process| liveness::verify_liveness(&process.automaton, meter))?;
    }
    match proof {
        Proof::GeneratingSystem { history, classes } => {
            shapes::verify_generating_system(&arena, *history, classes, meter)
        }
        Proof::Pairs { history, shapes, pairs } => {
            shapes::verify_pairs(&arena, *history, shapes, pairs, meter)
        }
        Proof::Cubes { cubes } => cubes::verify_cubes(&arena, cubes, meter),
        Proof::Derivation { symmetry, spares, cubes } => {
            derivation::verify_derivation(&arena, symmetry, *spares, cubes, meter)
        }
        Proof::Summaries { summaries } => summaries::verify_summaries(&arena, summaries, meter),
        Proof::LocalGame { positions, contexts } => {
            local_game::verify_local_game(&arena, positions, contexts, meter)
        }
        Proof::Positions { positions } => positions::verify_positions(&arena, positions, meter),
        Proof::Subsets { subsets } if is_inclusion => subsets::verify_subsets(&arena, subsets, None, meter),
        Proof::Antichain { exact_history, subsets } if is_inclusion => {
            subsets::verify_subsets(&arena, subsets, Some(*exact_history), meter)
        }
        _ => invalid("sets of runs prove only that one language includes another"),
    }
}
