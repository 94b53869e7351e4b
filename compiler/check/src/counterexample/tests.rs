//! Plays of strategies written by hand, so that no solver chooses them.

use std::sync::Arc;

use rac_budget::Budget;
use rac_ir::*;
use rac_solver::Solution;

use crate::run::run_with;
use crate::{Counterexample, Explanation};

const CALL: TagId = TagId(0);
const RETURN: TagId = TagId(1);

/// Pushes the name of a call in one of `ways`, and returns if `returning` holds of the name on the stack.
fn caller(name: &str, ways: u32, returning: Test) -> Process {
    let (frame, argument) = (StackTagId(0), Term::Argument(0));
    let transition = |from, to, tag, action| Transition {
        from: StateId(from),
        to: StateId(to),
        tag,
        tests: [Test::Any].into(),
        stack: Some(Box::new(action)),
        ..Transition::default()
    };
    let push = StackAction::Push { tag: frame, values: vec![argument] };
    let pop = StackAction::Pop { tag: frame, fields: vec![PopField { test: returning, store: None }] };
    let calls = (1..=ways).map(|way| transition(0, way, CALL, push.clone()));
    let tag = |name: &str, effect| Tag { name: name.into(), arity: 1, effect };
    let definition = Definition {
        name: name.into(),
        states: (0..=ways).map(|state| State { name: format!("q{state}"), accepting: true }).collect(),
        tags: vec![tag("call", StackEffect::Push), tag("return", StackEffect::Pop)],
        stack_tags: vec![StackTag { name: "frame".into(), arity: 1 }],
        transitions: calls.chain([transition(1, 0, RETURN, pop)]).collect(),
        ..Definition::default()
    };
    Process::initial(Arc::new(Automaton::new(definition, None).unwrap()))
}

fn counterexample(choices: &[usize]) -> Counterexample {
    let (left, right) = (caller("Lax", 1, Test::Any), caller("Strict", 2, Test::Equals(Term::Argument(0))));
    let problem =
        Problem { claim: Claim::Related { relation: Relation::Bisimilar, left, right }, history: vec![] };
    let attack = |transition, answers| Attack::Move {
        side: Side::Left,
        transition: TransitionId(transition),
        names: vec![Pick::Fresh],
        replies: (0..answers).map(|answer| Reply::new(TransitionId(answer), 0)).collect(),
    };
    let verdict = Verdict::False(Evidence::Strategy(Strategy::new(vec![attack(1, 0), attack(0, 2)])));
    let report = run_with(|_, _| Solution { verdict, engine: None }, &problem, false, &Budget::default());
    match report.explain_along(choices, &|_, _| None) {
        Explanation::Counterexample(counterexample) => *counterexample,
        Explanation::Statement { text } => panic!("{text}"),
    }
}

#[test]
fn stacks_are_shown_and_can_be_the_obstacle() {
    let counterexample = counterexample(&[]);
    assert!(counterexample.to_string().contains("Strict  q1  stack from the top: frame('a)"));
    assert!(
        counterexample.plays[0]
            .conclusion
            .ends_with("other names than those of frame('a), the top of the stack.")
    );
}

#[test]
fn the_first_play_takes_the_chosen_answers() {
    let chosen = counterexample(&[1]);
    assert_eq!([&chosen.plays[0].path, &chosen.plays[1].path], [&[1], &[0]]);
    assert!(chosen.plays[0].conclusion.ends_with("no transition on return from state q2."));
    assert_eq!(counterexample(&[9]).plays[0].path, [0]);
}
