//! Claims about words, with and without a stack.

use rac_generators::near_pair;
use rac_solver::reference;

use super::brute_force::refuted_by_a_word;
use super::*;

const STEPS: u64 = 3_000_000;

/// A refutation is verified, so only a proof needs brute force beside it.
fn check(problem: &Problem, shape: Shape, exact: bool, case: &str) -> Option<bool> {
    let truth = decide(problem, if exact { u64::MAX } else { STEPS }, case);
    assert!(truth.is_some() || !exact, "{case} is unknown");
    assert!(
        truth != Some(true)
            || !refuted_by_a_word(problem, if shape.general && !shape.class.stack { 2 } else { 4 }),
        "{case}"
    );
    truth
}

fn all_classes() -> impl Iterator<Item = Class> {
    stack_free_classes().chain(stack_classes())
}

fn is_decidable(shape: Shape) -> bool {
    !(shape.class.stack && shape.class.fresh)
}

fn relation(random: &mut Rng) -> Relation {
    if random.bool() { Relation::SameLanguage } else { Relation::IncludedIn }
}

#[test]
fn deterministic_languages_are_decided() {
    campaign(all_classes(), 60, |shape, random, case| {
        let shape = Shape { deterministic: true, rejecting: true, density: 5, ..shape };
        check(&near_pair(relation(random), shape, random), shape, is_decidable(shape), case)
    });
}

#[test]
fn nondeterministic_languages_are_never_wrong() {
    campaign(all_classes(), 30, |shape, random, case| {
        let shape = Shape { rejecting: true, ..shape };
        check(&near_pair(relation(random), shape, random), shape, false, case)
    });
}

#[test]
fn the_subset_search_agrees_with_the_games() {
    campaign(all_classes(), 30, |shape, random, case| {
        let shape = Shape { rejecting: true, deterministic: random.bool(), ..shape };
        let problem = near_pair(Relation::IncludedIn, shape, random);
        let own = meter()
            .within(STEPS / 4, |meter| Engine::Subsets.solve(&Arena::new(&problem), meter))
            .unwrap()??;
        let own = verified(&problem, own, case);
        assert!(decide(&problem, STEPS, case).is_none_or(|truth| Some(truth) == own), "{case}");
        own
    });
}

fn about_one(claim: fn(Process) -> Claim, shape: Shape, random: &mut Rng) -> Problem {
    let pair = near_pair(Relation::Bisimilar, shape, random);
    Problem { claim: claim(pair.claim.processes()[0].clone()), history: pair.history }
}

#[test]
fn emptiness() {
    campaign(all_classes(), 60, |shape, random, case| {
        let shape = Shape { states: 6, density: 2, rejecting: true, ..shape };
        check(&about_one(Claim::Empty, shape, random), shape, is_decidable(shape), case)
    });
}

#[test]
fn determinism() {
    campaign(all_classes(), 60, |shape, random, case| {
        let shape = Shape { density: 2, ..shape };
        check(&about_one(Claim::Deterministic, shape, random), shape, is_decidable(shape), case)
    });
}

#[test]
fn membership() {
    campaign(all_classes(), 40, |shape, random, case| {
        let mut problem = about_one(Claim::Empty, Shape { rejecting: true, density: 6, ..shape }, random);
        let arena = Arena::new(&problem);
        let (mut runs, mut history, mut word) =
            (vec![arena.start.sides[0].clone()], arena.start.history, Vec::new());
        for _ in 0..random.usize(..6) {
            let after = |letter: &Letter| {
                Vec::from_iter(
                    runs.iter()
                        .flat_map(|run| arena.machines[0].successors(run, letter, history))
                        .map(|step| step.1),
                )
            };
            let mut letters = reference::letters(&arena, history);
            random.shuffle(&mut letters);
            let letter = letters
                .iter()
                .take(8)
                .find(|letter| !after(letter).is_empty())
                .unwrap_or(&letters[0])
                .clone();
            (runs, history) = (after(&letter), letter.history_after(history));
            word.push(letter);
        }
        let expected = runs.iter().any(|run| arena.machines[0].accepting(run.state));
        problem.claim = Claim::Accepts(problem.claim.processes()[0].clone(), arena.spell_word(&word));
        assert_eq!(decide(&problem, u64::MAX, case), Some(expected), "{case}");
        Some(expected)
    });
}
