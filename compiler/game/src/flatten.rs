//! Reads stack operations as part of the letter, which leaves an automaton without a stack.

use indexmap::IndexSet;
use rac_ir::{
    Assignment, Claim, Comparand, Definition, Guard, Problem, Process, StackAction, StackEffect, Tag, TagId,
    Term, Test, Transition,
};

/// The same claim, where both sides must also agree on every frame and Attacker chooses what is popped.
///
/// If it holds then so does the original claim, since the two stacks stay equal. The converse fails.
pub fn flatten(problem: &Problem) -> Problem {
    let Claim::Related { relation, left, right } = &problem.claim else { return problem.clone() };
    let claim =
        Claim::Related { relation: *relation, left: flatten_process(left), right: flatten_process(right) };
    Problem { claim, history: problem.history.clone() }
}

fn flatten_process(process: &Process) -> Process {
    let source: &Definition = &process.automaton;
    let mut tags = IndexSet::new();
    let flatten_transition = |transition: &Transition| {
        let mut flat = Transition { stack: None, ..transition.clone() };
        let first = transition.tests.len() as u32;
        let frame = transition.stack.as_deref().map(|action| match action {
            StackAction::Push { tag, values } => {
                flat.tests.extend(values.iter().map(|&value| Test::Equals(transition.after(value))));
                tag
            }
            StackAction::Pop { tag, fields } => {
                let names: Vec<Term> = (first..).take(fields.len()).map(Term::Argument).collect();
                flat.tests.extend(fields.iter().map(|_| Test::Any));
                flat.guard =
                    Some(Box::new(conjoin(flat.guard.take(), pop_conditions(source, transition, &names))));
                for (register, &value) in
                    fields.iter().zip(&names).filter_map(|(field, name)| Some((field.store?, name)))
                {
                    flat.assignments.retain(|assignment| assignment.register != register);
                    flat.erased = flat.erased.difference(&[register].into_iter().collect());
                    flat.assignments.push(Assignment { register, value });
                }
                tag
            }
        });
        let (tag, frame) =
            (&source.tags[transition.tag.index()], frame.map(|tag| &source.stack_tags[tag.index()].name));
        let name = format!("{:?}", (&tag.name, first, tag.effect, frame));
        flat.tag = TagId::new(
            tags.insert_full(Tag { name, arity: flat.tests.len() as u32, effect: StackEffect::None }).0,
        );
        flat
    };
    let transitions = source.transitions.iter().map(flatten_transition).collect();
    let (tags, initial) = (tags.into_iter().collect(), process.start.clone());
    Process::derived(Definition { transitions, tags, stack_tags: Vec::new(), initial, ..source.clone() })
}

fn conjoin(guard: Option<Box<Guard>>, mut parts: Vec<Guard>) -> Guard {
    parts.extend(guard.map(|guard| *guard));
    Guard::All(parts)
}

pub(crate) fn differ(a: Term, b: Term) -> Guard {
    Guard::Not(Box::new(Guard::Equal(a, b)))
}

/// Tests on `names` as guards, with `meaning` applied to the terms that they read. The history is left to the caller.
pub(crate) fn test_conditions<'t>(
    source: &Definition,
    tests: impl Iterator<Item = &'t Test>,
    names: &[Term],
    meaning: impl Fn(Term) -> Term,
) -> Vec<Guard> {
    let mut parts = Vec::new();
    for (position, (test, &name)) in tests.zip(names).enumerate() {
        test.all_conditions(position, source.registers.len(), |other, equal| {
            let other = match other {
                Comparand::Term(term) => meaning(term),
                Comparand::Earlier(earlier) => names[earlier],
                Comparand::History => return true,
            };
            parts.push(if equal { Guard::Equal(name, other) } else { differ(name, other) });
            true
        });
    }
    parts
}

/// What the transition's pop demands of a frame with these `names`, in terms of the old registers.
pub(crate) fn pop_conditions(source: &Definition, transition: &Transition, names: &[Term]) -> Vec<Guard> {
    let Some(StackAction::Pop { fields, .. }) = transition.stack.as_deref() else { return Vec::new() };
    test_conditions(source, fields.iter().map(|field| &field.test), names, |term| transition.after(term))
}
