//! Playing up to interchangeable blocks, against engines that know nothing of them.

use std::cell::Cell;
use std::collections::BTreeSet;

use rac_game::symmetry::{Scope, detect, is_symmetry};
use rac_generators::symmetric_pair;
use rac_solver::reference;
use rac_verify::{Cursor, Round, play_round, read_word};

use super::*;

/// The lazy engine's verified verdict. Counts those whose evidence relies on symmetry.
fn lazily(problem: &Problem, case: &str, symmetric: &Cell<[usize; 2]>) -> Option<bool> {
    let arena = Arena::new(problem);
    let verdict = meter().within(20_000_000, |meter| Engine::Lazy.solve(&arena, meter)).unwrap()??;
    let [refutations, proofs] = symmetric.get();
    match &verdict {
        Verdict::True(Some(evidence)) if evidence.version() == 2 => symmetric.set([refutations, proofs + 1]),
        Verdict::False(Evidence::Strategy(strategy)) if !strategy.symmetry.is_empty() => {
            symmetric.set([refutations + 1, proofs]);
            follow(&arena, strategy, case);
        }
        _ => {}
    }
    verified(problem, verdict, case)
}

/// What people are shown of a strategy with swaps must be real steps of the automata.
fn follow(arena: &Arena, strategy: &Strategy, case: &str) {
    let mut pending = vec![(Cursor::start(strategy), arena.start.clone())];
    for _ in 0..200 {
        let Some((cursor, position)) = pending.pop() else { return };
        let Round::Move { side, transition, letter, reached, answers } =
            play_round(arena, strategy, &cursor, &position).unwrap()
        else {
            assert!(
                arena.lone_acceptor(position.sides.each_ref().map(|side| side.state)).is_some(),
                "{case}"
            );
            continue;
        };
        let [own, other] = [side, side.other()].map(|side| &position.sides[side as usize]);
        let mut moves = arena.machine(side).successors(own, &letter, position.history);
        assert!(moves.any(|found| found == (transition, reached.clone())), "{case}");
        let real = BTreeSet::from_iter(
            arena.answers(side.other(), other, &letter, position.history).into_iter().map(|answer| answer.1),
        );
        assert_eq!(
            real,
            answers.iter().map(|answer| answer.position.sides[side.other() as usize].clone()).collect(),
            "{case}"
        );
        pending.extend(answers.into_iter().map(|answer| (answer.next, answer.position)));
    }
}

fn relation(random: &mut Rng) -> Relation {
    if random.bool() { Relation::Bisimilar } else { Relation::SimulatedBy }
}

#[test]
fn small_blocks_agree_with_the_reference() {
    let symmetric = Cell::default();
    campaign(stack_free_classes(), 60, |shape, random, case| {
        let shape = Shape { registers: if shape.general { 2 } else { 3 }, states: 2, ..shape };
        let problem = symmetric_pair(relation(random), shape, random);
        let expected =
            meter().within(5_000_000, |meter| reference::defender_wins(&problem, meter)).unwrap()?;
        assert!(lazily(&problem, case, &symmetric).is_none_or(|truth| truth == expected), "{case}");
        Some(expected)
    });
    assert!(symmetric.get().iter().all(|&count| count > 5), "{symmetric:?}");
}

#[test]
fn larger_blocks_agree_with_equality_patterns() {
    let symmetric = Cell::default();
    campaign(stack_free_classes(), 120, |shape, random, case| {
        let problem =
            symmetric_pair(relation(random), Shape { registers: 4, states: 2, density: 2, ..shape }, random);
        let plain = meter()
            .within(5_000_000, |meter| game_engines(&problem)[0].solve(&Arena::new(&problem), meter))
            .unwrap()??;
        let expected = matches!(plain, Verdict::True(_));
        assert!(lazily(&problem, case, &symmetric).is_none_or(|truth| truth == expected), "{case}");
        Some(expected)
    });
    assert!(symmetric.get().iter().all(|&count| count > 5), "{symmetric:?}");
}

#[test]
fn languages_are_never_wrong() {
    campaign(stack_free_classes(), 20, |shape, random, case| {
        let shape = Shape { registers: 3, states: 2, density: 2, general: false, rejecting: true, ..shape };
        let problem = symmetric_pair(Relation::IncludedIn, shape, random);
        let verdict = meter()
            .within(5_000_000, |meter| Engine::Lazy.solve(&Arena::new(&problem), meter))
            .unwrap()??;
        if !matches!(verdict, Verdict::True(_)) {
            return Some(false);
        }
        assert!(!brute_force::refuted_by_a_word(&problem, 3), "{case}");
        verified(&problem, verdict, case)
    });
}

#[test]
fn a_proof_up_to_symmetry_fails_for_automata_without_it() {
    campaign(stack_free_classes(), 40, |shape, random, case| {
        let shape = Shape { registers: 3, states: 2, ..shape };
        let mut problem = symmetric_pair(relation(random), shape, random);
        let families = detect(&Arena::new(&problem), Scope::Game, &mut meter()).unwrap();
        let proof = meter()
            .within(5_000_000, |meter| Engine::Lazy.solve(&Arena::new(&problem), meter))
            .unwrap()??;
        let (Verdict::True(Some(proof)), Claim::Related { right, .. }) = (proof, &mut problem.claim) else {
            return None;
        };
        let mut changed = Definition::clone(&right.automaton);
        rac_generators::mutate(&mut changed, shape, random);
        *right = Process::initial(Automaton::new(changed, Some(shape.class)).unwrap().into());
        let is_valid = rac_verify::verify(&problem, true, &proof, &mut meter()).is_ok();
        let is_kept =
            families.iter().all(|family| is_symmetry(&Arena::new(&problem), family, &mut meter()).unwrap());
        assert!(!is_valid || (is_kept && decide(&problem, 5_000_000, case) != Some(false)), "{case}");
        Some(is_valid)
    });
}

#[test]
fn one_run_of_each_orbit_accepts_the_same_words() {
    let crowded = Cell::new(0);
    campaign(stack_free_classes(), 40, |shape, random, case| {
        let shape = Shape { registers: 4, states: 2, rejecting: true, ..shape };
        let problem = symmetric_pair(Relation::IncludedIn, shape, random);
        let arena = Arena::new(&problem);
        let (mut runs, mut history, mut word) =
            (BTreeSet::from([arena.start.sides[0].clone()]), arena.start.history, Vec::new());
        while word.len() < 6 && runs.len() < 300 {
            let after = |letter: &Letter| {
                BTreeSet::from_iter(
                    runs.iter()
                        .flat_map(|run| arena.machines[0].successors(run, letter, history))
                        .map(|step| step.1),
                )
            };
            let letters = reference::letters(&arena, history);
            let letter = (0..4)
                .map(|_| random.choice(&letters).unwrap())
                .max_by_key(|letter| after(letter).len())?
                .clone();
            (runs, history) = (after(&letter), letter.history_after(history));
            crowded.update(|count| count + usize::from(runs.len() > 8));
            word.push(letter);
        }
        let expected = runs.iter().any(|run| arena.machines[0].accepting(run.state));
        assert_eq!(read_word(&arena, Side::Left, &word, &mut meter()).unwrap().accepted, expected, "{case}");
        Some(expected)
    });
    assert!(crowded.get() > 50, "{crowded:?}");
}
