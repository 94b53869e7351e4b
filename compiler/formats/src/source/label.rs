//! A transition from its tag onwards.

use rac_grammar::{quote_label, quote_name, quote_register};
use rac_ir::{Definition, Guard, RegisterId, StackAction, StackTagId, Term, Test, Transition};

use super::lists::{paired, ranges, register_ranges};
use super::simplify::{guard_terms, old_terms, simplify, stack_terms};

/// What stands for the letter of a silent step, where that must be shown.
pub const SILENT_LABEL: &str = "τ";

/// What follows `on`, such as `put(new r) when a != b do s := #`.
pub fn transition_label(definition: &Definition, transition: &Transition) -> String {
    transition_clauses(definition, transition, usize::MAX).join(" ")
}

/// The letter, then the `when`, `do` and stack clauses that there are. A list is cut with `…` after `max_items`.
pub fn transition_clauses(definition: &Definition, transition: &Transition, max_items: usize) -> Vec<String> {
    let transition = simplify(transition, definition.registers.len());
    Printer { definition, arity: transition.tests.len(), max_items }.clauses(transition)
}

struct Printer<'a> {
    definition: &'a Definition,
    arity: usize,
    max_items: usize,
}

impl Printer<'_> {
    fn clauses(&self, mut transition: Transition) -> Vec<String> {
        let mut uses = vec![0; self.arity];
        let mut count = |term: &mut Term| {
            if let Term::Argument(position) = *term {
                uses[position as usize] += 1;
            }
        };
        old_terms(&mut transition, &mut count);
        stack_terms(&mut transition, &mut count);
        transition.guard.iter_mut().for_each(|guard| guard_terms(guard, &mut count));
        let Transition { tag, tests, guard, mut assignments, erased, stack, .. } = transition;

        // An argument that is only stored needs no variable.
        let mut stores = vec![None; self.arity];
        assignments.retain(|each| match each.value {
            Term::Argument(position) if uses[position as usize] == 1 => {
                stores[position as usize] = Some(each.register);
                false
            }
            _ => true,
        });
        let arguments = tests.iter().enumerate().map(|(position, test)| match (test, stores[position]) {
            (_, store) if store.is_some() || uses[position] == 0 => self.field(test, store),
            (Test::Any, _) => format!("?{}", self.variable(position)),
            _ => format!("{} ?{}", self.test(test), self.variable(position)),
        });
        let tag = &self.definition.tags[tag.index()];
        let mut clauses =
            vec![if tag.is_silent() { SILENT_LABEL.into() } else { self.applied(&tag.name, arguments) }];
        clauses.extend(guard.map(|guard| format!("when {}", self.guard(&guard, false))));
        let writes = assignments.iter().map(|each| (self.register(each.register), self.term(each.value)));
        let mut writes = paired(writes, ":=");
        writes.extend(register_ranges(self.definition, &erased).into_iter().map(|run| run + " := #"));
        clauses.extend((!writes.is_empty()).then(|| format!("do {}", self.list(writes, ", "))));
        clauses.extend(stack.map(|action| self.stack(&action)));
        clauses
    }

    fn stack(&self, action: &StackAction) -> String {
        let frame = |tag: &StackTagId| &self.definition.stack_tags[tag.index()].name;
        match action {
            StackAction::Push { tag, values } => {
                format!("push {}", self.applied(frame(tag), values.iter().map(|&value| self.term(value))))
            }
            StackAction::Pop { tag, fields } => {
                let fields = fields.iter().map(|field| self.field(&field.test, field.store));
                format!("pop {}", self.applied(frame(tag), fields))
            }
        }
    }

    fn field(&self, test: &Test, store: Option<RegisterId>) -> String {
        match (test, store) {
            (Test::Any, None) => "_".into(),
            (_, None) => self.test(test),
            (_, Some(register)) => format!("{} {}", self.test(test), self.register(register)),
        }
    }

    fn register(&self, register: RegisterId) -> String {
        quote_register(&self.definition.registers[register.index()]).into()
    }

    fn variable(&self, position: usize) -> String {
        let mut variable = match ["x", "y", "z"].get(position) {
            Some(letter) if self.arity <= 3 => (*letter).to_owned(),
            _ => format!("x{}", position + 1),
        };
        while self.definition.registers.contains(&variable) {
            variable.push('\'');
        }
        variable
    }

    fn term(&self, term: Term) -> String {
        match term {
            Term::Register(register) => self.register(register),
            Term::Constant(constant) => quote_name(&self.definition.constants[constant.index()]),
            Term::Empty => "#".into(),
            Term::Argument(position) => self.variable(position as usize),
        }
    }

    fn test(&self, test: &Test) -> String {
        match test {
            Test::Any => "any".into(),
            Test::New => "new".into(),
            Test::Fresh => "fresh".into(),
            Test::Equals(term) => self.term(*term),
            Test::Exactly(set) => {
                format!("{{{}}}", self.list(register_ranges(self.definition, set), ", "))
            }
        }
    }

    /// The letter's name goes first.
    fn comparison(&self, a: Term, operator: &str, b: Term) -> String {
        let is_argument = |term| matches!(term, Term::Argument(_));
        let (a, b) = if is_argument(b) && !is_argument(a) { (b, a) } else { (a, b) };
        format!("{} {operator} {}", self.term(a), self.term(b))
    }

    fn guard(&self, guard: &Guard, nested: bool) -> String {
        let (parts, operator, neutral) = match guard {
            Guard::Equal(a, b) => return self.comparison(*a, "==", *b),
            Guard::Not(inner) => match **inner {
                Guard::Equal(a, b) => return self.comparison(a, "!=", b),
                _ => return format!("!({})", self.guard(inner, false)),
            },
            Guard::All(parts) => (parts, " && ", "# == #"),
            Guard::Any(parts) => (parts, " || ", "# != #"),
        };
        match &parts[..] {
            [] => neutral.into(),
            [only] => self.guard(only, nested),
            _ => {
                let text = self.list(parts.iter().map(|part| self.guard(part, true)).collect(), operator);
                if nested { format!("({text})") } else { text }
            }
        }
    }

    fn applied(&self, tag: &str, arguments: impl Iterator<Item = String>) -> String {
        let (tag, arguments) = (quote_label(tag), self.list(ranges(arguments), ", "));
        if arguments.is_empty() { tag.into() } else { format!("{tag}({arguments})") }
    }

    fn list(&self, mut items: Vec<String>, separator: &str) -> String {
        if items.len() > self.max_items {
            items.truncate(self.max_items);
            items.push("…".into());
        }
        items.join(separator)
    }
}
