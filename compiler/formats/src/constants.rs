//! The constants that only JSON can list: source has no place for a name but a transition.

use rac_ir::{ConstantId, Definition, StackAction, Term, Test};

/// The constants that no transition mentions. They still count as seen, and so are never fresh.
pub fn unmentioned_constants(definition: &Definition) -> Vec<ConstantId> {
    let mut is_mentioned = vec![false; definition.constants.len()];
    let mut mark = |term| {
        if let Term::Constant(constant) = term {
            is_mentioned[constant.index()] = true;
        }
    };
    for transition in &definition.transitions {
        let (values, fields) = match transition.stack.as_deref() {
            Some(StackAction::Push { values, .. }) => (&values[..], &[][..]),
            Some(StackAction::Pop { fields, .. }) => (&[][..], &fields[..]),
            None => Default::default(),
        };
        for test in transition.tests.iter().chain(fields.iter().map(|field| &field.test)) {
            if let Test::Equals(term) = test {
                mark(*term);
            }
        }
        transition.guard.iter().for_each(|guard| guard.for_each_term(&mut mark));
        transition
            .assignments
            .iter()
            .map(|each| each.value)
            .chain(values.iter().copied())
            .for_each(&mut mark);
    }
    (0..is_mentioned.len()).filter(|&index| !is_mentioned[index]).map(ConstantId::new).collect()
}
