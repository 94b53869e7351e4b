//! An automaton that accepts the words on whose last letter another one has two different successors.

use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Assignment, Definition, Guard, PopField, Process, RegisterId, Sharing, StackAction, State, StateId, Tag,
    TagId, Term, Test, Transition,
};

use crate::flatten::{differ, pop_conditions, test_conditions};

/// The tag of an extra letter that ends a word whose conflict is between two pops.
pub const PROBE: &str = "\0probe";

pub(crate) fn conflicts(process: &Process, meter: &mut Meter) -> Result<Process, Exhausted> {
    let source: &Definition = &process.automaton;
    let single = process.automaton.class().sharing == Sharing::Single
        && process.automaton.check_start(&process.start).is_ok();
    let mut built = Definition { initial: process.start.clone(), ..source.clone() };
    built.states.iter_mut().for_each(|state| state.accepting = false);
    let goal = add_state(&mut built, true);
    let probe = TagId::new(built.tags.len());
    built.tags.push(Tag::bare(PROBE));

    let mut ordered: Vec<&Transition> = source.transitions.iter().collect();
    ordered.sort_by_key(|transition| (transition.from, transition.tag));
    for rivals in ordered.chunk_by(|a, b| (a.from, a.tag) == (b.from, b.tag)) {
        for (index, &first) in rivals.iter().enumerate() {
            meter.spend(4 * index)?;
            for &second in rivals[..index].iter().filter(|second| !exclusive([first, second], single)) {
                meter.spend(64 + 8 * source.registers.len())?;
                add_conflict(&mut built, source, [first, second], goal, probe);
            }
        }
    }
    if built.transitions.len() == source.transitions.len() {
        built.transitions.clear();
    }
    Ok(Process::derived(built))
}

fn add_state(definition: &mut Definition, accepting: bool) -> StateId {
    definition.states.push(State { name: format!("\0{}", definition.states.len()), accepting });
    StateId::new(definition.states.len() - 1)
}

/// Whether a glance shows that the two are never enabled together.
fn exclusive([first, second]: [&Transition; 2], single: bool) -> bool {
    let other_frames = matches!(
        (first.stack.as_deref(), second.stack.as_deref()),
        (Some(StackAction::Pop { tag: a, .. }), Some(StackAction::Pop { tag: b, .. })) if a != b
    );
    other_frames
        || first.tests.iter().zip(&second.tests).any(|tests| match tests {
            (Test::Equals(Term::Register(a)), Test::Equals(Term::Register(b))) => single && a != b,
            (Test::Equals(Term::Register(_)), Test::New | Test::Fresh)
            | (Test::New | Test::Fresh, Test::Equals(Term::Register(_))) => true,
            (Test::Exactly(a), Test::Exactly(b)) => a != b,
            _ => false,
        })
}

fn add_conflict(
    built: &mut Definition,
    source: &Definition,
    pair: [&Transition; 2],
    goal: StateId,
    probe: TagId,
) {
    let [first, second] = pair;
    let either_fresh =
        |(a, b): (&Test, &Test)| if *a == Test::Fresh || *b == Test::Fresh { Test::Fresh } else { Test::Any };
    let tests = first.tests.iter().zip(&second.tests).map(either_fresh).collect();
    let mut read = Transition { from: first.from, to: goal, tag: first.tag, tests, ..Transition::default() };
    let Some(StackAction::Pop { tag, fields }) = first.stack.as_deref() else {
        read.guard = Some(Box::new(conflict_guard(source, pair, &[])));
        read.stack = first.stack.as_deref().map(|push| Box::new(as_seen_before(first, push)));
        built.transitions.push(read);
        return;
    };
    // A guard cannot read a frame. So the letter and the frame go to spare registers, and a probe judges them.
    let spare = |index: usize| RegisterId::new(source.registers.len() + index);
    let arity = first.tests.len();
    while built.registers.len() < source.registers.len() + arity + fields.len() {
        built.registers.push(format!("\0{}", built.registers.len()));
        built.initial.registers.push(None);
    }
    let frame: Vec<Term> = (0..fields.len()).map(|index| Term::Register(spare(arity + index))).collect();
    let guard = conflict_guard(source, pair, &frame).map(&|term| {
        if let Term::Argument(index) = term { Term::Register(spare(index as usize)) } else { term }
    });
    let fields = (0..fields.len())
        .map(|index| PopField { test: Test::Any, store: Some(spare(arity + index)) })
        .collect();
    read.assignments = (0..arity)
        .map(|index| Assignment { register: spare(index), value: Term::Argument(index as u32) })
        .collect();
    read.stack = Some(Box::new(StackAction::Pop { tag: *tag, fields }));
    read.to = add_state(built, false);
    let judge = Transition {
        from: read.to,
        to: goal,
        tag: probe,
        guard: Some(Box::new(guard)),
        ..Transition::default()
    };
    built.transitions.extend([read, judge]);
}

/// The push of `transition`, for a transition that writes no register.
fn as_seen_before(transition: &Transition, push: &StackAction) -> StackAction {
    let mut push = push.clone();
    if let StackAction::Push { values, .. } = &mut push {
        values.iter_mut().for_each(|value| *value = transition.after(*value));
    }
    push
}

/// True when both transitions are enabled, freshness aside, and lead to different configurations.
fn conflict_guard(source: &Definition, pair: [&Transition; 2], frame: &[Term]) -> Guard {
    let letter: Vec<Term> = (0..pair[0].tests.len() as u32).map(Term::Argument).collect();
    let mut parts = Vec::new();
    let pushes = pair.map(|transition| {
        parts.extend(test_conditions(source, transition.tests.iter(), &letter, |term| term));
        parts.extend(transition.guard.as_deref().cloned());
        parts.extend(pop_conditions(source, transition, frame));
        let StackAction::Push { tag, values } = as_seen_before(transition, transition.stack.as_deref()?)
        else {
            return None;
        };
        parts.extend(values.iter().map(|&value| differ(value, Term::Empty)));
        Some((tag, values))
    });
    let [first, second] = pushes.map(Option::unwrap_or_default);
    if pair[0].to == pair[1].to && first.0 == second.0 {
        let registers = (0..source.registers.len()).map(RegisterId::new);
        let results = registers.map(|register| pair.map(|transition| result(transition, register, frame)));
        let values = results.chain(first.1.into_iter().zip(second.1).map(<[Term; 2]>::from));
        parts.push(Guard::Any(values.filter(|[a, b]| a != b).map(|[a, b]| differ(a, b)).collect()));
    }
    Guard::All(parts)
}

/// What `register` holds at the very end of `transition`.
fn result(transition: &Transition, register: RegisterId, frame: &[Term]) -> Term {
    let stored = match transition.stack.as_deref() {
        Some(StackAction::Pop { fields, .. }) => {
            fields.iter().position(|field| field.store == Some(register))
        }
        _ => None,
    };
    stored.map_or_else(|| transition.after(Term::Register(register)), |position| frame[position])
}
