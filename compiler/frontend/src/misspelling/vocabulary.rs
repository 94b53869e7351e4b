//! The tags and constants that an automaton's text mentions, whatever its parameters, and without their indices.

use std::borrow::Cow;

use indexmap::IndexMap;
use rac_grammar::Span;
use rac_grammar::ast::{self, Argument, Guard, GuardKind, Indexed, StackAction, StatementKind, Term, Test};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::FileId;
use crate::names::stem;
use crate::program::{Body, Program};
use crate::template::Template;

pub(super) type Words<'a> = IndexMap<Cow<'a, str>, Usage, FxBuildHasher>;

#[derive(Default)]
pub(super) struct Usage {
    /// Where the word is written. A file in another format has no such places.
    pub spans: SmallVec<[Span; 1]>,
    /// The number of its indices where it first comes.
    pub indices: usize,
    /// Of a constant: a register or the stack may get it.
    pub stored: bool,
    /// Of a constant: it is compared with a register or a popped name, and so is meant to be stored.
    pub expected_in_store: bool,
}

impl Usage {
    pub fn is_compared_once(&self) -> bool {
        self.spans.len() == 1 && !self.stored
    }
}

pub(super) struct Vocabulary<'a> {
    pub file: FileId,
    pub tags: Words<'a>,
    pub constants: Words<'a>,
    text: &'a str,
}

impl<'a> Vocabulary<'a> {
    pub fn of(index: usize, program: &Program<'a>) -> Self {
        let body = &program.bodies[index];
        let (Body::Source(Template { file, .. }) | Body::Foreign(file, _)) = *body;
        let (tags, constants) = Default::default();
        let mut vocabulary = Self { file, tags, constants, text: program.files.text(file) };
        match body {
            // A system has the words of its instances, which are written in its parts.
            Body::Source(template) if template.syntax.is_system => {
                let instances = program
                    .expansions
                    .iter()
                    .filter(|((body, _), _)| *body == index)
                    .flat_map(|(_, expansion)| expansion);
                for automaton in instances.map(|expansion| &expansion.instance.automaton) {
                    let unplaced = |word: &String| {
                        (
                            stem(word).to_owned().into(),
                            Usage { indices: word.matches('[').count(), ..Usage::default() },
                        )
                    };
                    vocabulary.tags.extend(automaton.tags.iter().map(|tag| unplaced(&tag.name)));
                    vocabulary.constants.extend(automaton.constants.iter().map(unplaced));
                }
            }
            Body::Source(template) => template.syntax.body.walk(&mut |statement| match &statement.kind {
                StatementKind::Transition(transition) => vocabulary.transition(transition),
                StatementKind::Initial { with, .. } => {
                    with.iter().flat_map(|binding| &binding.name).for_each(|name| vocabulary.store(name))
                }
                _ => {}
            }),
            Body::Foreign(_, foreign) => {
                let automaton = &foreign.automaton;
                let unplaced = |word: &'a String| (stem(word).into(), Usage::default());
                vocabulary.tags.extend(
                    automaton.tags.iter().filter(|tag| !tag.is_silent()).map(|tag| unplaced(&tag.name)),
                );
                let starting = automaton.initial.registers.iter().flatten();
                vocabulary.constants.extend(automaton.constants.iter().chain(starting).map(unplaced));
            }
        }
        vocabulary
    }

    fn transition(&mut self, transition: &ast::Transition) {
        transition.tag.iter().for_each(|tag| _ = mention(&mut self.tags, tag, self.text));
        self.tests(&transition.arguments, false);
        transition.guard.iter().for_each(|guard| self.guard(guard, &transition.arguments));
        let pushed = match transition.stack.as_ref().map(|stack| &stack.action) {
            Some(StackAction::Push(values)) => &values[..],
            Some(StackAction::Pop(arguments)) => {
                self.tests(arguments, true);
                &[]
            }
            None => &[],
        };
        for value in transition.assignments.iter().map(|assignment| &assignment.value).chain(pushed) {
            if let Term::Name(name) = value {
                self.store(name);
            }
        }
    }

    fn tests(&mut self, arguments: &[Argument], popped: bool) {
        for argument in arguments {
            if let Test::Equals(Term::Name(name)) = &argument.test {
                mention(&mut self.constants, name, self.text).expected_in_store |= popped;
            }
        }
    }

    fn guard(&mut self, guard: &Guard, arguments: &[Argument]) {
        match &guard.kind {
            GuardKind::Compare { left, right, .. } | GuardKind::Among { term: left, list: right, .. } => {
                for (term, other) in [(left, right), (right, left)] {
                    if let Term::Name(name) = term {
                        let is_register = self.is_register(other, arguments);
                        mention(&mut self.constants, name, self.text).expected_in_store |= is_register;
                    }
                }
            }
            GuardKind::Not { operand: inside, .. } | GuardKind::Parenthesized(inside) => {
                self.guard(inside, arguments)
            }
            GuardKind::All(parts) | GuardKind::Any(parts) => {
                parts.iter().for_each(|part| self.guard(part, arguments))
            }
        }
    }

    fn is_register(&self, term: &Term, arguments: &[Argument]) -> bool {
        /// Keeps a long guard on a long letter linear.
        const MAX_SEARCHED: usize = 32;
        let Term::Reference(item) = term else { return false };
        let written = |span: Span| &self.text[span.range()];
        !arguments.iter().take(MAX_SEARCHED).any(|argument| {
            matches!(argument.target, Some(ast::Target::Bind(word)) if written(word.span) == written(item.span))
        })
    }

    fn store(&mut self, name: &Indexed) {
        mention(&mut self.constants, name, self.text).stored = true;
    }
}

/// The word of `item`, also without the indices that it may have inside quotes.
pub(super) fn stem_of<'a>(item: &Indexed, text: &'a str) -> Cow<'a, str> {
    match item.word.text(text) {
        Cow::Borrowed(word) => stem(word).into(),
        Cow::Owned(word) => stem(&word).to_owned().into(),
    }
}

fn mention<'w, 'a>(words: &'w mut Words<'a>, item: &Indexed, text: &'a str) -> &'w mut Usage {
    let first = || Usage { indices: item.indices.len(), ..Usage::default() };
    let usage = words.entry(stem_of(item, text)).or_insert_with(first);
    usage.spans.push(item.word.span);
    usage
}
