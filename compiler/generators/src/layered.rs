//! Acyclic automata that push and pop several times. Their games are finite, so brute force is exact.

use fastrand::Rng;
use rac_ir::{
    Assignment, Class, Definition, Filling, PopField, Problem, RegisterId, Relation, Sharing, StackAction,
    StackEffect, StackTag, StackTagId, Start, State, StateId, Tag, TagId, Term, Test, Transition,
};

use crate::random::{Shape, random_assignment};
use crate::variation::related;

const EFFECTS: [StackEffect; 3] = [StackEffect::None, StackEffect::Push, StackEffect::Pop];

/// A claim about an automaton of six to nine steps and a copy whose frames may hold their two names the other way
/// round, often slightly changed. Of `shape`, only `class.fresh`, `deterministic` and `rejecting` count.
pub fn layered_pair(relation: Relation, shape: Shape, random: &mut Rng) -> Problem {
    let class = Class { stack: true, sharing: Sharing::Multiple, filling: Filling::Filled, ..shape.class };
    let shape = Shape { class, ..shape };
    let mut tags = if random.bool() { vec![1, 1, 2, 2] } else { vec![1, 1, 2, 1, 2, 2] };
    while tags.len() < 5 || (tags.len() < 8 && random.bool()) {
        tags.insert(random.usize(..=tags.len()), 0);
    }
    tags.push(0);
    let state = |number: usize| State {
        name: format!("q{number}"),
        accepting: !shape.rejecting || number >= 2 * tags.len(),
    };
    let mut original = Definition {
        name: "Layered".into(),
        registers: vec!["a".into(), "b".into()],
        states: (0..2 * tags.len() + 2).map(state).collect(),
        tags: ["t", "call", "back"]
            .into_iter()
            .zip(EFFECTS)
            .map(|(name, effect)| Tag { name: name.into(), arity: 1, effect })
            .collect(),
        stack_tags: vec![StackTag { name: "F".into(), arity: 2 }],
        initial: Start { state: StateId(0), registers: random_assignment(class, 2, random) },
        ..Definition::default()
    };
    for from in 0..2 * tags.len() {
        for _ in 0..1 + u8::from(!shape.deterministic && random.u8(..4) == 0) {
            original.transitions.push(step(from, tags[from / 2], class, random));
        }
    }
    let mut copy = original.clone();
    if random.u8(..3) > 0 {
        let changed = random.usize(..copy.transitions.len());
        let Transition { from, tag, .. } = copy.transitions[changed];
        copy.transitions[changed] = step(from.index(), tag.index(), class, random);
    }
    for action in copy.transitions.iter_mut().filter_map(|transition| transition.stack.as_deref_mut()) {
        match action {
            StackAction::Push { values, .. } => values.reverse(),
            StackAction::Pop { fields, .. } => fields.reverse(),
        }
    }
    related(relation, [original, copy], shape, random)
}

/// A transition into the next layer, which is seldom blocked.
fn step(from: usize, tag: usize, class: Class, random: &mut Rng) -> Transition {
    let term = |random: &mut Rng| {
        [Term::Register(RegisterId(0)), Term::Register(RegisterId(1)), Term::Argument(0)][random.usize(..3)]
    };
    let test = match random.u8(..8) {
        0 if class.fresh => Test::Fresh,
        0 | 1 => Test::New,
        2..=4 => Test::Equals(Term::Register(RegisterId(random.u32(..2)))),
        _ => Test::Any,
    };
    let field = |register: u32, random: &mut Rng| PopField {
        test: if random.u8(..5) == 0 { Test::Equals(term(random)) } else { Test::Any },
        store: random.bool().then_some(RegisterId(register)),
    };
    let (first, frame) = (random.u32(..2), StackTagId(0));
    let stack = match EFFECTS[tag] {
        StackEffect::None => None,
        StackEffect::Push => Some(StackAction::Push { tag: frame, values: vec![term(random), term(random)] }),
        StackEffect::Pop => Some(StackAction::Pop {
            tag: frame,
            fields: vec![field(first, random), field(1 - first, random)],
        }),
    };
    Transition {
        from: StateId::new(from),
        to: StateId::new(from / 2 * 2 + 2 + usize::from(random.u8(..4) == 0)),
        tag: TagId::new(tag),
        tests: [test].into(),
        assignments: random
            .bool()
            .then(|| Assignment { register: RegisterId(random.u32(..2)), value: Term::Argument(0) })
            .into_iter()
            .collect(),
        stack: stack.map(Box::new),
        ..Transition::default()
    }
}
