//! An instance with its start, as a side of a check or a part of a system names it.

use std::rc::Rc;
use std::sync::Arc;

use rac_grammar::Span;
use rac_grammar::ast::{Config, Indexed};
use rac_ir::{Automaton, Definition, Process, RegisterId, Start, StateId};

use crate::discipline::Explainer;
use crate::names::{self, Kind, Table};
use crate::namespace::Namespace;
use crate::program::{Body, Declaration, Program};
use crate::report::{Failed, Fallible, Report};
use crate::scope::Scope;
use crate::template::{self, Expansion, Template};
use crate::{Code, FileId, Instance, start};

/// The automata that one file can name.
pub(crate) struct Lowering<'p, 'a> {
    program: &'p mut Program<'a>,
    namespace: Rc<Namespace<'a>>,
}

impl<'p, 'a> Lowering<'p, 'a> {
    pub fn new(program: &'p mut Program<'a>, file: FileId, report: &mut Report) -> Self {
        Self { namespace: program.namespace(file, report), program }
    }

    pub fn template(&self, body: usize) -> Option<&Template<'a>> {
        if let Body::Source(template) = &self.program.bodies[body] { Some(template) } else { None }
    }

    pub fn instance(&mut self, expansion: usize) -> Instance {
        self.program.expansion(expansion).instance.clone()
    }

    fn declaration(&self, scope: &mut Scope, span: Span) -> Fallible<Declaration<'a>> {
        let (name, namespace) = (&*rac_grammar::canonical_bare(scope.written(span)), &self.namespace);
        if let Some(&declaration) = namespace.declarations.get(name) {
            return Ok(declaration);
        }
        if namespace.incomplete
            || namespace.garbled.include(name)
            || scope.report.has(Code::UnknownAutomaton, scope.at(span))
        {
            return Err(Failed);
        }
        let likely = scope.report.suggest(name, namespace.declarations.keys().copied());
        let error = scope.error(Code::UnknownAutomaton, span, format!("unknown automaton `{name}`"));
        Err(scope.report.add(error.did_you_mean(scope.at(span), likely)))
    }

    /// Gives the index of its expansion too.
    pub fn process(&mut self, scope: &mut Scope, config: &Config) -> Fallible<(Process, usize)> {
        scope.spend(2 * config.arguments.len(), 0, config.span)?;
        let declaration = self.declaration(scope, config.automaton.span);
        let values = values(scope, config)?;
        let index = self.program.instantiate(declaration?, &values, scope.at(config.span), scope.report)?;
        let expansion = self.program.expansion(index);
        if !expansion.instance.automaton.is_listed() && (config.at.is_some() || !config.with.is_empty()) {
            let message = format!(
                "`{}` has no states or registers of its own for `at` and `with` to set",
                expansion.instance.automaton.name
            );
            return Err(scope.fail(
                scope
                    .error(Code::Misplaced, config.span, message)
                    .help("a system starts where its `part` statements say, and a process as its file does"),
            ));
        }
        let start = start_of(scope, expansion, config)?;
        expansion.entries.push(start.state);
        expansion.restarted |= !config.with.is_empty();
        let automaton = automaton_for(scope, expansion, &start, config)?;
        Ok((Process { automaton, start }, index))
    }
}

pub(crate) fn values(scope: &mut Scope, config: &Config) -> Fallible<Vec<i64>> {
    config.arguments.iter().map(|argument| scope.evaluate(argument)).collect()
}

fn start_of(scope: &mut Scope, expansion: &Expansion, config: &Config) -> Fallible<Start> {
    let automaton = &expansion.instance.automaton;
    let initial = &automaton.initial;
    let bytes = initial
        .registers
        .iter()
        .map(|name| size_of_val(name) + name.as_ref().map_or(0, |name| 32 + name.len()))
        .sum();
    scope.spend(initial.registers.len(), bytes, config.span)?;
    let find = |scope: &mut Scope, kind, item: &Indexed, spelling: &str| {
        let [states, registers] = expansion.lookup.get_or_init(|| {
            [
                automaton.states.iter().map(|state| state.name.clone()).collect(),
                Table::from_iter(automaton.registers.clone()),
            ]
        });
        let table = if kind == Kind::State { states } else { registers };
        table.get(spelling).ok_or_else(|| names::unknown(scope, kind, item, spelling, table.iter()))
    };
    let state = config.at.as_ref().map_or(Ok(initial.state), |item| {
        scope.one(item, |scope, spelling| find(scope, Kind::State, item, spelling).map(StateId::new))
    });
    let registers = match &config.with[..] {
        [] => initial.registers.clone(),
        with => start::assignment(scope, with, automaton.registers.len(), |scope, item, spelling| {
            find(scope, Kind::Register, item, spelling).map(RegisterId::new)
        })?,
    };
    Ok(Start { state: state?, registers })
}

/// The automaton in a class that allows `start`. Only a class that the user wrote can be broken; any other
/// is inferred again with this start in place of `initial`.
fn automaton_for(
    scope: &mut Scope,
    expansion: &mut Expansion,
    start: &Start,
    config: &Config,
) -> Fallible<Arc<Automaton>> {
    let automaton = &expansion.instance.automaton;
    let Err(violations) = automaton.check_start(start) else { return Ok(automaton.clone()) };
    let location = scope.at(config.span);
    if let Some(declared) = expansion.class {
        for violation in violations {
            scope.fail(Explainer { definition: automaton, declared }.start(
                location,
                start,
                &violation.breach,
            ));
        }
        return Err(Failed);
    }
    if let Some(known) = expansion.loosened.iter().find(|known| known.check_start(start).is_ok()) {
        return Ok(known.clone());
    }
    scope.spend(automaton.transitions.len(), automaton.footprint(), config.span)?;
    let definition = Definition { initial: start.clone(), ..Definition::clone(automaton) };
    let loosened = template::build(definition, None, location, scope.report)?;
    expansion.loosened.push(loosened.clone());
    Ok(loosened)
}
