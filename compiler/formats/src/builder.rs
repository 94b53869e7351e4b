//! The meaning that `<dra>` and the text form share: states with available registers, and one name per letter.

use std::borrow::Cow;

use rac_grammar::canonical;
use rac_ir::{
    Assignment, Definition, MAX_EXPANDED_BYTES, MAX_REGISTERS, Malformation, RegisterId, RegisterSet,
    StackEffect, Start, State, StateId, Tag, TagId, Term, Test, Transition,
};
use rustc_hash::FxHashMap;

use crate::numbering::Numbering;
use crate::{Model, ReadError, Span, quoted};

/// A value without the space around it.
pub struct Word<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

impl Word<'_> {
    pub fn register(&self) -> Result<u32, ReadError> {
        self.text.parse().map_err(|_| {
            ReadError::new(self.span.clone(), format!("{} is not a register number", quoted(&self.text)))
                .help(format!("registers are whole numbers from 0 to {}", u32::MAX))
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Read,
    LocallyFresh,
    GloballyFresh,
}

/// A transition as it is written.
pub struct Edge {
    pub from: StateId,
    pub tag: TagId,
    pub operation: Operation,
    pub register: u32,
    pub to: StateId,
}

struct StateEntry {
    name: String,
    first_mention: Span,
    declared: bool,
    is_final: bool,
    available: Option<Vec<u32>>,
}

/// Collects the parts of a model in any order.
#[derive(Default)]
pub struct Builder {
    states: Vec<StateEntry>,
    state_ids: FxHashMap<Box<str>, StateId>,
    tags: Vec<Tag>,
    tag_ids: FxHashMap<Box<str>, TagId>,
    registers: Numbering,
    initial: StateId,
    initial_span: Span,
    edges: Vec<Edge>,
    edge_spans: Vec<Span>,
    pub warnings: Vec<ReadError>,
}

impl Builder {
    /// The state that `word` names, which may be declared later.
    pub fn state(&mut self, word: &Word) -> StateId {
        if let Some(&id) = self.state_ids.get(&*word.text) {
            return id;
        }
        if let Cow::Owned(text) = canonical(&*word.text) {
            return self.state(&Word { text: text.into(), span: word.span.clone() });
        }
        let id = StateId::new(self.states.len());
        self.state_ids.insert((*word.text).into(), id);
        self.states.push(StateEntry {
            name: word.text.to_string(),
            first_mention: word.span.clone(),
            declared: false,
            is_final: false,
            available: None,
        });
        id
    }

    pub fn tag(&mut self, word: &Word) -> TagId {
        if let Some(&id) = self.tag_ids.get(&*word.text) {
            return id;
        }
        if let Cow::Owned(text) = canonical(&*word.text) {
            return self.tag(&Word { text: text.into(), span: word.span.clone() });
        }
        let id = TagId::new(self.tags.len());
        self.tag_ids.insert((*word.text).into(), id);
        self.tags.push(Tag { name: word.text.to_string(), arity: 1, effect: StackEffect::None });
        id
    }

    fn entry(&mut self, word: &Word) -> &mut StateEntry {
        let id = self.state(word);
        &mut self.states[id.index()]
    }

    pub fn declare(&mut self, state: &Word) {
        self.entry(state).declared = true;
    }

    /// Once a state is final, the others do not accept.
    pub fn set_final(&mut self, state: &Word) {
        self.entry(state).is_final = true;
    }

    pub fn set_initial(&mut self, state: &Word) {
        (self.initial, self.initial_span) = (self.state(state), state.span.clone());
    }

    pub fn set_available(&mut self, state: &Word, registers: &[u32]) -> Result<(), ReadError> {
        registers.iter().for_each(|&number| self.registers.add(number));
        if self.entry(state).available.replace(registers.to_vec()).is_some() {
            let message = format!("the state {} is described twice", quoted(&state.text));
            return Err(ReadError::new(state.span.clone(), message).help("list its registers in one place"));
        }
        Ok(())
    }

    pub fn reserve_edges(&mut self, count: usize) {
        self.edges.reserve(count);
        self.edge_spans.reserve(count);
    }

    pub fn add_edge(&mut self, edge: Edge, span: Span) {
        self.registers.add(edge.register);
        self.edges.push(edge);
        self.edge_spans.push(span);
    }

    /// The initial state must have been set.
    pub fn finish(mut self, name: &str) -> Result<Model, ReadError> {
        if let Some(state) = self.states.iter().find(|state| !state.declared) {
            let message = format!("there is no state {}", quoted(&state.name));
            return Err(ReadError::new(state.first_mention.clone(), message)
                .help("add it to the list of states, or correct its spelling"));
        }
        let numbers = self.registers.close();
        let too_large = |message: String| ReadError::new(self.initial_span.clone(), message);
        if numbers.len() > MAX_REGISTERS {
            return Err(too_large(Malformation::TooManyRegisters.to_string()));
        }
        // Each state and each transition has a set of registers, however briefly it is written.
        let mut room = MAX_EXPANDED_BYTES;
        let mut pay_for = |set: &RegisterSet| {
            room = room.checked_sub(set.footprint() * size_of::<u64>()).ok_or_else(|| {
                too_large(format!("the expanded automaton needs more than {} MiB", MAX_EXPANDED_BYTES >> 20))
            })?;
            Ok::<_, ReadError>(())
        };
        let id = |number| self.registers.id(number);
        let mut marks = vec![0; numbers.len().div_ceil(64)];
        let mut available = Vec::with_capacity(self.states.len());
        for state in &mut self.states {
            let set = set_of(state.available.take().unwrap_or_default().into_iter().map(id), &mut marks);
            pay_for(&set)?;
            available.push(set);
        }
        let mut transitions = Vec::with_capacity(self.edges.len());
        for edge in &self.edges {
            let transition = transition(edge, id(edge.register), &available);
            pay_for(&transition.erased)?;
            transitions.push(transition);
        }
        let registers: Vec<String> = numbers.iter().map(u32::to_string).collect();
        let mut initial = Start { state: self.initial, registers: vec![None; registers.len()] };
        for register in available[self.initial.index()].iter() {
            initial.registers[register.index()] = Some(registers[register.index()].clone());
        }
        let all_accept = !self.states.iter().any(|state| state.is_final);
        let states = (self.states.into_iter())
            .map(|state| State { name: state.name, accepting: all_accept || state.is_final })
            .collect();
        let definition = Definition {
            name: name.to_owned(),
            registers,
            states,
            tags: self.tags,
            initial,
            transitions,
            ..Definition::default()
        };
        Ok(Model {
            definition,
            transition_spans: self.edge_spans,
            initial_span: self.initial_span,
            available,
            warnings: self.warnings,
        })
    }
}

/// Puts `registers` in order through `marks`, which has a clear bit for each register before and after.
fn set_of(registers: impl Iterator<Item = RegisterId>, marks: &mut [u64]) -> RegisterSet {
    let mut marked = Vec::new();
    for RegisterId(register) in registers {
        let word = &mut marks[register as usize / 64];
        if *word == 0 {
            marked.push(register / 64);
        }
        *word |= 1 << (register % 64);
    }
    marked.sort_unstable();
    let mut set = RegisterSet::default();
    for index in marked {
        let mut word = std::mem::take(&mut marks[index as usize]);
        while word != 0 {
            set.insert(RegisterId(index * 64 + word.trailing_zeros()));
            word &= word - 1;
        }
    }
    set
}

/// Only a state's available registers are ever filled, so only the source's need erasing.
fn transition(edge: &Edge, register: RegisterId, available: &[RegisterSet]) -> Transition {
    let (source, target) = (&available[edge.from.index()], &available[edge.to.index()]);
    let mut transition = Transition {
        from: edge.from,
        to: edge.to,
        tag: edge.tag,
        erased: source.difference(target),
        ..Transition::default()
    };
    transition.tests.push(match edge.operation {
        Operation::Read => Test::Equals(Term::Register(register)),
        Operation::LocallyFresh => Test::New,
        Operation::GloballyFresh => Test::Fresh,
    });
    if edge.operation != Operation::Read && target.contains(register) {
        transition.assignments.push(Assignment { register, value: Term::Argument(0) });
    }
    transition
}
