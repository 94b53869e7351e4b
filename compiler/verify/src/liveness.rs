//! Checks the live registers that a proof relies on, instead of trusting the analysis that found them.

use rac_budget::Meter;
use rac_ir::{
    Automaton, Comparand, LiveRegisters, RegisterId, StackAction, Term, Test, Transition, TransitionSystem,
    mask,
};

use crate::{Rejection, require};

pub(crate) fn verify_liveness(automaton: &Automaton, meter: &mut Meter) -> Result<(), Rejection> {
    let liveness = automaton.liveness(meter)?;
    check(automaton, liveness, meter)
}

/// Dead registers cannot matter if each step looks only at live ones, and fills live ones only from those.
fn check(automaton: &Automaton, liveness: &dyn LiveRegisters, meter: &mut Meter) -> Result<(), Rejection> {
    let registers = automaton.registers.len();
    let mut is_whole = vec![None; automaton.states.len()];
    for transition in &automaton.transitions {
        let (before, after) = (liveness.at(transition.from), liveness.at(transition.to));
        meter.spend(4 + before.len())?;
        let all_live = || mask::ones(before).take(registers).map(|bit| bit as usize).eq(0..registers);
        if !*is_whole[transition.from.index()].get_or_insert_with(all_live) {
            meter.spend(
                8 * (1 + transition.assignments.len())
                    + if transition.stack.is_some() { registers } else { 0 },
            )?;
            require(
                ignores_the_dead(transition, registers, before, after),
                "a register that counts as dead is read",
            )?;
        }
    }
    Ok(())
}

fn ignores_the_dead(transition: &Transition, registers: usize, before: &[u64], after: &[u64]) -> bool {
    let is_live = |term: Term| term.register().is_none_or(|register| mask::get(before, register.0));
    let reads_live = |test: &Test, meaning: &dyn Fn(Term) -> Term| {
        test.all_conditions(
            0,
            registers,
            |other, _| !matches!(other, Comparand::Term(term) if !is_live(meaning(term))),
        )
    };
    let mut is_sound = transition.tests.iter().all(|test| reads_live(test, &|term| term));
    transition.guard.iter().for_each(|guard| guard.for_each_term(&mut |term| is_sound &= is_live(term)));
    // What must be live before, to be live after: at first every register that is live after.
    let mut kept = after.to_vec();
    match transition.stack.as_deref() {
        None => {}
        Some(StackAction::Push { values, .. }) => {
            is_sound &= values.iter().all(|&value| is_live(transition.after(value)))
        }
        Some(StackAction::Pop { fields, .. }) => {
            is_sound &= fields.iter().all(|field| reads_live(&field.test, &|term| transition.after(term)));
            fields
                .iter()
                .filter_map(|field| field.store)
                .for_each(|store| mask::put(&mut kept, store.0, false));
        }
    }
    is_sound &=
        transition.assignments.iter().all(|each| !mask::get(&kept, each.register.0) || is_live(each.value));
    transition.assignments.iter().for_each(|each| mask::put(&mut kept, each.register.0, false));
    transition.erased.remove_from(&mut kept);
    kept.iter_mut().zip(before).for_each(|(kept, live)| *kept &= !live);
    is_sound && mask::ones(&kept).all(|bit| RegisterId(bit).index() >= registers)
}

#[cfg(test)]
mod tests {
    use rac_budget::Budget;
    use rac_generators::{Shape, random_definition, seeds, stack_free_classes};
    use rac_ir::{Class, StateId};

    use super::*;

    struct Table(Vec<[u64; 1]>);

    impl LiveRegisters for Table {
        fn at(&self, state: StateId) -> &[u64] {
            &self.0[state.index()]
        }
    }

    /// The analysis gives the least solution, so the check must accept it and nothing less.
    #[test]
    fn no_live_register_can_be_called_dead() {
        let (meter, mut rejected) = (&mut Meter::new(&Budget::unlimited()), 0);
        for (class, seed) in stack_free_classes().flat_map(|class| seeds(30).map(move |seed| (class, seed))) {
            let shape = Shape { general: true, registers: 4, ..Shape::small(class) };
            let automaton =
                Automaton::new(random_definition(shape, &mut fastrand::Rng::with_seed(seed)), None).unwrap();
            let stacked = Shape { class: Class { stack: true, ..class }, ..shape };
            let stacked =
                Automaton::new(random_definition(stacked, &mut fastrand::Rng::with_seed(seed)), None)
                    .unwrap();
            assert_eq!(
                [verify_liveness(&automaton, meter), verify_liveness(&stacked, meter)],
                [Ok(()), Ok(())]
            );
            let found = automaton.liveness(meter).unwrap();
            let rows =
                Vec::from_iter((0..automaton.states.len()).map(|state| [found.at(StateId::new(state))[0]]));
            for (state, register) in
                (0..rows.len()).flat_map(|state| (0..automaton.registers.len()).map(move |r| (state, r)))
            {
                let mut fewer = rows.clone();
                fewer[state][0] &= !(1 << register);
                if fewer != rows {
                    assert!(check(&automaton, &Table(fewer), meter).is_err(), "{class}, seed {seed}");
                    rejected += 1;
                }
            }
        }
        assert!(rejected > 100);
    }
}
