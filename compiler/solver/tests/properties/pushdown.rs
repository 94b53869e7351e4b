//! Bisimilarity and simulation with a stack.

use rac_generators::{layered_pair, near_pair};
use rac_solver::reference;

use super::brute_force::attacker_wins;
use super::*;

const STEPS: u64 = 2_000_000;

/// Runs every engine. Their refutations are verified, and their proofs must survive brute force and each other.
fn check(shape: Shape, random: &mut Rng, case: &str) -> Option<bool> {
    let relation = if random.u8(..3) == 0 { Relation::SimulatedBy } else { Relation::Bisimilar };
    let problem = near_pair(relation, Shape { density: 5, ..shape }, random);
    let exact = shape.deterministic && !shape.class.fresh;
    let mut truths = Vec::from_iter(decide(&problem, if exact { u64::MAX } else { STEPS }, case));
    for engine in [Engine::Summaries, Engine::SummaryGame, Engine::Deepening] {
        let must_decide = exact && engine == Engine::Summaries;
        let verdict = meter().within(if must_decide { u64::MAX } else { STEPS }, |meter| {
            engine.solve(&Arena::new(&problem), meter)
        });
        let verdict = verdict.unwrap().flatten();
        assert!(verdict.is_some() || !must_decide, "{case} is unknown");
        truths.extend(verdict.and_then(|verdict| verified(&problem, verdict, case)));
    }
    assert!(truths.windows(2).all(|pair| pair[0] == pair[1]), "{case}: {truths:?}");
    let arena = Arena::new(&problem);
    assert!(truths.first() == Some(&false) || !attacker_wins(&arena, &arena.start, 3), "{case}");
    truths.pop()
}

#[test]
fn deterministic_automata() {
    campaign(stack_classes(), 60, |shape, random, case| {
        check(Shape { deterministic: true, ..shape }, random, case)
    });
}

#[test]
fn nondeterministic_automata() {
    campaign(stack_classes(), 40, check);
}

#[test]
fn acyclic_automata_agree_with_the_exact_game() {
    let proofs = std::cell::Cell::new([0; 3]);
    campaign(stack_classes().filter(|class| class.filling == Filling::Filled), 40, |shape, random, case| {
        let shape = Shape { deterministic: random.bool(), ..shape };
        let relation = if random.u8(..3) == 0 { Relation::SimulatedBy } else { Relation::Bisimilar };
        let problem = layered_pair(relation, shape, random);
        let expected =
            meter().within(20_000_000, |meter| reference::defender_wins(&problem, meter)).unwrap()?;
        for (index, engine) in
            [Engine::Summaries, Engine::SummaryGame, Engine::Deepening].into_iter().enumerate()
        {
            let verdict = engine.solve(&Arena::new(&problem), &mut meter()).unwrap();
            let truth = verdict.and_then(|verdict| verified(&problem, verdict, case));
            let is_exact =
                shape.deterministic && !shape.class.fresh && (expected || engine == Engine::Summaries);
            assert!(
                truth == Some(expected) || (truth.is_none() && !is_exact && engine != Engine::Deepening),
                "{engine:?}, {case}"
            );
            proofs.update(|mut counts| {
                counts[index] += usize::from(truth == Some(true));
                counts
            });
        }
        assert_eq!(decide(&problem, u64::MAX, case), Some(expected), "{case}");
        Some(expected)
    });
    assert!(proofs.get().iter().all(|&count| count > 20), "{proofs:?}");
}

#[test]
fn languages_of_acyclic_automata_agree_with_their_sets_of_runs() {
    campaign(stack_classes().filter(|class| class.filling == Filling::Filled), 25, |shape, random, case| {
        let shape = Shape { deterministic: random.bool(), rejecting: true, ..shape };
        let problem = layered_pair(Relation::IncludedIn, shape, random);
        let engines = [Engine::Subsets, Engine::Summaries, Engine::SummaryGame];
        let truths = Vec::from_iter(engines.into_iter().filter_map(|engine| {
            let verdict =
                meter().within(20 * STEPS, |meter| engine.solve(&Arena::new(&problem), meter)).unwrap()??;
            verified(&problem, verdict, case)
        }));
        assert!(truths.windows(2).all(|pair| pair[0] == pair[1]), "{case}: {truths:?}");
        truths.first().copied()
    });
}
