//! Rewrites a transition to the plainest one that source syntax has for it. Its meaning stays, from every
//! assignment, and so do the constants that it mentions.

use rac_ir::{Guard, StackAction, Term, Test, Transition};
use rustc_hash::FxHashSet;

/// In the result, nothing refers to an argument that is tested for equality, as source cannot bind one.
pub(super) fn simplify(original: &Transition, registers: usize) -> Transition {
    let mut transition = original.clone();
    let mut conditions = Vec::new();
    transition.guard.take().into_iter().for_each(|guard| split(*guard, &mut conditions));
    for position in 0..transition.tests.len() {
        let argument = Term::Argument(position as u32);
        if transition.tests[position] == Test::Any {
            transition.tests[position] = take_test(&mut conditions, position as u32, registers);
        }
        let Test::Equals(term) = transition.tests[position] else { continue };
        if can_stand_for(term, argument, &mut transition) {
            let mut replace = |each: &mut Term| {
                if *each == argument {
                    *each = term;
                }
            };
            conditions.iter_mut().for_each(|condition| guard_terms(condition, &mut replace));
            old_terms(&mut transition, &mut replace);
            stack_terms(&mut transition, &mut replace);
        } else {
            transition.tests[position] = Test::Any;
            conditions.insert(0, Guard::Equal(argument, term));
        }
    }
    conditions.dedup();
    transition.assignments.retain(|each| each.value != Term::Register(each.register));
    transition.guard = match conditions.len() {
        0 | 1 => conditions.pop().map(Box::new),
        _ => Some(Box::new(Guard::All(conditions))),
    };
    transition
}

fn split(guard: Guard, conditions: &mut Vec<Guard>) {
    match guard {
        Guard::All(parts) => parts.into_iter().for_each(|part| split(part, conditions)),
        Guard::Any(mut parts) if parts.len() == 1 => split(parts.remove(0), conditions),
        other => conditions.push(other),
    }
}

/// What `guard` equates the argument with, if that is known before the argument is read.
fn partner(guard: &Guard, position: u32) -> Option<Term> {
    let argument = Term::Argument(position);
    let &Guard::Equal(a, other) = guard else { return None };
    let other = if a == argument { other } else { Some(a).filter(|_| other == argument)? };
    match other {
        Term::Argument(later) if later >= position => None,
        Term::Empty => None,
        known => Some(known),
    }
}

/// Removes the conditions on an argument that a test can say, and gives the test.
fn take_test(conditions: &mut Vec<Guard>, position: u32, registers: usize) -> Test {
    let equal = conditions.iter().enumerate().find_map(|(at, each)| Some((at, partner(each, position)?)));
    if let Some((at, term)) = equal {
        conditions.remove(at);
        return Test::Equals(term);
    }
    let avoided = |condition: &Guard| match condition {
        Guard::Not(inner) => partner(inner, position).filter(|term| !matches!(term, Term::Constant(_))),
        _ => None,
    };
    let all: FxHashSet<Term> = conditions.iter().filter_map(avoided).collect();
    if all.is_empty() || all.len() < registers + position as usize {
        return Test::Any;
    }
    conditions.retain(|condition| avoided(condition).is_none());
    Test::New
}

/// The stack clause sees the new registers, and an assignment of `#` breaks a class even if it is never made.
fn can_stand_for(term: Term, argument: Term, transition: &mut Transition) -> bool {
    let mut is_used = false;
    stack_terms(transition, &mut |each| is_used |= *each == argument);
    match term {
        Term::Register(register) if is_used => {
            !transition.erased.contains(register)
                && transition.assignments.iter().all(|each| each.register != register)
        }
        Term::Empty => transition.assignments.iter().all(|each| each.value != argument),
        _ => true,
    }
}

pub(super) fn guard_terms(guard: &mut Guard, visit: &mut impl FnMut(&mut Term)) {
    match guard {
        Guard::Equal(a, b) => [a, b].into_iter().for_each(visit),
        Guard::Not(inner) => guard_terms(inner, visit),
        Guard::All(parts) | Guard::Any(parts) => parts.iter_mut().for_each(|part| guard_terms(part, visit)),
    }
}

/// The terms of the tests and the assignments.
pub(super) fn old_terms(transition: &mut Transition, visit: &mut impl FnMut(&mut Term)) {
    transition.tests.iter_mut().filter_map(test_term).for_each(&mut *visit);
    transition.assignments.iter_mut().for_each(|each| visit(&mut each.value));
}

pub(super) fn stack_terms(transition: &mut Transition, visit: &mut impl FnMut(&mut Term)) {
    match transition.stack.as_deref_mut() {
        None => {}
        Some(StackAction::Push { values, .. }) => values.iter_mut().for_each(visit),
        Some(StackAction::Pop { fields, .. }) => {
            fields.iter_mut().filter_map(|field| test_term(&mut field.test)).for_each(visit)
        }
    }
}

fn test_term(test: &mut Test) -> Option<&mut Term> {
    if let Test::Equals(term) = test { Some(term) } else { None }
}
