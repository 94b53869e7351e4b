//! Checks a proof of language inclusion that lists sets of runs.

use rac_budget::Meter;
use rac_game::{Macrostate, SubsetGame, Subsumers};
use rac_ir::{Arena, Side, Subset};
use rustc_hash::FxHashSet;

use crate::requirements::{
    ACCEPTANCE_DIFFERS, MAX_HISTORY, START_IS_OUTSIDE, configuration, require_compact,
};
use crate::{Rejection, require};

/// In an `antichain` each set also stands for the larger ones. It says whether the history is exact.
pub(crate) fn verify_subsets(
    arena: &Arena,
    subsets: &[Subset],
    antichain: Option<bool>,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let game = SubsetGame::new(arena, antichain == Some(true), meter)?;
    let macrostates =
        subsets.iter().map(|subset| macrostate(arena, subset)).collect::<Result<Vec<_>, _>>()?;
    let listed: FxHashSet<&Macrostate> = macrostates.iter().collect();
    let mut subsumers = Subsumers::new(arena.constants);
    macrostates.iter().filter(|_| antichain.is_some()).for_each(|macrostate| subsumers.add(macrostate));
    require(listed.contains(&game.start().0), START_IS_OUTSIDE)?;
    for macrostate in &macrostates {
        require(!game.separates(macrostate), ACCEPTANCE_DIFFERS)?;
        // With an exact history, a subsumer's names must be among those seen.
        let (held, first_unseen) = game.extent(macrostate);
        require(held <= first_unseen, "a run holds a name that has not been seen")?;
        let mut unlisted = Vec::new();
        game.each_successor(macrostate, meter, |_, next, _| {
            unlisted.extend((!listed.contains(&next)).then_some(next))
        })?;
        for next in &unlisted {
            require(subsumers.subsume(next, meter)?, "a letter leads out of the listed sets of runs")?;
        }
    }
    Ok(())
}

fn macrostate(arena: &Arena, subset: &Subset) -> Result<Macrostate, Rejection> {
    let right =
        subset.right.iter().map(|run| configuration(arena, Side::Right, run)).collect::<Result<_, _>>()?;
    let history = subset.history.unwrap_or(0);
    require(history < MAX_HISTORY, "a history is too long")?;
    let macrostate = Macrostate { left: configuration(arena, Side::Left, &subset.left)?, right, history };
    require_compact(arena.constants, macrostate.right.iter().chain([&macrostate.left]))?;
    Ok(macrostate)
}
