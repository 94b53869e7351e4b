//! From the IR to its stored form.

use rac_ir::{self as ir, Automaton, RegisterId, RegisterSet, StackAction, StackEffect};

use super::*;

/// Fewer neighbouring registers than this are listed one by one.
const SHORTEST_RUN: usize = 4;

impl JsonAutomaton {
    /// The result loads again if no two states, registers or stack tags share a name, as in any compiled file.
    pub fn new(automaton: &Automaton) -> Self {
        assert!(automaton.is_listed(), "a system is flattened before it is written");
        let state = |state: &ir::State| State { name: state.name.clone(), accepting: state.accepting };
        let tag = |tag: &ir::Tag| {
            let stack = match tag.effect {
                StackEffect::None => None,
                StackEffect::Push => Some(Effect::Push),
                StackEffect::Pop => Some(Effect::Pop),
            };
            Tag { name: spelling(tag), arity: tag.arity, stack }
        };
        let stack_tag = |tag: &ir::StackTag| StackTag { name: tag.name.clone(), arity: tag.arity };
        Self {
            format: FORMAT.into(),
            version: if automaton.is_plain() { 1 } else { VERSION },
            name: automaton.name.clone(),
            class: Some(automaton.class().to_string()),
            registers: automaton.registers.clone(),
            constants: automaton.constants.clone(),
            states: automaton.states.iter().map(state).collect(),
            tags: automaton.tags.iter().map(tag).collect(),
            stack_tags: automaton.stack_tags.iter().map(stack_tag).collect(),
            initial: JsonStart::new(automaton, &automaton.initial),
            transitions: automaton
                .transitions
                .iter()
                .map(|each| Speller(automaton).transition(each))
                .collect(),
        }
    }
}

impl JsonStart {
    pub fn new(automaton: &Automaton, start: &ir::Start) -> Self {
        let contents = automaton.registers.iter().zip(&start.registers);
        Self {
            state: automaton.states[start.state.index()].name.clone(),
            registers: contents
                .filter_map(|(register, name)| Some((register.clone(), name.clone()?)))
                .collect(),
        }
    }
}

fn spelling(tag: &ir::Tag) -> Option<String> {
    (!tag.is_silent()).then(|| tag.name.clone())
}

struct Speller<'a>(&'a Automaton);

impl Speller<'_> {
    fn transition(&self, transition: &ir::Transition) -> Transition {
        let frame = |tag: &ir::StackTagId| self.0.stack_tags[tag.index()].name.clone();
        let field = |field: &ir::PopField| PopField {
            test: self.test(&field.test),
            store: field.store.map(|register| self.register(register)),
        };
        let (push, pop) = match transition.stack.as_deref() {
            None => (None, None),
            Some(StackAction::Push { tag, values }) => {
                let values = values.iter().map(|&value| self.term(value)).collect();
                (Some(Push { tag: frame(tag), values }), None)
            }
            Some(StackAction::Pop { tag, fields }) => {
                (None, Some(Pop { tag: frame(tag), fields: fields.iter().map(field).collect() }))
            }
        };
        Transition {
            from: self.0.states[transition.from.index()].name.clone(),
            to: self.0.states[transition.to.index()].name.clone(),
            tag: spelling(&self.0.tags[transition.tag.index()]),
            tests: transition.tests.iter().map(|test| self.test(test)).collect(),
            guard: transition.guard.as_ref().map(|guard| self.guard(guard)),
            assign: (transition.assignments.iter())
                .map(|each| Assignment {
                    register: self.register(each.register),
                    value: self.term(each.value),
                })
                .collect(),
            erase: self.set(&transition.erased),
            push,
            pop,
        }
    }

    fn register(&self, register: RegisterId) -> String {
        self.0.registers[register.index()].clone()
    }

    fn set(&self, set: &RegisterSet) -> Vec<Registers> {
        let mut parts = Vec::new();
        for range in set.ranges() {
            match &self.0.registers[range] {
                run @ [first, .., last] if run.len() >= SHORTEST_RUN => {
                    parts.push(Registers::Run { first: first.clone(), last: last.clone() })
                }
                few => parts.extend(few.iter().cloned().map(Registers::One)),
            }
        }
        parts
    }

    fn term(&self, term: ir::Term) -> Term {
        match term {
            ir::Term::Register(register) => Term::Register(self.register(register)),
            ir::Term::Argument(position) => Term::Argument(position),
            ir::Term::Constant(constant) => Term::Constant(self.0.constants[constant.index()].clone()),
            ir::Term::Empty => Term::Empty,
        }
    }

    fn test(&self, test: &ir::Test) -> Test {
        match test {
            ir::Test::Any => Test::Any,
            ir::Test::New => Test::New,
            ir::Test::Fresh => Test::Fresh,
            ir::Test::Equals(term) => Test::Equals(self.term(*term)),
            ir::Test::Exactly(set) => Test::Exactly(self.set(set)),
        }
    }

    fn guard(&self, guard: &ir::Guard) -> Guard {
        let each = |parts: &[ir::Guard]| parts.iter().map(|part| self.guard(part)).collect();
        match guard {
            ir::Guard::Equal(a, b) => Guard::Equal(self.term(*a), self.term(*b)),
            ir::Guard::Not(inner) => Guard::Not(Box::new(self.guard(inner))),
            ir::Guard::All(parts) => Guard::All(each(parts)),
            ir::Guard::Any(parts) => Guard::Any(each(parts)),
        }
    }
}
