//! Checks that the automaton of conflicts misses none, instead of trusting the reduction that built it.
//!
//! A proof of determinism shows that that automaton accepts nothing. It must therefore follow every run of the
//! original, and go on to accept wherever two transitions lead to different configurations.

use rac_budget::{Exhausted, Meter};
use rac_game::knowledge::{Knowledge, Literal, Variable};
use rac_game::{Judgement, Layout, Step};
use rac_ir::{
    Arena, Definition, Process, Relation, Sharing, Side, StackAction, StateId, Transition, TransitionId,
};

use crate::{Rejection, require};

pub(crate) fn verify_conflicts(
    original: &Process,
    detector: &Process,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let sides = [original, detector].map(|process| (&*process.automaton as _, &process.start));
    let arena = &Arena::between(sides, Relation::Bisimilar, &[]);
    let (layout, machine) = (Layout::new(arena), arena.machine(Side::Left));
    // Both automata are in one configuration, in which the detector's spare registers are empty.
    let mut premise = Knowledge::blank(layout);
    let own = |variable: Variable| variable + layout.registers(Side::Left).len() as Variable;
    for variable in layout.registers(Side::Left) {
        premise.leaders[own(variable) as usize] = variable;
    }
    for (variable, twin) in layout.frame(Side::Left).zip(layout.frame(Side::Right)) {
        premise.assume(Literal::equal(variable, twin, true));
        premise.assume(Literal::equal(rac_game::knowledge::EMPTY, variable, false));
    }
    if original.automaton.class().sharing == Sharing::Single
        && original.automaton.check_start(&original.start).is_ok()
    {
        premise.distinct = layout.registers(Side::Left);
    }
    let follows = follows_every_run(original, detector);
    for state in (0..original.automaton.states.len()).map(StateId::new) {
        for (action, rivals) in
            machine.outgoing_by_action(state).into_iter().filter(|group| group.1.len() > 1)
        {
            let reports = arena.machine(Side::Right).outgoing_on(state, action);
            let mut detector = Detector { arena, reports: if follows { reports } else { &[] }, last: 0 };
            for (index, &first) in rivals.iter().enumerate().skip(1) {
                let layout = layout.under([popped(machine.transition(first)); 2]);
                let first = Step::new(arena, layout, Side::Left, first);
                meter.spend(premise.size() + 2 * first.size())?;
                let Some(known) = first.attempt(&premise) else { continue };
                for &second in &rivals[..index] {
                    detector.check_pair(
                        layout,
                        [first, Step::new(arena, layout, Side::Left, second)],
                        &known,
                        meter,
                    )?;
                }
            }
        }
    }
    Ok(())
}

fn popped(transition: &Transition) -> Option<rac_ir::StackTagId> {
    if let Some(StackAction::Pop { tag, .. }) = transition.stack.as_deref() { Some(*tag) } else { None }
}

fn follows_every_run(original: &Process, detector: &Process) -> bool {
    let [own, copy]: [&Definition; 2] = [&original.automaton, &detector.automaton];
    let spare = detector.start.registers.strip_prefix(&original.start.registers[..]);
    copy.transitions.starts_with(&own.transitions)
        && copy.tags.starts_with(&own.tags)
        && (&copy.constants, &copy.stack_tags, detector.start.state)
            == (&own.constants, &own.stack_tags, original.start.state)
        && spare.is_some_and(|spare| spare.iter().all(Option::is_none))
}

struct Detector<'a> {
    arena: &'a Arena<'a>,
    /// Its transitions on one tag from one state.
    reports: &'a [TransitionId],
    /// The one that reported the last conflict. The next is usually reported by its neighbour.
    last: usize,
}

impl Detector<'_> {
    fn check_pair(
        &mut self,
        layout: Layout,
        pair: [Step; 2],
        known: &Knowledge,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        meter.spend(pair[1].size())?;
        if pair[1].enabled(known) == Ok(false) {
            return Ok(());
        }
        let results = pair.map(|step| result(layout, step));
        let mut cases = vec![known.clone()];
        while let Some(known) = cases.pop() {
            meter.spend(3 * known.size() + pair[0].size() + pair[1].size())?;
            match are_in_conflict(pair, &results, &known) {
                Ok(false) => {}
                Ok(true) => require(
                    self.reports(layout, &known, meter)?,
                    "a conflict between two transitions is overlooked",
                )?,
                Err(literal) => cases.extend(known.split(literal)),
            }
        }
        Ok(())
    }

    /// Whether the detector surely accepts now, at once or after one letter without names.
    fn reports(&mut self, layout: Layout, known: &Knowledge, meter: &mut Meter) -> Result<bool, Exhausted> {
        let machine = self.arena.machine(Side::Right);
        for index in (self.last..self.reports.len()).chain(0..self.last) {
            let step = Step::new(self.arena, layout, Side::Right, self.reports[index]);
            meter.spend(step.size() + known.size())?;
            if step.enabled(known) != Ok(true) {
                continue;
            }
            let mut sources: Vec<Variable> = (0..layout.letter).collect();
            step.write(&mut sources);
            let variable = |term| sources[layout.term(self.arena, Side::Right, term) as usize];
            let accepts = |probe: &Transition| {
                machine.accepting(probe.to)
                    && probe.tests.is_empty()
                    && probe.stack.is_none()
                    && probe.guard.as_ref().is_none_or(|guard| {
                        guard.settled(&mut |a, b| known.equal(variable(a), variable(b))) == Some(true)
                    })
            };
            let next = step.transition.to;
            if machine.accepting(next)
                || machine.outgoing(next).iter().any(|&id| accepts(machine.transition(id)))
            {
                self.last = index;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The variables with the contents of the registers after `step`, and then with the names that it pushes.
fn result(layout: Layout, step: Step) -> Vec<Variable> {
    let mut sources: Vec<Variable> = (0..layout.registers(Side::Left).end).collect();
    step.write(&mut sources);
    sources.extend(step.pushed().into_iter().flat_map(|frame| frame.1));
    sources
}

fn are_in_conflict(pair: [Step; 2], results: &[Vec<Variable>; 2], known: &Knowledge) -> Judgement {
    let targets = pair.map(|step| (step.transition.to, step.pushed().map(|frame| frame.0)));
    let mut differ = Ok(targets[0] != targets[1]);
    for (&a, &b) in results[0].iter().zip(&results[1]) {
        match known.equal(a, b) {
            Some(false) => differ = Ok(true),
            None if differ == Ok(false) => differ = Err(Literal::equal(a, b, false)),
            _ => {}
        }
    }
    let conditions = [pair[0].enabled(known), pair[1].enabled(known), differ];
    if conditions.contains(&Ok(false)) {
        Ok(false)
    } else {
        conditions.into_iter().find(Result::is_err).unwrap_or(Ok(true))
    }
}

#[cfg(test)]
mod tests {
    use rac_budget::Budget;
    use rac_generators::{Shape, near_pair, seeds, stack_free_classes};
    use rac_ir::{Claim, Class, Problem};

    use super::*;

    #[test]
    fn a_detector_that_reports_nothing_passes_only_without_conflicts() {
        let (meter, mut rejected) = (&mut Meter::new(&Budget::unlimited()), 0);
        for (class, seed) in stack_free_classes().flat_map(|class| seeds(30).map(move |seed| (class, seed))) {
            let shape = Shape { general: true, ..Shape::small(Class { stack: seed % 2 == 0, ..class }) };
            let pair = near_pair(Relation::Bisimilar, shape, &mut fastrand::Rng::with_seed(seed));
            let original = pair.claim.processes()[0];
            let problem = Problem { claim: Claim::Deterministic(original.clone()), history: Vec::new() };
            let game = rac_game::as_game(&problem, meter).unwrap().unwrap();
            let detector = game.claim.processes()[0];
            assert_eq!(verify_conflicts(original, detector, meter), Ok(()), "{class}, seed {seed}");

            let mut mute = Definition::clone(&detector.automaton);
            mute.transitions.truncate(original.automaton.transitions.len());
            let passes = verify_conflicts(original, &Process::derived(mute), meter).is_ok();
            let arena = Arena::new(&problem);
            let (machine, from, history) =
                (arena.machine(Side::Left), &arena.start.sides[0], arena.start.history);
            let forks = rac_game::letters(machine, from, rac_game::Pool::Below(history), history, meter)
                .unwrap()
                .iter()
                .any(|letter| {
                    let successors =
                        Vec::from_iter(machine.successors(from, letter, history).map(|step| step.1));
                    successors.iter().any(|successor| *successor != successors[0])
                });
            assert!(!(passes && forks), "{class}, seed {seed}");
            rejected += usize::from(!passes);
        }
        assert!(rejected > 50, "{rejected}");
    }
}
