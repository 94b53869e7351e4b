//! The written formula, read back by a model checker that shares nothing with its writer.

use fastrand::Rng;
use rac_budget::Budget;
use rac_check::{NoFormula, formula, run_check};
use rac_generators::{Shape, near_pair, seeds, stack_free_classes};
use rac_ir::*;

enum Formula {
    Constant(bool),
    Final(bool),
    Some(SpelledLetter, Box<Formula>),
    Every(SpelledLetter, Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

fn eat(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn parse(text: &mut &str) -> Formula {
    for (open, close) in [("<", "> "), ("[", "] ")] {
        if eat(text, open) {
            let (letter, rest) = text.split_once(close).unwrap();
            let mut words =
                letter.split(['(', ')', ',', ' ', '\'']).filter(|w| !w.is_empty()).map(String::from);
            let letter = SpelledLetter { tag: words.next().unwrap(), names: words.collect() };
            *text = rest;
            let modality = if open == "<" { Formula::Some } else { Formula::Every };
            return modality(letter, Box::new(parse(text)));
        }
    }
    if eat(text, "(") {
        let (mut parts, mut spellings) = (Vec::new(), Vec::new());
        let mut joint = None;
        loop {
            let before = *text;
            parts.push(parse(text));
            let spelling = &before[..before.len() - text.len()];
            assert!(!spellings.contains(&spelling), "{spelling} is repeated");
            spellings.push(spelling);
            if eat(text, ")") {
                return if joint.unwrap() == " and " { Formula::And(parts) } else { Formula::Or(parts) };
            }
            let joint = joint.get_or_insert(if text.starts_with(" and ") { " and " } else { " or " });
            assert!(eat(text, joint));
        }
    }
    let atoms = [
        ("true", Formula::Constant(true)),
        ("false", Formula::Constant(false)),
        ("final", Formula::Final(true)),
        ("not final", Formula::Final(false)),
    ];
    atoms.into_iter().find(|(word, _)| eat(text, word)).unwrap().1
}

/// `seen` is the history, in the order of the names' numbers.
fn holds(formula: &Formula, arena: &Arena, side: Side, at: &Configuration, seen: &[String]) -> bool {
    match formula {
        Formula::Constant(truth) => *truth,
        Formula::Final(truth) => arena.machine(side).accepting(at.state) == *truth,
        Formula::And(parts) => parts.iter().all(|part| holds(part, arena, side, at, seen)),
        Formula::Or(parts) => parts.iter().any(|part| holds(part, arena, side, at, seen)),
        Formula::Some(spelled, then) | Formula::Every(spelled, then) => {
            let mut later = seen.to_vec();
            let names = (spelled.names.iter())
                .map(|name| {
                    if !later.contains(name) {
                        later.push(name.clone());
                    }
                    Name(later.iter().position(|known| known == name).unwrap() as u32)
                })
                .collect();
            let letter = Letter { action: arena.action(&spelled.tag, spelled.names.len()).unwrap(), names };
            let mut truths = (arena.machine(side).successors(at, &letter, seen.len() as u32))
                .map(|(_, next)| holds(then, arena, side, &next, &later));
            if matches!(formula, Formula::Some(..)) {
                truths.any(|truth| truth)
            } else {
                truths.all(|truth| truth)
            }
        }
    }
}

#[test]
fn the_formula_is_true_of_the_left_and_false_of_the_right() {
    let mut texts = Vec::new();
    for class in stack_free_classes() {
        for seed in seeds(120) {
            let relation = if seed % 4 == 3 { Relation::SimulatedBy } else { Relation::Bisimilar };
            let shape = Shape { general: seed % 2 == 0, rejecting: seed % 3 == 0, ..Shape::small(class) };
            let problem = near_pair(relation, shape, &mut Rng::with_seed(seed));
            let Some(text) = run_check(&problem, false, &Budget::default()).formula() else { continue };
            let (text, arena) = (text.unwrap(), Arena::new(&problem));
            let mut rest = &*text;
            let parsed = parse(&mut rest);
            let seen: Vec<_> = (0..).map_while(|name| arena.spelling(Name(name))).map(String::from).collect();
            let truths =
                Side::BOTH.map(|side| holds(&parsed, &arena, side, &arena.start.sides[side as usize], &seen));
            assert_eq!((truths, rest), ([true, false], ""), "{class}, seed {seed}: {text}");
            assert!(relation == Relation::Bisimilar || !text.contains("] "), "{text}");
            texts.push(text);
        }
    }
    for operator in ["> ", "] ", " and ", " or ", "not final"] {
        assert!(texts.iter().any(|text| text.contains(operator)), "no formula has `{operator}`");
    }
}

/// A loop on `t` against a chain of `length` steps.
fn loop_and_chain(length: u32) -> (Problem, Strategy) {
    let process = |states: u32, steps: Vec<(u32, u32)>| {
        let transition =
            |(from, to)| Transition { from: StateId(from), to: StateId(to), ..Transition::default() };
        let definition = Definition {
            states: (0..states).map(|state| State { name: format!("q{state}"), accepting: true }).collect(),
            tags: vec![Tag { name: "t".into(), arity: 0, effect: StackEffect::None }],
            transitions: steps.into_iter().map(transition).collect(),
            ..Definition::default()
        };
        Process::initial(Automaton::new(definition, None).unwrap().into())
    };
    let (left, right) =
        (process(1, vec![(0, 0)]), process(length + 1, (0..length).map(|q| (q, q + 1)).collect()));
    let attack = |left: u32| Attack::Move {
        side: Side::Left,
        transition: TransitionId(0),
        names: Vec::new(),
        replies: Vec::from_iter(
            left.checked_sub(1).map(|attack| Reply::new(TransitionId(length - left), attack)),
        ),
    };
    let claim = Claim::Related { relation: Relation::Bisimilar, left, right };
    (Problem { claim, history: Vec::new() }, Strategy::new((0..=length).map(attack).collect()))
}

fn written(problem: &rac_ir::Problem, strategy: &rac_ir::Strategy) -> Result<String, NoFormula> {
    formula(problem, &rac_ir::Evidence::Strategy(strategy.clone())).unwrap()
}

#[test]
fn a_deep_formula_is_written_and_a_huge_one_is_refused() {
    let (problem, strategy) = loop_and_chain(20_000);
    assert_eq!(written(&problem, &strategy), Ok("<t> ".repeat(20_001) + "true"));
    let (problem, strategy) = loop_and_chain(60_000);
    assert_eq!(written(&problem, &strategy), Err(NoFormula::TooLarge));
    assert!(matches!(written(&problem, &Strategy::new(Vec::new())), Err(NoFormula::Invalid(_))));
}
