//! Random systems against the reference, which runs their parts on concrete names and builds no product.

mod support;

use std::path::Path;

use rac_budget::{Budget, Meter};
use rac_frontend::Compilation;
use rac_generators::families::Design;
use rac_generators::seeds;
use rac_generators::systems::{Reference, random_systems};
use rac_ir::{Claim, Evidence, Problem, Process, Relation, Verdict};
use rac_systems::Reducer;
use support::{NoFiles, assert_varied, decide};

/// The most positions that the reference looks at for one claim.
const LIMIT: usize = 250;

fn compile(source: &str) -> Compilation {
    rac_frontend::compile(Path::new("model.ra"), source.as_bytes(), &NoFiles)
}

/// The source and the checks of each seed whose hidden names are all supplied.
fn cases(count: u64, with_stack: bool, claims: &[&str]) -> Vec<(String, Compilation)> {
    let checks = String::from_iter(claims.iter().map(|claim| format!("check {claim};\n")));
    let case = |seed| {
        let source = format!(
            "// seed {seed}\n{}{checks}",
            random_systems(with_stack, &mut fastrand::Rng::with_seed(seed))
        );
        let compilation = compile(&source);
        let mut errors = compilation.diagnostics.iter().filter(|each| each.is_error());
        assert!(
            errors.all(|error| error.code.as_str() == "E0206"),
            "{source}\n{:#?}",
            compilation.diagnostics
        );
        (!compilation.has_errors()).then_some((source, compilation))
    };
    seeds(count).filter_map(case).collect()
}

/// A verdict must be the reference's, be certified, and be explained. Gives how many were false and true.
fn agree(count: u64, with_stack: bool, claims: &[&str]) -> [usize; 2] {
    let mut compared = [0; 2];
    for (source, compilation) in cases(count, with_stack, claims) {
        for check in &compilation.checks {
            let Some(expected) = Reference::new(&check.problem, LIMIT).truth() else { continue };
            let is_about_words = matches!(
                check.problem.claim,
                Claim::Related { relation: Relation::SameLanguage | Relation::IncludedIn, .. }
            );
            let may_be_open = with_stack || is_about_words;
            match decide(&compilation, check, if may_be_open { 2 } else { 120 }, &source) {
                Ok(truth) => {
                    assert_eq!(truth, expected, "{}\n{source}", check.name);
                    compared[usize::from(expected)] += 1;
                }
                Err(reason) => assert!(may_be_open, "{}: {reason}\n{source}", check.name),
            }
        }
    }
    compared
}

#[test]
fn weak_games_agree_with_the_reference() {
    assert_varied(agree(200, false, &["Left ~~ Right", "Right <~~ Left", "Left0 ~~ Right0"]));
}

#[test]
fn strong_games_agree_with_the_reference() {
    assert_varied(agree(100, false, &["Left ~ Right", "Left <~ Right"]));
}

#[test]
fn properties_agree_with_the_reference() {
    let claims =
        ["Right is deadlock_free", "Right is livelock_free", "Left is deterministic", "Right is empty"];
    assert_varied(agree(200, false, &claims));
}

#[test]
fn languages_agree_with_the_reference() {
    let claims = [
        "Left == Right",
        "Right <= Left",
        "Right accepts [t('x), t('x)]",
        "Right accepts [s, u('m)]",
        "Right accepts [v('x, 'x)]",
    ];
    assert_varied(agree(100, false, &claims));
}

#[test]
fn systems_with_a_stack_agree_with_the_reference() {
    let words = ["Right accepts [call('x), back('x)]", "Right accepts [t('x), call('m), back('y), t('m)]"];
    assert_varied(agree(
        120,
        true,
        &[&["Left ~~ Right", "Right is deadlock_free", "Left is deterministic"], &words[..]].concat(),
    ));
}

#[test]
fn the_designs_of_the_benchmark_have_their_verdicts() {
    use Design::*;
    for (design, holds) in [Chain, Heap, Clients, Scheduler, Protocol, Table]
        .into_iter()
        .flat_map(|design| [(design, true), (design, false)])
    {
        let compilation = compile(&design.model(4, holds).source);
        assert!(compilation.diagnostics.is_empty(), "{design:?}: {:#?}", compilation.diagnostics);
        assert_eq!(
            rac_check::run_check(&compilation.checks[0].problem, false, &Budget::unlimited()).truth(),
            Some(holds),
            "{design:?}"
        );
    }
}

/// Small systems are explored whole before any layer is tried alone, so each horizon is tried here.
#[test]
fn a_refutation_within_a_horizon_is_real() {
    let (meter, mut settled) = (&mut Meter::new(&Budget::unlimited()), 0);
    for (source, compilation) in cases(
        100,
        false,
        &["Left ~~ Right", "Left ~ Right", "Right is deadlock_free", "Right is livelock_free"],
    ) {
        for problem in compilation.checks.into_iter().map(|check| check.problem) {
            let whole = rac_solver::solve(&problem, meter).verdict;
            for horizon in 0..4 {
                let reduction =
                    Reducer::up_to(&problem, Some(horizon), meter).unwrap().reduce(meter).unwrap();
                let Verdict::False(found) = rac_solver::solve_plain(&reduction.problem, meter).verdict else {
                    continue;
                };
                let evidence = Evidence::Reduced { horizon: Some(horizon), evidence: Box::new(found) };
                if rac_verify::verify(&problem, false, &evidence, meter).is_ok() {
                    assert!(matches!(whole, Verdict::False(_)), "horizon {horizon}\n{source}");
                    settled += usize::from(reduction.horizon.is_some());
                }
            }
        }
    }
    assert!(settled > 30, "{settled}");
}

#[test]
fn the_flattened_form_read_back_is_strongly_bisimilar() {
    let mut compared = 0;
    for (source, compilation) in cases(100, false, &["Right is empty"]) {
        let system = compilation.checks[0].problem.claim.processes()[0].clone();
        let flat = rac_systems::flatten(&system, &mut Meter::new(&Budget::unlimited())).unwrap().automaton;
        let from_source = compile(&rac_formats::source::write(&flat).unwrap()).automata.remove(0).automaton;
        let from_json = rac_formats::json::read(&rac_formats::json::write(&flat)).unwrap().automaton;
        for automaton in [from_source, from_json.into()] {
            let claim = Claim::Related {
                relation: Relation::Bisimilar,
                left: system.clone(),
                right: Process::initial(automaton),
            };
            let problem = Problem { claim, history: Vec::new() };
            if let Some(truth) = Reference::new(&problem, LIMIT).truth() {
                assert!(truth, "{source}");
                assert_eq!(
                    rac_check::run_check(&problem, false, &Budget::unlimited()).truth(),
                    Some(true),
                    "{source}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 50, "{compared}");
}
