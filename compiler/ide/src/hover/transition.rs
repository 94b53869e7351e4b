//! A transition in plain words, and in the notation of Murawski, Ramsay and Tzevelekos.

use rac_grammar::Span;
use rac_grammar::ast::{Argument, Guard, GuardKind, Indexed, StackAction, Target, Term, Test, Transition};
use rac_ir::Sharing;

use crate::text::{code, listed, one_line};

pub(super) struct Narrator<'a> {
    pub text: &'a str,
    /// That of the automaton's class, if it is known.
    pub sharing: Option<Sharing>,
}

impl Narrator<'_> {
    pub fn describe(&self, transition: &Transition) -> String {
        let from = self.code(transition.from.span);
        let mut steps = vec![match &transition.tag {
            Some(tag) => format!("reads {}{}", self.code(tag.span), self.arguments(&transition.arguments)),
            None => "is silent: it reads no letter".into(),
        }];
        steps.extend(
            transition.guard.iter().map(|guard| format!("requires that {}", self.guard(guard, false))),
        );
        let assignments: Vec<_> = (transition.assignments.iter())
            .map(|assignment| match &assignment.value {
                Term::Empty(_) => format!("erases {}", self.code(assignment.register.span)),
                value => {
                    format!("sets {} to {}", self.code(assignment.register.span), self.code(value.span()))
                }
            })
            .collect();
        match assignments.len() {
            0 => {}
            1 => steps.extend(assignments),
            _ => steps.push(format!("{}, all at once", listed(assignments))),
        }
        steps.extend(transition.stack.iter().map(|stack| {
            let frame = self.code(stack.tag.span);
            match &stack.action {
                StackAction::Push(values) if values.is_empty() => format!("pushes {frame}"),
                StackAction::Push(values) => {
                    format!(
                        "pushes {frame} with {}",
                        listed(values.iter().map(|value| self.code(value.span())))
                    )
                }
                StackAction::Pop(arguments) => format!("pops {frame}{}", self.arguments(arguments)),
            }
        }));
        let to = self.code(transition.to.span);
        steps.push(format!("{} {to}", if to == from { "stays in" } else { "moves to" }));
        let notation = match self.notation(transition) {
            Ok(label) => {
                let [from, to] = [&transition.from, &transition.to].map(|state| self.plain(state.span));
                format!(
                    "As *(t, X, i, Z)*: {}\n\nThe name is in exactly the registers *X* (⊛: it was never seen), \
                     is stored in *i* (0: nowhere), and *Z* is erased.",
                    code(&format!("{from} —({label})→ {to}"))
                )
            }
            Err(reason) => format!("No single *(t, X, i, Z)* says this, because {reason}."),
        };
        format!("In state {from}, this transition\n- {}\n\n{notation}", steps.join("\n- "))
    }

    fn plain(&self, span: Span) -> String {
        one_line(&self.text[span.range()])
    }

    fn code(&self, span: Span) -> String {
        code(&self.plain(span))
    }

    fn arguments(&self, arguments: &[Argument]) -> String {
        match arguments {
            [] => String::new(),
            [only] => format!(" with {}", self.argument(only)),
            _ => arguments
                .iter()
                .fold(" with".into(), |list, argument| format!("{list}\n  - {}", self.argument(argument))),
        }
    }

    fn argument(&self, argument: &Argument) -> String {
        let test = match &argument.test {
            Test::Any => "any name".into(),
            Test::Fresh => "a name that has never been seen".into(),
            Test::Exactly(registers) if !registers.is_empty() => {
                let registers = listed(registers.iter().map(|register| self.code(register.span)));
                format!("a name that is in {registers} and in no other register")
            }
            Test::New | Test::Exactly(_) => "a name that is in no register".into(),
            Test::Equals(Term::Empty(_)) => "`#`, which no name matches".into(),
            Test::Equals(term) => {
                let plural = if term.has_range() { "s" } else { "" };
                let place = if matches!(term, Term::Reference(_)) { " in" } else { "" };
                format!("the name{plural}{place} {}", self.code(term.span()))
            }
        };
        match &argument.target {
            None => test,
            Some(Target::Bind(variable)) => format!("{test}, called {}", self.code(variable.span)),
            Some(Target::Store(registers)) if registers.has_range() => {
                format!("for each of {}, {test}, stored there", self.code(registers.span))
            }
            Some(Target::Store(register)) => format!("{test}, stored in {}", self.code(register.span)),
        }
    }

    fn guard(&self, guard: &Guard, is_nested: bool) -> String {
        let join = |parts: &[Guard], word: &str| {
            let joined = parts.iter().map(|part| self.guard(part, true)).collect::<Vec<_>>().join(word);
            if is_nested { format!("({joined})") } else { joined }
        };
        match &guard.kind {
            GuardKind::Compare { left: Term::Empty(_), equal, right: other }
            | GuardKind::Compare { left: other, equal, right: Term::Empty(_) } => {
                format!("{} is {}", self.code(other.span()), if *equal { "empty" } else { "not empty" })
            }
            GuardKind::Compare { left, equal, right } => {
                let verb = if *equal { "equals" } else { "differs from" };
                format!("{} {verb} {}", self.code(left.span()), self.code(right.span()))
            }
            GuardKind::Among { term, is_in, list } => {
                format!(
                    "{} equals {} of {}",
                    self.code(term.span()),
                    if *is_in { "one" } else { "none" },
                    self.code(list.span())
                )
            }
            GuardKind::Not { odd: true, operand } => format!("not ({})", self.guard(operand, false)),
            GuardKind::Not { operand: inside, .. } | GuardKind::Parenthesized(inside) => {
                self.guard(inside, is_nested)
            }
            GuardKind::All(parts) => join(parts, " and "),
            GuardKind::Any(parts) => join(parts, " or "),
        }
    }

    /// `t, X, i, Z` with registers by name, or why there is none.
    fn notation(&self, transition: &Transition) -> Result<String, &'static str> {
        const NOT_ONE_NAME: &str = "the letter does not carry exactly one name";
        let Some(tag) = &transition.tag else { return Err("it is silent") };
        let [argument] = &transition.arguments[..] else { return Err(NOT_ONE_NAME) };
        if transition.stack.is_some() {
            return Err("it uses the stack");
        }
        if transition.guard.is_some() {
            return Err("it has a guard");
        }
        let set = |registers: Vec<&Indexed>| match registers.is_empty() {
            true => "∅".to_owned(),
            false => {
                format!("{{{}}}", registers.iter().map(|r| self.plain(r.span)).collect::<Vec<_>>().join(", "))
            }
        };
        // The name that the letter carries, as assignments can refer to it.
        let mut alias = None;
        let holders = match &argument.test {
            Test::New => set(Vec::new()),
            Test::Fresh => "⊛".into(),
            Test::Exactly(registers) => set(registers.iter().collect()),
            Test::Any => return Err("it takes one for each set *X* that may hold the name"),
            Test::Equals(term) if term.has_range() => return Err(NOT_ONE_NAME),
            Test::Equals(Term::Reference(register)) if self.sharing == Some(Sharing::Single) => {
                alias = Some(register.span);
                set(vec![register])
            }
            Test::Equals(Term::Reference(_)) => return Err("other registers may hold the name too"),
            Test::Equals(_) => return Err("it tests for a constant"),
        };
        let (mut stores, mut erased) = (Vec::new(), Vec::new());
        match &argument.target {
            Some(Target::Store(registers)) if registers.has_range() => return Err(NOT_ONE_NAME),
            Some(Target::Store(register)) => stores.push(register),
            Some(Target::Bind(variable)) => alias = Some(variable.span),
            None => {}
        }
        for assignment in &transition.assignments {
            match &assignment.value {
                Term::Empty(_) => erased.push(&assignment.register),
                Term::Reference(value)
                    if alias.is_some_and(|alias| self.plain(alias) == self.plain(value.span)) =>
                {
                    stores.push(&assignment.register)
                }
                _ => return Err("it copies a register or a constant"),
            }
        }
        let store = match stores[..] {
            [] => "0".into(),
            [register] if !register.has_range() => self.plain(register.span),
            _ => return Err("it stores the name in several registers"),
        };
        Ok(format!("{}, {holders}, {store}, {}", self.plain(tag.span), set(erased)))
    }
}
