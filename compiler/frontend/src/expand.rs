//! Expands the body of an automaton into a definition.

use rac_grammar::ast::{self, Binding, Indexed, Statement, StatementKind};
use rac_grammar::{Span, quote_register};
use rac_ir::{Definition, MAX_REGISTERS, Malformation, Start, State, StateId, Transition};

use crate::names::Mentions;
use crate::origins::Iterations;
use crate::report::{Failed, Fallible};
use crate::scope::Scope;
use crate::tables::Tables;
use crate::{Code, resolve, start, transition};

/// Where the parts of a definition were written.
#[derive(Default)]
pub(crate) struct Sites<'a> {
    pub transitions: Vec<TransitionSite<'a>>,
    pub registers: Vec<Span>,
    /// The mentions of states outside transitions.
    pub states: Vec<(Span, StateId)>,
    /// `None` if the automaton has no usable `initial`.
    pub initial: Option<Span>,
}

#[derive(Clone, Copy)]
pub(crate) struct TransitionSite<'a> {
    pub syntax: &'a ast::Transition,
    pub span: Span,
    /// A parameter or a loop variable is in scope, so the same text may stand for other transitions too.
    pub is_template: bool,
}

/// All of an automaton that could be expanded. A statement with an error adds nothing.
pub(crate) struct Draft<'a> {
    pub definition: Definition,
    pub sites: Sites<'a>,
    pub iterations: Iterations,
    pub outcome: Fallible,
}

pub(crate) fn automaton<'a>(
    scope: &mut Scope<'a, '_>,
    name: String,
    syntax: &'a ast::Automaton,
    garbled: Option<&Mentions>,
) -> Draft<'a> {
    let mut expander = Expander { tables: Tables { garbled, ..Tables::default() }, ..Expander::default() };
    let statements = &syntax.body.statements;
    let declared = (statements
        .chunk_by(|_, next| matches!(next.kind, StatementKind::If { is_else: true, .. })))
    .filter(|branches| branches.iter().any(declares))
    .map(|branches| scope.run(branches, &mut |scope, statement| expander.declare(scope, statement)))
    .fold(Ok(()), Fallible::and);
    expander.tables.incomplete = declared.is_err();
    let mut outcome = scope.run(statements, &mut |scope, statement| expander.define(scope, statement));
    if expander.first_initial.is_none() && outcome.is_ok() && garbled.is_none() {
        outcome = Err(resolve::missing_initial(scope, syntax.name));
    }
    let outcome = outcome.and(declared).and(expander.duplicates.map_or(Ok(()), Err));
    expander.finish(name, outcome)
}

fn declares(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Registers(_) | StatementKind::States(_))
        || statement.children().iter().any(declares)
}

#[derive(Default)]
struct Expander<'a, 'g> {
    tables: Tables<'g>,
    sites: Sites<'a>,
    iterations: Iterations,
    transitions: Vec<Transition>,
    finals: Option<Vec<StateId>>,
    initial: Option<Start>,
    first_initial: Option<Span>,
    /// A register was declared twice, which leaves the table complete.
    duplicates: Option<Failed>,
}

impl<'a> Expander<'a, '_> {
    fn declare(&mut self, scope: &mut Scope, statement: &Statement) -> Fallible {
        match &statement.kind {
            StatementKind::Registers(items) => items.iter().try_for_each(|item| {
                scope.each(item, |scope, spelling| self.declare_register(scope, spelling, item.span))
            }),
            StatementKind::States(items) => {
                self.tables.states_are_listed = true;
                items.iter().try_for_each(|item| {
                    scope.each(item, |scope, spelling| {
                        let state = StateId::new(self.tables.states.intern(scope, spelling, item.span)?);
                        self.mention(scope, item.span, state)
                    })
                })
            }
            _ => Ok(()),
        }
    }

    fn declare_register(&mut self, scope: &mut Scope, spelling: &str, span: Span) -> Fallible {
        if let Some(earlier) = self.tables.registers.get(spelling) {
            let message = format!("the register `{}` is declared twice", quote_register(spelling));
            let first = scope.at(self.sites.registers[earlier]);
            self.duplicates = Some(
                scope.fail(scope.error(Code::Duplicate, span, message).label(first, "first declared here")),
            );
            return scope.spend(0, 0, span);
        }
        if self.tables.registers.len() == MAX_REGISTERS {
            return Err(scope.fail_at(Code::Limit, span, Malformation::TooManyRegisters.to_string()));
        }
        self.tables.registers.intern(scope, spelling, span)?;
        self.sites.registers.push(span);
        Ok(())
    }

    fn mention(&mut self, scope: &mut Scope, span: Span, state: StateId) -> Fallible {
        self.sites.states.push((span, state));
        scope.spend(0, 2 * size_of::<(Span, StateId)>(), span)
    }

    fn define(&mut self, scope: &mut Scope, statement: &'a Statement) -> Fallible {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Transition(syntax) => {
                self.transitions.push(transition::lower(scope, &mut self.tables, syntax, span)?);
                self.sites.transitions.push(TransitionSite {
                    syntax,
                    span,
                    is_template: !scope.variables.is_empty(),
                });
                self.iterations.record(scope, span)
            }
            StatementKind::Final(items) => {
                self.finals.get_or_insert_default();
                items.iter().map(|item| self.accept(scope, item)).fold(Ok(()), Fallible::and)
            }
            StatementKind::Initial { state, with } => self.initial(scope, state, with, span),
            _ => Ok(()),
        }
    }

    fn accept(&mut self, scope: &mut Scope, item: &Indexed) -> Fallible {
        scope.each(item, |scope, spelling| {
            let state = self.tables.state(scope, item, spelling)?;
            self.finals.get_or_insert_default().push(state);
            self.mention(scope, item.span, state)
        })
    }

    fn initial(&mut self, scope: &mut Scope, item: &Indexed, with: &[Binding], span: Span) -> Fallible {
        if let Some(first) = self.first_initial {
            let error = scope.error(Code::Duplicate, span, "an automaton has only one `initial`");
            return Err(scope.fail(if first == span {
                error
            } else {
                error.label(scope.at(first), "the first one")
            }));
        }
        self.first_initial = Some(span);
        let tables = &mut self.tables;
        let state = scope.one(item, |scope, spelling| tables.state(scope, item, spelling));
        let find =
            |scope: &mut Scope, item: &Indexed, spelling: &str| tables.register(scope, item, spelling, &[]);
        let registers = start::assignment(scope, with, tables.registers.len(), find)?;
        self.initial = Some(Start { state: state?, registers });
        self.sites.initial = Some(span);
        self.mention(scope, item.span, state?)
    }

    fn finish(self, name: String, outcome: Fallible) -> Draft<'a> {
        let Tables { registers, states, constants, tags, .. } = self.tables;
        let accepting = self.finals.is_none();
        let mut states: Vec<_> = states.into_spellings().map(|name| State { name, accepting }).collect();
        self.finals.iter().flatten().for_each(|state| states[state.index()].accepting = true);
        let (tags, stack_tags) = tags.finish();
        let definition = Definition {
            name,
            registers: registers.into_spellings().collect(),
            states,
            tags,
            stack_tags,
            constants: constants.into_spellings().collect(),
            initial: self.initial.unwrap_or_default(),
            transitions: self.transitions,
        };
        Draft { definition, sites: self.sites, iterations: self.iterations, outcome }
    }
}
