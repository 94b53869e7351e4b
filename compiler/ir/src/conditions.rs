//! A step in terms of equalities: the symbolic counterpart of [`Machine::fire`](crate::Machine::fire).

use crate::{RegisterId, Term, Test, Transition};

/// What a test compares its name with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparand {
    Term(Term),
    /// The name at this position of the same letter or frame.
    Earlier(usize),
    /// Some name of the history.
    History,
}

impl Test {
    /// Whether `holds` accepts each thing that the name at `position` must equal (`true`) or differ from.
    /// The test passes just when all those conditions are met.
    #[inline]
    pub fn all_conditions(
        &self,
        position: usize,
        registers: usize,
        mut holds: impl FnMut(Comparand, bool) -> bool,
    ) -> bool {
        let register = |index: usize| Comparand::Term(Term::Register(RegisterId::new(index)));
        let earlier = (0..position).map(Comparand::Earlier);
        match self {
            Test::Any => true,
            Test::New => (0..registers).map(register).chain(earlier).all(|other| holds(other, false)),
            Test::Fresh => earlier.chain([Comparand::History]).all(|other| holds(other, false)),
            Test::Equals(term) => holds(Comparand::Term(*term), true),
            Test::Exactly(set) => {
                (0..registers).all(|index| holds(register(index), set.contains(RegisterId::new(index))))
            }
        }
    }
}

impl Transition {
    /// What `term` means after the assignments, where the stack clause reads it, in terms of the old registers.
    pub fn after(&self, term: Term) -> Term {
        let Term::Register(register) = term else { return term };
        match self.assignments.iter().find(|assignment| assignment.register == register) {
            Some(assignment) => assignment.value,
            None if self.erased.contains(register) => Term::Empty,
            None => term,
        }
    }
}
