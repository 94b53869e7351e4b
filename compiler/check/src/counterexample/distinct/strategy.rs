//! Distinct names in a strategy, which is unfolded for that since its plays need different equalities.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Arena, Attack, Configuration, Name, Pick, RegisterId, Reply, Side, Strategy, Test, TransitionId,
};
use rac_verify::{Cursor, Rejection, Round, play_round};

use super::places::{Attempt, Placed, Places};

/// One round of one play. Its configurations hold places.
struct Turn {
    sides: [Configuration; 2],
    attack: Option<(Side, TransitionId, Placed)>,
    /// Defender's answers, each with the later turn that it leads to.
    answers: Vec<(TransitionId, usize)>,
}

/// `None` if every name is already unseen, or forced by the test that reads it.
pub(super) fn separate(
    arena: &Arena,
    strategy: &Strategy,
    meter: &mut Meter,
) -> Result<Option<Strategy>, Rejection> {
    let is_plain = |attack: &Attack| {
        let Attack::Move { side, transition, names, .. } = attack else { return true };
        let tests = &arena.machine(*side).transition(*transition).tests;
        names.iter().zip(tests).all(|(pick, test)| *pick == Pick::Fresh || matches!(test, Test::Equals(_)))
    };
    if strategy.attacks.iter().all(is_plain) {
        return Ok(None);
    }
    let mut places = Places::new(arena);
    let turns = unfold(arena, strategy, &mut places, meter)?;
    while restore(arena, &turns, &mut places, meter)? {}
    Ok(Some(fold(&turns, arena, &places, meter)?))
}

fn unfold(
    arena: &Arena,
    strategy: &Strategy,
    places: &mut Places,
    meter: &mut Meter,
) -> Result<Vec<Turn>, Rejection> {
    let turn = |sides: [Configuration; 2]| Turn { sides, attack: None, answers: Vec::new() };
    let mut turns = vec![turn(arena.start.sides.clone())];
    let mut firsts: Vec<Name> = (0..arena.start.history).map(Name).collect();
    let mut pending = vec![(0, Cursor::start(strategy), arena.start.clone())];
    while let Some((index, cursor, position)) = pending.pop() {
        let Round::Move { side, transition, letter, answers, .. } =
            play_round(arena, strategy, &cursor, &position)?
        else {
            continue;
        };
        let registers: usize = position.sides.iter().map(|side| side.registers.len()).sum();
        meter.spend((1 + answers.len()) * (512 + 32 * registers))?;
        firsts.truncate(position.history as usize);
        let placed = places.add(&letter, &mut firsts);
        let from = turns[index].sides.clone();
        let effect = |side: Side, id: TransitionId| {
            Attempt::new(arena, side, id, &from[side as usize], &placed).effect()
        };
        for answer in answers {
            let next = turns.len();
            turns.push(turn(side.arrange(effect(side, transition), effect(side.other(), answer.transition))));
            turns[index].answers.push((answer.transition, next));
            pending.push((next, answer.next, answer.position));
        }
        turns[index].attack = Some((side, transition, placed));
    }
    Ok(turns)
}

/// Keeps each attack enabled, and each answer that was not as it was. Says whether that merged any places.
fn restore(arena: &Arena, turns: &[Turn], places: &mut Places, meter: &mut Meter) -> Result<bool, Exhausted> {
    let (mut pending, mut changed) = (vec![0], false);
    while let Some(turn) = pending.pop().map(|index| &turns[index]) {
        let Some((side, transition, placed)) = &turn.attack else { continue };
        let attempt =
            |side: Side, id: TransitionId| Attempt::new(arena, side, id, &turn.sides[side as usize], placed);
        changed |= places.restore(&attempt(*side, *transition), meter)?;
        let defender = side.other();
        for &id in
            arena.machine(defender).outgoing_on(turn.sides[defender as usize].state, placed.letter.action)
        {
            match turn.answers.iter().find(|answer| answer.0 == id) {
                None => changed |= places.restore(&attempt(defender, id), meter)?,
                // An answer that only a repeated name allowed is gone, and with it all that followed.
                Some(&(_, next)) => pending
                    .extend(places.fires(&attempt(defender, id), |place| places.name(place)).then_some(next)),
            }
        }
    }
    Ok(changed)
}

fn fold(turns: &[Turn], arena: &Arena, places: &Places, meter: &mut Meter) -> Result<Strategy, Exhausted> {
    let (mut attacks, mut numbers) = (IndexSet::new(), vec![0; turns.len()]);
    for (index, turn) in turns.iter().enumerate().rev() {
        let attack = match &turn.attack {
            None => Attack::Acceptance,
            Some((side, transition, placed)) => Attack::Move {
                side: *side,
                transition: *transition,
                names: (0..placed.letter.names.len())
                    .map(|position| pick(arena, turn, placed, position, places, meter))
                    .collect::<Result<_, _>>()?,
                replies: (turn.answers.iter())
                    .map(|&(transition, next)| Reply::new(transition, numbers[next]))
                    .collect(),
            },
        };
        numbers[index] = attacks.insert_full(attack).0 as u32;
    }
    Ok(Strategy::rooted_at(&Vec::from_iter(attacks), numbers[0] as usize))
}

fn pick(
    arena: &Arena,
    turn: &Turn,
    placed: &Placed,
    position: usize,
    places: &Places,
    meter: &mut Meter,
) -> Result<Pick, Exhausted> {
    let name = places.name(placed.letter.names[position]);
    let has_name = |place: &Name| places.name(*place) == name;
    if let Some(earlier) = placed.letter.names[..position].iter().position(has_name) {
        return Ok(Pick::Earlier(earlier as u32));
    } else if name.0 >= placed.start {
        return Ok(Pick::Fresh);
    } else if name.0 < arena.constants {
        return Ok(Pick::Numbered(name));
    }
    for (side, held) in Side::BOTH.into_iter().zip(&turn.sides) {
        if let Some(register) = held.registers.iter().position(|place| place.as_ref().is_some_and(has_name)) {
            return Ok(Pick::Register(side, RegisterId::new(register)));
        }
    }
    for (side, held) in Side::BOTH.into_iter().zip(&turn.sides) {
        for (depth, frame) in (0..).zip(held.stack.iter()) {
            meter.spend(4 + frame.names.len())?;
            if let Some(field) = frame.names.iter().position(has_name) {
                return Ok(Pick::Stacked { side, depth, field: field as u32 });
            }
        }
    }
    Ok(Pick::Seen { outside: Box::default() })
}
