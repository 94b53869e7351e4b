//! What is known of the registers of both sides and of one letter.

use std::ops::Range;

use rac_ir::{Arena, Cube, StateId};
use rustc_hash::FxHashSet;

use crate::Layout;

/// `#`, a constant, a register of either side or a name of the letter, as a [`Layout`] numbers them.
pub type Variable = u32;

pub const EMPTY: Variable = 0;

/// The source of a register that no run reads before it is written. Nothing is kept of it.
pub const DEAD: Variable = Variable::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Equal(Variable, Variable),
    /// The name is not in the history.
    Fresh(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub atom: Atom,
    pub holds: bool,
}

impl Literal {
    #[inline]
    pub fn equal(a: Variable, b: Variable, holds: bool) -> Self {
        Self { atom: Atom::Equal(a.min(b), a.max(b)), holds }
    }

    pub fn negated(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    pub fn renamed(self, rename: impl Fn(Variable) -> Variable) -> Self {
        match self.atom {
            Atom::Equal(a, b) => Self::equal(rename(a), rename(b), self.holds),
            Atom::Fresh(a) => Self { atom: Atom::Fresh(rename(a)), ..self },
        }
    }
}

/// The kinds of value that a variable may still have, as bits.
pub mod kind {
    pub const EMPTY: u8 = 1;
    /// Seen by the time of the latest push that is not yet popped.
    pub const OLD: u8 = 2;
    /// First seen since.
    pub const RECENT: u8 = 4;
    pub const SEEN: u8 = OLD | RECENT;
    pub const FRESH: u8 = 8;
}

/// A satisfiable conjunction of literals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knowledge {
    pub fixed: Variable,
    /// For each variable, the lowest one known to equal it. The other fields speak of these leaders.
    pub leaders: Vec<Variable>,
    pub kinds: Vec<u8>,
    pub apart: FxHashSet<(Variable, Variable)>,
    /// These hold different names, as registers do under single assignment.
    pub distinct: Range<Variable>,
}

impl Knowledge {
    pub fn blank(layout: Layout) -> Self {
        Self::unconstrained(layout.fixed(), layout.letter)
    }

    pub(crate) fn unconstrained(fixed: Variable, variables: Variable) -> Self {
        let mut kinds = vec![kind::EMPTY | kind::SEEN; variables as usize];
        kinds[..fixed as usize].fill(kind::OLD);
        kinds[EMPTY as usize] = kind::EMPTY;
        Self { fixed, leaders: (0..variables).collect(), kinds, apart: FxHashSet::default(), distinct: 0..0 }
    }

    /// The names of the starting history as further constants, and which of them each variable starts as.
    pub fn of_start(arena: &Arena) -> (Self, Vec<Variable>) {
        let fixed = 1 + arena.start.history;
        let held = arena.start.sides.iter().flat_map(|side| &side.registers);
        let sources = (0..=arena.constants).chain(held.map(|name| name.map_or(EMPTY, |name| 1 + name.0)));
        (Self::unconstrained(fixed, fixed), sources.collect())
    }

    /// The case where `literal` fails, and the case where it holds.
    pub fn split(self, literal: Literal) -> [Self; 2] {
        [(self.clone(), literal.negated()), (self, literal)].map(|(mut half, literal)| {
            half.assume(literal);
            half
        })
    }

    /// The same, with `arity` more variables for a letter of which nothing is known.
    pub fn with_letter(&self, arity: usize) -> Self {
        let first = self.leaders.len() as Variable;
        Self {
            fixed: self.fixed,
            leaders: self.leaders.iter().copied().chain(first..first + arity as Variable).collect(),
            kinds: self
                .kinds
                .iter()
                .copied()
                .chain(std::iter::repeat_n(kind::SEEN | kind::FRESH, arity))
                .collect(),
            apart: self.apart.clone(),
            distinct: self.distinct.clone(),
        }
    }

    /// The cost of one pass over the knowledge.
    pub fn size(&self) -> usize {
        16 + self.leaders.len() + 4 * self.apart.len()
    }

    #[inline]
    pub fn leader(&self, variable: Variable) -> Variable {
        self.leaders[variable as usize]
    }

    #[inline]
    pub fn kinds(&self, variable: Variable) -> u8 {
        self.kinds[self.leader(variable) as usize]
    }

    #[inline]
    pub fn is_filled(&self, variable: Variable) -> bool {
        self.kinds(variable) & kind::EMPTY == 0
    }

    /// Keeps only these `kinds` for a variable, and says whether any is left.
    pub fn restrict(&mut self, variable: Variable, kinds: u8) -> bool {
        let leader = self.leader(variable);
        self.kinds[leader as usize] &= kinds;
        self.kinds[leader as usize] != 0
    }

    /// The equalities and differences, as evidence has them.
    pub fn describe(&self, states: [StateId; 2]) -> Cube {
        let variables = || self.fixed..self.leaders.len() as Variable;
        let equal = variables()
            .map(|variable| [self.leader(variable), variable])
            .filter(|[leader, variable]| leader != variable);
        let filled =
            variables().filter(|&variable| self.leader(variable) == variable && self.is_filled(variable));
        let mut apart: Vec<[Variable; 2]> = self.apart.iter().map(|&pair| pair.into()).collect();
        apart.sort_unstable();
        Cube {
            states,
            equal: equal.collect(),
            apart: filled.map(|variable| [EMPTY, variable]).chain(apart).collect(),
        }
    }

    #[inline]
    pub fn equal(&self, a: Variable, b: Variable) -> Option<bool> {
        let (a, b) = (self.leader(a), self.leader(b));
        if a == b {
            return Some(true);
        }
        let differ = a.max(b) < self.fixed
            || self.kinds[a as usize] & self.kinds[b as usize] == 0
            || self.apart.contains(&(a.min(b), a.max(b)))
            || (self.distinct.contains(&a)
                && self.distinct.contains(&b)
                && (self.is_filled(a) || self.is_filled(b)));
        differ.then_some(false)
    }

    #[inline]
    pub fn truth(&self, literal: Literal) -> Option<bool> {
        let atom = match literal.atom {
            Atom::Equal(a, b) => self.equal(a, b),
            Atom::Fresh(a) if self.kinds(a) == kind::FRESH => Some(true),
            Atom::Fresh(a) => (self.kinds(a) & kind::FRESH == 0).then_some(false),
        };
        atom.map(|atom| atom == literal.holds)
    }

    /// Adds a literal, unless it contradicts what is known. Says whether it holds now.
    pub fn assume(&mut self, literal: Literal) -> bool {
        if let Some(truth) = self.truth(literal) {
            return truth;
        }
        match literal.atom {
            Atom::Fresh(a) => {
                let leader = self.leader(a);
                self.kinds[leader as usize] &= if literal.holds { kind::FRESH } else { !kind::FRESH };
            }
            Atom::Equal(a, b) => {
                let (a, b) = (self.leader(a), self.leader(b));
                match (a.min(b), a.max(b)) {
                    (low, high) if literal.holds => self.merge(low, high),
                    (EMPTY, high) => self.kinds[high as usize] &= !kind::EMPTY,
                    pair => drop(self.apart.insert(pair)),
                }
            }
        }
        true
    }

    fn merge(&mut self, low: Variable, high: Variable) {
        let rename = |variable: Variable| if variable == high { low } else { variable };
        self.leaders[high as usize..].iter_mut().for_each(|leader| *leader = rename(*leader));
        self.kinds[low as usize] &= self.kinds[high as usize];
        for (a, b) in self.apart.extract_if(|&(a, b)| a == high || b == high).collect::<Vec<_>>() {
            self.assume(Literal::equal(rename(a), rename(b), false));
        }
    }
}
