//! Which registers the rest of a play depends on.

use rac_ir::{RegisterId, StackAction, Term, Test, Transition};

/// How soon a register's content is looked at. Smaller is more telling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    /// It decides the end of the play. The number orders several such.
    Decisive(usize),
    /// By the move with this index.
    At(usize),
    Never,
}

/// The use of each register of one side, followed from the end of a play to its start.
pub(super) struct Relevance(Vec<Use>);

impl Relevance {
    /// After the last move, with the registers that refuse the next one.
    pub fn at_end(registers: usize, refusing: &[RegisterId]) -> Self {
        let mut relevance = Self(vec![Use::Never; registers]);
        for (rank, &register) in refusing.iter().enumerate() {
            relevance.read(Term::Register(register), Use::Decisive(rank));
        }
        relevance
    }

    pub fn of(&self, register: usize) -> Use {
        self.0[register]
    }

    /// Goes back over `transition`, whose tests are a use of the kind `now`.
    pub fn undo(&mut self, transition: &Transition, now: Use) {
        match transition.stack.as_deref() {
            None => {}
            Some(StackAction::Push { values, .. }) => values.iter().for_each(|&term| self.read(term, now)),
            Some(StackAction::Pop { fields, .. }) => {
                fields
                    .iter()
                    .filter_map(|field| field.store)
                    .for_each(|store| self.0[store.index()] = Use::Never);
                fields.iter().for_each(|field| self.test(&field.test, now));
            }
        }
        let copies: Vec<(Term, Use)> = (transition.assignments.iter())
            .map(|each| (each.value, std::mem::replace(&mut self.0[each.register.index()], Use::Never)))
            .collect();
        transition.erased.iter().for_each(|register| self.0[register.index()] = Use::Never);
        copies.into_iter().for_each(|(source, later)| self.read(source, later));
        transition.tests.iter().for_each(|test| self.test(test, now));
        transition.guard.iter().for_each(|guard| guard.for_each_term(&mut |term| self.read(term, now)));
    }

    /// A `new` that passes depends on no register in particular.
    fn test(&mut self, test: &Test, now: Use) {
        match test {
            Test::Any | Test::New | Test::Fresh => {}
            Test::Equals(term) => self.read(*term, now),
            Test::Exactly(set) => set.iter().for_each(|register| self.read(Term::Register(register), now)),
        }
    }

    fn read(&mut self, term: Term, when: Use) {
        if let Term::Register(register) = term {
            self.0[register.index()] = self.0[register.index()].min(when);
        }
    }
}
