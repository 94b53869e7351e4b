//! Every procedure against the reference game or bounded brute force, on seeded random automata.

mod brute_force;
mod evidence;
mod games;
mod languages;
mod on_demand;
mod planner;
mod pushdown;
mod symmetric;
mod symmetry;

use std::time::Duration;

use fastrand::Rng;
use rac_budget::{Budget, Exhausted, Meter};
use rac_generators::{Shape, seeds, stack_free_classes};
use rac_ir::*;
use rac_solver::Engine;

/// Counts steps, not time, so that a slow machine changes nothing.
fn meter() -> Meter {
    Meter::new(&Budget { time: Duration::MAX, ..Budget::default() })
}

/// The truth of a verdict whose evidence has been verified.
#[track_caller]
fn verified(problem: &Problem, verdict: Verdict, case: &str) -> Option<bool> {
    let (truth, evidence) = match verdict {
        Verdict::True(evidence) => (true, evidence),
        Verdict::False(evidence) => (false, Some(evidence)),
        Verdict::Unknown(_) => return None,
    };
    let evidence = evidence.unwrap_or_else(|| panic!("{case} has no evidence"));
    assert_eq!(
        rac_verify::verify(problem, truth, &evidence, &mut meter()),
        Ok(()),
        "{case}\n{problem:?}\n{evidence:?}"
    );
    Some(truth)
}

/// What `prove` says within `steps`.
#[track_caller]
fn decide(problem: &Problem, steps: u64, case: &str) -> Option<bool> {
    let solution = meter().within(steps, |meter| Ok(rac_solver::prove(problem, meter))).unwrap()?;
    verified(problem, solution.verdict, case)
}

/// The engines that decide a game without a stack.
fn game_engines(problem: &Problem) -> [Engine; 2] {
    [if Arena::new(problem).attackers().len() == 2 { Engine::Closure } else { Engine::Pairs }, Engine::Lazy]
}

fn stack_classes() -> impl Iterator<Item = Class> {
    stack_free_classes().map(|class| Class { stack: true, ..class })
}

/// Runs `case` on `count` seeds in each class, and demands that neither verdict is rare.
fn campaign(
    classes: impl Iterator<Item = Class>,
    count: u64,
    case: impl Fn(Shape, &mut Rng, &str) -> Option<bool>,
) {
    let mut verdicts = [0; 2];
    for class in classes {
        for seed in seeds(count) {
            let shape = Shape { general: seed % 2 == 0, rejecting: seed % 3 == 0, ..Shape::small(class) };
            if let Some(truth) = case(shape, &mut Rng::with_seed(seed), &format!("{class}, seed {seed}")) {
                verdicts[usize::from(truth)] += 1;
            }
        }
    }
    let total: usize = verdicts.iter().sum();
    assert!(verdicts.iter().all(|&count| count > total / 25), "false and true: {verdicts:?}");
}
