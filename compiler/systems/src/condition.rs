//! Guards as sorted lists of conjuncts, from which all that is known beforehand has been taken out.

use rac_ir::{Guard, Term};

use crate::value::{Kind, Value};

/// A guard, or its truth where that is settled.
pub(crate) type Residue = Result<bool, Guard>;

pub(crate) fn equality(a: Term, b: Term) -> Residue {
    match (a, b) {
        _ if a == b => Ok(true),
        (Term::Constant(_), Term::Constant(_)) => Ok(false),
        _ => Err(Guard::Equal(a.min(b), a.max(b))),
    }
}

/// Whether two values are one name, in a step from a state with this many `registers`.
pub(crate) fn compare(a: Value, b: Value, registers: u32) -> Residue {
    let is_fresh_after = |new: Value, old: Value| {
        new.kind() == Kind::Unique && new.number() >= registers && old.number() < new.number()
    };
    match (a.kind(), b.kind()) {
        _ if a == b => Ok(true),
        (Kind::Public, Kind::Unique) if is_fresh_after(b, a) => Ok(false),
        (Kind::Unique, Kind::Public) if is_fresh_after(a, b) => Ok(false),
        (Kind::Public, Kind::Public | Kind::Unique | Kind::Constant)
        | (Kind::Unique | Kind::Constant, Kind::Public) => equality(a.term(registers), b.term(registers)),
        _ => Ok(false),
    }
}

pub(crate) fn negate(residue: Residue) -> Residue {
    match residue {
        Ok(truth) => Ok(!truth),
        Err(Guard::Not(inner)) => Err(*inner),
        Err(guard) => Err(Guard::Not(Box::new(guard))),
    }
}

/// The disjunction of `parts` if `any`, and otherwise their conjunction.
pub(crate) fn combine(any: bool, parts: impl Iterator<Item = Residue>) -> Residue {
    let mut open = Vec::new();
    for part in parts {
        match part {
            Ok(truth) if truth == any => return Ok(any),
            Ok(_) => {}
            Err(Guard::Any(inner)) if any => open.extend(inner),
            Err(Guard::All(inner)) if !any => open.extend(inner),
            Err(guard) => open.push(guard),
        }
    }
    open.sort_unstable();
    open.dedup();
    if open.iter().any(|part| matches!(part, Guard::Not(inner) if open.binary_search(inner).is_ok())) {
        return Ok(any);
    }
    match open.len() {
        0 | 1 => open.pop().map_or(Ok(!any), Err),
        _ => Err(if any { Guard::Any(open) } else { Guard::All(open) }),
    }
}

/// What is left of `guard` once each equality is replaced by what `equal` makes of it.
pub(crate) fn simplify(guard: &Guard, equal: &impl Fn(Term, Term) -> Residue) -> Residue {
    match guard {
        Guard::Equal(a, b) => equal(*a, *b),
        Guard::Not(inner) => negate(simplify(inner, equal)),
        Guard::All(parts) => combine(false, parts.iter().map(|part| simplify(part, equal))),
        Guard::Any(parts) => combine(true, parts.iter().map(|part| simplify(part, equal))),
    }
}

/// A conjunction that is not plainly false.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Condition(Vec<Guard>);

impl Condition {
    /// `None` if it is plainly false.
    pub fn of(parts: impl IntoIterator<Item = Residue>) -> Option<Self> {
        match combine(false, parts.into_iter()) {
            Ok(truth) => truth.then(Self::default),
            Err(Guard::All(parts)) => Some(Self(parts)),
            Err(only) => Some(Self(vec![only])),
        }
    }

    pub fn is_true(&self) -> bool {
        self.0.is_empty()
    }

    pub fn conjuncts(&self) -> &[Guard] {
        &self.0
    }

    /// The conjuncts on other terms.
    pub fn renamed<'a>(&'a self, rename: impl Fn(Term) -> Term + 'a) -> impl Iterator<Item = Residue> + 'a {
        self.0.iter().map(move |guard| simplify(guard, &|a, b| equality(rename(a), rename(b))))
    }

    /// Whether it has every conjunct of `weaker`.
    pub fn implies(&self, weaker: &Self) -> bool {
        weaker.0.iter().all(|guard| self.0.binary_search(guard).is_ok())
    }
}
