//! Gives different names to the places of a counterexample that need not have the same one.
//!
//! An engine plays any name that wins, and a needless repeat reads as an aliasing bug. Here each place in a
//! letter starts with a name of its own. Two are merged only where a step would otherwise go differently.

mod places;
mod strategy;
mod word;

use rac_budget::{Budget, Meter};
use rac_ir::{Arena, Claim, Evidence, Problem};
use rac_verify::{Rejection, verify_plain as verify};

/// The steps that a plainer counterexample is worth: well under a second, counted so that every run agrees.
const ALLOWANCE: u64 = 200_000_000;

/// A verified refutation like `evidence` in which no name repeats without need, unless that is too much work.
pub(crate) fn with_distinct_names(problem: &Problem, evidence: &Evidence) -> Option<Evidence> {
    let mut tags = problem.claim.processes().into_iter().flat_map(|side| &side.automaton.tags);
    tags.find(|tag| tag.arity > 0)?;
    let separate = |meter: &mut Meter| {
        let arena = &Arena::new(problem);
        let plainer = match evidence {
            Evidence::Strategy(strategy) => {
                strategy::separate(arena, strategy, meter)?.map(Evidence::Strategy)
            }
            Evidence::Word(word) if !matches!(problem.claim, Claim::Accepts(..)) => {
                Some(Evidence::Word(word::separate(arena, &problem.claim, word, meter)?))
            }
            _ => None,
        };
        plainer.map(|plainer| verify(problem, false, &plainer, meter).map(|()| plainer)).transpose()
    };
    let mut meter = Meter::new(&Budget::unlimited());
    meter
        .within(ALLOWANCE, |meter| match separate(meter) {
            Err(Rejection::Exhausted(limit)) => Err(limit),
            outcome => Ok(outcome.ok().flatten()),
        })
        .ok()??
}

#[cfg(test)]
mod tests {
    use rac_generators::{Shape, near_pair, seeds, stack_free_classes};
    use rac_ir::{Class, Relation, Verdict};

    use super::*;

    fn separated(problem: &Problem, evidence: &Evidence, meter: &mut Meter) -> Option<Evidence> {
        let arena = &Arena::new(problem);
        match evidence {
            Evidence::Strategy(found) => {
                strategy::separate(arena, found, meter).unwrap().map(Evidence::Strategy)
            }
            Evidence::Word(found) => {
                Some(Evidence::Word(word::separate(arena, &problem.claim, found, meter).unwrap()))
            }
            _ => unreachable!(),
        }
    }

    #[test]
    fn a_refutation_with_distinct_names_still_refutes() {
        let relations =
            [Relation::Bisimilar, Relation::SimulatedBy, Relation::SameLanguage, Relation::IncludedIn];
        let mut changed = 0;
        for class in stack_free_classes().flat_map(|class| [class, Class { stack: true, ..class }]) {
            for seed in seeds(40) {
                let random = &mut fastrand::Rng::with_seed(seed);
                let shape =
                    Shape { general: true, rejecting: random.bool(), density: 5, ..Shape::small(class) };
                let mut problem = near_pair(relations[random.usize(..4)], shape, random);
                if seed % 8 == 0 {
                    problem.claim = Claim::Deterministic(problem.claim.processes()[0].clone());
                }
                let meter = &mut Meter::new(&Budget::unlimited());
                let solution =
                    meter.within(2_000_000, |meter| Ok(rac_solver::solve(&problem, meter))).unwrap();
                let Some(Verdict::False(evidence)) = solution.map(|solution| solution.verdict) else {
                    continue;
                };
                if let Some(plainer) = separated(&problem, &evidence, meter) {
                    assert_eq!(verify(&problem, false, &plainer, meter), Ok(()), "{class}, seed {seed}");
                    changed += usize::from(plainer != evidence);
                }
            }
        }
        assert!(changed > 10, "{changed}");
    }
}
