//! Checks a relation between whole configurations, by playing each for one round.

use rac_budget::Meter;
use rac_game::{Pool, canonical, letters};
use rac_ir::{Arena, Position, ValuationPair};
use rustc_hash::FxHashSet;

use crate::requirements::{ACCEPTANCE_DIFFERS, MAX_HISTORY, START_IS_OUTSIDE, configurations, unanswered};
use crate::{Rejection, require};

pub(crate) fn verify_positions(
    arena: &Arena,
    stored: &[ValuationPair],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let load = |pair: &ValuationPair| {
        require(pair.history < MAX_HISTORY, "a history is too long")?;
        Ok(Position { sides: configurations(arena, arena.constants, &pair.sides)?, history: pair.history })
    };
    let positions = stored.iter().map(load).collect::<Result<Vec<_>, Rejection>>()?;
    let listed: FxHashSet<&Position> = positions.iter().collect();
    require(listed.contains(&canonical(arena, arena.start.clone())), START_IS_OUTSIDE)?;
    for position in
        positions.iter().filter(|position| !arena.has_twins() || position.sides[0] != position.sides[1])
    {
        require(
            arena.lone_acceptor(position.sides.each_ref().map(|side| side.state)).is_none(),
            ACCEPTANCE_DIFFERS,
        )?;
        let cost = 128
            + 32 * position.sides.iter().map(|side| side.registers.len() + side.stack.len()).sum::<usize>();
        for &side in arena.attackers() {
            let (machine, [own, other]) =
                (arena.machine(side), [side, side.other()].map(|side| &position.sides[side as usize]));
            for letter in letters(machine, own, Pool::whole(arena, position), position.history, meter)? {
                let (answers, history) = (
                    arena.answers(side.other(), other, &letter, position.history),
                    letter.history_after(position.history),
                );
                for (id, reached) in machine.successors(own, &letter, position.history) {
                    meter.spend(cost * (1 + answers.len()))?;
                    let next = answers.iter().map(|answer| Position {
                        sides: side.arrange(reached.clone(), answer.1.clone()),
                        history,
                    });
                    if !next.map(|next| canonical(arena, next)).any(|next| listed.contains(&next)) {
                        return unanswered(side, id);
                    }
                }
            }
        }
    }
    Ok(())
}
