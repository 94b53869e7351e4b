//! One round from a pair of shapes, on concrete names.

use std::rc::Rc;

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_game::{Pool, letters};
use rac_ir::{Letter, Name, Shape, Side, TransitionId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instance::{Instance, Renamed, Setting};
use super::relation::Relation;
use crate::requirements::{ACCEPTANCE_DIFFERS, unanswered};
use crate::{Rejection, require};

/// What one side can do on a letter, and so on any that differs only in seen names that the side does not hold.
struct Moves {
    letter: Letter,
    moves: Vec<(TransitionId, Instance)>,
    /// The class that all the moves lead to, if no name matters there.
    blind_class: Option<usize>,
}

struct Player<'a> {
    setting: &'a Setting<'a>,
    from: &'a Instance,
    history: u32,
    /// By name: whether it is a constant, in a slot, or unseen.
    is_familiar: Vec<bool>,
    /// For letters of the current action with other names, by how they look to this side.
    known: FxHashMap<Letter, Rc<Moves>>,
}

impl<'a> Player<'a> {
    fn new(setting: &'a Setting<'a>, from: &'a Instance, history: u32) -> Self {
        let mut is_familiar = Vec::from_iter((0..history).map(|name| name < setting.arena.constants));
        from.names.iter().flatten().for_each(|name| is_familiar[name.0 as usize] = true);
        Self { setting, from, history, is_familiar, known: FxHashMap::default() }
    }

    fn moves(
        &mut self,
        letter: &Letter,
        relation: &impl Relation,
        meter: &mut Meter,
    ) -> Result<Rc<Moves>, Exhausted> {
        meter.spend(8 + letter.names.len().pow(2))?;
        let look = |name: &Name| match letter.names.iter().position(|earlier| earlier == name) {
            Some(first) if self.is_familiar.get(name.0 as usize) == Some(&false) => Name(!(first as u32)),
            _ => *name,
        };
        let looks = Letter { action: letter.action, names: letter.names.iter().map(look).collect() };
        if let Some(known) = self.known.get(&looks) {
            return Ok(known.clone());
        }
        let (arena, from, mut moves) = (self.setting.arena, self.from, Vec::new());
        meter.spend(
            4 * arena.machine(from.outline.side).outgoing_on(from.outline.state, letter.action).len(),
        )?;
        for (id, reached) in arena.answers(from.outline.side, &from.configuration, letter, self.history) {
            moves.push((id, self.setting.step(from, reached, letter, self.history, meter)?));
        }
        let mut classes = moves.iter().map(|(_, reached)| relation.blind_class(reached));
        let blind_class = classes.next().flatten().filter(|&first| classes.all(|class| class == Some(first)));
        let moves = Rc::new(Moves { letter: letter.clone(), moves, blind_class });
        if looks != *letter {
            self.known.insert(looks, moves.clone());
        }
        Ok(moves)
    }
}

/// Checks that every move of `attackers` from this pair has an answer within `relation`.
pub(super) fn play(
    setting: &Setting,
    shapes: [&Shape; 2],
    shared: &[[u32; 2]],
    attackers: &[Side],
    relation: &mut impl Relation,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let (pair, history) = setting.instantiate(shapes, shared)?;
    let machines = pair.each_ref().map(|instance| setting.arena.machine(instance.outline.side));
    let accepts = |side: Side| machines[side as usize].accepting(pair[side as usize].outline.state);
    let mut readable = IndexSet::<Letter, FxBuildHasher>::default();
    for &side in attackers {
        require(!accepts(side) || accepts(side.other()), ACCEPTANCE_DIFFERS)?;
        let from = &pair[side as usize].configuration;
        readable.extend(letters(machines[side as usize], from, Pool::Below(history), history, meter)?);
    }
    let mut readable = Vec::from_iter(readable);
    readable.sort_by_key(|letter| letter.action);
    for same_action in readable.chunk_by(|a, b| a.action == b.action) {
        let [mut left, mut right] = pair.each_ref().map(|from| Player::new(setting, from, history));
        for letter in same_action {
            let moves = [left.moves(letter, relation, meter)?, right.moves(letter, relation, meter)?];
            if moves[0].blind_class.is_none() || moves[0].blind_class != moves[1].blind_class {
                answer_all([&moves[0], &moves[1]], letter, attackers, relation, meter)?;
            }
        }
    }
    Ok(())
}

fn answer_all(
    moves: [&Moves; 2],
    letter: &Letter,
    attackers: &[Side],
    relation: &mut impl Relation,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let reached = |side: Side, index: usize| {
        let Moves { letter: worked_out, moves, .. } = moves[side as usize];
        Renamed { instance: &moves[index].1, from: &worked_out.names, to: &letter.names }
    };
    // A move that has served as an answer is itself answered by the move that it served.
    let mut served = moves.map(|side| vec![false; side.moves.len()]);
    for &side in attackers {
        // Automata often list their moves in like order, so the search goes on from the last answer.
        let (answers, mut last) = (moves[side.other() as usize].moves.len(), 0);
        'moves: for (index, (id, moved)) in moves[side as usize].moves.iter().enumerate() {
            if *id == TransitionId::STUCK || served[side as usize][index] {
                continue;
            }
            for thorough in [false, true] {
                for answer in (last..answers).chain(0..last) {
                    if relation.contains(
                        side.arrange(reached(side, index), reached(side.other(), answer)),
                        thorough,
                        meter,
                    )? {
                        (served[side.other() as usize][answer], last) = (true, (answer + 1) % answers);
                        continue 'moves;
                    }
                }
            }
            return unanswered(moved.outline.side, *id);
        }
    }
    Ok(())
}
