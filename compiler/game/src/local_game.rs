//! The game between a push and its pop on equality patterns, which sees only the top frames and so has finitely many positions.
//!
//! Names are of three kinds. *Tracked* names may be on the stack, so the caller must know them again. *Clear*
//! names are surely not on the stack. Any other name was read since the push and may be one that lies deeper
//! in the stack; whether it is gets settled only at the pop that uncovers that name.

use std::rc::Rc;

use crate::{Pool, Renumbering, letters, names_held};
use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Configuration, LiveRegisters, Name, Side, Stack, StackEffect, StateId, TransitionId};
use rustc_hash::FxBuildHasher;

pub type PositionId = u32;
pub type LinkId = u32;

/// Added to a callee's name that the caller does not know.
const BROUGHT_BACK: u32 = 1 << 30;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LocalPosition {
    pub sides: [Configuration; 2],
    /// The names below this number are constants or tracked.
    pub tracked: u32,
    /// In ascending order.
    pub clear: Vec<Name>,
}

/// What a caller needs in order to go on after the pop.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Link {
    stacks: [Stack; 2],
    tracked: u32,
    /// The caller's number for each constant and tracked name of the callee, and whether it is clear there.
    passed: Vec<(Name, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Stay,
    /// The position is the callee's first.
    Call(LinkId),
    /// The position is an exit, which has no frames.
    Return,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub effect: Effect,
    pub position: PositionId,
}

#[derive(Clone, Debug)]
pub struct Challenge {
    pub side: Side,
    pub transition: TransitionId,
    pub answers: Vec<Outcome>,
}

pub struct LocalGame<'a> {
    pub arena: &'a Arena<'a>,
    liveness: [&'a dyn LiveRegisters; 2],
    positions: IndexSet<LocalPosition, FxBuildHasher>,
    links: IndexSet<Link, FxBuildHasher>,
    challenges: Vec<Option<Rc<[Challenge]>>>,
}

impl<'a> LocalGame<'a> {
    pub fn new(arena: &'a Arena<'a>, meter: &mut Meter) -> Result<Self, Exhausted> {
        let liveness = arena.liveness(meter)?;
        Ok(Self {
            arena,
            liveness,
            positions: IndexSet::default(),
            links: IndexSet::default(),
            challenges: Vec::new(),
        })
    }

    pub fn start(&mut self) -> PositionId {
        let sides = self.without_dead(self.arena.start.sides.clone());
        self.intern(sides, Renumbering::after(self.arena.constants), |_| true)
    }

    pub fn position(&self, id: PositionId) -> &LocalPosition {
        &self.positions[id as usize]
    }

    pub fn number(&mut self, position: LocalPosition) -> PositionId {
        let (index, added) = self.positions.insert_full(position);
        self.challenges.extend(added.then_some(None));
        index as PositionId
    }

    /// The side of Attacker that wins here by accepting.
    pub fn lone_acceptor(&self, position: PositionId) -> Option<Side> {
        self.arena.lone_acceptor(self.positions[position as usize].sides.each_ref().map(|side| side.state))
    }

    /// The first number that a letter in this position gives to an unseen name.
    fn history(&self, position: PositionId) -> u32 {
        self.positions[position as usize].held()
            + if self.arena.uses_fresh() { self.arena.max_arity() } else { 0 }
    }

    fn without_dead(&self, mut sides: [Configuration; 2]) -> [Configuration; 2] {
        self.liveness.iter().zip(&mut sides).for_each(|(liveness, side)| liveness.forget(side));
        sides
    }

    /// The position whose tracked names are those that `numbering` has so far.
    fn intern(
        &mut self,
        mut sides: [Configuration; 2],
        mut numbering: Renumbering,
        is_clear: impl Fn(Name) -> bool,
    ) -> PositionId {
        let tracked = numbering.count();
        sides.iter_mut().for_each(|side| side.rename(|name| numbering.number(name)));
        let origins: Box<[Name]> = numbering.originals().collect();
        let clear =
            (tracked..numbering.count()).filter(|&name| is_clear(origins[name as usize])).map(Name).collect();
        self.number(LocalPosition { sides, tracked, clear })
    }

    pub fn challenges(&mut self, id: PositionId, meter: &mut Meter) -> Result<Rc<[Challenge]>, Exhausted> {
        if let Some(known) = &self.challenges[id as usize] {
            return Ok(known.clone());
        }
        let (arena, position, history) = (self.arena, self.positions[id as usize].clone(), self.history(id));
        let mut challenges = Vec::new();
        for &side in arena.attackers() {
            let (machine, [own, other]) =
                (arena.machine(side), [side, side.other()].map(|side| &position.sides[side as usize]));
            for letter in letters(machine, own, Pool::Below(history), history, meter)? {
                let answers = arena.answers(side.other(), other, &letter, history);
                for (transition, reached) in machine.successors(own, &letter, history) {
                    meter.spend(
                        (1 + answers.len()) * (128 + 16 * (own.registers.len() + other.registers.len())),
                    )?;
                    let effect = machine.transition(transition).stack_effect();
                    let outcome = |(_, answered): &(TransitionId, Configuration)| {
                        let sides = side.arrange(reached.clone(), answered.clone());
                        let (effect, position) = self.advance(&position, history, effect, sides);
                        Outcome { effect, position }
                    };
                    challenges.push(Challenge {
                        side,
                        transition,
                        answers: answers.iter().map(outcome).collect(),
                    });
                }
            }
        }
        Ok(self.challenges[id as usize].insert(challenges.into()).clone())
    }

    fn advance(
        &mut self,
        from: &LocalPosition,
        history: u32,
        effect: StackEffect,
        sides: [Configuration; 2],
    ) -> (Effect, PositionId) {
        let mut sides = self.without_dead(sides);
        let outermost = from.sides.iter().all(|side| side.stack.is_empty());
        let unseen_is_fresh = self.arena.uses_fresh();
        let is_clear = |name: Name| {
            outermost || (unseen_is_fresh && name.0 >= history) || from.clear.binary_search(&name).is_ok()
        };
        if effect != StackEffect::Push {
            let kind = if effect == StackEffect::Pop { Effect::Return } else { Effect::Stay };
            return (kind, self.intern(sides, Renumbering::after(from.tracked), is_clear));
        }
        let mut numbering = Renumbering::after(self.arena.constants);
        for side in &mut sides {
            side.stack = side.stack.top().cloned().into_iter().collect();
        }
        let pushed =
            sides.iter().flat_map(|side| side.stack.top()).flat_map(|frame| frame.names.iter().copied());
        for name in pushed.chain(sides.iter().flat_map(Configuration::names).filter(|&name| !is_clear(name)))
        {
            numbering.number(name);
        }
        let passed = numbering.originals().map(|name| (name, is_clear(name))).collect();
        let link = Link {
            stacks: from.sides.each_ref().map(|side| side.stack.clone()),
            tracked: from.tracked,
            passed,
        };
        (Effect::Call(self.links.insert_full(link).0 as LinkId), self.intern(sides, numbering, |_| true))
    }

    /// Every way in which the names that the callee read can be among those that only its caller tracks.
    pub fn resumptions(
        &mut self,
        link: LinkId,
        exit: PositionId,
        meter: &mut Meter,
    ) -> Result<Vec<PositionId>, Exhausted> {
        let (link, exit) = (self.links[link as usize].clone(), self.positions[exit as usize].clone());
        let mut hidden: Vec<Name> = (self.arena.constants..link.tracked).map(Name).collect();
        hidden.retain(|name| link.passed.iter().all(|passed| passed.0 != *name));
        let outermost = link.stacks.iter().all(Stack::is_empty);
        let is_clear = |name: Name| match name.0.checked_sub(BROUGHT_BACK) {
            Some(own) => outermost || exit.clear.contains(&Name(own)),
            None => link.passed.contains(&(name, true)),
        };
        let mut resumptions = Vec::new();
        let mut partial: Vec<Vec<Name>> = vec![link.passed.iter().map(|passed| passed.0).collect()];
        while let Some(meanings) = partial.pop() {
            meter.spend(128 + 16 * meanings.len() * (1 + hidden.len()))?;
            let next = Name(meanings.len() as u32);
            if next.0 < exit.held() {
                let guesses =
                    hidden.iter().filter(|name| !exit.clear.contains(&next) && !meanings.contains(name));
                let options = guesses.copied().chain([Name(BROUGHT_BACK + next.0)]);
                partial.extend(options.map(|meaning| [&meanings[..], &[meaning]].concat()));
                continue;
            }
            let mut sides = exit.sides.clone();
            for (side, stack) in
                sides.iter_mut().zip(&link.stacks).filter(|(side, _)| side.state != StateId::STUCK)
            {
                side.rename(|name| meanings[name.0 as usize]);
                side.stack = stack.clone();
            }
            resumptions.push(self.intern(sides, Renumbering::after(link.tracked), is_clear));
        }
        Ok(resumptions)
    }
}

impl LocalPosition {
    fn held(&self) -> u32 {
        names_held(self.tracked, &self.sides)
    }
}
