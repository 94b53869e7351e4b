//! All that can happen between a push and its pop, by procedure summaries on lazy equalities.
//!
//! Nothing is merged, so every position of a region can be reached, and a loss comes with a play. A region that
//! another covers is dropped. The most general go first, and calls wait until nothing else is left, so that a
//! callee is entered with as little known as possible and one summary serves all its callers.

mod witness;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rac_budget::{Exhausted, Meter};
use rac_game::summaries::{Link, Outcome, Region, SummaryGame, Turn};
use rac_ir::{Growth, Proof, Side, StackEffect, StateId, Summary};
use rustc_hash::FxHashMap;

use crate::task::{Finding, Task};

/// A turn taken from a fact.
#[derive(Clone)]
struct Edge {
    fact: usize,
    turn: Turn,
}

/// How a region was first reached.
enum Cause {
    /// It is the entry of its procedure.
    Entry,
    Move(Edge),
    /// By the index of a call, and that of the exit's fact.
    Return {
        call: usize,
        exit: usize,
    },
}

/// A region that is reached within a procedure, or one of its exits.
struct Fact {
    procedure: usize,
    region: Region,
    cause: Cause,
    /// A later fact covers it.
    is_dropped: bool,
}

struct Call {
    edge: Edge,
    link: Link,
}

/// Facts of which none covers another, by their states.
type Antichain = FxHashMap<[StateId; 2], Vec<usize>>;

/// What is known of all that follows one kind of push.
#[derive(Default)]
struct Procedure {
    entry: usize,
    inner: Antichain,
    exits: Antichain,
    /// The first is the one that opened it.
    calls: Vec<usize>,
}

struct Search<'a> {
    game: SummaryGame<'a>,
    facts: Vec<Fact>,
    calls: Vec<Call>,
    procedures: Vec<Procedure>,
    by_entry: FxHashMap<[StateId; 2], Vec<usize>>,
    /// Whether the moves still to try use the stack, how much the fact knows, and the fact.
    agenda: BinaryHeap<Reverse<(bool, usize, usize)>>,
}

/// Attacker wins from this fact, by accepting or with this turn.
struct Loss {
    fact: usize,
    leader: Side,
    last: Option<Turn>,
}

/// Proves the claim if Defender never loses by taking its first answer, and otherwise tries the play that does.
pub(super) fn solve(task: &mut Task) -> Finding {
    let (facts, calls, procedures, by_entry, agenda) = Default::default();
    let mut search = Search {
        game: SummaryGame::new(task.arena, task.meter)?,
        facts,
        calls,
        procedures,
        by_entry,
        agenda,
    };
    let loss = search.run(task.meter);
    (task.progress.explored, task.progress.growth) = (search.facts.len(), Growth::Cases);
    let Some(Loss { fact, leader, last }) = loss? else { return Ok(Some(task.proved(|| search.proof()))) };
    let mut turns = search.turns_up_to(fact, task.meter)?;
    turns.extend(&last);
    witness::refutation(&search.game, turns, leader, task.meter)
}

impl Search<'_> {
    fn run(&mut self, meter: &mut Meter) -> Result<Option<Loss>, Exhausted> {
        self.open(self.game.start(meter)?, meter)?;
        while let Some(Reverse((uses_stack, _, fact))) = self.agenda.pop() {
            let Fact { procedure, ref region, is_dropped: false, .. } = self.facts[fact] else { continue };
            if let Some(leader) = self.game.arena.lone_acceptor(region.states) {
                return Ok(Some(Loss { fact, leader, last: None }));
            }
            let mut attacks = self.game.attacks(region);
            meter.spend(attacks.len())?;
            attacks.retain(|attack| uses_stack == (attack.transition.stack_effect() != StackEffect::None));
            // Loops often make a region more general one after the other, so those after the last go first.
            if let Cause::Move(Edge { turn, .. }) = &self.facts[fact].cause {
                let last =
                    attacks.iter().position(|attack| (attack.side, attack.id) == (turn.side, turn.attack));
                attacks.rotate_left(last.map_or(0, |last| last + 1));
            }
            for attack in attacks {
                if self.facts[fact].is_dropped {
                    break;
                }
                for (turn, outcome) in self.game.turns(&self.facts[fact].region, attack, meter)? {
                    let edge = Edge { fact, turn };
                    match outcome {
                        Outcome::Unanswered => {
                            return Ok(Some(Loss { fact, leader: attack.side, last: Some(edge.turn) }));
                        }
                        Outcome::Stay(next) => self.reach(procedure, next, Cause::Move(edge), meter)?,
                        Outcome::Call(entry, link) => self.call(Call { edge, link }, entry, meter)?,
                        Outcome::Return(exit) => self.exit(procedure, exit, edge, meter)?,
                    }
                }
            }
        }
        Ok(None)
    }

    /// Adds a fact to the exits or the inner facts of its procedure, unless one of those covers it.
    fn add(&mut self, fact: Fact, is_exit: bool, meter: &mut Meter) -> Result<Option<usize>, Exhausted> {
        let Procedure { inner, exits, .. } = &mut self.procedures[fact.procedure];
        let peers = if is_exit { exits } else { inner }.entry(fact.region.states).or_default();
        for &peer in peers.iter().rev() {
            if self.facts[peer].region.covers(&fact.region, meter)? {
                return Ok(None);
            }
        }
        for &peer in peers.iter() {
            self.facts[peer].is_dropped = fact.region.covers(&self.facts[peer].region, meter)?;
        }
        peers.retain(|&peer| !self.facts[peer].is_dropped);
        peers.push(self.facts.len());
        self.facts.push(fact);
        Ok(Some(self.facts.len() - 1))
    }

    fn reach(
        &mut self,
        procedure: usize,
        region: Region,
        cause: Cause,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let knowledge = region.known.facts();
        if let Some(fact) = self.add(Fact { procedure, region, cause, is_dropped: false }, false, meter)? {
            self.agenda.extend([false, true].map(|uses_stack| Reverse((uses_stack, knowledge, fact))));
        }
        Ok(())
    }

    fn open(&mut self, entry: Region, meter: &mut Meter) -> Result<usize, Exhausted> {
        let procedure = self.procedures.len();
        self.procedures.push(Procedure { entry: self.facts.len(), ..Procedure::default() });
        self.by_entry.entry(entry.states).or_default().push(procedure);
        self.reach(procedure, entry, Cause::Entry, meter)?;
        Ok(procedure)
    }

    fn call(&mut self, call: Call, entry: Region, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut known = None;
        for &procedure in self.by_entry.get(&entry.states).into_iter().flatten() {
            if self.facts[self.procedures[procedure].entry].region.covers(&entry, meter)? {
                known = Some(procedure);
                break;
            }
        }
        let callee = known.map_or_else(|| self.open(entry, meter), Ok)?;
        self.procedures[callee].calls.push(self.calls.len());
        self.calls.push(call);
        sorted(&self.procedures[callee].exits)
            .into_iter()
            .try_for_each(|exit| self.resume(self.calls.len() - 1, exit, meter))
    }

    fn exit(
        &mut self,
        procedure: usize,
        region: Region,
        edge: Edge,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let fact = Fact { procedure, region, cause: Cause::Move(edge), is_dropped: false };
        let Some(exit) = self.add(fact, true, meter)? else { return Ok(()) };
        self.procedures[procedure]
            .calls
            .clone()
            .into_iter()
            .try_for_each(|call| self.resume(call, exit, meter))
    }

    fn resume(&mut self, call: usize, exit: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let Call { edge, link } = &self.calls[call];
        let Fact { procedure, is_dropped: false, .. } = self.facts[edge.fact] else { return Ok(()) };
        let Some(next) = self.game.resume(link, &self.facts[exit].region, meter)? else { return Ok(()) };
        self.reach(procedure, next, Cause::Return { call, exit }, meter)
    }

    /// The whole play from the start, with every summary written out.
    fn turns_up_to(&self, fact: usize, meter: &mut Meter) -> Result<Vec<&Turn>, Exhausted> {
        // The calls whose pops are among the turns so far.
        let (mut turns, mut open_calls, mut fact) = (Vec::new(), Vec::new(), &self.facts[fact]);
        loop {
            meter.spend(16)?;
            let edge = match fact.cause {
                Cause::Entry if fact.procedure == 0 && open_calls.is_empty() => break,
                Cause::Entry => {
                    &self.calls[open_calls.pop().unwrap_or_else(|| self.procedures[fact.procedure].calls[0])]
                        .edge
                }
                Cause::Move(ref edge) => edge,
                Cause::Return { call, exit } => {
                    open_calls.push(call);
                    fact = &self.facts[exit];
                    continue;
                }
            };
            turns.push(&edge.turn);
            fact = &self.facts[edge.fact];
        }
        turns.reverse();
        Ok(turns)
    }

    fn proof(&self) -> Proof {
        let describe = |facts: &Antichain| {
            sorted(facts).into_iter().map(|fact| self.facts[fact].region.describe()).collect()
        };
        let summary = |procedure: &Procedure| {
            let entry = &self.facts[procedure.entry].region;
            Summary {
                frames: entry.tops,
                entry: entry.describe(),
                cubes: describe(&procedure.inner),
                exits: describe(&procedure.exits),
            }
        };
        Proof::Summaries { summaries: self.procedures.iter().map(summary).collect() }
    }
}

fn sorted(facts: &Antichain) -> Vec<usize> {
    let mut all: Vec<usize> = facts.values().flatten().copied().collect();
    all.sort_unstable();
    all
}
