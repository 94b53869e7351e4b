//! A written automaton, and the instances that its parameters make of it.

use std::cell::OnceCell;
use std::sync::Arc;

use rac_grammar::ast::{self, StatementKind, Word};
use rac_ir::{Automaton, Class, Definition, StateId, Violation};

use crate::class::{self, DeclaredClass};
use crate::discipline::Explainer;
use crate::expand::{self, Draft, Sites};
use crate::limits::BYTES_PER_STEP;
use crate::names::{Mentions, Table};
use crate::report::{Failed, Fallible, Report};
use crate::scope::Scope;
use crate::{Code, Diagnostic, FileId, Instance, Location, Origins, resolve};

/// A written automaton, and what is known of it before its parameters are.
pub(crate) struct Template<'a> {
    pub file: FileId,
    pub syntax: &'a ast::Automaton,
    pub parameters: &'a [Word],
    pub class: Option<DeclaredClass>,
    /// The words of its unparsed statements that may be declarations, if it has any.
    garbled: Option<Mentions>,
    outcome: Fallible,
}

/// An instance without errors, and what the checks have made of it.
pub(crate) struct Expansion<'a> {
    pub instance: Instance,
    pub class: Option<DeclaredClass>,
    pub sites: Sites<'a>,
    /// The states at which checks start it.
    pub entries: Vec<StateId>,
    /// Some check gives it another starting assignment.
    pub restarted: bool,
    /// Copies in a looser class, for starts that do not fit the inferred one.
    pub loosened: Vec<Arc<Automaton>>,
    /// Its states and registers by their spelling, made when a check first names one.
    pub lookup: OnceCell<[Table; 2]>,
}

impl<'a> Template<'a> {
    pub fn new(mut scope: Scope<'a, '_>, syntax: &'a ast::Automaton, damaged: bool) -> Fallible<Self> {
        let ast::Signature { parameters, class } = syntax.signature.as_ref().ok_or(Failed)?;
        let class = class.as_ref().map(|class| class::read(&mut scope, class)).transpose();
        let mut garbled = None::<Mentions>;
        if damaged {
            syntax.body.walk(&mut |statement| {
                let text = scope.written(statement.span);
                if let StatementKind::Error { body, .. } = &statement.kind
                    && (body.is_some()
                        || !text.contains("->")
                        || ["registers", "states", "initial"].iter().any(|word| text.starts_with(word)))
                {
                    garbled.get_or_insert_default().add(text);
                }
            });
        }
        let resolved = resolve::automaton(&mut scope, syntax, parameters, garbled.as_ref());
        let outcome = if damaged { Err(Failed) } else { resolved.and(class.map(drop)) };
        Ok(Self { file: scope.file, syntax, parameters, class: class.ok().flatten(), garbled, outcome })
    }

    /// Whether its text is free of the errors that do not depend on parameters.
    pub fn is_sound(&self) -> bool {
        self.outcome.is_ok()
    }

    /// Pays for an instance, and gives its parameters their `values`.
    pub fn enter(&self, scope: &mut Scope<'a, '_>, name: &str, values: &[i64], at: Location) -> Fallible {
        const BYTES_PER_INSTANCE: usize = 2048;
        // Finding the declarations takes a walk over the body, whatever its conditions leave of it.
        let length = self.syntax.body.statements.iter().map(|statement| statement.span.range().len());
        let steps = 100 + length.sum::<usize>() / BYTES_PER_STEP;
        self.parameters.iter().try_for_each(|word| scope.spend_on_reading(word.span))?;
        scope.report.spend(steps, BYTES_PER_INSTANCE + 2 * name.len(), at)?;
        scope.instance = (!values.is_empty()).then(|| (name.into(), at));
        scope.variables =
            self.parameters.iter().map(|word| word.text(scope.text)).zip(values.iter().copied()).collect();
        Ok(())
    }

    pub fn expand(
        &self,
        mut scope: Scope<'a, '_>,
        name: String,
        values: &[i64],
        at: Location,
    ) -> Fallible<Expansion<'a>> {
        self.enter(&mut scope, &name, values, at)?;
        let used_at = (!values.is_empty()).then_some(at);
        let Draft { definition, sites, iterations, outcome } =
            expand::automaton(&mut scope, name, self.syntax, self.garbled.as_ref());
        if scope.report.is_exhausted() {
            return Err(Failed);
        }
        let (outcome, location) = (self.outcome.and(outcome), scope.at(self.syntax.name.span));
        let automaton = match self.class {
            None => outcome.and_then(|()| build(definition, None, location, scope.report))?,
            // The transitions that did compile are checked even if others did not.
            Some(declared) => match Automaton::or_definition(definition, Some(declared.class)) {
                Ok(automaton) => outcome.map(|()| Arc::new(automaton))?,
                Err((definition, violations)) => {
                    let explainer = Explainer { definition: &definition, declared };
                    explainer.report(&violations, scope.text, &sites, used_at, scope.report).and(outcome)?;
                    return Err(cannot_build(&violations, location, scope.report));
                }
            },
        };
        let origins =
            Origins::new(self.file, sites.transitions.iter().map(|site| site.span).collect(), iterations);
        Ok(Expansion {
            class: self.class,
            sites,
            ..Expansion::new(Instance { automaton, location, origins, available: None })
        })
    }
}

impl Expansion<'_> {
    pub fn new(instance: Instance) -> Self {
        Self {
            instance,
            class: None,
            sites: Sites::default(),
            entries: Vec::new(),
            restarted: false,
            loosened: Vec::new(),
            lookup: OnceCell::new(),
        }
    }
}

/// Builds an automaton whose errors, if it had any, have been looked for with better words.
pub(crate) fn build(
    definition: Definition,
    class: Option<Class>,
    at: Location,
    report: &mut Report,
) -> Fallible<Arc<Automaton>> {
    Automaton::new(definition, class)
        .map(Arc::new)
        .map_err(|violations| cannot_build(&violations, at, report))
}

fn cannot_build(violations: &[Violation], at: Location, report: &mut Report) -> Failed {
    report.add(Diagnostic::new(Code::Limit, at, format!("this automaton cannot be built: {}", violations[0])))
}
