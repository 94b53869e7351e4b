//! Describes configurations and moves, for plays and for runs on a word alike.

use std::sync::Arc;

use rac_explain::{Source, word};
use rac_ir::{Arena, Configuration, Letter, Name, RegisterId, Side, TransitionId};
use rac_systems::Tracer;
use rac_verify::Rejection;
use rustc_hash::FxHashMap;

use super::model::{Event, Move, Register, Snapshot, StackFrame};
use super::relevance::{Relevance, Use};
use super::spelling::Names;
use crate::subject::Subject;

/// Finds where a transition of one side is written.
pub type Locate<'a> = &'a dyn Fn(Side, TransitionId) -> Option<Source>;

/// Up to this many registers are listed at every step.
pub(super) const FEW_REGISTERS: usize = 6;
/// With more, filled ones that play no part are listed as long as the list stays this short.
const ROOM: usize = 12;
/// In a deep play every register is used again, so only this many are marked: those used most tellingly.
const MOST_NEEDED: usize = 32;
pub(super) const TOP_FRAMES: usize = 4;

/// One side's run.
pub(super) struct Told<'a> {
    pub start: Snapshot,
    pub opening: Vec<Event>,
    pub moves: Vec<Move>,
    /// Of an explored side: the model before each move, and last where it ends.
    pub tracers: Vec<Tracer<'a>>,
}

/// The transitions that one side takes, each with where it leads.
pub(super) type Run = [(TransitionId, Configuration)];

pub(super) struct Snapshots<'a> {
    pub subject: &'a Subject,
    pub arena: &'a Arena<'a>,
    pub locate: Locate<'a>,
    sources: FxHashMap<(Side, TransitionId), Option<Arc<Source>>>,
}

impl<'a> Snapshots<'a> {
    pub fn new(subject: &'a Subject, arena: &'a Arena<'a>, locate: Locate<'a>) -> Self {
        Self { subject, arena, locate, sources: FxHashMap::default() }
    }

    /// Whether the automaton that plays for `side` is made of the states of a product.
    pub fn is_explored(&self, side: Side) -> bool {
        self.subject.reduced().is_some_and(|(reducer, _)| reducer.explores(side))
    }

    /// `id` itself, unless a reduction has added the transition to a side that is not explored.
    pub fn written(&self, side: Side, id: TransitionId) -> Option<TransitionId> {
        self.subject.reduced().is_none_or(|(_, reduction)| reduction.is_written(side, id)).then_some(id)
    }

    /// The start and the moves of one side's `run` on `letters`. Its `refusing` registers block the next letter.
    pub fn run(
        &mut self,
        side: Side,
        run: &Run,
        letters: &[Letter],
        refusing: &[RegisterId],
        names: &Names,
    ) -> Result<Told<'a>, Rejection> {
        if self.is_explored(side) {
            return self.trace(side, run, letters, names);
        }
        let start = &self.arena.start.sides[side as usize];
        let mut relevance = Relevance::at_end(start.registers.len(), refusing);
        let mut moves = Vec::with_capacity(run.len());
        for (at, (transition, after)) in run.iter().enumerate().rev() {
            let before = run[..at].last().map_or(start, |(_, reached)| reached);
            let after = self.snapshot(side, after, Some((before, &letters[at].names)), &relevance, names);
            let written = self.written(side, *transition);
            moves.push(Move {
                transition: written,
                source: written.and_then(|id| self.source(side, id)),
                after,
                events: Vec::new(),
            });
            let now = if at + 1 == letters.len() { Use::Decisive(0) } else { Use::At(at) };
            relevance.undo(self.arena.machine(side).transition(*transition), now);
        }
        moves.reverse();
        Ok(Told {
            start: self.snapshot(side, start, None, &relevance, names),
            opening: Vec::new(),
            moves,
            tracers: Vec::new(),
        })
    }

    pub fn source(&mut self, side: Side, transition: TransitionId) -> Option<Arc<Source>> {
        let locate = || (self.locate)(side, transition).map(Arc::new);
        self.sources.entry((side, transition)).or_insert_with(locate).clone()
    }

    pub fn state(&self, side: Side, configuration: &Configuration) -> String {
        word(&self.arena.machine(side).state_name(configuration.state))
    }

    /// `since` is the configuration before, and the names of the letter that led from it.
    fn snapshot(
        &self,
        side: Side,
        now: &Configuration,
        since: Option<(&Configuration, &[Name])>,
        relevance: &Relevance,
        names: &Names,
    ) -> Snapshot {
        let automaton = self.arena.machine(side).signature;
        let all = 0..now.registers.len();
        let mut needed: Vec<usize> = all.clone().filter(|&index| relevance.of(index) != Use::Never).collect();
        needed.sort_by_key(|&index| (now.registers[index].is_none(), relevance.of(index)));
        needed.truncate(MOST_NEEDED);
        needed.sort_unstable();
        let is_needed = |index: usize| needed.binary_search(&index).is_ok();
        let is_changed =
            |index: usize| since.is_some_and(|(before, _)| before.registers[index] != now.registers[index]);
        let is_read = |index: usize| {
            since.is_none_or(|(_, letter)| now.registers[index].is_some_and(|name| letter.contains(&name)))
        };
        let (mut listed, mut others): (Vec<usize>, Vec<usize>) = all.partition(|&index| {
            now.registers.len() <= FEW_REGISTERS || is_needed(index) || is_changed(index) || is_read(index)
        });
        others.retain(|&index| now.registers[index].is_some());
        listed.extend(others.drain(..others.len().min(ROOM.saturating_sub(listed.len()))));
        listed.sort_unstable();
        let register = |index: usize| Register {
            name: word(&automaton.registers[index]),
            value: now.registers[index].map(|name| names.spell(name)),
            changed: is_changed(index),
            needed: is_needed(index),
        };
        let registers: Vec<Register> = listed.into_iter().map(register).collect();
        let stack = (now.stack.iter().take(TOP_FRAMES))
            .map(|frame| StackFrame {
                tag: word(&automaton.stack_tags[frame.tag.index()].name),
                names: names.spell_all(&frame.names),
            })
            .collect();
        let unlisted = now.registers.len() - registers.len();
        Snapshot {
            state: self.state(side, now),
            registers,
            unlisted,
            unlisted_filled: others.len(),
            stack,
            stack_depth: now.stack.len(),
            parts: Vec::new(),
            state_id: Some(now.state),
            is_process: false,
        }
    }
}
