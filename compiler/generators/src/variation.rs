//! Pairs that are bisimilar or nearly so. Independent random automata differ at once and test nothing.

use std::sync::Arc;

use fastrand::Rng;
use rac_ir::{
    Assignment, Automaton, Claim, Class, Definition, Filling, Guard, Problem, Process, RegisterId,
    RegisterSet, Relation, Sharing, StackAction, StackEffect, State, StateId, Tag, TagId, Term, Test,
    Transition,
};

use crate::random::{Shape, drop_illegal, random_assignment, random_definition, random_transition};

/// A claim about a random automaton and a disguised, often slightly changed, copy of it.
pub fn near_pair(relation: Relation, shape: Shape, random: &mut Rng) -> Problem {
    let mut original = random_definition(shape, random);
    if shape.deterministic {
        determinise(&mut original, shape.class);
    }
    let mut copy = if random.u8(..8) == 0 { original.clone() } else { disguise(&original, shape, random) };
    for _ in 0..random.u8(..3) {
        mutate(&mut copy, shape, random);
    }
    if shape.deterministic {
        determinise(&mut copy, shape.class);
    }
    related(relation, [original, copy], shape, random)
}

/// A claim about two copies of an automaton with symmetries, which shuffle their registers in different ways.
///
/// Some shuffles are symmetries and some are not, so the verdict turns on membership in a group.
pub fn shuffled_pair(relation: Relation, shape: Shape, random: &mut Rng) -> Problem {
    let mut symmetric = random_definition(Shape { general: false, ..shape }, random);
    let identity: Vec<RegisterId> = (0..symmetric.registers.len()).map(RegisterId::new).collect();
    let mut layouts = [(); 3].map(|()| identity.clone());
    layouts.iter_mut().for_each(|layout| random.shuffle(&mut layout[..]));
    layouts[1] = if random.bool() { identity.clone() } else { layouts[1].clone() };
    let mut next = 0;
    while let Some(transition) = symmetric.transitions.get(next).cloned() {
        for image in layouts[..2].iter().map(|layout| relocate(&transition, layout, layout)) {
            if !symmetric.transitions.contains(&image) {
                symmetric.transitions.push(image);
            }
        }
        next += 1;
    }
    let tag = TagId::new(symmetric.tags.len());
    symmetric.tags.push(Tag { name: "shuffle".into(), arity: 0, effect: StackEffect::None });
    let sides = [(); 2].map(|()| {
        let mut side = symmetric.clone();
        for state in (0..side.states.len()).map(StateId::new) {
            let stay = Transition { from: state, to: state, tag, ..Transition::default() };
            side.transitions.push(relocate(&stay, &identity, &layouts[random.usize(..3)]));
        }
        drop_illegal(&mut side, shape.class);
        side
    });
    related(relation, sides, shape, random)
}

/// Drops transitions until the automaton is plainly deterministic.
fn determinise(definition: &mut Definition, class: Class) {
    let one_name = |test: &Test| match test {
        Test::New | Test::Fresh => Some(None),
        Test::Equals(Term::Register(register)) if class.sharing == Sharing::Single => Some(Some(*register)),
        _ => None,
    };
    let tests = |transition: &Transition| {
        let popped = match transition.stack.as_deref() {
            Some(StackAction::Pop { fields, .. }) => &fields[..],
            _ => &[],
        };
        Vec::from_iter(transition.tests.iter().chain(popped.iter().map(|field| &field.test)).map(one_name))
    };
    let overlap = |a: &Transition, b: &Transition| {
        // Tests on a frame read the new registers, so they can be compared only after like writes.
        let comparable = if (&a.assignments, &a.erased) == (&b.assignments, &b.erased) {
            usize::MAX
        } else {
            a.tests.len()
        };
        let mut pairs = tests(a).into_iter().zip(tests(b)).take(comparable);
        (a.from, a.tag) == (b.from, b.tag) && !pairs.any(|(a, b)| a.is_some() && b.is_some() && a != b)
    };
    for transition in std::mem::take(&mut definition.transitions) {
        if !definition.transitions.iter().any(|kept| overlap(kept, &transition)) {
            definition.transitions.push(transition);
        }
    }
    drop_illegal(definition, class);
}

pub(crate) fn related(relation: Relation, sides: [Definition; 2], shape: Shape, random: &mut Rng) -> Problem {
    let mut sides = sides.map(|definition| {
        let automaton = Automaton::new(definition, Some(shape.class));
        Process::initial(Arc::new(automaton.expect("illegal transitions were dropped")))
    });
    random.shuffle(&mut sides);
    let [left, right] = sides;
    let history = (0..random.u8(..4).saturating_sub(1)).map(|number| format!("old{number}")).collect();
    Problem { claim: Claim::Related { relation, left, right }, history }
}

/// A bisimilar automaton in which states are split and registers renamed, perhaps differently in each state.
pub fn disguise(original: &Definition, shape: Shape, random: &mut Rng) -> Definition {
    let copies = random.usize(1..=2);
    let mut layout: Vec<RegisterId> = (0..original.registers.len()).map(RegisterId::new).collect();
    random.shuffle(&mut layout);
    let moves_registers =
        random.bool() && !shape.class.stack && shape.class.filling != Filling::InitiallyEmpty;
    let mut disguised = Definition { states: Vec::new(), transitions: Vec::new(), ..original.clone() };
    let mut layouts = Vec::new();
    for index in 0..original.states.len() * copies {
        disguised.states.push(State { name: format!("p{index}"), ..original.states[index / copies] });
        if moves_registers {
            random.shuffle(&mut layout);
        }
        layouts.push(layout.clone());
    }
    disguised.initial.state = StateId::new(original.initial.state.index() * copies);
    for (place, name) in layouts[disguised.initial.state.index()].iter().zip(&original.initial.registers) {
        disguised.initial.registers[place.index()] = name.clone();
    }
    for transition in &original.transitions {
        for from in (0..copies).map(|copy| transition.from.index() * copies + copy) {
            for _ in 0..1 + u8::from(random.u8(..6) == 0) {
                let to = transition.to.index() * copies + random.usize(..copies);
                let moved = relocate(transition, &layouts[from], &layouts[to]);
                disguised.transitions.push(Transition {
                    from: StateId::new(from),
                    to: StateId::new(to),
                    ..moved
                });
            }
        }
    }
    random.shuffle(&mut disguised.transitions);
    if shape.class.filling != Filling::Filled && random.bool() {
        disguised.registers.push("spare".into());
        disguised.initial.registers.push(None);
        // Under S, a guard that rules out every other register does not rule out the new one.
        if !disguised.violations(Some(shape.class)).is_empty() {
            disguised.registers.pop();
            disguised.initial.registers.pop();
        }
    }
    disguised
}

/// The transition between states that keep register `r` in `before[r]` and `after[r]`.
pub(crate) fn relocate(transition: &Transition, before: &[RegisterId], after: &[RegisterId]) -> Transition {
    let mut moved = transition.clone();
    let written = |r: RegisterId| {
        transition.erased.contains(r) || transition.assignments.iter().any(|a| a.register == r)
    };
    let displaced = (0..before.len())
        .map(RegisterId::new)
        .filter(|&r| before[r.index()] != after[r.index()] && !written(r));
    moved
        .assignments
        .extend(displaced.map(|register| Assignment { register, value: Term::Register(register) }));
    rewrite_terms(&mut moved, &mut |term| {
        if let Term::Register(register) = term {
            *register = before[register.index()];
        }
    });
    let place = |set: &RegisterSet, layout: &[RegisterId]| set.iter().map(|r| layout[r.index()]).collect();
    let place_test = |test: &mut Test| {
        if let Test::Exactly(set) = test {
            **set = place(set, before);
        }
    };
    moved.tests.iter_mut().for_each(place_test);
    moved
        .assignments
        .iter_mut()
        .for_each(|assignment| assignment.register = after[assignment.register.index()]);
    moved.assignments.sort_by_key(|assignment| assignment.register);
    moved.erased = place(&moved.erased, after);
    if let Some(StackAction::Pop { fields, .. }) = moved.stack.as_deref_mut() {
        for field in fields {
            place_test(&mut field.test);
            field.store = field.store.map(|register| after[register.index()]);
        }
    }
    moved
}

/// Makes one small change, which may or may not show in the behaviour.
pub fn mutate(definition: &mut Definition, shape: Shape, random: &mut Rng) {
    let other = random_transition(definition, shape, random);
    let count = definition.transitions.len();
    let chosen = random.usize(..count.max(1));
    match random.u8(..10) {
        0 if count > 0 => drop(definition.transitions.swap_remove(chosen)),
        1 | 2 if count > 0 => definition.transitions[chosen].to = other.to,
        3 | 4 if count > 0 && definition.transitions[chosen].tag == other.tag => {
            let Transition { assignments, erased, .. } = &mut definition.transitions[chosen];
            (*assignments, *erased) = (other.assignments, other.erased);
        }
        3..=6 if shape.class.fresh => {
            let tests = definition.transitions.iter_mut().flat_map(|transition| &mut transition.tests);
            let tests: Vec<_> = tests.filter(|test| matches!(test, Test::New | Test::Fresh)).collect();
            if let Some(test) = random.choice(tests) {
                *test = if *test == Test::New { Test::Fresh } else { Test::New };
            }
        }
        7 => {
            definition.initial.registers = random_assignment(shape.class, definition.registers.len(), random)
        }
        8 if shape.rejecting => definition.states[other.to.index()].accepting ^= true,
        _ => definition.transitions.push(other),
    }
    drop_illegal(definition, shape.class);
}

pub(crate) fn rewrite_terms(transition: &mut Transition, rewrite: &mut impl FnMut(&mut Term)) {
    let mut tests: Vec<&mut Test> = transition.tests.iter_mut().collect();
    match transition.stack.as_deref_mut() {
        Some(StackAction::Push { values, .. }) => values.iter_mut().for_each(&mut *rewrite),
        Some(StackAction::Pop { fields, .. }) => tests.extend(fields.iter_mut().map(|field| &mut field.test)),
        None => {}
    }
    for test in tests {
        if let Test::Equals(term) = test {
            rewrite(term);
        }
    }
    transition.assignments.iter_mut().for_each(|assignment| rewrite(&mut assignment.value));
    let mut guards: Vec<&mut Guard> = transition.guard.as_deref_mut().into_iter().collect();
    while let Some(guard) = guards.pop() {
        match guard {
            Guard::Equal(a, b) => [a, b].into_iter().for_each(&mut *rewrite),
            Guard::Not(inner) => guards.push(inner),
            Guard::All(parts) | Guard::Any(parts) => guards.extend(parts),
        }
    }
}
