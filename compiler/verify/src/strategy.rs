//! Checks that Attacker's strategy wins against every defence.

use rac_budget::Meter;
use rac_ir::{Arena, Attack, Configuration, Name, Pick, Position, Strategy};
use rustc_hash::FxHashMap;

use crate::requirements::require_symmetry;
use crate::{Answer, Cursor, Rejection, Round, play_round, require};

/// Plays `strategy` from the start of `arena` against every answer.
pub fn verify_strategy(arena: &Arena, strategy: &Strategy, meter: &mut Meter) -> Result<(), Rejection> {
    require(!strategy.attacks.is_empty(), "the strategy is empty")?;
    require_symmetry(arena, &strategy.symmetry, meter)?;
    let by_number =
        strategy.picks().any(|pick| matches!(pick, Pick::Numbered(name) if name.0 >= arena.constants));
    let fixed = if by_number { u32::MAX } else { arena.constants };
    let mut replay =
        Replay { arena, strategy, fixed, pending: 0, won: FxHashMap::default(), path: Vec::new() };
    replay.enter(Cursor::start(strategy), arena.start.clone(), meter)?;
    while let Some(visit) = replay.path.last_mut() {
        match visit.answers.pop() {
            Some(answer) => {
                replay.pending -= 1;
                replay.enter(answer.next, answer.position, meter)?;
            }
            None => replay.leave(),
        }
    }
    Ok(())
}

/// An attack and the two sides, each renamed on its own.
type Shape = (usize, [Configuration; 2]);

/// The number that a name has on each side of a [`Shape`], if it is there.
type Whereabouts = [Option<Name>; 2];

/// What a win relied on beyond its [`Shape`].
///
/// Each side runs on its own and meets only the names that Attacker plays. So the win repeats wherever
/// those names sit in the same places, however the others are shared, which saves a factorial of plays.
#[derive(Clone, Default)]
struct Reliance<N> {
    names: Vec<N>,
    /// Set if Attacker picked from the history, which depends on all names: the size of that history.
    history: Option<u32>,
}

#[derive(Default)]
struct Visit {
    shape: Option<Shape>,
    numberings: [FxHashMap<Name, Name>; 2],
    history: u32,
    answers: Vec<Answer>,
    reliance: Reliance<Name>,
}

struct Replay<'a> {
    arena: &'a Arena<'a>,
    strategy: &'a Strategy,
    /// The names below this number keep their identity: the constants, or all if Attacker picks by number.
    fixed: u32,
    /// How many answers on the path are still to be played.
    pending: usize,
    won: FxHashMap<Shape, Vec<Reliance<Whereabouts>>>,
    path: Vec<Visit>,
}

impl Replay<'_> {
    fn enter(&mut self, cursor: Cursor, position: Position, meter: &mut Meter) -> Result<(), Rejection> {
        // Answers that differ by a symmetry meet again here.
        let (cursor, position) = cursor.in_own_terms(position);
        let attack = cursor.attack;
        let mut size: usize = position.sides.iter().map(|side| side.registers.len()).sum();
        meter.spend(64 + 8 * size)?;
        let mut visit = Visit::default();
        // With no other play left, nothing can meet this position again, and a long play need not be kept.
        if self.pending == 0 {
            self.path.clear();
        } else {
            size += position.sides.iter().map(|side| side.stack.len()).sum::<usize>();
            meter.spend(8 * size)?;
            visit = Visit::new(attack, &position, self.fixed);
        }
        for known in visit.shape.as_ref().and_then(|shape| self.won.get(shape)).into_iter().flatten() {
            meter.spend(8 + size)?;
            if let Some(names) = visit.repeats(known) {
                self.report(Reliance { names, history: known.history });
                return Ok(());
            }
        }
        if let Round::Move { letter, answers, .. } =
            play_round(self.arena, self.strategy, &cursor, &position)?
        {
            meter.spend(answers.len() * size)?;
            self.pending += answers.len();
            visit.answers = answers;
            visit.reliance.names = letter.names.to_vec();
        }
        if let Attack::Move { names, .. } = &self.strategy.attacks[attack]
            && (self.fixed == u32::MAX || names.iter().any(|pick| matches!(pick, Pick::Seen { .. })))
        {
            visit.reliance.history = Some(position.history);
        }
        self.path.push(visit);
        Ok(())
    }

    fn leave(&mut self) {
        let Some(Visit { shape: Some(shape), numberings, mut reliance, .. }) = self.path.pop() else {
            return;
        };
        if reliance.history.is_some() {
            reliance.names.extend(numberings.iter().flat_map(FxHashMap::keys));
        }
        reliance.names.retain(|name| numberings.iter().any(|numbering| numbering.contains_key(name)));
        reliance.names.sort_unstable();
        reliance.names.dedup();
        let names = reliance.names.iter().map(|&name| whereabouts(&numberings, name)).collect();
        self.won.entry(shape).or_default().push(Reliance { names, history: reliance.history });
        self.report(reliance);
    }

    /// Adds what a finished attack relied on to the attack before it.
    fn report(&mut self, reliance: Reliance<Name>) {
        if let Some(parent) = self.path.last_mut() {
            parent.reliance.names.extend(reliance.names);
            if reliance.history.is_some() {
                parent.reliance.history = Some(parent.history);
            }
        }
    }
}

impl Visit {
    fn new(attack: usize, position: &Position, constants: u32) -> Self {
        let mut sides = position.sides.clone();
        let numberings = sides.each_mut().map(|side| {
            let mut numbering = FxHashMap::default();
            side.rename(|name| {
                if name.0 < constants {
                    return name;
                }
                let next = Name(constants + numbering.len() as u32);
                *numbering.entry(name).or_insert(next)
            });
            numbering
        });
        let reliance = Reliance { names: Vec::new(), history: None };
        Self {
            shape: Some((attack, sides)),
            numberings,
            history: position.history,
            answers: Vec::new(),
            reliance,
        }
    }

    /// The names here that stand where those of an earlier win stood, if all of them do.
    fn repeats(&self, known: &Reliance<Whereabouts>) -> Option<Vec<Name>> {
        if known.history.is_some_and(|history| history != self.history) {
            return None;
        }
        let here: FxHashMap<Whereabouts, Name> = (self.numberings.iter().flat_map(FxHashMap::keys))
            .map(|&name| (whereabouts(&self.numberings, name), name))
            .collect();
        known.names.iter().map(|place| here.get(place).copied()).collect()
    }
}

fn whereabouts(numberings: &[FxHashMap<Name, Name>; 2], name: Name) -> Whereabouts {
    numberings.each_ref().map(|numbering| numbering.get(&name).copied())
}
