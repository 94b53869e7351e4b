//! The planner's choice must not depend on threads.

use rac_generators::near_pair;

use super::*;

#[test]
fn a_solution_is_the_same_without_threads() {
    let relations =
        [Relation::Bisimilar, Relation::SimulatedBy, Relation::SameLanguage, Relation::IncludedIn];
    campaign(stack_free_classes().chain(stack_classes()), 12, |shape, random, case| {
        let shape = Shape { registers: 5, states: 5, density: 5, ..shape };
        let problem = near_pair(relations[random.usize(..4)], shape, random);
        let [threads, turns] = [meter(), meter().without_threads()].map(|mut meter| {
            let solution =
                meter.within(6_000_000, |meter| Ok(rac_solver::prove(&problem, meter))).unwrap()?;
            solution.engine.map(|_| (solution, meter.steps()))
        });
        assert_eq!(threads, turns, "{case}");
        threads.map(|(solution, _)| matches!(solution.verdict, Verdict::True(_)))
    });
}
