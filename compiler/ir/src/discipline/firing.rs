//! All the ways in which one transition can fire, as constraints on the values that it mentions.
//!
//! A register that the transition does not mention can hold a name of its own, so it constrains nothing. That is why
//! this counts the holders of a name instead of using [`Test::all_conditions`], which visits every register.

use super::effort::{Allowance, TooComplex};
use super::equalities::{Conflict, EMPTY, Equalities, Facts, Holders, Places, Value};
use super::formula::Formula;
use crate::{
    Class, Definition, Filling, Holder, Origin, PopField, RegisterId, Sharing, StackAction, Term, Test,
    Transition,
};

/// What the current transition does with a register.
#[derive(Clone, Copy, Default)]
struct Slot {
    old: Option<Value>,
    assigned: Option<Term>,
    popped: bool,
}

/// The values of a transition's terms. Its tables are cleared entry by entry, in the transition's size.
struct Values {
    class: Class,
    known: Equalities,
    slots: Vec<Slot>,
    mentioned: Vec<RegisterId>,
    constants: Vec<Option<Value>>,
    mentioned_constants: Vec<usize>,
    arguments: Vec<Value>,
    fields: Vec<Value>,
}

impl Values {
    fn clear(&mut self) {
        self.mentioned.drain(..).for_each(|register| self.slots[register.index()] = Slot::default());
        self.mentioned_constants.drain(..).for_each(|constant| self.constants[constant] = None);
        self.arguments.clear();
        self.fields.clear();
        self.known.reset(self.class.sharing == Sharing::Single);
    }

    fn is_mentioned(&self, register: RegisterId) -> bool {
        let slot = self.slots[register.index()];
        slot.old.is_some() || slot.assigned.is_some() || slot.popped
    }

    fn slot(&mut self, register: RegisterId) -> &mut Slot {
        if !self.is_mentioned(register) {
            self.mentioned.push(register);
        }
        &mut self.slots[register.index()]
    }

    /// The value of `term` before the assignments.
    fn before(&mut self, transition: &Transition, term: Term) -> Value {
        match term {
            Term::Empty => EMPTY,
            Term::Argument(position) => self.arguments[position as usize],
            Term::Constant(constant) => *self.constants[constant.index()].get_or_insert_with(|| {
                self.mentioned_constants.push(constant.index());
                self.known.add(Facts { filled: true, constant: true, in_history: true, ..Facts::NONE })
            }),
            Term::Register(register) => {
                let slot = *self.slot(register);
                let value = slot.old.unwrap_or_else(|| {
                    let kept = slot.assigned.is_none() && !transition.erased.contains(register);
                    self.known.add(Facts {
                        filled: self.class.filling == Filling::Filled,
                        before: Holders { count: 1, limit: usize::MAX },
                        after: Holders { count: usize::from(kept), limit: usize::MAX },
                        ..Facts::NONE
                    })
                });
                *self.slots[register.index()].old.insert(value)
            }
        }
    }

    /// The value of `term` as the stack clause sees it.
    fn after(&mut self, transition: &Transition, term: Term) -> Value {
        match term {
            Term::Register(register) if transition.erased.contains(register) => EMPTY,
            Term::Register(register) => {
                self.before(transition, self.slots[register.index()].assigned.unwrap_or(term))
            }
            _ => self.before(transition, term),
        }
    }

    /// Ties `value` to the terms that `test` says it equals, as `read` reads them.
    fn pass(
        &mut self,
        test: &Test,
        value: Value,
        read: impl Fn(&mut Self, Term) -> Value,
    ) -> Result<(), Conflict> {
        let mut equate = |term| {
            let other = read(self, term);
            self.known.equate(value, other)
        };
        match test {
            Test::Any | Test::New | Test::Fresh => Ok(()),
            Test::Equals(term) => equate(*term),
            Test::Exactly(set) => set.iter().map(Term::Register).try_for_each(equate),
        }
    }

    /// Creates the names of the letter and the frame, and notes the writes.
    fn declare(&mut self, transition: &Transition) {
        for (place, test) in transition.tests.iter().enumerate() {
            let (before, in_letter) = tested(place, test);
            let fresh = *test == Test::Fresh;
            self.arguments.push(self.known.add(Facts {
                filled: true,
                fresh,
                before,
                in_letter,
                ..Facts::NONE
            }));
        }
        for (place, field) in pop_fields(transition).iter().enumerate() {
            let (after, in_frame) = tested(place, &field.test);
            let facts = Facts { filled: true, in_history: true, after, in_frame, ..Facts::NONE };
            self.fields.push(self.known.add(facts));
            if let Some(register) = field.store {
                self.slot(register).popped = true;
            }
        }
        for assignment in &transition.assignments {
            self.slot(assignment.register).assigned = Some(assignment.value);
        }
        for assignment in &transition.assignments {
            let value = self.before(transition, assignment.value);
            self.known.add_holder(value);
        }
    }

    fn pass_tests(&mut self, transition: &Transition) -> Result<(), Conflict> {
        for (place, test) in transition.tests.iter().enumerate() {
            self.pass(test, self.arguments[place], |values, term| values.before(transition, term))?;
        }
        for (place, field) in pop_fields(transition).iter().enumerate() {
            self.pass(&field.test, self.fields[place], |values, term| values.after(transition, term))?;
        }
        if let Some(StackAction::Push { values, .. }) = transition.stack.as_deref() {
            for &term in values {
                let value = self.after(transition, term);
                self.known.part(value, EMPTY)?;
            }
        }
        Ok(())
    }

    /// One register that stands for all that the transition neither mentions nor erases.
    fn bystander(&self, transition: &Transition) -> Option<RegisterId> {
        (0..self.slots.len())
            .map(RegisterId::new)
            .find(|&register| !transition.erased.contains(register) && !self.is_mentioned(register))
    }
}

/// What `test` says of the registers that hold a name, and of its place.
fn tested(place: usize, test: &Test) -> (Holders, Places) {
    let limit = match test {
        Test::New | Test::Fresh => 0,
        Test::Exactly(set) => set.len(),
        Test::Any | Test::Equals(_) => usize::MAX,
    };
    (Holders { count: 0, limit }, Places::at(place, matches!(test, Test::New | Test::Fresh)))
}

pub fn pop_fields(transition: &Transition) -> &[PopField] {
    match transition.stack.as_deref() {
        Some(StackAction::Pop { fields, .. }) => fields,
        _ => &[],
    }
}

/// The constraints of the transition that was loaded last.
pub struct Firing {
    values: Values,
    guard: Formula,
    pub allowance: Allowance,
}

impl Firing {
    pub fn new(definition: &Definition, class: Class) -> Self {
        let values = Values {
            class,
            known: Equalities::default(),
            slots: vec![Slot::default(); definition.registers.len()],
            mentioned: Vec::new(),
            constants: vec![None; definition.constants.len()],
            mentioned_constants: Vec::new(),
            arguments: Vec::new(),
            fields: Vec::new(),
        };
        Self { values, guard: Formula::default(), allowance: Allowance::new() }
    }

    /// Fails if it is plain that `transition` never fires.
    pub fn load(&mut self, transition: &Transition) -> Result<(), Conflict> {
        self.values.clear();
        self.guard.clear();
        self.values.declare(transition);
        if let Some(guard) = &transition.guard {
            self.guard.push(guard, true, &mut |term| self.values.before(transition, term));
        }
        self.values.pass_tests(transition)?;
        self.guard.propagate(&mut self.values.known)
    }

    pub fn size(&self) -> usize {
        let Values { mentioned, arguments, fields, .. } = &self.values;
        mentioned.len() + arguments.len() + fields.len() + self.guard.len()
    }

    pub fn known(&self) -> &Equalities {
        &self.values.known
    }

    pub fn old_value(&mut self, transition: &Transition, register: RegisterId) -> Value {
        self.values.before(transition, Term::Register(register))
    }

    pub fn is_popped(&self, register: RegisterId) -> bool {
        self.values.slots[register.index()].popped
    }

    /// Lists the registers that can end up filled, with their last values: first the written ones, then the
    /// kept ones that the transition mentions, then one for all the others.
    pub fn holders(&mut self, transition: &Transition, holders: &mut Vec<(Holder, Value)>) {
        let values = &mut self.values;
        for assignment in &transition.assignments {
            let register = assignment.register;
            if !values.slots[register.index()].popped {
                let origin = Origin::Assigned(assignment.value);
                holders.push((Holder { register, origin }, values.before(transition, assignment.value)));
            }
        }
        for ((place, field), &value) in (0..).zip(pop_fields(transition)).zip(&values.fields) {
            holders.extend(
                field.store.map(|register| (Holder { register, origin: Origin::Popped(place) }, value)),
            );
        }
        if let Some(register) = values.bystander(transition) {
            values.before(transition, Term::Register(register));
        }
        for &register in &values.mentioned {
            if let Slot { old: Some(value), assigned: None, popped: false } = values.slots[register.index()]
                && !transition.erased.contains(register)
            {
                holders.push((Holder { register, origin: Origin::Kept }, value));
            }
        }
        holders.retain(|&(_, value)| !values.known.facts(value).empty);
    }

    /// Whether the transition can fire in a case where the constraints that `assume` adds hold too.
    pub fn can_fire(
        &mut self,
        assume: impl FnOnce(&mut Equalities) -> Result<(), Conflict>,
    ) -> Result<bool, TooComplex> {
        let known = &mut self.values.known;
        self.allowance.admit(known.steps)?;
        let mark = known.mark();
        let answer = assume(known).map_or(Ok(false), |()| self.guard.satisfiable(known, &mut self.allowance));
        known.undo(mark);
        answer
    }
}
