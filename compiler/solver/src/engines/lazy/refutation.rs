//! Turns a win for Attacker on one letter into a condition on the registers alone.

use rac_ir::{Pick, RegisterSet};

use rac_game::Layout;
use rac_game::knowledge::{Atom, EMPTY, Literal, Variable};

/// Chooses a letter that satisfies `reasons`. Gives that choice, and what the registers must satisfy.
///
/// A name that must equal a register or a constant is picked from there. Any other is taken to differ from
/// everything that it was compared with, which is always possible.
pub(super) fn choose_letter(layout: Layout, arity: usize, reasons: &[Literal]) -> (Vec<Pick>, Vec<Literal>) {
    let names = layout.letter..layout.letter + arity as Variable;
    let mut bindings: Vec<Variable> = names.clone().collect();
    let resolve = |bindings: &[Variable], variable: Variable| {
        variable.checked_sub(layout.letter).map_or(variable, |position| bindings[position as usize])
    };
    for reason in reasons {
        if let (Atom::Equal(low, high), true) = (reason.renamed(|v| resolve(&bindings, v)).atom, reason.holds)
            && high >= layout.letter
        {
            bindings.iter_mut().filter(|binding| **binding == high).for_each(|binding| *binding = low);
        }
    }
    let mut literals: Vec<Literal> =
        reasons.iter().map(|reason| reason.renamed(|v| resolve(&bindings, v))).collect();
    literals.extend(bindings.iter().map(|&binding| Literal::equal(EMPTY, binding, false)));
    literals.sort_unstable();
    literals.dedup();
    let picks = (names.zip(&bindings))
        .map(|(name, &binding)| {
            if binding == name {
                unbound(layout, name, &literals)
            } else {
                layout.pick(binding).unwrap_or_else(|| unbound(layout, binding, &literals))
            }
        })
        .collect();
    literals.retain(
        |l| matches!(l.atom, Atom::Equal(a, b) if a != b && (layout.fixed()..layout.letter).contains(&b)),
    );
    (picks, literals)
}

fn unbound(layout: Layout, name: Variable, literals: &[Literal]) -> Pick {
    if !literals.contains(&Literal { atom: Atom::Fresh(name), holds: false }) {
        return Pick::Fresh;
    }
    let mut outside: Box<[RegisterSet; 2]> = Box::default();
    for literal in literals {
        if let Atom::Equal(other, this) = literal.atom
            && this == name
            && let Some(Pick::Register(side, register)) = layout.pick(other)
        {
            outside[side as usize].insert(register);
        }
    }
    Pick::Seen { outside }
}
