//! The game between a push and its pop, on the equalities known so far.
//!
//! A region speaks of the registers, the two top frames, and the registers as they were just after the push.
//! Through those *parameters* a caller learns what the callee has done to the names that it knows.
//!
//! Defender takes the first answer that is surely enabled, which loses nothing if it is deterministic. Stored
//! proofs rely on that choice, and on how cases are split.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, FramedCube, LiveRegisters, Side, StackEffect, StackTagId, StateId, TransitionId};

use crate::knowledge::{DEAD, Knowledge, Literal, Variable, kind};
use crate::{Layout, Step};

/// A set of positions with the same states and the same tags on top of the stacks.
#[derive(Clone, Debug)]
pub struct Region {
    pub states: [StateId; 2],
    pub tops: [Option<StackTagId>; 2],
    pub known: Knowledge,
}

/// How a caller's parameters stand to its callee's, which follow them.
#[derive(Clone)]
pub struct Link {
    tops: [Option<StackTagId>; 2],
    known: Knowledge,
}

/// One case of one move of Attacker.
#[derive(Clone)]
pub struct Turn {
    pub side: Side,
    pub attack: TransitionId,
    pub answer: Option<TransitionId>,
    /// What the case assumes beyond the region and the attack's tests.
    pub splits: Vec<Literal>,
}

pub enum Outcome {
    Unanswered,
    Stay(Region),
    /// With the callee's first region.
    Call(Region, Link),
    /// An exit, which still has the callee's parameters.
    Return(Region),
}

pub struct SummaryGame<'a> {
    pub arena: &'a Arena<'a>,
    pub layout: Layout,
    liveness: [&'a dyn LiveRegisters; 2],
}

impl Region {
    pub fn covers(&self, other: &Region, meter: &mut Meter) -> Result<bool, Exhausted> {
        meter.spend(8 + self.known.size() / 4)?;
        Ok((self.states, self.tops) == (other.states, other.tops) && self.known.covers(&other.known))
    }

    pub fn describe(&self) -> FramedCube {
        let known = &self.known;
        let only = |kinds: u8| {
            let leaders = (known.fixed..known.leaders.len() as Variable)
                .filter(|&variable| known.leader(variable) == variable);
            leaders.filter(|&variable| known.kinds(variable) & kind::SEEN == kinds).collect()
        };
        FramedCube { cube: known.describe(self.states), old: only(kind::OLD), recent: only(kind::RECENT) }
    }
}

impl<'a> SummaryGame<'a> {
    pub fn new(arena: &'a Arena<'a>, meter: &mut Meter) -> Result<Self, Exhausted> {
        Ok(Self { arena, layout: Layout::new(arena), liveness: arena.liveness(meter)? })
    }

    pub fn start(&self, meter: &mut Meter) -> Result<Region, Exhausted> {
        let (names, mut sources) = Knowledge::of_start(self.arena);
        sources.resize(self.layout.letter as usize, DEAD);
        self.region(
            self.arena.start.sides.each_ref().map(|side| side.state),
            [None; 2],
            &names,
            sources,
            kind::OLD,
            meter,
        )
    }

    /// The region whose variables have these `sources`. A name that was fresh is of the kind `newly` in it, and if
    /// that is old then so are all.
    fn region(
        &self,
        states: [StateId; 2],
        tops: [Option<StackTagId>; 2],
        before: &Knowledge,
        mut sources: Vec<Variable>,
        newly: u8,
        meter: &mut Meter,
    ) -> Result<Region, Exhausted> {
        self.forget(&mut sources, states);
        Ok(Region {
            states,
            tops,
            known: before.project(self.layout.fixed(), &sources, self.ageing(newly), meter)?,
        })
    }

    fn forget(&self, sources: &mut [Variable], states: [StateId; 2]) {
        self.layout.forget(sources, [0, 1].map(|side| self.liveness[side].at(states[side])));
    }

    fn ageing(&self, newly: u8) -> impl Fn(u8) -> u8 + use<> {
        // Without `fresh`, telling old names from recent ones would only make more regions.
        let all = if self.arena.uses_fresh() {
            (newly == kind::OLD).then_some(kind::OLD)
        } else {
            Some(kind::SEEN)
        };
        move |kinds: u8| match all {
            _ if kinds == kind::EMPTY => kinds,
            Some(all) => kinds & kind::EMPTY | all,
            None if kinds & kind::FRESH == 0 => kinds,
            None => kinds & !kind::FRESH | kind::RECENT,
        }
    }

    /// The moves of Attacker from the states of `from`.
    pub fn attacks(&self, from: &Region) -> Vec<Step<'a>> {
        let moves = |&side: &Side| {
            let ids = self.arena.machine(side).outgoing(from.states[side as usize]);
            ids.iter().map(move |&id| Step::new(self.arena, self.layout.under(from.tops), side, id))
        };
        self.arena.attackers().iter().flat_map(moves).collect()
    }

    /// Every case of one of the [`SummaryGame::attacks`].
    pub fn turns(
        &self,
        from: &Region,
        attack: Step,
        meter: &mut Meter,
    ) -> Result<Vec<(Turn, Outcome)>, Exhausted> {
        let (rivals, mut turns) = (attack.rivals(from.states), Vec::new());
        meter.spend(from.known.size() + 2 * attack.size() + rivals.len())?;
        let mut cases = Vec::from_iter(attack.attempt(&from.known).map(|known| (known, Vec::new())));
        while let Some((known, splits)) = cases.pop() {
            meter.spend(2 * known.size() + splits.len() + rivals.iter().map(Step::size).sum::<usize>())?;
            match attack
                .guard_holds(&known)
                .and_then(|holds| holds.then(|| defend(attack, &rivals, &known)).transpose())
            {
                Ok(None) => {}
                Ok(Some(answer)) => {
                    let outcome =
                        answer.map(|answer| self.outcome(from, attack, answer, &known, meter)).transpose()?;
                    let turn = Turn {
                        side: attack.side,
                        attack: attack.id,
                        answer: answer.map(|answer| answer.id),
                        splits,
                    };
                    turns.push((turn, outcome.unwrap_or(Outcome::Unanswered)));
                }
                Err(literal) => {
                    let assumed =
                        [literal.negated(), literal].map(|assumed| [&splits[..], &[assumed]].concat());
                    cases.extend(known.split(literal).into_iter().zip(assumed));
                }
            }
        }
        Ok(turns)
    }

    fn outcome(
        &self,
        from: &Region,
        attack: Step,
        answer: Step,
        known: &Knowledge,
        meter: &mut Meter,
    ) -> Result<Outcome, Exhausted> {
        let (states, mut sources) = attack.outcome(answer);
        let effect = attack.transition.stack_effect();
        if effect != StackEffect::Push {
            let next = self.region(states, from.tops, known, sources, kind::RECENT, meter)?;
            return Ok(if effect == StackEffect::Pop { Outcome::Return(next) } else { Outcome::Stay(next) });
        }
        let (fixed, parameters) = (self.layout.fixed(), self.layout.parameters());
        self.forget(&mut sources, states);
        sources.truncate(parameters.start as usize);
        let frames = attack.side.arrange(attack.pushed(), answer.pushed());
        for (side, frame) in Side::BOTH.into_iter().zip(&frames) {
            sources.extend(frame.iter().flat_map(|frame| &frame.1));
            sources.resize(self.layout.frame(side).end as usize, DEAD);
        }
        sources.extend_from_within(fixed as usize..parameters.start as usize);
        let mut linked: Vec<Variable> = (0..fixed).collect();
        linked.resize(parameters.start as usize, DEAD);
        linked.extend(parameters.clone().chain(sources[parameters.start as usize..].iter().copied()));
        let link =
            Link { tops: from.tops, known: known.project(fixed, &linked, self.ageing(kind::RECENT), meter)? };
        let tops = frames.map(|frame| frame.map(|frame| frame.0));
        Ok(Outcome::Call(self.region(states, tops, known, sources, kind::OLD, meter)?, link))
    }

    /// Where the caller goes on from `exit`, unless this call cannot end there.
    pub fn resume(&self, link: &Link, exit: &Region, meter: &mut Meter) -> Result<Option<Region>, Exhausted> {
        let (fixed, parameters) = (self.layout.fixed(), self.layout.parameters());
        meter.spend(link.known.size() * (4 + exit.known.facts() / 8) + 4 * exit.known.size())?;
        let linked = |variable: Variable| {
            variable + if parameters.contains(&variable) { parameters.len() as Variable } else { 0 }
        };
        let mut known = link.known.clone();
        known.kinds[fixed as usize..parameters.start as usize].fill(kind::EMPTY | kind::SEEN | kind::FRESH);
        // To the caller, a name that the callee saw first is as good as fresh.
        let as_the_caller_sees = |kinds: u8| {
            let if_any = |bit: u8, then: u8| if kinds & bit == 0 { 0 } else { then };
            if_any(kind::EMPTY, kind::EMPTY)
                | if_any(kind::OLD, kind::SEEN)
                | if_any(kind::RECENT, kind::FRESH)
        };
        let variables = || fixed..self.layout.letter;
        let is_possible = variables()
            .all(|each| known.restrict(linked(each), as_the_caller_sees(exit.known.kinds(each))))
            && variables().all(|each| {
                known.assume(Literal::equal(linked(each), linked(exit.known.leader(each)), true))
            })
            && exit
                .known
                .apart
                .iter()
                .all(|&(a, b)| known.assume(Literal::equal(linked(a), linked(b), false)));
        let sources = (0..self.layout.letter).collect();
        is_possible
            .then(|| self.region(exit.states, link.tops, &known, sources, kind::RECENT, meter))
            .transpose()
    }
}

/// The first answer that is surely enabled, or else a literal that would help to find one.
fn defend<'a>(attack: Step<'a>, rivals: &[Step<'a>], known: &Knowledge) -> Result<Option<Step<'a>>, Literal> {
    let mut doubt = None;
    for (answer, enabled) in attack.possible_answers(rivals, known) {
        match enabled {
            Ok(_) => return Ok(Some(answer)),
            Err(literal) => doubt = doubt.or(Some(literal)),
        }
    }
    doubt.map_or(Ok(None), Err)
}
