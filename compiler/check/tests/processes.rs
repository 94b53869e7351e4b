//! Processes against the rules of the calculus, and finite machines against the reference.

mod support;

use std::path::Path;

use fastrand::Rng;
use rac_budget::{Budget, Meter};
use rac_frontend::{Compilation, ParsedFile};
use rac_generators::families::{Lts, processes};
use rac_generators::processes::{are_bisimilar, nearly_equal, pifra, rabit};
use rac_generators::seeds;
use rac_generators::systems::Reference;
use rac_ir::{Arena, Claim, Relation, Verdict};
use rac_solver::Engine;
use support::{NoFiles, assert_varied, decide};

const BOTH: [Relation; 2] = [Relation::Bisimilar, Relation::WeaklyBisimilar];

fn compare(texts: &[String], wanted: Relation) -> Compilation {
    let files = texts
        .iter()
        .zip(["left.pi", "right.pi"])
        .map(|(text, path)| ParsedFile::new(Path::new(path), text.clone().into()));
    let mut compilation = rac_frontend::compare(files, &NoFiles);
    assert!(compilation.diagnostics.is_empty(), "{texts:#?}\n{:#?}", compilation.diagnostics);
    if let Claim::Related { relation, .. } = &mut compilation.checks[0].problem.claim {
        *relation = wanted;
    }
    compilation
}

fn verdict(compilation: &Compilation, case: &str) -> Option<bool> {
    decide(compilation, &compilation.checks[0], 20, case).ok()
}

#[test]
fn the_translation_agrees_with_the_rules_of_the_calculus() {
    for relation in BOTH {
        let (mut compared, mut open) = ([0; 2], 0);
        for seed in seeds(500) {
            let programs = nearly_equal(&mut Rng::with_seed(seed));
            let Some(expected) = are_bisimilar(&programs, relation != Relation::Bisimilar, 150) else {
                continue;
            };
            let texts =
                if seed % 2 == 0 { programs.each_ref().map(pifra).into() } else { vec![rabit(&programs)] };
            let (compilation, case) =
                (compare(&texts, relation), format!("seed {seed}, {relation:?}\n{}", texts.join("\n\n")));
            // The rules can refute a process that grows, but not prove one.
            match decide(&compilation, &compilation.checks[0], if expected { 60 } else { 2 }, &case) {
                Ok(truth) => assert_eq!(truth, expected, "{case}"),
                Err(reason) => {
                    assert!(!expected, "{reason}\n{case}");
                    open += 1;
                }
            }
            compared[usize::from(expected)] += 1;
        }
        assert_varied(compared);
        assert!(open * 20 < compared[0], "{open} of {} refutations are missed", compared[0]);
    }
}

#[test]
fn the_processes_of_the_benchmark_are_bisimilar_to_their_own_size_alone() {
    for family in [processes::scheduler, processes::buffer] {
        let ([design, specification], [_, larger]) = (family(3), family(4));
        assert_eq!(verdict(&compare(&[design.clone(), specification], BOTH[1]), &design), Some(true));
        assert_eq!(verdict(&compare(&[design.clone(), larger], BOTH[1]), &design), Some(false));
    }
    for pops in [true, false] {
        let text = processes::stores(5, pops);
        assert_eq!(verdict(&compare(std::slice::from_ref(&text), BOTH[0]), &text), Some(true));
        assert_eq!(
            verdict(&compare(&[text.replace("[x4#x3]c<c>.R", "c<c>.R")], BOTH[0]), &text),
            Some(false)
        );
    }
}

#[test]
fn finite_machines_agree_with_the_reference() {
    let (mut compared, meter) = ([[0; 2]; 2], &mut Meter::new(&Budget::unlimited()));
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let states = random.usize(1..8);
        let left = Lts::random(states, states + random.usize(..8), 2, 30, random);
        let mut right = if seed % 3 == 0 { left.clone().slowed(random) } else { left.clone() };
        if seed % 2 == 0 {
            right.transitions[random.usize(..states)].2 = random.usize(..states);
        }
        let texts = [left, right].map(|side| side.shuffled_text(random));
        let case = format!("seed {seed}\n{}", texts.join("\n"));
        for (relation, compared) in BOTH.into_iter().zip(&mut compared) {
            let compilation = compare(&texts, relation);
            let problem = &compilation.checks[0].problem;
            let expected = Reference::new(problem, 1000).truth().unwrap();
            assert_eq!(verdict(&compilation, &case), Some(expected), "{case}");
            compared[usize::from(expected)] += 1;
            if relation == Relation::Bisimilar {
                let evidence = match Engine::Partition.solve(&Arena::new(problem), meter).unwrap() {
                    Some(Verdict::True(Some(evidence)) | Verdict::False(evidence)) => evidence,
                    other => panic!("{other:?}\n{case}"),
                };
                assert_eq!(rac_verify::verify_plain(problem, expected, &evidence, meter), Ok(()), "{case}");
            }
        }
    }
    compared.into_iter().for_each(assert_varied);
}

#[test]
fn large_finite_machines_are_certified() {
    let random = &mut Rng::with_seed(1);
    let left = Lts::random(1000, 4000, 4, 10, random);
    for (right, relation, expected) in [
        (left.clone(), Relation::Bisimilar, true),
        (left.clone(), Relation::SimulatedBy, true),
        (left.clone().faulty(), Relation::Bisimilar, false),
        (left.clone().slowed(random), Relation::WeaklyBisimilar, true),
        (left.clone().slowed(random).faulty(), Relation::WeaklyBisimilar, false),
    ] {
        let texts = [&left, &right].map(|side| side.shuffled_text(random));
        assert_eq!(verdict(&compare(&texts, relation), "large"), Some(expected), "{relation:?}");
    }
}
