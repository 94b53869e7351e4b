//! Which engines are tried on which claim, and when. This is the table of `docs/claims.md`.

use rac_ir::Relation::{
    self, Bisimilar, IncludedIn, SameLanguage, SimulatedBy, WeaklyBisimilar, WeaklySimulatedBy,
};

use crate::Engine::{
    self, Closure, Deepening, Distinct, Lazy, Pairs, Partition, Subsets, Summaries, SummaryGame,
};
use Method::{Decide, Flatten, Probe, Prove, Split};
use Start::{AtOnce, Late, Soon};

/// When a method joins the race. It starts earlier if all that start before it have given up.
#[derive(Clone, Copy)]
pub(super) enum Start {
    AtOnce,
    /// After the few milliseconds in which most checks end.
    Soon,
    /// After about a second.
    Late,
}

#[derive(Clone, Copy)]
pub(super) enum Method {
    /// These engines play the claim's own game, and the first verdict on it ends them all. Attacker's win in a
    /// game about languages refutes the claim only if a play of it spells a word that does.
    Decide(Team),
    /// They play the game of a stronger relation, which can only prove the claim.
    Prove(Relation, Team),
    /// The engine looks for a short refutation with distinct names, for a limited number of steps.
    Probe(Engine),
    /// The methods for automata without a stack, with stack operations as letters. That can only prove.
    Flatten,
    /// Equality as two inclusions, each by its own methods.
    Split,
}

/// Something that enters a race.
pub(super) trait Row: Copy + Sync {
    /// Whether later rows start without waiting for it to give up.
    fn is_optional(self) -> bool {
        false
    }
}

impl Row for Method {
    fn is_optional(self) -> bool {
        matches!(self, Probe(_))
    }
}

impl Row for &[Engine] {}

/// The index of an inclusion.
impl Row for usize {}

/// Engines that play one game. The next in a list takes over when one has no verdict.
pub(super) type Team = &'static [(Start, &'static [Engine])];

/// Neither equality patterns nor lazy equalities are good at everything.
const TWO_SIDED: Team = &[(AtOnce, &[Closure]), (Soon, &[Lazy, Distinct])];
const ONE_SIDED: Team = &[(AtOnce, &[Pairs]), (Soon, &[Lazy, Distinct])];
/// Only a two-sided game can be played up to symmetry and transitivity.
const CLOSURE: Team = &[(AtOnce, &[Closure])];
const PARTITION: Team = &[(AtOnce, &[Partition])];
const SUMMARIES: Team = &[(AtOnce, &[Summaries])];
const SUBSETS: Team = &[(AtOnce, &[Subsets])];
const SUMMARY_GAME: Team = &[(AtOnce, &[SummaryGame])];

/// What the choice of methods depends on.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub relation: Relation,
    pub stack: bool,
    /// The right side has no transitions, as for `is empty` and `is deterministic`.
    pub emptiness: bool,
    /// Neither side has names, and they are too large to wait for the shortest counterexample.
    pub finite: bool,
}

pub(super) fn methods(case: Case) -> &'static [(Start, Method)] {
    match (case.relation, case.stack) {
        (Bisimilar, _) if case.finite => &[(AtOnce, Decide(PARTITION))],
        (SimulatedBy, _) if case.finite => {
            &[(AtOnce, Prove(Bisimilar, PARTITION)), (Soon, Decide(ONE_SIDED))]
        }
        (Bisimilar | WeaklyBisimilar, false) => &[(AtOnce, Decide(TWO_SIDED)), (Late, Probe(Deepening))],
        (SimulatedBy | WeaklySimulatedBy, false) => {
            &[(AtOnce, Prove(Bisimilar, CLOSURE)), (Soon, Decide(ONE_SIDED)), (Late, Probe(Deepening))]
        }
        (SameLanguage, false) => &[(AtOnce, Decide(TWO_SIDED)), (Late, Split)],
        (IncludedIn, false) if case.emptiness => &[(AtOnce, Decide(ONE_SIDED)), (Late, Probe(Subsets))],
        (IncludedIn, false) => &[
            (AtOnce, Prove(SameLanguage, CLOSURE)),
            (Soon, Decide(ONE_SIDED)),
            (Soon, Prove(SimulatedBy, ONE_SIDED)),
            (Late, Probe(Subsets)),
            (Late, Decide(SUBSETS)),
        ],
        (Bisimilar | SimulatedBy | WeaklyBisimilar | WeaklySimulatedBy, true) => &[
            (AtOnce, Flatten),
            (Soon, Decide(SUMMARIES)),
            (Soon, Probe(Deepening)),
            (Late, Decide(&[(AtOnce, &[Deepening]), (Soon, &[SummaryGame])])),
        ],
        (SameLanguage, true) => {
            &[(AtOnce, Flatten), (Soon, Decide(SUMMARIES)), (Soon, Probe(Deepening)), (Late, Split)]
        }
        (IncludedIn, true) => &[
            (AtOnce, Flatten),
            (Soon, Decide(SUMMARIES)),
            (Soon, Probe(Subsets)),
            (Late, Decide(SUBSETS)),
            (Late, Decide(SUMMARY_GAME)),
        ],
    }
}

/// The methods that win the game of a claim without a stack, which is all that flattening can use.
pub(super) fn game_methods(case: Case) -> Vec<(Start, Method)> {
    let plays_a_game = |(start, _): &(Start, Method)| matches!(start, AtOnce | Soon);
    methods(Case { stack: false, ..case }).iter().copied().filter(plays_a_game).collect()
}
