//! What every kind of proof must meet, and the words for when it does not.

use rac_budget::Meter;
use rac_game::symmetry::is_symmetry;
use rac_ir::{Arena, Configuration, Family, Frame, Side, StateId, Valuation};

use crate::{Rejection, invalid, require};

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

pub(crate) fn require_symmetry(
    arena: &Arena,
    families: &[Family],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    for family in families {
        require(is_symmetry(arena, family, meter)?, "the blocks of a family cannot be interchanged")?;
    }
    Ok(())
}

/// No proof that fits in memory has a longer history, and this one cannot overflow.
pub(crate) const MAX_HISTORY: u32 = 1 << 24;

/// Stored runs number their names in order, after the first `fixed`. The lists of letters grow with the highest.
pub(crate) fn require_compact<'a>(
    fixed: u32,
    runs: impl Iterator<Item = &'a Configuration> + Clone,
) -> Result<(), Rejection> {
    let names = || runs.clone().flat_map(Configuration::names);
    let bound = fixed as usize + names().count();
    require(
        names().all(|name| (name.0 as usize) < bound),
        "the names of a position are not numbered in order",
    )
}

pub(crate) fn configuration(
    arena: &Arena,
    side: Side,
    stored: &Valuation,
) -> Result<Configuration, Rejection> {
    let (Valuation { state, registers, stack }, machine) = (stored, arena.machine(side));
    require_state(arena, side, *state)?;
    let fits = |frame: &Frame| {
        machine
            .signature
            .stack_tags
            .get(frame.tag.index())
            .is_some_and(|tag| tag.arity as usize == frame.names.len())
    };
    let configuration = Configuration {
        state: *state,
        registers: registers.clone(),
        stack: stack.iter().rev().cloned().collect(),
    };
    require(
        registers.len() == machine.registers() && stack.iter().all(fits),
        "a run's registers or stack do not fit its automaton",
    )?;
    Ok(configuration)
}

pub(crate) fn configurations(
    arena: &Arena,
    fixed: u32,
    [left, right]: &[Valuation; 2],
) -> Result<[Configuration; 2], Rejection> {
    let sides = [configuration(arena, Side::Left, left)?, configuration(arena, Side::Right, right)?];
    require_compact(fixed, sides.iter())?;
    Ok(sides)
}
