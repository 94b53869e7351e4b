//! Which positions of the local game any play can reach, by procedure summaries.
//!
//! The method follows Murawski, Ramsay and Tzevelekos, *Reachability in Pushdown Register Automata*.

mod witness;

use indexmap::IndexMap;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Evidence, Verdict};
use rac_verify::{is_valid, verify_difference, verify_strategy};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::local_game::{Effect, LinkId, LocalGame, PositionId};
use crate::task::{Finding, Task};
use witness::{Event, Play, Turn, replay};

/// A turn taken in a reached position.
#[derive(Clone, Copy)]
struct Edge {
    fact: usize,
    turn: Turn,
}

/// How a position was first reached.
#[derive(Clone, Copy)]
enum Cause {
    /// It is the entry of its context.
    Entry,
    Stay(Edge),
    Return {
        call: Edge,
        exit: Edge,
        resumption: usize,
    },
}

/// What is known of all that happens between one kind of push and its pop.
#[derive(Default)]
struct Context {
    /// By the caller's entry and link. The first is the one that opened the context.
    callers: IndexMap<(PositionId, LinkId), Edge, FxBuildHasher>,
    exits: IndexMap<PositionId, Edge, FxBuildHasher>,
}

struct Search<'a> {
    local: LocalGame<'a>,
    /// By entry and position, in the order of discovery.
    facts: IndexMap<(PositionId, PositionId), Cause, FxBuildHasher>,
    contexts: FxHashMap<PositionId, Context>,
}

/// Proves the claim if no answers of Defender at all lead to a loss, and otherwise tries the play that does.
pub(super) fn solve(task: &mut Task) -> Finding {
    let Some(play) = find_loss(task)? else { return Ok(Some(Verdict::True(None))) };
    let evidence = play.into_evidence(task.arena);
    let refutes = match &evidence {
        Evidence::Word(word) => is_valid(verify_difference(task.arena, word, task.meter))?,
        Evidence::Strategy(strategy) => is_valid(verify_strategy(task.arena, strategy, task.meter))?,
        Evidence::Proof(_) => false,
    };
    Ok(refutes.then_some(Verdict::False(evidence)))
}

/// A play that Defender loses, if some answers lead to one.
fn find_loss(task: &mut Task) -> Result<Option<Play>, Exhausted> {
    let (arena, meter) = (task.arena, &mut *task.meter);
    let mut search = Search {
        local: LocalGame::new(arena, meter)?,
        facts: IndexMap::default(),
        contexts: FxHashMap::default(),
    };
    let start = search.local.start().0;
    search.reach(start, start, Cause::Entry);
    let mut fact = 0;
    while let Some((&(entry, position), _)) = search.facts.get_index(fact) {
        let challenges = search.local.challenges(position, meter)?;
        let acceptor = search.local.lone_acceptor(position);
        let unanswered = challenges
            .iter()
            .position(|challenge| challenge.answers.is_empty())
            .filter(|_| acceptor.is_none());
        if let Some(leader) = acceptor.or(unanswered.map(|index| challenges[index].side)) {
            let mut events = search.events_up_to(fact, meter)?;
            events.extend(unanswered.map(|challenge| Event::Turn(Turn { challenge, answer: 0 })));
            return replay(&mut search.local, &events, leader, meter).map(Some);
        }
        for (challenge, moves) in challenges.iter().enumerate() {
            meter.spend(32 * moves.answers.len())?;
            for (answer, outcome) in moves.answers.iter().enumerate() {
                let edge = Edge { fact, turn: Turn { challenge, answer } };
                match outcome.effect {
                    Effect::Stay => search.reach(entry, outcome.position, Cause::Stay(edge)),
                    Effect::Call(link) => search.call((entry, link), edge, outcome.position, meter)?,
                    Effect::Return => search.exit(entry, outcome.position, edge, meter)?,
                }
            }
        }
        fact += 1;
        task.progress.explored = search.facts.len();
    }
    Ok(None)
}

impl Search<'_> {
    fn reach(&mut self, entry: PositionId, position: PositionId, cause: Cause) {
        self.facts.entry((entry, position)).or_insert(cause);
    }

    fn call(
        &mut self,
        caller: (PositionId, LinkId),
        edge: Edge,
        callee: PositionId,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let context = self.contexts.entry(callee).or_default();
        if context.callers.contains_key(&caller) {
            return Ok(());
        }
        context.callers.insert(caller, edge);
        let exits = context.exits.clone();
        self.reach(callee, callee, Cause::Entry);
        exits.into_iter().try_for_each(|exit| self.resume((caller, edge), exit, meter))
    }

    fn exit(
        &mut self,
        entry: PositionId,
        exit: PositionId,
        edge: Edge,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let context = self.contexts.entry(entry).or_default();
        if context.exits.contains_key(&exit) {
            return Ok(());
        }
        context.exits.insert(exit, edge);
        context.callers.clone().into_iter().try_for_each(|caller| self.resume(caller, (exit, edge), meter))
    }

    fn resume(
        &mut self,
        ((entry, link), call): ((PositionId, LinkId), Edge),
        (position, exit): (PositionId, Edge),
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        for (resumption, resumed) in self.local.resumptions(link, position, meter)?.into_iter().enumerate() {
            self.reach(entry, resumed.position, Cause::Return { call, exit, resumption });
        }
        Ok(())
    }

    /// The whole play from the start, with every summary written out.
    fn events_up_to(&self, fact: usize, meter: &mut Meter) -> Result<Vec<Event>, Exhausted> {
        let mut events = Vec::new();
        // The calls whose pops are among the events so far.
        let mut open_calls: Vec<Edge> = Vec::new();
        let mut next = Some(fact);
        while let Some((&(entry, _), &cause)) = next.and_then(|fact| self.facts.get_index(fact)) {
            meter.spend(16)?;
            let edge = match cause {
                Cause::Entry => {
                    open_calls.pop().or_else(|| Some(*self.contexts.get(&entry)?.callers.first()?.1))
                }
                Cause::Stay(edge) => Some(edge),
                Cause::Return { call, exit, resumption } => {
                    events.push(Event::Resume(resumption));
                    open_calls.push(call);
                    Some(exit)
                }
            };
            events.extend(edge.map(|edge| Event::Turn(edge.turn)));
            next = edge.map(|edge| edge.fact);
        }
        events.reverse();
        Ok(events)
    }
}
