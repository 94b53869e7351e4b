//! The live registers of an automaton, by backward data flow.
//!
//! Stored proofs leave out the registers that this calls dead, so a change to it is a change to their format.

use rac_budget::{Exhausted, Meter};

use crate::{Definition, LiveRegisters, StackAction, StateId, Term, Test, Transition, mask};

/// For each state, the registers that some path reads before it overwrites them.
#[derive(Clone)]
pub(crate) struct Liveness {
    words: usize,
    live: Vec<u64>,
}

impl Liveness {
    pub fn new(automaton: &Definition, meter: &mut Meter) -> Result<Self, Exhausted> {
        let (states, words) = (automaton.states.len(), mask::words_for(automaton.registers.len()));
        let mut incoming: Vec<Vec<&Transition>> = vec![Vec::new(); states];
        automaton.transitions.iter().for_each(|transition| incoming[transition.to.index()].push(transition));
        let mut liveness = Self { words, live: vec![0; (states + 1) * words] };
        let mut pending: std::collections::VecDeque<usize> = (0..states).rev().collect();
        let mut is_pending = vec![true; states];
        let mut before = vec![0; words];
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            for transition in &incoming[state] {
                meter.spend(4 + words + transition.assignments.len())?;
                if liveness.at(transition.from).iter().all(|&word| word == u64::MAX) {
                    continue;
                }
                before.copy_from_slice(liveness.at(transition.to));
                run_backwards(transition, &mut before);
                let from = transition.from.index();
                let mut grew = false;
                for (known, found) in liveness.live[from * words..].iter_mut().zip(&before) {
                    grew |= found & !*known != 0;
                    *known |= found;
                }
                if grew && !std::mem::replace(&mut is_pending[from], true) {
                    pending.push_back(from);
                }
            }
        }
        Ok(liveness)
    }
}

impl LiveRegisters for Liveness {
    fn at(&self, state: StateId) -> &[u64] {
        // The last row, which stays empty, is that of a stuck side.
        let row =
            if state == StateId::STUCK { self.live.len() - self.words } else { state.index() * self.words };
        &self.live[row..][..self.words]
    }
}

/// Turns the registers that are live after `transition` into those that are live before it.
fn run_backwards(transition: &Transition, live: &mut [u64]) {
    match transition.stack.as_deref() {
        None => {}
        Some(StackAction::Push { values, .. }) => values.iter().for_each(|&term| read(term, live)),
        Some(StackAction::Pop { fields, .. }) => {
            fields.iter().filter_map(|field| field.store).for_each(|store| mask::put(live, store.0, false));
            fields.iter().for_each(|field| read_by_test(&field.test, live));
        }
    }
    let copied: smallvec::SmallVec<[Term; 4]> = (transition.assignments.iter())
        .filter(|assignment| mask::get(live, assignment.register.0))
        .map(|assignment| assignment.value)
        .collect();
    transition.erased.remove_from(live);
    transition.assignments.iter().for_each(|assignment| mask::put(live, assignment.register.0, false));
    copied.into_iter().for_each(|term| read(term, live));
    transition.tests.iter().for_each(|test| read_by_test(test, live));
    if let Some(guard) = &transition.guard {
        guard.for_each_term(&mut |term| read(term, live));
    }
}

fn read(term: Term, live: &mut [u64]) {
    if let Term::Register(register) = term {
        mask::put(live, register.0, true);
    }
}

fn read_by_test(test: &Test, live: &mut [u64]) {
    match test {
        Test::Any | Test::Fresh => {}
        Test::Equals(term) => read(*term, live),
        Test::New | Test::Exactly(_) => live.fill(u64::MAX),
    }
}
