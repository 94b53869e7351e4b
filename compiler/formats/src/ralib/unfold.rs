//! Unfolds an automaton into locations that alternate between inputs and outputs and have no empty registers.
//!
//! Which registers are empty depends only on the transitions taken, so a location can remember it.

use rac_ir::{Automaton, Guard, RegisterId, StateId, TagId, Term, Test, Transition, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clauses, Equality, clauses};
use super::{Direction, WriteError};
use crate::quoted;

/// Bounds the size of the unfolding, counted in registers and comparisons.
const MAX_SIZE: usize = 20_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Location {
    pub state: StateId,
    pub turn: Direction,
    filled: Vec<bool>,
    /// The registers whose names are still in the carriers of these positions of the last output.
    pub parked: Vec<(RegisterId, u32)>,
}

/// In an output, the only arguments among the terms are fresh ones.
pub struct Edge {
    pub origin: TransitionId,
    pub from: usize,
    pub to: usize,
    pub tag: TagId,
    /// The value of each name of the letter.
    pub letter: Vec<Term>,
    pub guard: Clauses,
    pub assignments: Assignments,
}

type Assignments = Vec<(RegisterId, Term)>;

impl Edge {
    /// All that the written transition reads.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let clauses = if self.is_guarded() { &self.guard[..] } else { &[] };
        let compared = clauses.iter().flatten().flat_map(|comparison| comparison.terms);
        self.letter.iter().copied().chain(self.assignments.iter().map(|&(_, value)| value)).chain(compared)
    }

    pub fn is_guarded(&self) -> bool {
        !self.guard.iter().any(Vec::is_empty)
    }
}

/// The reachable locations, the initial one first, and the edges between them.
pub fn unfold(automaton: &Automaton) -> Result<(Vec<Location>, Vec<Edge>), WriteError> {
    let mut outgoing = vec![Vec::new(); automaton.states.len()];
    for (index, transition) in automaton.transitions.iter().enumerate() {
        outgoing[transition.from.index()].push((TransitionId::new(index), transition));
    }
    let filled = automaton.initial.registers.iter().map(Option::is_some).collect();
    let mut locations =
        vec![Location { state: automaton.initial.state, turn: Direction::Input, filled, parked: Vec::new() }];
    let mut positions = FxHashMap::from_iter([(locations[0].clone(), 0)]);
    let (mut edges, mut from, mut size) = (Vec::new(), 0, 0);
    while let Some(location) = locations.get(from).cloned() {
        let state = &automaton.states[location.state.index()];
        if !state.accepting {
            let name = quoted(&state.name);
            let reason = format!("state {name} is not final, and every location of RALib's format accepts");
            return Err(WriteError::new(reason));
        }
        for &(origin, transition) in &outgoing[location.state.index()] {
            let fault = |reason: String| WriteError::at(origin, reason);
            let step = Step::new(transition, &location).map_err(fault)?;
            let guard = step.guard().map_err(fault)?;
            size += 64 + 2 * location.filled.len() + 4 * guard.iter().map(Vec::len).sum::<usize>();
            if size > MAX_SIZE + 1000 * automaton.transitions.len() {
                return Err(fault(
                    "RALib's format has no empty registers, and a location for each set of them is too many"
                        .into(),
                ));
            }
            if guard.is_empty() {
                continue;
            }
            let (assignments, target) = step.effect().map_err(fault)?;
            let to = *positions.entry(target).or_insert_with_key(|target| {
                locations.push(target.clone());
                locations.len() - 1
            });
            edges.push(Edge {
                origin,
                from,
                to,
                tag: transition.tag,
                letter: step.letter,
                guard,
                assignments,
            });
        }
        from += 1;
    }
    Ok((locations, edges))
}

/// A transition as it is taken from one location.
struct Step<'a> {
    transition: &'a Transition,
    from: &'a Location,
    /// The tests and the guard together, but for global freshness.
    condition: Guard,
    /// An argument that stands for itself is an input, a fresh output, or an output that nothing determines.
    letter: Vec<Term>,
}

impl<'a> Step<'a> {
    fn new(transition: &'a Transition, from: &'a Location) -> Result<Self, String> {
        if transition.stack.is_some() {
            return Err("it uses the stack, and RALib's format has none".into());
        }
        let condition = condition(transition, from.filled.len());
        let letter = (0..transition.tests.len() as u32).map(Term::Argument).collect();
        let mut step = Self { transition, from, condition, letter };
        if from.turn == Direction::Output {
            step.determine_outputs();
        }
        Ok(step)
    }

    fn determine_outputs(&mut self) {
        let mut equalities = Vec::new();
        required_equalities(&self.condition, &mut equalities);
        for (a, b) in equalities {
            let (a, b) = (self.value(a), self.value(b));
            if let Some((open, value)) = [(b, a), (a, b)].into_iter().find(|&(term, _)| self.is_open(term))
                && value != Term::Empty
            {
                self.letter.iter_mut().filter(|term| **term == open).for_each(|term| *term = value);
            }
        }
    }

    fn is_fresh(&self, term: Term) -> bool {
        matches!(term, Term::Argument(position) if self.transition.tests[position as usize] == Test::Fresh)
    }

    fn is_open(&self, term: Term) -> bool {
        matches!(term, Term::Argument(_)) && !self.is_fresh(term)
    }

    fn value(&self, term: Term) -> Term {
        match term {
            Term::Register(register) if !self.from.filled[register.index()] => Term::Empty,
            Term::Argument(position) => self.letter[position as usize],
            other => other,
        }
    }

    fn equality(&self, a: Term, b: Term) -> Equality {
        match [self.value(a), self.value(b)] {
            [a, b] if a == b => Equality::Settled(true),
            [Term::Empty, _] | [_, Term::Empty] | [Term::Constant(_), Term::Constant(_)] => {
                Equality::Settled(false)
            }
            [a, b] if !self.is_open(a) && !self.is_open(b) && (self.is_fresh(a) || self.is_fresh(b)) => {
                Equality::Settled(false)
            }
            [a @ Term::Argument(_), b @ (Term::Register(_) | Term::Constant(_))]
            | [b @ (Term::Register(_) | Term::Constant(_)), a @ Term::Argument(_)] => Equality::Open([a, b]),
            [a, b] => Equality::Open([a.min(b), a.max(b)]),
        }
    }

    /// A transition that cannot fire here has no clauses, and needs no form.
    fn guard(&self) -> Result<Clauses, String> {
        let guard = clauses(&self.condition, true, &|a, b| self.equality(a, b))
            .ok_or("its guard is too large without parentheses, which RALib does not read")?;
        let misfit = self.letter.iter().position(|&term| match self.from.turn {
            Direction::Input => self.is_fresh(term),
            Direction::Output => self.is_open(term),
        });
        let Some(number) = misfit.filter(|_| !guard.is_empty()).map(|position| position + 1) else {
            return Ok(guard);
        };
        Err(match self.from.turn {
            Direction::Input => format!(
                "RALib's format alternates inputs and outputs, which makes this an input, and only an output \
                 can have a `fresh` name such as argument {number}"
            ),
            Direction::Output => format!(
                "RALib's format alternates inputs and outputs, which makes this an output, and argument \
                 {number} of an output must be a register, a constant or `fresh`"
            ),
        })
    }

    fn effect(&self) -> Result<(Assignments, Location), String> {
        let mut filled = self.from.filled.clone();
        self.transition.erased.iter().for_each(|register| filled[register.index()] = false);
        let mut assignments = Vec::new();
        for assignment in &self.transition.assignments {
            let (register, value) = (assignment.register, self.value(assignment.value));
            filled[register.index()] = value != Term::Empty;
            if value != Term::Empty && value != Term::Register(register) {
                assignments.push((register, value));
            }
        }
        for &(register, _) in &self.from.parked {
            if filled[register.index()] && assignments.iter().all(|&(assigned, _)| assigned != register) {
                assignments.push((register, Term::Register(register)));
            }
        }
        let parked =
            if self.from.turn == Direction::Output { self.park(&mut assignments)? } else { Vec::new() };
        Ok((
            assignments,
            Location { state: self.transition.to, turn: self.from.turn.opposite(), filled, parked },
        ))
    }

    /// To RALib, a variable that an output lists means that name of the letter wherever the transition reads it. So
    /// a register whose old name is needed cannot take a fresh one before the next input.
    fn park(&self, assignments: &mut Assignments) -> Result<Vec<(RegisterId, u32)>, String> {
        let read: FxHashSet<Term> =
            self.letter.iter().copied().chain(assignments.iter().map(|&(_, value)| value)).collect();
        let mut parked = Vec::new();
        for (position, &term) in (0..).zip(&self.letter).filter(|(_, term)| matches!(term, Term::Argument(_)))
        {
            if term != Term::Argument(position) {
                return Err("it repeats a fresh name in one letter, which RALib would not accept".into());
            }
            let mut holders = assignments.iter().filter(|&&(_, value)| value == term);
            match (holders.next(), holders.next()) {
                (_, Some(_)) => {
                    return Err(
                        "it stores a fresh name in two registers, and `__fresh__` fills only one".into()
                    );
                }
                (Some(&(holder, _)), _) if read.contains(&Term::Register(holder)) => {
                    parked.push((holder, position));
                    assignments.retain(|&(register, _)| register != holder);
                }
                _ => {}
            }
        }
        Ok(parked)
    }
}

fn condition(transition: &Transition, registers: usize) -> Guard {
    let mut parts = Vec::new();
    for (position, test) in (0..).zip(&transition.tests) {
        let compare = |term, equal| {
            let guard = Guard::Equal(term, Term::Argument(position));
            if equal { guard } else { Guard::Not(Box::new(guard)) }
        };
        let registers = (0..registers).map(RegisterId::new);
        let unlike_earlier = (0..position).map(|earlier| compare(Term::Argument(earlier), false));
        match test {
            Test::Any => {}
            Test::Equals(term) => parts.push(compare(*term, true)),
            Test::Exactly(set) => {
                parts.extend(registers.map(|r| compare(Term::Register(r), set.contains(r))))
            }
            Test::Fresh => parts.extend(unlike_earlier),
            Test::New => {
                parts.extend(registers.map(|r| compare(Term::Register(r), false)).chain(unlike_earlier))
            }
        }
    }
    parts.extend(transition.guard.as_deref().cloned());
    Guard::All(parts)
}

fn required_equalities(guard: &Guard, found: &mut Vec<(Term, Term)>) {
    match guard {
        Guard::Equal(a, b) => found.push((*a, *b)),
        Guard::All(parts) => parts.iter().for_each(|part| required_equalities(part, found)),
        Guard::Not(_) | Guard::Any(_) => {}
    }
}
