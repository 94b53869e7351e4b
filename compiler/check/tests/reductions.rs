//! The solver's verdict on each of the paper's reductions agrees with the direct evaluation of its source.

use std::io;
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use rac_budget::{Budget, CountingAllocator, Meter};
use rac_frontend::{Loader, compile};
use rac_generators::reductions::{
    BoundedMachine, Condition, ErasingPair, Formula, Instruction, UniversalAutomaton,
};
use rac_generators::seeds;
use rac_ir::Verdict;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// Far more than any decidable case here needs.
const AMPLE_STEPS: u64 = 5_000_000_000;
/// What a case gets if it may have neither a proof nor a refutation.
const FEW_STEPS: u64 = 1_000_000;

struct NoImports;

impl Loader for NoImports {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// The truth of the only claim in `source`, if it is settled within `steps`. A refutation must replay.
fn verdict(source: &str, steps: u64) -> Option<bool> {
    let compilation = compile(Path::new("reduction.ra"), source.as_bytes(), &NoImports);
    let error = compilation.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
    assert!(error.is_none(), "{error:?}\n{source}");
    let [check] = &compilation.checks[..] else { panic!("expected one check in\n{source}") };
    let mut meter = Meter::new(&Budget { time: Duration::from_secs(3600), ..Budget::default() });
    match meter.within(steps, |meter| Ok(rac_solver::solve(&check.problem, meter))).unwrap()?.verdict {
        Verdict::True(_) => Some(true),
        Verdict::False(evidence) => {
            let replay = rac_verify::verify(&check.problem, false, &evidence, &mut meter);
            assert!(replay.is_ok(), "{replay:?}\n{source}");
            Some(false)
        }
        Verdict::Unknown(_) => None,
    }
}

/// `case` makes an instance of a size from 1 to `largest`, and gives its answer and its reduction.
fn agrees(cases: u64, largest: u64, case: impl Fn(usize, &mut Rng) -> (bool, String)) {
    let mut answers = [0; 2];
    for seed in seeds(cases) {
        let (answer, source) = case((1 + seed % largest) as usize, &mut Rng::with_seed(seed));
        assert_eq!(verdict(&source, AMPLE_STEPS), Some(answer), "seed {seed}\n{source}");
        answers[usize::from(answer)] += 1;
    }
    assert_balanced(answers);
}

/// A run of a few seeds, to replay a failure, is exempt.
fn assert_balanced([no, yes]: [usize; 2]) {
    println!("{yes} bisimilar, {no} not");
    assert!(no + yes < 30 || 5 * no.min(yes) >= no + yes, "{yes} bisimilar, {no} not");
}

#[test]
fn a_formula_is_true_when_its_automata_are_bisimilar() {
    agrees(60, 6, |size, random| {
        let formula = Formula::random(size + 2, random);
        (formula.is_true(), formula.to_source())
    });
}

#[test]
fn a_bounded_machine_accepts_when_its_automata_are_bisimilar() {
    agrees(48, 4, |size, random| {
        let machine = BoundedMachine::random(size, random);
        (machine.accepts(), machine.to_source())
    });
}

#[test]
fn filling_the_empty_registers_keeps_bisimilarity() {
    agrees(90, 3, |size, random| {
        let pair = ErasingPair::random(size, random);
        (pair.is_bisimilar(), pair.to_source())
    });
}

#[test]
fn a_universal_automaton_has_no_short_word_when_its_bounded_automata_are_bisimilar() {
    agrees(40, 5, |size, random| {
        let (automaton, length) = (UniversalAutomaton::random(size + 3, random), random.usize(2..=3));
        (automaton.shortest_word(length).is_none(), automaton.to_bounded_source(length))
    });
}

fn universal_automata() -> impl Iterator<Item = (u64, UniversalAutomaton)> {
    seeds(40).map(|seed| (seed, UniversalAutomaton::random(4 + seed as usize % 5, &mut Rng::with_seed(seed))))
}

#[test]
fn no_verdict_contradicts_a_universal_automaton() {
    let (mut wordless, mut proved) = (0, 0);
    for (seed, automaton) in universal_automata() {
        let (empty, source) = (automaton.shortest_word(5).is_none(), automaton.to_source());
        let verdict = verdict(&source, FEW_STEPS);
        assert_ne!(verdict, Some(!empty), "seed {seed}\n{source}");
        wordless += usize::from(empty);
        proved += usize::from(verdict == Some(true));
    }
    println!("{proved} of the {wordless} with no short word are proved empty");
    assert!(wordless < 10 || 2 * proved >= wordless);
}

#[test]
fn a_short_word_of_a_universal_automaton_refutes_bisimilarity() {
    for (seed, automaton) in
        universal_automata().filter(|(_, automaton)| automaton.shortest_word(3).is_some())
    {
        let source = automaton.to_source();
        assert_eq!(verdict(&source, AMPLE_STEPS), Some(false), "seed {seed}\n{source}");
    }
}

/// Random automata seldom depend on both registers at once.
#[test]
fn two_registers_may_hold_one_name_or_two() {
    let (accept, reject) = (7, 8);
    let advance = |next| Instruction::Advance { next, accepts_at_end: false };
    let test = |register, wanted, pass| {
        let (then, otherwise) = if wanted { (pass, reject) } else { (reject, pass) };
        Instruction::If { condition: Condition::InRegister(register), then, otherwise }
    };
    // Two names are stored. Is the second equal to the first, and is the third equal to each of them?
    for wanted in (0..8).map(|bits| [1, 2, 4].map(|bit| bits & bit != 0)) {
        let states = vec![
            Instruction::Store { register: 0, next: 1 },
            advance(2),
            Instruction::Store { register: 1, next: 3 },
            test(0, wanted[0], 4),
            advance(5),
            test(0, wanted[1], 6),
            test(1, wanted[2], accept),
            Instruction::Accept,
            Instruction::Reject,
        ];
        let automaton = UniversalAutomaton { tags: 1, states };
        let possible = wanted.iter().filter(|&&equal| equal).count() != 2;
        assert_eq!(automaton.shortest_word(4).is_some(), possible, "{wanted:?}");
        assert_eq!(verdict(&automaton.to_bounded_source(3), AMPLE_STEPS), Some(!possible), "{wanted:?}");
    }
}
