//! Builds an automaton without names, as the formats of finite machines describe one.

use std::borrow::Cow;

use rac_ir::{Automaton, Definition, MAX_EXPANDED_BYTES, State, StateId, Tag, TagId, Transition};
use rustc_hash::FxHashMap;

use crate::{Loaded, ReadError, Span};

/// What fits into the memory that the automata of one file may take.
pub(crate) const MAX_TRANSITIONS: usize = 4_000_000;
const _: () = assert!(MAX_TRANSITIONS * size_of::<Transition>() <= MAX_EXPANDED_BYTES);

#[derive(Default)]
pub(crate) struct Finite<'a> {
    pub definition: Definition,
    tags: FxHashMap<&'a str, TagId>,
    /// Spellings that differ only in the form of their accents are one tag.
    canonical_tags: FxHashMap<Cow<'a, str>, TagId>,
    spans: Vec<Span>,
}

impl<'a> Finite<'a> {
    pub fn reserve(&mut self, transitions: usize) {
        self.definition.transitions.reserve(transitions);
        self.spans.reserve(transitions);
    }

    pub fn add_state(&mut self, name: String, accepting: bool) -> StateId {
        self.definition.states.push(State { name, accepting });
        StateId::new(self.definition.states.len() - 1)
    }

    pub fn add(&mut self, from: StateId, tag: &'a str, to: StateId, span: Span) -> Result<(), ReadError> {
        if self.spans.len() == MAX_TRANSITIONS {
            return Err(ReadError::new(span, format!("a machine has at most {MAX_TRANSITIONS} transitions")));
        }
        let tag = *self.tags.entry(tag).or_insert_with(|| {
            *self.canonical_tags.entry(rac_grammar::canonical(tag)).or_insert_with_key(|name| {
                self.definition.tags.push(Tag::bare(name));
                TagId::new(self.definition.tags.len() - 1)
            })
        });
        self.definition.transitions.push(Transition { from, to, tag, ..Transition::default() });
        self.spans.push(span);
        Ok(())
    }

    pub fn finish(mut self, name: &str, initial: StateId, initial_span: Span) -> Loaded {
        (self.definition.name, self.definition.initial.state) = (name.into(), initial);
        let automaton = Automaton::finite(self.definition);
        Loaded { automaton, transition_spans: self.spans, initial_span, warnings: Vec::new() }
    }
}
