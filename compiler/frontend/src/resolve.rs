//! Finds the name errors that do not depend on any parameter, also in text that is never expanded.

use std::borrow::Cow;

use rac_grammar::ast::{
    self, Expr, ExprKind, Guard, GuardKind, Indexed, StackAction, Statement, StatementKind,
};
use rac_grammar::ast::{Target, Term, Test, Word};
use rac_grammar::{number_as_name, numbers_in_guard, quote_register};
use rustc_hash::FxHashSet;

use crate::names::{self, Kind, Mentions, Table, stem};
use crate::report::{Failed, Fallible};
use crate::scope::Scope;
use crate::{Code, Diagnostic};

const NUMBER: &str = "a parameter or a loop variable";

/// `garbled` holds the words of the statements that could not be parsed and may be declarations.
pub(crate) fn automaton<'a>(
    scope: &mut Scope<'a, '_>,
    automaton: &'a ast::Automaton,
    parameters: &[Word],
    garbled: Option<&Mentions>,
) -> Fallible {
    let (mut registers, mut states, mut has_initial) = (Vec::new(), None::<Vec<_>>, false);
    let (text, mut indexed_register) = (scope.text, None);
    let stems = |items: &'a [Indexed]| items.iter().map(|item| stem(&item.word.text(text)).to_owned());
    automaton.body.walk(&mut |statement| match &statement.kind {
        StatementKind::Registers(items) => {
            registers.extend(stems(items));
            let indexed = items.iter().find(|item| item.indices.len() == 1);
            indexed_register = indexed_register.take().or(indexed.map(|item| item.word.text(text)));
        }
        StatementKind::States(items) => states.get_or_insert_default().extend(stems(items)),
        StatementKind::Initial { .. } => has_initial = true,
        _ => {}
    });
    let (registers, states) = (Table::from_iter(registers), states.map(Table::from_iter));
    let mut resolver = Resolver {
        scope,
        registers,
        indexed_register,
        states,
        garbled,
        bound: FxHashSet::default(),
        outcome: Ok(()),
    };
    if !has_initial && !automaton.is_system && garbled.is_none() {
        resolver.outcome = Err(missing_initial(resolver.scope, automaton.name));
    }
    resolver.parameters(parameters);
    for statement in &automaton.body.statements {
        // Without parameters, expansion is sure to meet what is outside `for` and `if`.
        if !parameters.is_empty() || !statement.children().is_empty() {
            resolver.statement(statement);
        }
    }
    resolver.outcome
}

pub(crate) fn missing_initial(scope: &mut Scope, name: Word) -> Failed {
    let message = format!("`{}` has no initial state", scope.written(name.span));
    scope.fail(
        scope.error(Code::MissingInitial, name.span, message).help("say where it starts: `initial STATE;`"),
    )
}

struct Resolver<'s, 'a, 'r> {
    /// Its variables have no meaningful values.
    scope: &'s mut Scope<'a, 'r>,
    registers: Table,
    /// The first that is declared with one index.
    indexed_register: Option<Cow<'a, str>>,
    states: Option<Table>,
    garbled: Option<&'s Mentions>,
    /// The variables of the transition at hand.
    bound: FxHashSet<Cow<'a, str>>,
    outcome: Fallible,
}

impl<'a> Resolver<'_, 'a, '_> {
    fn parameters(&mut self, parameters: &[Word]) {
        let mut seen = FxHashSet::default();
        for parameter in parameters {
            let name = parameter.text(self.scope.text);
            if !seen.insert(name.clone()) {
                let error = self.scope.error(
                    Code::Duplicate,
                    parameter.span,
                    format!("two parameters are called `{name}`"),
                );
                self.fail(error);
            }
            self.scope.variables.push((name, 0));
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        let outer_variables = self.scope.variables.len();
        match &statement.kind {
            StatementKind::Registers(items) | StatementKind::States(items) => {
                items.iter().for_each(|item| self.indices(item))
            }
            StatementKind::Final(items) => items.iter().for_each(|item| self.name(Kind::State, item)),
            StatementKind::Initial { state, with } => {
                self.name(Kind::State, state);
                for binding in with {
                    self.name(Kind::Register, &binding.register);
                    binding.name.iter().for_each(|name| self.indices(name));
                }
            }
            StatementKind::Transition(transition) => self.transition(transition),
            StatementKind::For(repeat) => {
                self.expr(&repeat.first);
                self.expr(&repeat.last);
                self.scope.variables.push((repeat.variable.text(self.scope.text), 0));
            }
            StatementKind::If { condition, .. } => {
                condition.iter().for_each(|condition| self.expr(condition))
            }
            StatementKind::Part(part) => {
                self.indices(&part.name);
                part.copies.iter().chain(&part.config.arguments).for_each(|number| self.expr(number));
                self.renaming(&part.renaming);
            }
            StatementKind::Hide(items) => items.iter().for_each(|item| self.indices(item)),
            StatementKind::Rename(renaming) => self.renaming(renaming),
            _ => return,
        }
        statement.children().iter().for_each(|child| self.statement(child));
        self.scope.variables.truncate(outer_variables);
    }

    fn renaming(&mut self, renaming: &[ast::Renaming]) {
        renaming.iter().flat_map(|pair| [&pair.old, &pair.new]).for_each(|item| self.indices(item));
    }

    fn transition(&mut self, transition: &ast::Transition) {
        self.name(Kind::State, &transition.from);
        self.name(Kind::State, &transition.to);
        transition.tag.iter().for_each(|tag| self.indices(tag));
        self.arguments(&transition.arguments);
        transition.guard.iter().for_each(|guard| self.guard(guard));
        for assignment in &transition.assignments {
            self.name(Kind::Register, &assignment.register);
            self.term(&assignment.value);
        }
        if let Some(stack) = &transition.stack {
            self.indices(&stack.tag);
            match &stack.action {
                StackAction::Push(terms) => terms.iter().for_each(|term| self.term(term)),
                StackAction::Pop(arguments) => self.arguments(arguments),
            }
        }
        self.bound.clear();
    }

    fn arguments(&mut self, arguments: &[ast::Argument]) {
        for argument in arguments {
            match &argument.test {
                Test::Equals(term) => self.term(term),
                Test::Exactly(items) => items.iter().for_each(|item| self.name(Kind::Register, item)),
                Test::Any | Test::New | Test::Fresh => {}
            }
            match &argument.target {
                Some(Target::Store(item)) => self.name(Kind::Register, item),
                Some(Target::Bind(variable)) => drop(self.bound.insert(variable.text(self.scope.text))),
                None => {}
            }
        }
    }

    fn guard(&mut self, guard: &Guard) {
        match &guard.kind {
            GuardKind::Compare { left: Term::Reference(left), right: Term::Reference(right), .. }
                if self.is_number(left) && self.is_number(right) =>
            {
                for operand in [left, right] {
                    self.scope.report.cover(Code::UnknownRegister, self.scope.at(operand.span));
                }
                let (message, help) = numbers_in_guard(self.scope.written(guard.span));
                self.fail(
                    self.scope
                        .error(Code::UnknownRegister, guard.span, message)
                        .caption("two numbers")
                        .help(help),
                );
            }
            GuardKind::Compare { left, right, .. } | GuardKind::Among { term: left, list: right, .. } => {
                [left, right].into_iter().for_each(|term| self.term(term))
            }
            GuardKind::Not { operand: inside, .. } | GuardKind::Parenthesized(inside) => self.guard(inside),
            GuardKind::All(parts) | GuardKind::Any(parts) => parts.iter().for_each(|part| self.guard(part)),
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.outcome = Err(self.scope.report.add(error));
    }

    /// Whether `item` is a parameter or a loop variable, and could be nothing else.
    fn is_number(&mut self, item: &Indexed) -> bool {
        let word = item.word.text(self.scope.text);
        item.indices.is_empty()
            && self.registers.get(&word).is_none()
            && !self.bound.contains(&word)
            && self.garbled.is_none_or(|garbled| !garbled.include(&word))
            && self.scope.value(&word, item.span).is_ok_and(|value| value.is_some())
    }

    /// How a register with indices would take `number` as its index.
    fn indexed_register(&self, number: &Indexed) -> Option<String> {
        let register = quote_register(self.indexed_register.as_ref()?);
        Some(format!("for one of the registers, write `{register}[{}]`", self.scope.written(number.span)))
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Reference(item) if self.is_number(item) => {
                let (message, help, constant) = number_as_name(self.scope.written(item.span));
                let mut error =
                    (self.scope.error(Code::UnknownRegister, item.span, message).caption(NUMBER).help(help))
                        .fix(format!("Change to `{constant}`"), self.scope.at(item.span), constant);
                error.help.extend(self.indexed_register(item));
                self.fail(error);
            }
            Term::Reference(item) => self.name(Kind::Register, item),
            Term::Name(item) => self.indices(item),
            Term::Empty(_) => {}
        }
    }

    fn name(&mut self, kind: Kind, item: &Indexed) {
        self.indices(item);
        if kind == Kind::Register && self.is_number(item) {
            let word = self.scope.written(item.span);
            let message = format!("`{word}` is a number, but a register is needed here");
            let help = format!("declare registers with indices, and write `r[{word}]`");
            let help = self.indexed_register(item).unwrap_or(help);
            return self.fail(
                self.scope.error(Code::UnknownRegister, item.span, message).caption(NUMBER).help(help),
            );
        }
        let Some(table) = (if kind == Kind::State { self.states.as_ref() } else { Some(&self.registers) })
        else {
            return;
        };
        let word = item.word.text(self.scope.text);
        if table.get(stem(&word)).is_some() || self.bound.contains(&word) {
            return;
        }
        if self.garbled.is_some_and(|garbled| garbled.include(&word)) {
            return self.outcome = Err(Failed);
        }
        // The error holds for all values of the variables, so it names none.
        let variables = std::mem::take(&mut self.scope.variables);
        let known = self.bound.iter().map(AsRef::as_ref).chain(table.iter());
        self.outcome = Err(names::unknown(self.scope, kind, item, &word, known));
        self.scope.variables = variables;
    }

    fn indices(&mut self, item: &Indexed) {
        for index in &item.indices {
            self.expr(&index.first);
            index.last.iter().for_each(|last| self.expr(last));
        }
    }

    /// Whether `word` is a register or a variable of the letter, and no number.
    fn is_name(&mut self, word: Word) -> bool {
        let (span, word) = (word.span, word.text(self.scope.text));
        (self.registers.get(&word).is_some() || self.bound.contains(&word))
            && self.scope.value(&word, span).is_ok_and(|value| value.is_none())
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Integer(_) => {}
            ExprKind::Variable(word) if self.is_name(*word) => {
                let message =
                    format!("`{}` holds a name, but a number is needed here", self.scope.written(word.span));
                let error = (self
                    .scope
                    .error(Code::UnknownParameter, word.span, message)
                    .caption("a register or a variable of the letter"))
                .note("indices, `for` and `if` are worked out before any letter is read")
                .help("to test a name, give the transition a `when`");
                self.fail(error);
            }
            ExprKind::Variable(word) => self.outcome = self.outcome.and(self.scope.variable(*word).map(drop)),
            ExprKind::Negate(inside) | ExprKind::Not(inside) | ExprKind::Parenthesized(inside) => {
                self.expr(inside)
            }
            ExprKind::Chain(chain) => {
                self.expr(&chain.first);
                chain.rest.iter().for_each(|(_, operand)| self.expr(operand));
            }
        }
    }
}
