//! Turns one written transition into the IR's.

use std::borrow::Cow;

use rac_grammar::ast::{self, GuardKind, Indexed, Target, Word};
use rac_grammar::{Span, quote_register};
use rac_ir::{
    Assignment, ConstantId, Guard, MAX_ARITY, Malformation, PopField, RegisterId, RegisterSet, StackAction,
    Term, Test, Transition,
};
use smallvec::SmallVec;

use crate::Code;
use crate::limits::BYTES_PER_STEP;
use crate::report::{Failed, Fallible};
use crate::scope::Scope;
use crate::tables::Tables;

/// Generous for a test, an assignment, a comparison or a pushed value, with the slack of its list.
const BYTES_PER_PART: usize = 24;

type Fields = SmallVec<[PopField; 2]>;
type List<T> = SmallVec<[T; 4]>;

pub(crate) fn lower(
    scope: &mut Scope,
    tables: &mut Tables,
    syntax: &ast::Transition,
    span: Span,
) -> Fallible<Transition> {
    let mut lowering = Lowering { scope, tables, variables: List::new(), positions: List::new(), parts: 0 };
    let transition = lowering.transition(syntax)?;
    let bytes = 2 * size_of::<Transition>() + lowering.parts * BYTES_PER_PART;
    scope.spend(2, bytes, span)?;
    Ok(transition)
}

/// Its methods look at all their parts before they give up, so that one run finds every error.
struct Lowering<'s, 'a, 'r, 'g> {
    scope: &'s mut Scope<'a, 'r>,
    tables: &'s mut Tables<'g>,
    variables: List<Cow<'a, str>>,
    /// The argument that each variable is bound to.
    positions: List<u32>,
    parts: usize,
}

impl Lowering<'_, '_, '_, '_> {
    fn transition(&mut self, syntax: &ast::Transition) -> Fallible<Transition> {
        let [from, to] = [&syntax.from, &syntax.to]
            .map(|item| self.scope.one(item, |scope, spelling| self.tables.state(scope, item, spelling)));
        let mut transition = Transition::default();
        self.tables.writes.update += 1;
        let fields = self.arguments(&syntax.arguments, false);
        let arguments = fields.map(|fields| {
            for (position, PopField { test, store }) in (0..).zip(fields) {
                transition.tests.push(test);
                transition
                    .assignments
                    .extend(store.map(|register| Assignment { register, value: Term::Argument(position) }));
            }
        });
        let guard = syntax.guard.as_ref().map(|guard| self.guard(guard)).transpose();
        let assigned =
            syntax.assignments.iter().map(|a| self.assign(a, &mut transition)).fold(Ok(()), Fallible::and);
        transition.stack = syntax.stack.as_ref().map(|stack| self.stack(stack).map(Box::new)).transpose()?;
        arguments?;
        transition.tag =
            self.tables.tags.letter(self.scope, syntax, transition.tests.len(), transition.stack_effect())?;
        assigned?;
        self.parts += transition.assignments.len() + transition.erased.footprint();
        Ok(Transition { from: from?, to: to?, guard: guard?.map(Box::new), ..transition })
    }

    fn arguments(&mut self, arguments: &[ast::Argument], popped: bool) -> Fallible<Fields> {
        let mut fields = Fields::new();
        let mut outcome = Ok(());
        for argument in arguments {
            let position = fields.len() as u32;
            outcome = outcome.and(self.argument(argument, popped, &mut fields));
            if let Some(Target::Bind(variable)) = argument.target {
                outcome = outcome.and(self.bind(variable, position, popped));
            }
            self.limit_arity(fields.len(), argument.span)?;
        }
        self.parts += fields.len();
        outcome.map(|()| fields)
    }

    fn limit_arity(&mut self, arity: usize, span: Span) -> Fallible {
        if arity <= MAX_ARITY {
            return Ok(());
        }
        Err(self.scope.fail_at(Code::Limit, span, Malformation::TooManyNames.to_string()))
    }

    fn argument(&mut self, argument: &ast::Argument, popped: bool, fields: &mut Fields) -> Fallible {
        let test = match &argument.test {
            ast::Test::Equals(term) => {
                let terms = self.terms(term)?;
                self.limit_arity(terms.len(), argument.span)?;
                fields
                    .extend(terms.into_iter().map(|term| PopField { test: Test::Equals(term), store: None }));
                return Ok(());
            }
            ast::Test::Any => Test::Any,
            ast::Test::New => Test::New,
            ast::Test::Fresh if popped => {
                let error = (self.scope.error(
                    Code::Misplaced,
                    argument.test_span,
                    "a popped name cannot be `fresh`",
                ))
                .note("every name on the stack has been seen before")
                .help("`new` asks for a name that is in no register")
                .fix("Change to `new`", self.scope.at(argument.test_span), "new");
                return Err(self.scope.report.add(error));
            }
            ast::Test::Fresh => Test::Fresh,
            ast::Test::Exactly(items) => {
                let mut set = RegisterSet::default();
                let mut insert =
                    |item| self.registers(item).map(|found| found.into_iter().for_each(|r| set.insert(r)));
                items.iter().map(&mut insert).fold(Ok(()), Fallible::and)?;
                self.spend_on_sets(&set, 1, argument.span)?;
                Test::Exactly(Box::new(set))
            }
        };
        let Some(Target::Store(item)) = &argument.target else {
            fields.push(PopField { test, store: None });
            return Ok(());
        };
        let registers = self.written_registers(item, argument.span)?;
        self.limit_arity(registers.len(), argument.span)?;
        if let Test::Exactly(set) = &test {
            self.spend_on_sets(set, registers.len().saturating_sub(1), argument.span)?;
        }
        fields.extend(
            registers.into_iter().map(|register| PopField { test: test.clone(), store: Some(register) }),
        );
        Ok(())
    }

    /// Pays before the sets exist, since those of one transition alone can be large.
    fn spend_on_sets(&mut self, set: &RegisterSet, copies: usize, span: Span) -> Fallible {
        self.scope.spend(copies * set.len(), copies * (2 + set.footprint()) * BYTES_PER_PART, span)
    }

    fn bind(&mut self, variable: Word, position: u32, popped: bool) -> Fallible {
        let (scope, span) = (&mut *self.scope, variable.span);
        scope.spend_on_reading(span)?;
        let name = variable.text(scope.text);
        scope.spend((1 + self.variables.len()) * (8 + name.len()) / BYTES_PER_STEP, 0, span)?;
        let error = if popped && self.variables.contains(&name) {
            (scope.error(Code::Misplaced, span, format!("a pop cannot bind `{name}` again")))
                .help(format!("to test for the name that the letter brought, write `{name}` without `?`"))
        } else if popped {
            (scope.error(Code::Misplaced, span, "a popped name cannot be bound to a variable"))
                .help("store it in a register, as in `any r`, or ignore it with `_`")
        } else if self.variables.contains(&name) {
            (scope.error(Code::Duplicate, span, format!("`{name}` is bound twice in this letter")))
                .help(format!("to ask for the same name again, write `{name}` without `?`"))
        } else if self.tables.registers.get(&name).is_some() {
            (scope.error(
                Code::Duplicate,
                span,
                format!("`{name}` is a register, so it cannot be a variable too"),
            ))
            .help(format!(
                "to store the name in the register, write `any {name}`; otherwise rename the variable"
            ))
        } else {
            self.variables.push(name);
            self.positions.push(position);
            return Ok(());
        };
        Err(scope.report.add(error))
    }

    fn variable(&mut self, item: &Indexed) -> Fallible<Option<Term>> {
        if self.variables.is_empty() || !item.indices.is_empty() {
            return Ok(None);
        }
        let steps = 1 + self.variables.len() * (8 + item.span.range().len()) / BYTES_PER_STEP;
        self.scope.spend(steps, 0, item.span)?;
        self.scope.spend_on_reading(item.word.span)?;
        let name = item.word.text(self.scope.text);
        Ok(self
            .variables
            .iter()
            .position(|known| *known == name)
            .map(|found| Term::Argument(self.positions[found])))
    }

    fn registers(&mut self, item: &Indexed) -> Fallible<List<RegisterId>> {
        if self.variable(item)?.is_some() {
            let message =
                format!("`{}` is a variable, but a register is needed here", self.scope.written(item.span));
            return Err(self.scope.report.add(self.scope.error(Code::Misplaced, item.span, message)));
        }
        let mut registers = List::new();
        self.scope.each(item, |scope, spelling| {
            registers.push(self.tables.register(scope, item, spelling, &self.variables)?);
            Ok(())
        })?;
        Ok(registers)
    }

    fn written_registers(&mut self, item: &Indexed, write: Span) -> Fallible<List<RegisterId>> {
        let registers = self.registers(item)?;
        let writes = &mut self.tables.writes;
        writes.last.resize(self.tables.registers.len(), Default::default());
        for &register in &registers {
            let (update, earlier) =
                std::mem::replace(&mut writes.last[register.index()], (writes.update, write));
            if update == writes.update {
                return Err(self.written_twice(register, earlier, write));
            }
        }
        Ok(registers)
    }

    fn written_twice(&mut self, register: RegisterId, earlier: Span, later: Span) -> Failed {
        let name = quote_register(self.tables.registers.iter().nth(register.index()).unwrap_or_default());
        let error =
            (self.scope.error(Code::WrittenTwice, later, format!("`{name}` is written twice in one step")))
                .caption("written again here")
                .label(self.scope.at(earlier), "first written here")
                .note("the stores and assignments of a transition happen at once, not one after another")
                .help("keep one of the two");
        self.scope.fail(error)
    }

    fn terms(&mut self, term: &ast::Term) -> Fallible<List<Term>> {
        let mut terms = List::new();
        match term {
            ast::Term::Empty(_) => terms.push(Term::Empty),
            ast::Term::Reference(item) => match self.variable(item)? {
                Some(argument) => terms.push(argument),
                None => terms.extend(self.registers(item)?.into_iter().map(Term::Register)),
            },
            ast::Term::Name(item) => self.scope.each(item, |scope, spelling| {
                terms.push(Term::Constant(ConstantId::new(
                    self.tables.constants.intern(scope, spelling, item.span)?,
                )));
                Ok(())
            })?,
        }
        Ok(terms)
    }

    fn term(&mut self, term: &ast::Term) -> Fallible<Term> {
        if let ast::Term::Reference(item) | ast::Term::Name(item) = term {
            self.scope.refuse_range(item)?;
        }
        Ok(self.terms(term)?[0])
    }

    fn guard(&mut self, guard: &ast::Guard) -> Fallible<Guard> {
        self.parts += 3;
        self.scope.spend(1, 0, guard.span)?;
        let negate_if = |negated: bool, guard| if negated { Guard::Not(Box::new(guard)) } else { guard };
        match &guard.kind {
            GuardKind::Compare { left, equal, right } => {
                let (left, right) = (self.term(left), self.term(right));
                Ok(negate_if(!equal, Guard::Equal(left?, right?)))
            }
            GuardKind::Among { term, is_in, list } => {
                let (term, list) = (self.term(term), self.terms(list)?);
                self.parts += 3 * list.len();
                let equalities =
                    list.into_iter().map(|other| Ok(negate_if(!is_in, Guard::Equal(term?, other))));
                equalities.collect::<Fallible<_>>().and_then(|parts| {
                    term.map(|_| if *is_in { Guard::Any(parts) } else { Guard::All(parts) })
                })
            }
            GuardKind::Not { odd, operand } => Ok(negate_if(*odd, self.guard(operand)?)),
            GuardKind::Parenthesized(inside) => self.guard(inside),
            GuardKind::All(parts) => self.guards(parts).map(Guard::All),
            GuardKind::Any(parts) => self.guards(parts).map(Guard::Any),
        }
    }

    fn guards(&mut self, parts: &[ast::Guard]) -> Fallible<Vec<Guard>> {
        let guards: Vec<_> = parts.iter().filter_map(|part| self.guard(part).ok()).collect();
        if guards.len() == parts.len() { Ok(guards) } else { Err(Failed) }
    }

    fn assign(&mut self, assignment: &ast::Assignment, transition: &mut Transition) -> Fallible {
        let registers = self.written_registers(&assignment.register, assignment.span);
        let (values, registers) = (self.terms(&assignment.value)?, registers?);
        if assignment.value.has_range() {
            self.scope.pair_up(registers.len(), values.len(), assignment.span)?;
        }
        for (register, &value) in registers.into_iter().zip(values.iter().cycle()) {
            match value {
                Term::Empty => transition.erased.insert(register),
                _ => transition.assignments.push(Assignment { register, value }),
            }
        }
        Ok(())
    }

    fn stack(&mut self, stack: &ast::Stack) -> Fallible<StackAction> {
        self.parts += 2;
        match &stack.action {
            ast::StackAction::Push(terms) => {
                let mut values = Vec::new();
                let mut outcome = Ok(());
                for term in terms {
                    outcome = outcome.and(self.terms(term).map(|terms| values.extend(terms)));
                    self.limit_arity(values.len(), term.span())?;
                }
                outcome?;
                self.parts += values.len();
                Ok(StackAction::Push {
                    tag: self.tables.tags.frame(self.scope, stack, values.len())?,
                    values,
                })
            }
            ast::StackAction::Pop(arguments) => {
                self.tables.writes.update += 1;
                let fields = self.arguments(arguments, true)?.into_vec();
                Ok(StackAction::Pop { tag: self.tables.tags.frame(self.scope, stack, fields.len())?, fields })
            }
        }
    }
}
