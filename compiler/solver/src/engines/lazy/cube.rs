//! The knowledge that is kept for a position between moves, and how two such are merged.

use rac_ir::{Cube, StateId};
use rustc_hash::FxHashMap;

use rac_game::knowledge::{EMPTY, Knowledge, Layout, Literal, Variable, kind};

/// The source of a register that no run reads before it is written. Nothing is kept of it.
pub(super) const DEAD: Variable = Variable::MAX;

/// A position after a move, told by what was known before it.
pub(super) struct Successor<'a> {
    pub states: [StateId; 2],
    pub before: &'a Knowledge,
    /// For each variable of the new position, the old one with its value.
    pub sources: Vec<Variable>,
}

impl Successor<'_> {
    pub fn preimage(&self, literal: Literal) -> Literal {
        literal.renamed(|variable| self.sources[variable as usize])
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        self.before.truth(self.preimage(literal))
    }

    fn live(&self) -> impl Iterator<Item = (Variable, Variable)> + '_ {
        (0..).zip(self.sources.iter().copied()).filter(|&(_, source)| source != DEAD)
    }

    fn filled(&self, source: Variable) -> bool {
        self.before.kinds(source) & kind::EMPTY == 0
    }

    /// Whether every concrete position of this one satisfies `cube`.
    pub fn is_within(&self, cube: &Knowledge) -> bool {
        self.live().all(|(variable, source)| match cube.leader(variable) {
            leader if leader == variable => self.filled(source) || !is_filled(cube, variable),
            leader => self.before.leader(source) == self.before.leader(self.sources[leader as usize]),
        }) && cube.apart.iter().all(|&(a, b)| self.truth(Literal::equal(a, b, false)) == Some(true))
    }

    /// How many variables are known to equal an earlier one.
    pub fn sharing(&self) -> usize {
        let mut seen = vec![false; self.before.leaders.len()];
        let filled = self.live().filter(|&(_, source)| self.filled(source));
        filled
            .filter(|&(_, source)| std::mem::replace(&mut seen[self.before.leader(source) as usize], true))
            .count()
    }

    /// What this position and `other` have in common, if that keeps clear of every `refuted` conjunction.
    ///
    /// Of the disequalities, which can be quadratic in number, only those that keep it clear are kept.
    pub fn merged<'r>(
        &self,
        layout: Layout,
        other: Option<&Knowledge>,
        refuted: impl Iterator<Item = &'r [Literal]>,
    ) -> Option<Knowledge> {
        let denied = |literal: &&Literal| {
            self.truth(**literal) == Some(false)
                && other.is_none_or(|other| other.truth(**literal) == Some(false))
        };
        let denials: Vec<&Literal> =
            refuted.map(|literals| literals.iter().find(denied)).collect::<Option<_>>()?;
        let mut cube = Knowledge::blank(layout);
        let mut leaders: FxHashMap<(Variable, Variable), Variable> = FxHashMap::default();
        for (variable, source) in self.live() {
            let classes = (self.before.leader(source), other.map_or(0, |other| other.leader(variable)));
            cube.leaders[variable as usize] = *leaders.entry(classes).or_insert(variable);
            if self.filled(source) && other.is_none_or(|other| is_filled(other, variable)) {
                cube.kinds[variable as usize] = kind::SEEN;
            }
        }
        for literal in denials {
            cube.assume(literal.negated());
        }
        Some(cube)
    }
}

fn is_filled(cube: &Knowledge, variable: Variable) -> bool {
    cube.kinds(variable) & kind::EMPTY == 0
}

pub(super) fn describe(states: [StateId; 2], cube: &Knowledge) -> Cube {
    let registers = || cube.fixed..cube.leaders.len() as Variable;
    let equal = registers()
        .map(|variable| [cube.leader(variable), variable])
        .filter(|[leader, variable]| leader != variable);
    let filled =
        registers().filter(|&variable| cube.leader(variable) == variable && is_filled(cube, variable));
    let apart = filled.map(|variable| [EMPTY, variable]).chain(cube.apart.iter().map(|&pair| pair.into()));
    Cube { states, equal: equal.collect(), apart: apart.collect() }
}
