//! The slot of each word according to the syntax tree.
//!
//! The patterns name every field and variant, so that a new one does not compile until it has a slot.

use rac_grammar::ast::*;
use rac_grammar::{Span, Token};

use crate::scanner::Slot;

/// In the order of the text, for the `tokens` of a valid `statement` up to its block.
pub fn of(statement: &Statement, tokens: &[Token]) -> Vec<(Span, Slot)> {
    let mut slots = Slots(Vec::new());
    slots.statement(statement);
    let slot = |token: &Token| {
        slots.0.iter().find(|(span, _)| span.contains(token.span)).map(|&(_, slot)| (token.span, slot))
    };
    tokens.iter().filter_map(slot).collect()
}

struct Slots(Vec<(Span, Slot)>);

impl Slots {
    fn words<'a>(&mut self, words: impl IntoIterator<Item = &'a Word>, slot: Slot) {
        self.0.extend(words.into_iter().map(|word| (word.span, slot)));
    }

    fn items<'a>(&mut self, items: impl IntoIterator<Item = &'a Indexed>, slot: Slot) {
        for Indexed { word, indices, span: _ } in items {
            self.words([word], slot);
            for Index { first, last, span: _ } in indices {
                self.expressions([first].into_iter().chain(last));
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Import { path, alias } => {
                self.words([path], Slot::Path);
                self.words(alias, Slot::Alias);
            }
            StatementKind::Automaton(automaton) => self.automaton(automaton),
            StatementKind::Check(check) => self.check(check),
            StatementKind::Registers(items) => self.items(items, Slot::DeclaredRegister),
            StatementKind::States(items) => self.items(items, Slot::DeclaredState),
            StatementKind::Final(items) => self.items(items, Slot::FinalState),
            StatementKind::Initial { state, with } => {
                self.items([state], Slot::InitialState);
                self.bindings(with);
            }
            StatementKind::Transition(transition) => self.transition(transition),
            StatementKind::For(repeat) => {
                let For { variable, first, last, body: _ } = &**repeat;
                self.words([variable], Slot::LoopVariable);
                self.expressions([first, last]);
            }
            StatementKind::If { is_else: _, condition, body: _ } => self.expressions(condition),
            StatementKind::Const { name, value } => {
                self.words([name], Slot::ConstantName);
                self.expressions([value]);
            }
            StatementKind::Part(part) => {
                let Part { name, copies, config, renaming } = &**part;
                self.items([name], Slot::PartName);
                self.expressions(copies);
                self.side(config);
                self.renaming(renaming);
            }
            StatementKind::Hide(items) => self.items(items, Slot::OldTag),
            StatementKind::Rename(renaming) => self.renaming(renaming),
            StatementKind::Error { .. } => unreachable!("the statement is valid"),
        }
    }

    fn renaming(&mut self, renaming: &[Renaming]) {
        for Renaming { old, new } in renaming {
            self.items([old], Slot::OldTag);
            self.items([new], Slot::NewTag);
        }
    }

    fn automaton(&mut self, Automaton { is_system: _, name, signature, body: _ }: &Automaton) {
        self.words([name], Slot::AutomatonName);
        let Signature { parameters, class } = signature.as_ref().expect("the statement is valid");
        self.words(parameters, Slot::Parameter);
        if let Some(Class { machine, discipline, span: _ }) = class {
            self.0.extend([(machine.span, Slot::Machine), (*discipline, Slot::Discipline)]);
        }
    }

    fn transition(&mut self, transition: &Transition) {
        let Transition { from, to, tag, arguments, letter: _, guard, assignments, stack } = transition;
        self.items([from], Slot::From);
        self.items([to], Slot::To);
        self.items(tag, Slot::Tag);
        self.arguments(arguments);
        guard.iter().for_each(|guard| self.guard(guard));
        for Assignment { register, value, span: _ } in assignments {
            self.items([register], Slot::Assigned);
            self.terms([value], Slot::AssignedValue);
        }
        if let Some(Stack { tag, action, span: _ }) = stack.as_deref() {
            self.items([tag], Slot::Frame);
            match action {
                StackAction::Push(terms) => self.terms(terms, Slot::Pushed),
                StackAction::Pop(arguments) => self.arguments(arguments),
            }
        }
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        for Argument { test, test_span: _, target, span: _ } in arguments {
            match test {
                Test::Equals(term) => self.terms([term], Slot::Argument),
                Test::Exactly(items) => self.items(items, Slot::SetMember),
                Test::Any | Test::New | Test::Fresh => {}
            }
            match target {
                Some(Target::Store(item)) => self.items([item], Slot::Store),
                Some(Target::Bind(word)) => self.words([word], Slot::Bind),
                None => {}
            }
        }
    }

    fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>, slot: Slot) {
        for term in terms {
            match term {
                Term::Reference(item) | Term::Name(item) => self.items([item], slot),
                Term::Empty(_) => {}
            }
        }
    }

    fn guard(&mut self, guard: &Guard) {
        match &guard.kind {
            GuardKind::Compare { left, equal: _, right }
            | GuardKind::Among { term: left, is_in: _, list: right } => {
                self.terms([left, right], Slot::Guard)
            }
            GuardKind::Not { odd: _, operand } | GuardKind::Parenthesized(operand) => self.guard(operand),
            GuardKind::All(parts) | GuardKind::Any(parts) => parts.iter().for_each(|part| self.guard(part)),
        }
    }

    fn bindings(&mut self, bindings: &[Binding]) {
        for Binding { register, name, span: _ } in bindings {
            self.items([register], Slot::BoundRegister);
            self.items(name, Slot::BoundName);
        }
    }

    fn check(&mut self, Check { name: _, not: _, subject, predicate, history, claim: _ }: &Check) {
        self.side(subject);
        match predicate {
            Predicate::Related(_, other) => self.side(other),
            Predicate::Is(property) => self.words([property], Slot::Property),
            Predicate::Accepts(letters) => {
                for Letter { tag, names, span: _ } in letters {
                    self.items([tag], Slot::LetterTag);
                    self.items(names, Slot::LetterName);
                }
            }
        }
        self.items(history, Slot::History);
    }

    fn side(&mut self, Config { automaton, arguments, at, with, span: _ }: &Config) {
        self.words([automaton], Slot::Side);
        self.expressions(arguments);
        self.items(at, Slot::At);
        self.bindings(with);
    }

    fn expressions<'a>(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        let mut pending = Vec::from_iter(expressions);
        while let Some(expression) = pending.pop() {
            match &expression.kind {
                ExprKind::Integer(_) => {}
                ExprKind::Variable(word) => self.words([word], Slot::Expression),
                ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Parenthesized(inner) => {
                    pending.push(inner)
                }
                ExprKind::Chain(chain) => {
                    let Chain { first, rest } = &**chain;
                    pending.extend(rest.iter().map(|(_, operand)| operand).chain([first]));
                }
            }
        }
    }
}
