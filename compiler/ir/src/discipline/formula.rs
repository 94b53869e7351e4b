//! Satisfiability of a guard on top of [`Equalities`], by propagation and backtracking.

use super::effort::{Allowance, TooComplex};
use super::equalities::{Conflict, Equalities, Value};
use crate::{Guard, Term};

#[derive(Clone, Copy)]
struct Literal {
    values: [Value; 2],
    equal: bool,
}

impl Literal {
    fn negated(self) -> Self {
        Self { equal: !self.equal, ..self }
    }

    fn truth(self, known: &mut Equalities) -> Option<bool> {
        known.compare(self.values[0], self.values[1]).map(|equal| equal == self.equal)
    }

    fn assume(self, known: &mut Equalities) -> Result<(), Conflict> {
        let [a, b] = self.values;
        if self.equal { known.equate(a, b) } else { known.part(a, b) }
    }
}

#[derive(Clone, Copy)]
enum Subformula {
    Literal(Literal),
    /// A conjunction or a disjunction of the subformulas from the next node up to `end`.
    Junction {
        all: bool,
        end: usize,
    },
}

#[derive(Clone, Copy)]
enum Truth {
    Known(bool),
    /// With an undecided literal that would help to make the formula true.
    Open(Literal),
}

/// A guard in negation normal form, laid out in prefix order. Empty, it is true.
#[derive(Default)]
pub struct Formula {
    nodes: Vec<Subformula>,
}

impl Formula {
    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Appends `guard`, or its negation if not `positive`.
    pub fn push(&mut self, guard: &Guard, positive: bool, value: &mut impl FnMut(Term) -> Value) {
        match guard {
            Guard::Equal(a, b) => {
                self.nodes
                    .push(Subformula::Literal(Literal { values: [value(*a), value(*b)], equal: positive }));
            }
            Guard::Not(inner) => self.push(inner, !positive, value),
            Guard::All(parts) | Guard::Any(parts) => {
                let (at, all) = (self.nodes.len(), matches!(guard, Guard::All(_)) == positive);
                self.nodes.push(Subformula::Junction { all, end: at });
                parts.iter().for_each(|part| self.push(part, positive, value));
                self.nodes[at] = Subformula::Junction { all, end: self.nodes.len() };
            }
        }
    }

    fn end(&self, at: usize) -> usize {
        match self.nodes[at] {
            Subformula::Literal(_) => at + 1,
            Subformula::Junction { end, .. } => end,
        }
    }

    fn parts(&self, at: usize) -> impl Iterator<Item = usize> {
        let end = self.end(at);
        let within = move |part: usize| (part < end).then_some(part);
        std::iter::successors(within(at + 1), move |&part| within(self.end(part)))
    }

    fn truth(&self, at: usize, known: &mut Equalities) -> Truth {
        known.steps += 1;
        match self.nodes[at] {
            Subformula::Literal(literal) => literal.truth(known).map_or(Truth::Open(literal), Truth::Known),
            Subformula::Junction { all, .. } => {
                let mut truth = Truth::Known(all);
                for part in self.parts(at) {
                    match (self.truth(part, known), truth) {
                        (Truth::Known(value), _) if value != all => return Truth::Known(value),
                        (open @ Truth::Open(_), Truth::Known(_)) => truth = open,
                        _ => {}
                    }
                }
                truth
            }
        }
    }

    /// Assumes the literals without which the subformula `at` is false.
    fn force(&self, at: usize, known: &mut Equalities) -> Result<(), Conflict> {
        known.steps += 1;
        match self.nodes[at] {
            Subformula::Literal(literal) if literal.truth(known) == Some(true) => Ok(()),
            Subformula::Literal(literal) => literal.assume(known),
            Subformula::Junction { all: true, .. } => {
                self.parts(at).try_for_each(|part| self.force(part, known))
            }
            Subformula::Junction { all: false, .. } => {
                let mut only_hope = None;
                for part in self.parts(at) {
                    match self.truth(part, known) {
                        Truth::Known(false) => {}
                        Truth::Open(_) if only_hope.is_none() => only_hope = Some(part),
                        _ => return Ok(()),
                    }
                }
                self.force(only_hope.ok_or(Conflict)?, known)
            }
        }
    }

    /// Adds plain consequences of the formula to `known`.
    pub fn propagate(&self, known: &mut Equalities) -> Result<(), Conflict> {
        if self.nodes.is_empty() { Ok(()) } else { self.force(0, known) }
    }

    /// Whether some model of `known` satisfies the formula. Leaves its assumptions for the caller to undo.
    pub fn satisfiable(&self, known: &mut Equalities, allowance: &mut Allowance) -> Result<bool, TooComplex> {
        if self.nodes.is_empty() {
            return Ok(true);
        }
        let mut untried: Vec<(usize, Literal)> = Vec::new();
        // Deciding the last failed literal first backs out of unrelated choices without trying them all.
        let mut culprit: Option<Literal> = None;
        let mut consistent = true;
        loop {
            allowance.admit(known.steps)?;
            let mark = known.mark();
            consistent = consistent && self.force(0, known).is_ok();
            let truth = if consistent { self.truth(0, known) } else { Truth::Known(false) };
            match truth {
                Truth::Known(true) => return Ok(true),
                Truth::Known(false) => {
                    let Some((mark, literal)) = untried.pop() else { return Ok(false) };
                    known.undo(mark);
                    culprit.get_or_insert(literal);
                    consistent = literal.assume(known).is_ok();
                }
                Truth::Open(_) if known.mark() > mark => {}
                Truth::Open(open) => {
                    culprit = culprit.filter(|literal| literal.truth(known).is_none());
                    let literal = culprit.take().unwrap_or(open);
                    untried.push((mark, literal.negated()));
                    consistent = literal.assume(known).is_ok();
                }
            }
        }
    }
}
