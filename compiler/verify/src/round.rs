//! One round of Attacker's strategy, on concrete names.

use rac_game::symmetry::Relabelling;
use rac_ir::{Arena, Attack, Configuration, Letter, Name, Pick, Position, Side, Strategy, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Rejection, invalid};

/// What an attack does in one position.
#[derive(Clone, Debug)]
pub enum Round {
    /// This side accepts and the other does not.
    Acceptance(Side),
    Move {
        side: Side,
        transition: TransitionId,
        letter: Letter,
        /// Where the attacking side ends up.
        reached: Configuration,
        /// Everything that the other side can do on the letter. Attacker has won if there is nothing.
        answers: Vec<Answer>,
    },
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub transition: TransitionId,
    pub position: Position,
    pub next: Cursor,
}

/// Where a play is in a strategy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cursor {
    /// The index of the attack to play.
    pub attack: usize,
    /// From the points that the attack speaks of to the real ones, after all the swaps so far.
    view: Relabelling,
}

impl Cursor {
    /// Where a play begins, at `arena.start`.
    pub fn start(strategy: &Strategy) -> Self {
        Self { attack: strategy.attacks.len().saturating_sub(1), view: Relabelling::default() }
    }

    /// The position as the attack speaks of it, and the cursor for that.
    pub(crate) fn in_own_terms(self, position: Position) -> (Self, Position) {
        let position =
            if self.view.is_identity() { position } else { relabel(&self.view.inverse(), &position) };
        (Self { attack: self.attack, view: Relabelling::default() }, position)
    }
}

fn relabel(view: &Relabelling, position: &Position) -> Position {
    let sides = Side::BOTH.map(|side| view.configuration(side, &position.sides[side as usize]));
    Position { sides, history: position.history }
}

/// Plays one attack from `position`. The strategy's families must be symmetries, as they are once it is verified.
pub fn play_round(
    arena: &Arena,
    strategy: &Strategy,
    cursor: &Cursor,
    position: &Position,
) -> Result<Round, Rejection> {
    let view = &cursor.view;
    if view.is_identity() {
        return play_as_written(arena, strategy, cursor, position);
    }
    let round = play_as_written(arena, strategy, cursor, &relabel(&view.inverse(), position))?;
    let Round::Move { side, transition, letter, reached, mut answers } = round else { return Ok(round) };
    let letter = view.letter(&letter);
    let images = Side::BOTH.map(|side| {
        let real = arena.machine(side).outgoing_on(position.sides[side as usize].state, letter.action);
        FxHashMap::from_iter(
            real.iter().rev().map(|&id| (Relabelling::default().transition(arena, side, id), id)),
        )
    });
    let image =
        |side: Side, id: TransitionId| match images[side as usize].get(&view.transition(arena, side, id)) {
            Some(&image) => Ok(image),
            None => invalid("a transition has no image under the strategy's symmetry"),
        };
    for answer in &mut answers {
        if answer.transition != TransitionId::STUCK {
            answer.transition = image(side.other(), answer.transition)?;
        }
        answer.position = relabel(view, &answer.position);
    }
    answers.sort_by_key(|answer| answer.transition);
    Ok(Round::Move {
        side,
        transition: image(side, transition)?,
        letter,
        reached: view.configuration(side, &reached),
        answers,
    })
}

/// Plays the attack from a position that is in its own terms.
fn play_as_written(
    arena: &Arena,
    strategy: &Strategy,
    cursor: &Cursor,
    position: &Position,
) -> Result<Round, Rejection> {
    let attack = cursor.attack;
    let (side, transition, picks, replies) = match strategy.attacks.get(attack) {
        None => return invalid(format!("the strategy has no attack {attack}")),
        Some(Attack::Acceptance) => return acceptance(arena, attack, position),
        Some(Attack::Move { side, transition, names, replies }) => (*side, *transition, names, replies),
    };
    if !arena.attackers().contains(&side) {
        return invalid(format!("attack {attack} is made on the side that only defends"));
    }
    let (machine, from) = (arena.machine(side), &position.sides[side as usize]);
    if !machine.outgoing(from.state).contains(&transition)
        || machine.transition(transition).tests.len() != picks.len()
    {
        return invalid(format!("attack {attack} takes a transition that does not fit its state or letter"));
    }
    let mut letter = Letter { action: machine.action_of(transition), names: Default::default() };
    for pick in picks {
        let Some(name) = resolve(arena, pick, position, &letter) else {
            return invalid(format!("attack {attack} picks a name that does not exist"));
        };
        letter.names.push(name);
    }
    let Ok(reached) = machine.fire(transition, from, &letter.names, position.history) else {
        return invalid(format!("attack {attack} takes a transition that refuses its letter"));
    };
    let history = letter.history_after(position.history);
    let defender = &position.sides[side.other() as usize];
    let answers = (arena.answers(side.other(), defender, &letter, position.history).into_iter())
        .map(|(transition, answered)| match replies.iter().find(|reply| reply.transition == transition) {
            Some(reply) if (reply.attack as usize) < attack => {
                let mut next = Cursor { attack: reply.attack as usize, view: cursor.view.clone() };
                for swap in &reply.swaps {
                    let Some(pairs) = swap.pairs(&strategy.symmetry) else {
                        return invalid(format!("attack {attack} swaps blocks that do not exist"));
                    };
                    next.view.swap_first(pairs);
                }
                Ok(Answer {
                    transition,
                    position: Position { sides: side.arrange(reached.clone(), answered), history },
                    next,
                })
            }
            Some(_) => invalid(format!("attack {attack} leads to an attack that is not an earlier one")),
            None => invalid(format!("attack {attack} overlooks an answer of Defender")),
        })
        .collect::<Result<_, _>>()?;
    Ok(Round::Move { side, transition, letter, reached, answers })
}

fn acceptance(arena: &Arena, attack: usize, position: &Position) -> Result<Round, Rejection> {
    match arena.lone_acceptor(position.sides.each_ref().map(|side| side.state)) {
        Some(side) => Ok(Round::Acceptance(side)),
        None => invalid(format!("at attack {attack} acceptance does not tell the sides apart")),
    }
}

/// The name that `pick` stands for, after the names already in `letter`.
fn resolve(arena: &Arena, pick: &Pick, position: &Position, letter: &Letter) -> Option<Name> {
    match pick {
        Pick::Register(side, register) => *position.sides[*side as usize].registers.get(register.index())?,
        Pick::Stacked { side, depth, field } => position.sides[*side as usize]
            .stack
            .iter()
            .nth(*depth as usize)?
            .names
            .get(*field as usize)
            .copied(),
        Pick::Numbered(name) => (name.0 < position.history).then_some(*name),
        Pick::Earlier(index) => letter.names.get(*index as usize).copied(),
        Pick::Fresh => Some(Name(letter.history_after(position.history))),
        Pick::Seen { outside } => {
            let held = || position.sides.iter().flat_map(Configuration::names);
            let mut taken: FxHashSet<Name> = held().chain(letter.names.iter().copied()).collect();
            let forgotten = (arena.constants..position.history).map(Name).find(|name| !taken.contains(name));
            forgotten.or_else(|| {
                taken = letter.names.iter().copied().collect();
                for (registers, side) in outside.iter().zip(&position.sides) {
                    taken.extend(registers.iter().map_while(|r| side.registers.get(r.index())).flatten());
                }
                held().find(|name| name.0 >= arena.constants && !taken.contains(name))
            })
        }
    }
}
