//! Checks a proof of language inclusion that lists sets of runs.

use rac_budget::Meter;
use rac_game::{Macrostate, SubsetGame};
use rac_ir::{Arena, Configuration, Side, Subset, Valuation};
use rustc_hash::FxHashSet;

use crate::proof::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, require_state};
use crate::{Rejection, require};

pub(crate) fn verify_subsets(arena: &Arena, subsets: &[Subset], meter: &mut Meter) -> Result<(), Rejection> {
    let game = SubsetGame::new(arena, false, meter)?;
    let macrostates =
        subsets.iter().map(|subset| macrostate(arena, subset)).collect::<Result<Vec<_>, _>>()?;
    let listed: FxHashSet<&Macrostate> = macrostates.iter().collect();
    require(listed.contains(&game.start().0), START_IS_OUTSIDE)?;
    for macrostate in &macrostates {
        require(!game.separates(macrostate), ACCEPTANCE_DIFFERS)?;
        let mut closed = true;
        game.each_successor(macrostate, meter, |_, next, _| closed &= listed.contains(&next))?;
        require(closed, "a letter leads out of the listed sets of runs")?;
    }
    Ok(())
}

fn macrostate(arena: &Arena, subset: &Subset) -> Result<Macrostate, Rejection> {
    let cells: usize =
        subset.right.iter().chain([&subset.left]).map(|valuation| valuation.registers.len()).sum();
    let configuration = |side: Side, Valuation { state, registers }: &Valuation| {
        require_state(arena, side, *state)?;
        let in_range =
            registers.iter().flatten().all(|name| (name.0 as usize) < arena.constants as usize + cells);
        require(
            in_range && registers.len() == arena.machine(side).registers(),
            "a run's registers do not fit its automaton",
        )?;
        Ok(Configuration { state: *state, registers: registers.clone(), stack: Default::default() })
    };
    let right =
        subset.right.iter().map(|run| configuration(Side::Right, run)).collect::<Result<_, Rejection>>()?;
    Ok(Macrostate { left: configuration(Side::Left, &subset.left)?, right, history: 0 })
}
