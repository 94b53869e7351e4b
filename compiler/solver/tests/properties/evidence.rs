//! The verifier must not take the evidence of one claim for the opposite verdict on a like claim.

use std::sync::Arc;

use rac_generators::{mutate, near_pair};

use super::*;

fn evidence_of(verdict: Verdict) -> Option<(bool, Evidence)> {
    match verdict {
        Verdict::True(evidence) => Some((true, evidence?)),
        Verdict::False(evidence) => Some((false, evidence)),
        Verdict::Unknown(_) => None,
    }
}

#[test]
fn evidence_does_not_survive_a_change_of_verdict() {
    let relations =
        [Relation::Bisimilar, Relation::SimulatedBy, Relation::SameLanguage, Relation::IncludedIn];
    campaign(stack_free_classes(), 120, |shape, random, case| {
        let problem = near_pair(relations[random.usize(..4)], shape, random);
        let Claim::Related { relation, left, mut right } = problem.claim.clone() else { unreachable!() };
        let mut definition = Definition::clone(&right.automaton);
        mutate(&mut definition, shape, random);
        right = Process::initial(Arc::new(Automaton::new(definition, Some(shape.class)).unwrap()));
        let changed = Problem {
            claim: Claim::Related {
                relation: if random.bool() { relation } else { relations[random.usize(..4)] },
                left,
                right,
            },
            history: if random.bool() { problem.history.clone() } else { vec!["other".into()] },
        };
        let truth = decide(&changed, 3_000_000, case)?;
        let subsets = (relation == Relation::IncludedIn).then_some(Engine::Subsets);
        let mut opposed = None;
        for engine in game_engines(&problem).into_iter().chain(subsets) {
            let verdict = meter()
                .within(1_000_000, |meter| engine.solve(&Arena::new(&problem), meter))
                .unwrap()
                .flatten();
            if let Some((claimed, evidence)) =
                verdict.and_then(evidence_of).filter(|(claimed, _)| *claimed != truth)
            {
                assert!(
                    rac_verify::verify(&changed, claimed, &evidence, &mut meter()).is_err(),
                    "{engine:?}, {case}"
                );
                opposed = Some(claimed);
            }
        }
        opposed
    });
}
