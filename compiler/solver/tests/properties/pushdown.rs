//! Bisimilarity and simulation with a stack.

use rac_generators::near_pair;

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
        truths.extend(verdict.and_then(|verdict| {
            if verdict == Verdict::True(None) { Some(true) } else { verified(&problem, verdict, case) }
        }));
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
