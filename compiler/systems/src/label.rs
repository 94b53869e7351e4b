//! What an edge of a graph reads and does, and two edges in a row as one.

use indexmap::IndexSet;
use rac_ir::{RegisterId, StackTagId, TagId, Term, Test};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::alphabet::SILENT_TAG;
use crate::condition::Condition;
use crate::{Attempt, unsupported};

/// Like a transition, but every term reads the old registers, no register is ever empty, and the names of a
/// popped frame are further arguments. The default is a silent step between states without registers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub tag: TagId,
    /// Only `Any`, `Fresh` and `Equals`.
    pub tests: SmallVec<[Test; 2]>,
    pub condition: Condition,
    pub stack: Option<Box<StackUse>>,
    /// What each register of the target gets.
    pub next: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StackUse {
    Push(StackTagId, Vec<Term>),
    /// With the names that the popping part holds, if a field must avoid them.
    Pop(StackTagId, Vec<Field>, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    Any,
    Equals(Term),
    Unheld,
    /// Unheld, and not an earlier name of the frame.
    New,
}

pub(crate) fn register(index: usize) -> Term {
    Term::Register(RegisterId::new(index))
}

impl Label {
    /// A letter without names that keeps this many `registers` as they are.
    pub fn idle(tag: TagId, registers: usize) -> Self {
        Self { tag, next: (0..registers).map(register).collect(), ..Self::default() }
    }

    pub fn is_silent(&self) -> bool {
        self.tag == SILENT_TAG
    }

    /// Whether it is silent, always enabled, and moves no name.
    pub fn is_inert(&self) -> bool {
        self.is_silent()
            && self.condition.is_true()
            && self.next.iter().copied().eq((0..self.next.len()).map(register))
    }

    /// Visits what the label looks at, which leaves out what it only copies.
    pub fn for_each_read(&self, mut read: impl FnMut(Term)) {
        self.tests.iter().for_each(|test| {
            if let Test::Equals(term) = test {
                read(*term)
            }
        });
        self.condition.conjuncts().iter().for_each(|guard| guard.for_each_term(&mut read));
        match self.stack.as_deref() {
            None => {}
            Some(StackUse::Push(_, values)) => values.iter().copied().for_each(read),
            Some(StackUse::Pop(_, fields, held)) => {
                fields.iter().for_each(|field| {
                    if let Field::Equals(term) = field {
                        read(*term)
                    }
                });
                held.iter().copied().for_each(read);
            }
        }
    }

    /// The label where each old register is `source` of its number. `None` if it can then never fire.
    pub fn reading(&self, source: impl Fn(usize) -> Term + Copy) -> Option<Self> {
        let rename = |term: Term| term.register().map_or(term, |register| source(register.index()));
        let all = |terms: &[Term]| terms.iter().copied().map(rename).collect();
        let test = |test: &Test| {
            if let Test::Equals(term) = test { Test::Equals(rename(*term)) } else { test.clone() }
        };
        let field = |&field: &Field| {
            if let Field::Equals(term) = field { Field::Equals(rename(term)) } else { field }
        };
        let stack = self.stack.as_deref().map(|stack| match stack {
            StackUse::Push(tag, values) => StackUse::Push(*tag, all(values)),
            StackUse::Pop(tag, fields, held) => {
                StackUse::Pop(*tag, fields.iter().map(field).collect(), all(held))
            }
        });
        Some(Self {
            tag: self.tag,
            tests: self.tests.iter().map(test).collect(),
            condition: Condition::of(self.condition.renamed(rename))?,
            stack: stack.map(Box::new),
            next: all(&self.next),
        })
    }

    /// This step and then `second`, of which at most one is not silent.
    fn then(&self, second: &Self) -> Attempt<Option<Self>> {
        let Some(second) = second.reading(|index| self.next[index]) else { return Ok(None) };
        let mut reads_frame = false;
        if !self.is_silent() {
            second.for_each_read(|term| {
                reads_frame |= matches!(term, Term::Argument(at) if at as usize >= self.tests.len())
            });
        }
        if reads_frame {
            return unsupported(
                "a silent step compares a name that has just been popped, which no single transition can do",
            );
        }
        let conjuncts = self.condition.conjuncts().iter().chain(second.condition.conjuncts());
        let Some(condition) = Condition::of(conjuncts.cloned().map(Err)) else { return Ok(None) };
        let Self { tag, tests, stack, .. } = if self.is_silent() { &second } else { self };
        Ok(Some(Self { tag: *tag, tests: tests.clone(), condition, stack: stack.clone(), next: second.next }))
    }
}

pub(crate) type LabelId = u32;

#[derive(Clone, Default)]
pub(crate) struct Labels {
    all: IndexSet<Label, FxBuildHasher>,
    sequences: FxHashMap<[LabelId; 2], Option<LabelId>>,
}

impl Labels {
    pub fn add(&mut self, label: Label) -> LabelId {
        self.all.insert_full(label).0 as LabelId
    }

    pub fn iter(&self) -> impl Iterator<Item = &Label> {
        self.all.iter()
    }

    /// The label of two edges in a row, unless they can never fire so.
    pub fn then(&mut self, first: LabelId, second: LabelId) -> Attempt<Option<LabelId>> {
        if let Some(&known) = self.sequences.get(&[first, second]) {
            return Ok(known);
        }
        let both = self[first].then(&self[second])?.map(|label| self.add(label));
        self.sequences.insert([first, second], both);
        Ok(both)
    }
}

impl std::ops::Index<LabelId> for Labels {
    type Output = Label;

    fn index(&self, id: LabelId) -> &Label {
        &self.all[id as usize]
    }
}
