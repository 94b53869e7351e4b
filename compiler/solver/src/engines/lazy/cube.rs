//! The knowledge that is kept for a position between moves, and how two such are merged.

use rac_game::Layout;
use rac_game::knowledge::{DEAD, Knowledge, Literal, Variable, kind};
use rac_ir::{StateId, Swap};
use rustc_hash::FxHashMap;

/// What a position is apart from its equalities.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Control {
    pub states: [StateId; 2],
    /// Its variables hold every name that has been seen.
    pub whole_history: bool,
}

/// A position after a move, told by what was known before it.
pub(super) struct Successor<'a> {
    pub control: Control,
    pub before: &'a Knowledge,
    /// For each variable of the new position, the old one with its value.
    pub sources: Vec<Variable>,
    /// The swaps that sorted it.
    pub swaps: Vec<Swap>,
    /// Only positions with the same profile are merged.
    pub profile: u64,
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

    /// Whether every concrete position of this one satisfies `cube`.
    pub fn is_within(&self, cube: &Knowledge) -> bool {
        self.live().all(|(variable, source)| match cube.leader(variable) {
            leader if leader == variable => self.before.is_filled(source) || !cube.is_filled(variable),
            leader => self.before.leader(source) == self.before.leader(self.sources[leader as usize]),
        }) && cube.apart.iter().all(|&(a, b)| self.truth(Literal::equal(a, b, false)) == Some(true))
    }

    /// How many variables are known to equal an earlier one.
    pub fn sharing(&self) -> usize {
        let mut seen = vec![false; self.before.leaders.len()];
        let filled = self.live().filter(|&(_, source)| self.before.is_filled(source));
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
            if self.before.is_filled(source) && other.is_none_or(|other| other.is_filled(variable)) {
                cube.kinds[variable as usize] = kind::SEEN;
            }
        }
        for literal in denials {
            cube.assume(literal.negated());
        }
        Some(cube)
    }
}
