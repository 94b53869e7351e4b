//! One step of several transitions together: who supplies each name, and what becomes of secrets.

use rac_budget::Meter;
use rac_ir::{Comparand, PopField, StackAction, Term, Test, Transition, TransitionId};
use smallvec::SmallVec;

use super::layout::Leaf;
use super::{Members, Product, Reach};
use crate::alphabet::SILENT_TAG;
use crate::behaviour::{At, Cause, Move};
use crate::condition::{Condition, Residue, compare, negate, simplify};
use crate::label::{Field, Label, StackUse};
use crate::value::{Kind, Value, replace};
use crate::{Attempt, unsupported};

impl Leaf {
    fn value(&self, term: Term, cells: &[Value], names: &[Value]) -> Value {
        match term {
            Term::Register(register) => cells[self.cell + 1 + register.index()],
            Term::Argument(position) => names[position as usize],
            Term::Constant(constant) => self.model.constants[constant.index()],
            Term::Empty => Value::EMPTY,
        }
    }

    /// False if its own registers rule the transition out, whatever the letter.
    #[inline]
    pub(super) fn may_take(&self, id: TransitionId, at: At) -> bool {
        let transition = &self.model.automaton.transitions[id.index()];
        let own = |term: Term| (!matches!(term, Term::Argument(_))).then(|| self.value(term, at.cells, &[]));
        let mut equal = |a: Term, b: Term| compare(own(a)?, own(b)?, at.registers).ok();
        transition.tests.iter().all(|test| said(test).and_then(own) != Some(Value::EMPTY))
            && transition.guard.as_ref().is_none_or(|guard| guard.settled(&mut equal) != Some(false))
    }
}

/// The name that a test says, unless it only listens.
fn said(test: &Test) -> Option<Term> {
    match test {
        Test::Equals(term) => Some(*term),
        Test::Exactly(set) => set.iter().next().map(Term::Register),
        Test::Any | Test::New | Test::Fresh => None,
    }
}

/// A system that has said one of its secrets to the outside, and the name that this has become.
#[derive(Clone, Copy)]
struct Disclosure {
    depth: usize,
    system: u32,
    name: Value,
}

impl Disclosure {
    fn covers(&self, leaf: &Leaf) -> bool {
        leaf.within.get(self.depth) == Some(&self.system)
    }
}

/// A letter whose names are being found, from left to right.
struct Draft<'a> {
    members: SmallVec<[(&'a Leaf, &'a Transition); 2]>,
    reach: Reach,
    registers: u32,
    /// The old cells, with each secret that has been said replaced by its new name.
    cells: Vec<Value>,
    names: SmallVec<[Value; 2]>,
    tests: SmallVec<[Test; 2]>,
    disclosures: Vec<Disclosure>,
    demands: Vec<Residue>,
}

impl Draft<'_> {
    /// `None` if the two are known to be otherwise.
    fn demand(&mut self, a: Value, b: Value, equal: bool) -> Option<()> {
        let residue = compare(a, b, self.registers);
        self.require(if equal { residue } else { negate(residue) })
    }

    fn require(&mut self, residue: Residue) -> Option<()> {
        match residue {
            Ok(truth) => return truth.then_some(()),
            open => self.demands.push(open),
        }
        Some(())
    }

    /// Finds the next name. To those around it, a system that says a secret asks for a fresh name.
    fn supply(&mut self, position: usize) -> Option<()> {
        let (mut told, mut secrets) = (None, SmallVec::<[Disclosure; 1]>::new());
        for &(leaf, transition) in &self.members {
            let Some(term) = said(&transition.tests[position]) else { continue };
            let name =
                Some(leaf.value(term, &self.cells, &self.names)).filter(|&name| name != Value::EMPTY)?;
            if name.is_secret() && !matches!(self.reach, Reach::Hidden(depth) if name.depth() <= depth) {
                let depth = name.depth() as usize;
                secrets.push(Disclosure { depth, system: leaf.within[depth], name });
            } else {
                told = told.or(Some(name));
            }
        }
        let members = self.members.clone();
        let tests = || members.iter().map(|&(leaf, transition)| (leaf, &transition.tests[position]));
        let is_new = !secrets.is_empty() || tests().any(|(_, test)| *test == Test::Fresh);
        let argument = |kind| Value::new(kind, self.registers + position as u32);
        let (name, test) = match (told, is_new, self.reach) {
            (Some(_), true, _) | (None, false, Reach::Hidden(_)) => return None,
            (Some(name), false, _) => (name, Test::Equals(name.term(self.registers))),
            (None, true, Reach::Hidden(depth)) => {
                (Value::unused_secret(depth, self.cells.iter().chain(&self.names).copied()), Test::Fresh)
            }
            (None, true, Reach::Visible(_)) => (argument(Kind::Unique), Test::Fresh),
            (None, false, Reach::Visible(_)) => (argument(Kind::Public), Test::Any),
        };
        // Within its own system a secret is already made: it fails `fresh`, and is no other secret.
        for secret in &secrets {
            let agrees = |test: &Test, leaf: &Leaf| match said(test) {
                Some(term) => leaf.value(term, &self.cells, &self.names) == secret.name,
                None => *test != Test::Fresh,
            };
            tests().all(|(leaf, test)| !secret.covers(leaf) || agrees(test, leaf)).then_some(())?;
        }
        // Nobody outside a system can hand it a secret that it is only now saying.
        for earlier in self.disclosures.clone() {
            if !tests().any(|(leaf, test)| earlier.covers(leaf) && said(test).is_some()) {
                self.demand(name, earlier.name, false)?;
            }
        }
        for secret in secrets {
            replace(&mut self.cells, secret.name, name);
            self.disclosures.push(Disclosure { name, ..secret });
        }
        self.names.push(name);
        self.tests.extend(matches!(self.reach, Reach::Visible(_)).then_some(test));
        Some(())
    }

    /// Demands that the member's tests and guard pass.
    fn admit(&mut self, leaf: &Leaf, transition: &Transition) -> Option<()> {
        for (position, test) in transition.tests.iter().enumerate() {
            let passes =
                test.all_conditions(position, leaf.model.automaton.registers.len(), |other, equal| {
                    let other = match other {
                        Comparand::Term(term) => leaf.value(term, &self.cells, &self.names),
                        Comparand::Earlier(earlier) => self.names[earlier],
                        Comparand::History => return true,
                    };
                    self.demand(self.names[position], other, equal).is_some()
                });
            passes.then_some(())?;
        }
        let Some(guard) = &transition.guard else { return Some(()) };
        let value = |term: Term| leaf.value(term, &self.cells, &self.names);
        let residue = simplify(guard, &|a, b| compare(value(a), value(b), self.registers));
        self.require(residue)
    }

    /// The pop of a member whose assignments have been made. Only public names are ever on the stack.
    fn pop(&mut self, leaf: &Leaf, fields: &[PopField]) -> Option<(Vec<Field>, Vec<Term>)> {
        let (mut tests, mut stores) = (Vec::new(), Vec::new());
        for (position, PopField { test, store }) in fields.iter().enumerate() {
            let told = said(test).map(|term| leaf.value(term, &self.cells, &self.names));
            tests.push(match (told, test) {
                (Some(name), _) if name == Value::EMPTY || name.is_secret() => return None,
                (Some(name), _) => Field::Equals(name.term(self.registers)),
                (None, Test::Any) => Field::Any,
                (None, Test::New) => Field::New,
                (None, _) => Field::Unheld,
            });
            if let (Some(name), Test::Exactly(set)) = (told, test) {
                for (register, held) in leaf.registers(&self.cells).to_vec().into_iter().enumerate() {
                    self.demand(name, held, set.contains(rac_ir::RegisterId::new(register)))?;
                }
            }
            let popped = Value::new(Kind::Public, self.registers + (self.names.len() + position) as u32);
            stores.extend(store.map(|register| (register, told.unwrap_or(popped))));
        }
        let mut held = Vec::new();
        if tests.iter().any(|test| matches!(test, Field::New | Field::Unheld)) {
            held.extend(leaf.registers(&self.cells).iter().map(|name| name.term(self.registers)));
            held.retain(|&term| term != Term::Empty);
            held.sort_unstable();
            held.dedup();
        }
        stores.into_iter().for_each(|(register, name)| self.cells[leaf.cell + 1 + register.index()] = name);
        Some((tests, held))
    }
}

impl Product {
    /// The move in which `members` take one letter, unless they never can from here.
    pub(super) fn take(
        &self,
        members: &Members,
        channel: Option<u32>,
        reach: Reach,
        at: At,
        meter: &mut Meter,
    ) -> Attempt<Option<Move>> {
        let member = |&(leaf, id): &(u32, TransitionId)| {
            let leaf = &self.layout.leaves[leaf as usize];
            (leaf, &leaf.model.automaton.transitions[id.index()])
        };
        let movers =
            members.iter().map(|each| (member(each).0.cell as u32, member(each).0.site(each.1))).collect();
        let members: SmallVec<[_; 2]> = members.iter().map(member).collect();
        let arity = members[0].1.tests.len();
        meter.spend(32 + (at.cells.len() / 2 + 8 * members.len()) * (1 + arity))?;
        let (names, tests, disclosures, demands) = Default::default();
        let (cells, registers) = (at.cells.to_vec(), at.registers);
        let mut draft =
            Draft { members: members.clone(), reach, registers, cells, names, tests, disclosures, demands };
        if (0..arity).any(|position| draft.supply(position).is_none())
            || members.iter().any(|(leaf, transition)| draft.admit(leaf, transition).is_none())
        {
            return Ok(None);
        }

        let mut stack = None;
        for &(leaf, transition) in &members {
            let values =
                transition.assignments.iter().map(|each| leaf.value(each.value, &draft.cells, &draft.names));
            let values: SmallVec<[Value; 4]> = values.collect();
            draft.cells[leaf.cell] = Value::control(transition.to.0);
            let own = &mut draft.cells[leaf.cell + 1..];
            transition.erased.iter().for_each(|register| own[register.index()] = Value::EMPTY);
            transition
                .assignments
                .iter()
                .zip(values)
                .for_each(|(each, value)| own[each.register.index()] = value);
            let frame = |tag: &rac_ir::StackTagId| leaf.model.stack_tags[tag.index()].unwrap_or_default();
            match transition.stack.as_deref() {
                None => {}
                Some(StackAction::Push { tag, values }) => {
                    let values = Vec::from_iter(
                        values.iter().map(|&term| leaf.value(term, &draft.cells, &draft.names)),
                    );
                    if values.contains(&Value::EMPTY) {
                        return Ok(None);
                    } else if values.iter().any(|value| value.is_secret()) {
                        return unsupported(&format!(
                            "the part {} can push a secret, and only registers can keep one",
                            leaf.name
                        ));
                    }
                    stack = Some(StackUse::Push(
                        frame(tag),
                        values.iter().map(|value| value.term(registers)).collect(),
                    ));
                }
                Some(StackAction::Pop { tag, fields }) => {
                    let Some((fields, held)) = draft.pop(leaf, fields) else { return Ok(None) };
                    stack = Some(StackUse::Pop(frame(tag), fields, held));
                }
            }
            leaf.model.forget(transition.to, &mut draft.cells[leaf.cell + 1..]);
        }
        let Some(condition) = Condition::of(draft.demands) else { return Ok(None) };
        let tag = if let Reach::Visible(tag) = reach { tag } else { SILENT_TAG };
        let label =
            Label { tag, tests: draft.tests, condition, stack: stack.map(Box::new), next: Vec::new() };
        Ok(Some(Move { label, cells: draft.cells, cause: Cause { movers, channel, names: draft.names } }))
    }
}
