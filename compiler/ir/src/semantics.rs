//! Concrete runs: the meaning that every solver is held to.
//!
//! [`Machine::fire`] is the step of the paper's Definition 2.3, with the stack of Definition 8.1.

use std::sync::LazyLock;

use smallvec::SmallVec;

use crate::{
    Frame, Outgoing, RegisterId, Signature, Stack, StackAction, StateId, TagId, Term, Test, Transition,
    TransitionId, TransitionSystem,
};

/// A concrete name. Names are numbered as they are first seen, so a history is just its size.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct Name(pub u32);

/// A tag and its arity, numbered alike for both sides of an [`Arena`](crate::Arena).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub struct Action(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Letter {
    pub action: Action,
    pub names: SmallVec<[Name; 4]>,
}

impl Letter {
    /// The size of the history after this letter, whose unseen names must be the next in line.
    pub fn history_after(&self, history: u32) -> u32 {
        self.names.iter().fold(history, |size, name| size.max(name.0 + 1))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Configuration {
    pub state: StateId,
    pub registers: Vec<Option<Name>>,
    pub stack: Stack,
}

impl Configuration {
    /// The names in the registers and then on the stack from its top, with repeats.
    pub fn names(&self) -> impl Iterator<Item = Name> + '_ {
        let stacked = self.stack.iter().flat_map(|frame| &frame.names);
        self.registers.iter().flatten().chain(stacked).copied()
    }

    /// Replaces every name, in the order of [`Configuration::names`].
    pub fn rename(&mut self, mut rename: impl FnMut(Name) -> Name) {
        let mut frames: Vec<Frame> = self.stack.iter().cloned().collect();
        let stacked = frames.iter_mut().flat_map(|frame| &mut frame.names);
        self.registers.iter_mut().flatten().chain(stacked).for_each(|name| *name = rename(*name));
        self.stack = frames.into_iter().rev().collect();
    }
}

/// Both sides of a game, and the history that they share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub sides: [Configuration; 2],
    /// The names below this number have been seen.
    pub history: u32,
}

/// Why a transition cannot take a letter, in the order in which a step finds out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Obstacle {
    /// The letter's name at this position fails its test.
    Argument(usize),
    Guard,
    /// The value at this position of the pushed frame is empty.
    PushesEmpty(usize),
    EmptyStack,
    /// The top frame has another tag.
    FrameTag,
    /// The top frame's name at this position fails its test.
    FrameField(usize),
}

/// A transition system whose constants and tags are numbered by an [`Arena`](crate::Arena).
#[derive(Clone, Debug)]
pub struct Machine<'a> {
    pub system: &'a dyn TransitionSystem,
    pub signature: Signature<'a>,
    constants: Vec<Name>,
    actions: Vec<Action>,
    /// By action, its tag here.
    tags: Vec<Option<TagId>>,
}

impl<'a> Machine<'a> {
    /// `constants` and `actions` give a number to each constant and tag of `system`.
    pub fn new(system: &'a dyn TransitionSystem, constants: Vec<Name>, actions: Vec<Action>) -> Self {
        let mut tags = vec![None; actions.iter().map(|action| action.0 as usize + 1).max().unwrap_or(0)];
        (0..).zip(&actions).for_each(|(tag, action)| tags[action.0 as usize] = Some(TagId(tag)));
        Self { system, signature: system.signature(), constants, actions, tags }
    }

    pub fn registers(&self) -> usize {
        self.signature.registers.len()
    }

    pub fn state_name(&self, state: StateId) -> std::borrow::Cow<'a, str> {
        self.system.state_name(state).unwrap_or_default()
    }

    #[inline]
    pub fn transition(&self, id: TransitionId) -> &'a Transition {
        static STUCK: LazyLock<Transition> =
            LazyLock::new(|| Transition { to: StateId::STUCK, ..Transition::default() });
        if id == TransitionId::STUCK { &STUCK } else { self.system.transition(id) }
    }

    #[inline]
    pub fn action(&self, tag: TagId) -> Action {
        self.actions[tag.index()]
    }

    pub fn action_of(&self, id: TransitionId) -> Action {
        self.action(self.transition(id).tag)
    }

    pub fn accepting(&self, state: StateId) -> bool {
        state != StateId::STUCK && self.system.is_accepting(state)
    }

    fn leaving(&self, state: StateId) -> Outgoing<'a> {
        if state == StateId::STUCK { Outgoing::default() } else { self.system.outgoing(state) }
    }

    /// The transitions that leave `state`. Those of one action are neighbours.
    pub fn outgoing(&self, state: StateId) -> &'a [TransitionId] {
        self.leaving(state).transitions
    }

    /// The transitions that leave `state` with `action`.
    pub fn outgoing_on(&self, state: StateId, action: Action) -> &'a [TransitionId] {
        let Some(&Some(tag)) = self.tags.get(action.0 as usize) else { return &[] };
        let Outgoing { transitions, tags } = self.leaving(state);
        &transitions[tags.partition_point(|&other| other < tag)..tags.partition_point(|&other| other <= tag)]
    }

    /// The transitions that leave `state`, in ascending order of their actions.
    pub fn outgoing_by_action(&self, state: StateId) -> Vec<(Action, &'a [TransitionId])> {
        let Outgoing { mut transitions, tags } = self.leaving(state);
        let group = |same: &[TagId]| Some((self.action(same[0]), transitions.split_off(..same.len())?));
        let mut groups: Vec<_> = tags.chunk_by(|a, b| a == b).filter_map(group).collect();
        groups.sort_unstable_by_key(|group| group.0);
        groups
    }

    #[inline]
    pub fn value(&self, term: Term, registers: &[Option<Name>], arguments: &[Name]) -> Option<Name> {
        match term {
            Term::Register(register) => registers[register.index()],
            Term::Argument(position) => Some(arguments[position as usize]),
            Term::Constant(constant) => Some(self.constants[constant.index()]),
            Term::Empty => None,
        }
    }

    /// Whether the last of `names`, which begin a letter or a frame, passes `test`.
    pub fn passes(
        &self,
        test: &Test,
        names: &[Name],
        registers: &[Option<Name>],
        arguments: &[Name],
        history: u32,
    ) -> bool {
        let Some((&name, earlier)) = names.split_last() else { return false };
        match test {
            Test::Any => true,
            Test::New => !earlier.contains(&name) && !registers.contains(&Some(name)),
            Test::Fresh => !earlier.contains(&name) && name.0 >= history,
            Test::Equals(term) => self.value(*term, registers, arguments) == Some(name),
            Test::Exactly(set) => (registers.iter().enumerate())
                .all(|(register, held)| (*held == Some(name)) == set.contains(RegisterId::new(register))),
        }
    }

    /// Takes transition `id`, which must leave `from`'s state, on a letter of its tag with these names.
    pub fn fire(
        &self,
        id: TransitionId,
        from: &Configuration,
        names: &[Name],
        history: u32,
    ) -> Result<Configuration, Obstacle> {
        let transition = self.transition(id);
        let old = |term: Term| self.value(term, &from.registers, names);
        for (position, test) in transition.tests.iter().enumerate() {
            if !self.passes(test, &names[..=position], &from.registers, names, history) {
                return Err(Obstacle::Argument(position));
            }
        }
        if transition.guard.as_ref().is_some_and(|guard| !guard.holds(&mut |a, b| old(a) == old(b))) {
            return Err(Obstacle::Guard);
        }
        let mut next = self.assign(transition, from, names);
        if let Some(action) = &transition.stack {
            self.test_stack(action, &next, names, history)?;
            self.use_stack(action, &mut next, names);
        }
        Ok(next)
    }

    /// Where [`Machine::fire`] puts the names, whatever the tests say of them.
    pub fn effect(&self, id: TransitionId, from: &Configuration, names: &[Name]) -> Configuration {
        let transition = self.transition(id);
        let mut next = self.assign(transition, from, names);
        transition.stack.iter().for_each(|action| self.use_stack(action, &mut next, names));
        next
    }

    /// The configuration that the stack clause sees.
    pub fn assign(&self, transition: &Transition, from: &Configuration, names: &[Name]) -> Configuration {
        let mut next = from.clone();
        next.state = transition.to;
        transition.erased.iter().for_each(|register| next.registers[register.index()] = None);
        for assignment in &transition.assignments {
            next.registers[assignment.register.index()] =
                self.value(assignment.value, &from.registers, names);
        }
        next
    }

    fn test_stack(
        &self,
        action: &StackAction,
        next: &Configuration,
        arguments: &[Name],
        history: u32,
    ) -> Result<(), Obstacle> {
        let obstacle = match action {
            StackAction::Push { values, .. } => (values.iter())
                .position(|&term| self.value(term, &next.registers, arguments).is_none())
                .map(Obstacle::PushesEmpty),
            StackAction::Pop { tag, fields } => match next.stack.top() {
                None => Some(Obstacle::EmptyStack),
                Some(frame) if frame.tag != *tag => Some(Obstacle::FrameTag),
                Some(frame) => (0..fields.len())
                    .find(|&i| {
                        !self.passes(&fields[i].test, &frame.names[..=i], &next.registers, arguments, history)
                    })
                    .map(Obstacle::FrameField),
            },
        };
        obstacle.map_or(Ok(()), Err)
    }

    fn use_stack(&self, action: &StackAction, next: &mut Configuration, arguments: &[Name]) {
        match action {
            StackAction::Push { tag, values } => {
                let names = values.iter().filter_map(|&term| self.value(term, &next.registers, arguments));
                next.stack.push(Frame { tag: *tag, names: names.collect() });
            }
            StackAction::Pop { fields, .. } => {
                for (field, name) in
                    fields.iter().zip(next.stack.pop().into_iter().flat_map(|frame| frame.names))
                {
                    if let Some(register) = field.store {
                        next.registers[register.index()] = Some(name);
                    }
                }
            }
        }
    }

    /// Every way to read `letter` from `from`.
    pub fn successors<'s>(
        &'s self,
        from: &'s Configuration,
        letter: &'s Letter,
        history: u32,
    ) -> impl Iterator<Item = (TransitionId, Configuration)> + 's {
        // One look at the registers then serves all the transitions that begin with `new`.
        let is_held = std::cell::LazyCell::new(|| from.registers.contains(&letter.names.first().copied()));
        (self.outgoing_on(from.state, letter.action).iter())
            .filter(move |&&id| !(matches!(self.transition(id).tests.first(), Some(Test::New)) && *is_held))
            .filter_map(move |&id| Some((id, self.fire(id, from, &letter.names, history).ok()?)))
    }
}
