//! Lists the letters that a transition accepts at a node, up to renaming.

use std::ops::Range;

use rac_budget::{Exhausted, Meter};
use rac_ir::{Guard, Machine, Term, Test, Transition};

use super::pattern::Pattern;
use super::{LocalLetter, NodeId, NormalForm, Value};
use rac_ir::HistoryModel;

pub(super) struct Reader<'a> {
    machine: &'a Machine<'a>,
    pattern: &'a Pattern,
    forgotten: Range<u32>,
    constants: u32,
    has_old: bool,
    has_fresh: bool,
}

impl<'a> Reader<'a> {
    pub fn new<'arena: 'a>(form: &NormalForm<'arena>, node: NodeId, pattern: &'a Pattern) -> Self {
        let source = form.nodes[node as usize];
        Self {
            machine: form.arena.machine(source.side),
            pattern,
            forgotten: form.registers(node)..form.width(node) as u32,
            constants: form.arena.constants,
            has_old: source.forgotten.is_none(),
            has_fresh: form.history != HistoryModel::Ignored,
        }
    }

    pub fn each_letter(
        &self,
        transition: &Transition,
        meter: &mut Meter,
        accept: &mut impl FnMut(&[Value]),
    ) -> Result<(), Exhausted> {
        let mut letter = LocalLetter::new();
        // Each entry is a value still to try, with its position in the letter.
        let mut untried: smallvec::SmallVec<[(usize, Value); 8]> = Default::default();
        loop {
            meter.spend(8)?;
            if transition.guard.as_ref().is_none_or(|guard| self.truth(guard, &letter) != Some(false)) {
                match transition.tests.get(letter.len()) {
                    Some(test) => {
                        self.each_option(test, &letter, |value| untried.push((letter.len(), value)))
                    }
                    None => {
                        let changes = transition.assignments.len() + self.pattern.aliases.len();
                        meter.spend(24 + 4 * (changes + self.forgotten.len()))?;
                        accept(&letter);
                    }
                }
            }
            let Some((position, value)) = untried.pop() else { return Ok(()) };
            letter.truncate(position);
            letter.push(value);
        }
    }

    fn each_option(&self, test: &Test, earlier: &[Value], mut option: impl FnMut(Value)) {
        match test {
            Test::Any => {
                self.pattern.slots().map(Value::Slot).for_each(&mut option);
                self.each_unowned(earlier, option);
            }
            Test::New => self.each_unowned(earlier, |value| {
                if self.pattern.holders(value) == 0 && !earlier.contains(&value) {
                    option(value);
                }
            }),
            Test::Fresh => option(Value::Fresh(earlier.len() as u32)),
            Test::Equals(term) => {
                self.value(*term, earlier).filter(|&v| v != Value::Empty).into_iter().for_each(option)
            }
            Test::Exactly(set) => match set.iter().next().map(|first| self.pattern.value(first.0)) {
                None => self.each_unowned(earlier, |value| {
                    if self.pattern.holders(value) == 0 {
                        option(value);
                    }
                }),
                Some(value) => {
                    if self.pattern.holders(value) == set.len()
                        && set.iter().all(|r| self.pattern.value(r.0) == value)
                    {
                        option(value);
                    }
                }
            },
        }
    }

    /// Every value that is not the slot of a register.
    fn each_unowned(&self, earlier: &[Value], mut option: impl FnMut(Value)) {
        self.forgotten.clone().map(Value::Slot).for_each(&mut option);
        (0..self.constants).map(Value::Constant).for_each(&mut option);
        for (position, &value) in (0..).zip(earlier) {
            if value == Value::Old(position) || value == Value::Fresh(position) {
                option(value);
            }
        }
        let position = earlier.len() as u32;
        self.has_old.then_some(Value::Old(position)).into_iter().for_each(&mut option);
        self.has_fresh.then_some(Value::Fresh(position)).into_iter().for_each(&mut option);
    }

    fn value(&self, term: Term, letter: &[Value]) -> Option<Value> {
        evaluate(self.machine, self.pattern, term, letter)
    }

    /// The guard's truth, if the names of the letter so far settle it.
    fn truth(&self, guard: &Guard, letter: &[Value]) -> Option<bool> {
        guard.settled(&mut |a, b| Some(self.value(a, letter)? == self.value(b, letter)?))
    }
}

/// The term's value, unless it is a name of the letter that is not chosen yet.
pub(super) fn evaluate(machine: &Machine, pattern: &Pattern, term: Term, letter: &[Value]) -> Option<Value> {
    match term {
        Term::Register(register) => Some(pattern.value(register.0)),
        Term::Argument(position) => letter.get(position as usize).copied(),
        Term::Constant(_) | Term::Empty => {
            Some(machine.value(term, &[], &[]).map_or(Value::Empty, |name| Value::Constant(name.0)))
        }
    }
}
