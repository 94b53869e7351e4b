//! The parts of an automaton, as plain data that nobody has checked yet.

use smallvec::SmallVec;

use crate::{ConstantId, RegisterId, RegisterSet, StackTagId, StateId, TagId};

/// An automaton before its discipline is checked. [`Automaton::new`](crate::Automaton::new) checks it.
///
/// States, registers and tags are spelled without quotes and with their indices: `start here`, `r[3]`.
/// Names are spelled likewise, without the leading `'`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Definition {
    pub name: String,
    pub registers: Vec<String>,
    pub states: Vec<State>,
    pub tags: Vec<Tag>,
    pub stack_tags: Vec<StackTag>,
    /// The names that transitions mention, and no others: they count towards the starting history.
    pub constants: Vec<String>,
    pub initial: Start,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub name: String,
    pub accepting: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tag {
    pub name: String,
    pub arity: u32,
    pub effect: StackEffect,
}

/// The name of the tag that silent steps have. No file can spell it.
pub const SILENT: &str = "\0silent";

impl Tag {
    /// A tag without names or a stack operation.
    pub fn bare(name: &str) -> Self {
        Self { name: name.into(), arity: 0, effect: StackEffect::None }
    }

    pub fn is_silent(&self) -> bool {
        self.name == SILENT
    }
}

/// What every transition with some tag does to the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StackEffect {
    None,
    Push,
    Pop,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StackTag {
    pub name: String,
    pub arity: u32,
}

/// Where a run begins.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Start {
    pub state: StateId,
    /// The spelling of the name in each register, or `None` where it is empty.
    pub registers: Vec<Option<String>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transition {
    pub from: StateId,
    pub to: StateId,
    pub tag: TagId,
    /// One test for each name of the letter. They read the old registers.
    pub tests: SmallVec<[Test; 1]>,
    /// Reads the old registers.
    pub guard: Option<Box<Guard>>,
    /// Simultaneous with each other and with `erased`. Storing an argument assigns a [`Term::Argument`].
    pub assignments: SmallVec<[Assignment; 1]>,
    /// The registers that become empty. An assignment of [`Term::Empty`] means the same, less compactly.
    pub erased: RegisterSet,
    /// Comes last and reads the new registers.
    pub stack: Option<Box<StackAction>>,
}

/// A name, or the absence of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Register(RegisterId),
    /// The letter's name at this position, counted from 0.
    Argument(u32),
    Constant(ConstantId),
    /// `#`.
    Empty,
}

/// What one name of a letter or of a popped frame must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Any,
    /// In no register, and not an earlier name of the same letter or frame.
    New,
    /// Not in the history, and not an earlier name of the same letter.
    Fresh,
    /// Never passes where the term is empty. In a letter, an argument must be an earlier one.
    Equals(Term),
    /// In these registers and no others.
    Exactly(Box<RegisterSet>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    /// Two empty terms are equal.
    Equal(Term, Term),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assignment {
    pub register: RegisterId,
    pub value: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StackAction {
    /// Disabled where a value is empty.
    Push { tag: StackTagId, values: Vec<Term> },
    /// Every test is made before any name of the frame is stored.
    Pop { tag: StackTagId, fields: Vec<PopField> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PopField {
    pub test: Test,
    pub store: Option<RegisterId>,
}

impl Term {
    pub fn register(self) -> Option<RegisterId> {
        if let Term::Register(register) = self { Some(register) } else { None }
    }
}

impl Guard {
    /// The guard's truth, given the truth of its equalities.
    pub fn holds(&self, equal: &mut impl FnMut(Term, Term) -> bool) -> bool {
        match self {
            Guard::Equal(a, b) => equal(*a, *b),
            Guard::Not(guard) => !guard.holds(equal),
            Guard::All(guards) => guards.iter().all(|guard| guard.holds(equal)),
            Guard::Any(guards) => guards.iter().any(|guard| guard.holds(equal)),
        }
    }

    /// The guard's truth, if the equalities that `equal` knows are enough to settle it.
    pub fn settled(&self, equal: &mut impl FnMut(Term, Term) -> Option<bool>) -> Option<bool> {
        let (parts, decisive) = match self {
            Guard::Equal(a, b) => return equal(*a, *b),
            Guard::Not(guard) => return guard.settled(equal).map(|truth| !truth),
            Guard::All(parts) => (parts, false),
            Guard::Any(parts) => (parts, true),
        };
        let mut truth = Some(!decisive);
        for part in parts {
            match part.settled(equal) {
                Some(value) if value == decisive => return Some(decisive),
                Some(_) => {}
                None => truth = None,
            }
        }
        truth
    }

    pub fn for_each_comparison(&self, visit: &mut impl FnMut(Term, Term)) {
        match self {
            Guard::Equal(a, b) => visit(*a, *b),
            Guard::Not(guard) => guard.for_each_comparison(visit),
            Guard::All(guards) | Guard::Any(guards) => {
                guards.iter().for_each(|g| g.for_each_comparison(visit))
            }
        }
    }

    /// The same guard on other terms.
    pub fn map(&self, replace: &impl Fn(Term) -> Term) -> Guard {
        match self {
            Guard::Equal(a, b) => Guard::Equal(replace(*a), replace(*b)),
            Guard::Not(inner) => Guard::Not(Box::new(inner.map(replace))),
            Guard::All(parts) => Guard::All(parts.iter().map(|part| part.map(replace)).collect()),
            Guard::Any(parts) => Guard::Any(parts.iter().map(|part| part.map(replace)).collect()),
        }
    }

    /// Visits both sides of every equality.
    pub fn for_each_term(&self, visit: &mut impl FnMut(Term)) {
        self.for_each_comparison(&mut |a, b| [a, b].into_iter().for_each(&mut *visit));
    }
}

impl Transition {
    pub fn stack_effect(&self) -> StackEffect {
        match self.stack.as_deref() {
            None => StackEffect::None,
            Some(StackAction::Push { .. }) => StackEffect::Push,
            Some(StackAction::Pop { .. }) => StackEffect::Pop,
        }
    }
}

impl Definition {
    pub fn is_silent(&self, transition: &Transition) -> bool {
        self.tags[transition.tag.index()].is_silent()
    }

    /// Whether some transition tests for a globally fresh name, whatever the class allows.
    pub fn uses_fresh(&self) -> bool {
        self.transitions.iter().any(|transition| transition.tests.contains(&Test::Fresh))
    }

    /// Whether some transition pushes or pops, whatever the class allows.
    pub fn uses_stack(&self) -> bool {
        self.transitions.iter().any(|transition| transition.stack.is_some())
    }
}
