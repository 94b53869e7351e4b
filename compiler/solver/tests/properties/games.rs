//! Bisimilarity and simulation without a stack.

use std::sync::Arc;

use rac_generators::{disguise, near_pair, random_definition, shuffled_pair};
use rac_solver::{reference, solve};

use super::*;

/// Checks that the default procedure and each engine give `expected`, with valid evidence.
fn expect(problem: &Problem, expected: bool, case: &str) -> Option<bool> {
    assert_eq!(decide(problem, u64::MAX, case), Some(expected), "{case}");
    for engine in game_engines(problem) {
        match engine.solve(&Arena::new(problem), &mut meter()).unwrap() {
            Some(verdict) => {
                assert_eq!(verified(problem, verdict, case), Some(expected), "{engine:?}, {case}")
            }
            None => assert!(engine == Engine::Lazy && Arena::new(problem).uses_fresh()),
        }
    }
    Some(expected)
}

fn agrees_with_the_reference(problem: &Problem, case: &str) -> Option<bool> {
    expect(problem, reference::defender_wins(problem, &mut meter()).unwrap(), case)
}

#[test]
fn bisimilarity_in_each_of_the_twelve_classes() {
    for class in stack_free_classes() {
        campaign([class].into_iter(), 150, |shape, random, case| {
            let shape = Shape { registers: if shape.general { 2 } else { 3 }, ..shape };
            agrees_with_the_reference(&near_pair(Relation::Bisimilar, shape, random), case)
        });
    }
}

#[test]
fn simulation() {
    campaign(stack_free_classes(), 100, |shape, random, case| {
        agrees_with_the_reference(&near_pair(Relation::SimulatedBy, shape, random), case)
    });
}

#[test]
fn shuffled_registers_need_the_right_group() {
    campaign(
        stack_free_classes().filter(|class| class.filling == Filling::Filled),
        60,
        |shape, random, case| {
            let registers = if shape.class.sharing == Sharing::Single && !shape.class.fresh { 5 } else { 3 };
            let shape = Shape { registers, density: 2, rejecting: true, ..shape };
            agrees_with_the_reference(&shuffled_pair(Relation::Bisimilar, shape, random), case)
        },
    );
}

#[test]
fn disguises_too_large_for_the_reference_are_bisimilar() {
    for class in stack_free_classes() {
        for seed in seeds(20) {
            let mut random = Rng::with_seed(seed);
            let shape = Shape { states: 5, registers: 5, rejecting: true, ..Shape::small(class) };
            let original = random_definition(shape, &mut random);
            let [left, right] = [disguise(&original, shape, &mut random), original].map(|definition| {
                Process::initial(Arc::new(Automaton::new(definition, Some(class)).unwrap()))
            });
            let claim = Claim::Related { relation: Relation::Bisimilar, left, right };
            expect(&Problem { claim, history: Vec::new() }, true, &format!("{class}, seed {seed}"));
        }
    }
}

#[test]
fn a_spent_budget_gives_unknown_with_the_reason() {
    let shape = Shape::small(stack_free_classes().next().unwrap());
    let problem = near_pair(Relation::Bisimilar, shape, &mut Rng::with_seed(1));
    let verdict = |budget: &Budget| solve(&problem, &mut Meter::new(budget)).verdict;
    let no_time = Budget { time: Duration::ZERO, ..Budget::default() };
    assert_eq!(verdict(&no_time), Verdict::Unknown(Exhausted::Time(Duration::ZERO).into()));
    let cancelled = Budget::default();
    cancelled.cancellation.cancel();
    assert_eq!(verdict(&cancelled), Verdict::Unknown(Exhausted::Cancelled.into()));
}
