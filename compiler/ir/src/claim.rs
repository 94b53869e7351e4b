//! What a check asks.

use std::sync::Arc;

use crate::{Automaton, Definition, Start};

/// A claim, never negated, with the names that count as seen before it starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub claim: Claim,
    /// Names in the history besides the starting registers and the constants.
    pub history: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    Related { relation: Relation, left: Process, right: Process },
    Empty(Process),
    Deterministic(Process),
    Accepts(Process, Vec<SpelledLetter>),
    DeadlockFree(Process),
    LivelockFree(Process),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `~`, of the paper's Definition 2.1.
    Bisimilar,
    /// `<~`
    SimulatedBy,
    /// `==`
    SameLanguage,
    /// `<=`
    IncludedIn,
    /// `~~`
    WeaklyBisimilar,
    /// `<~~`
    WeaklySimulatedBy,
}

impl Relation {
    pub fn operator(self) -> &'static str {
        match self {
            Relation::Bisimilar => "~",
            Relation::SimulatedBy => "<~",
            Relation::SameLanguage => "==",
            Relation::IncludedIn => "<=",
            Relation::WeaklyBisimilar => "~~",
            Relation::WeaklySimulatedBy => "<~~",
        }
    }

    /// What the relation is where no step is silent.
    pub fn strong(self) -> Self {
        match self {
            Relation::WeaklyBisimilar => Relation::Bisimilar,
            Relation::WeaklySimulatedBy => Relation::SimulatedBy,
            strong => strong,
        }
    }
}

/// An automaton and where it starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Process {
    pub automaton: Arc<Automaton>,
    pub start: Start,
}

/// A letter as people write it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct SpelledLetter {
    pub tag: String,
    pub names: Vec<String>,
}

/// One of the two processes of a claim. `side as usize` indexes pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub fn other(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }

    /// Orders this side's value and the other side's as left, right.
    pub fn arrange<T>(self, own: T, other: T) -> [T; 2] {
        match self {
            Side::Left => [own, other],
            Side::Right => [other, own],
        }
    }
}

impl Process {
    /// The automaton at its own `initial`.
    pub fn initial(automaton: Arc<Automaton>) -> Self {
        Self { start: automaton.initial.clone(), automaton }
    }

    /// The process of a definition that a reduction has made from checked automata.
    pub fn derived(definition: Definition) -> Self {
        Self::initial(Arc::new(Automaton::derived(definition)))
    }
}

impl Claim {
    /// The left and the right process. A claim about one process has it on both sides.
    pub fn processes(&self) -> [&Process; 2] {
        match self {
            Claim::Related { left, right, .. } => [left, right],
            Claim::Empty(only)
            | Claim::Deterministic(only)
            | Claim::Accepts(only, _)
            | Claim::DeadlockFree(only)
            | Claim::LivelockFree(only) => [only, only],
        }
    }

    /// Whether it speaks only of letters, whatever silent steps lie between them.
    pub fn skips_silent_steps(&self) -> bool {
        match self {
            Claim::Related { relation, .. } => {
                !matches!(relation, Relation::Bisimilar | Relation::SimulatedBy)
            }
            Claim::Empty(_) | Claim::Accepts(..) => true,
            Claim::Deterministic(_) | Claim::DeadlockFree(_) | Claim::LivelockFree(_) => false,
        }
    }

    /// Whether the engines can take it as it is. Any other claim is first reduced to such a one.
    pub fn is_plain(&self) -> bool {
        let is_strong = match self {
            Claim::Related { relation, .. } => relation.strong() == *relation,
            Claim::DeadlockFree(_) | Claim::LivelockFree(_) => false,
            Claim::Empty(_) | Claim::Deterministic(_) | Claim::Accepts(..) => true,
        };
        is_strong && self.processes().iter().all(|process| process.automaton.is_plain())
    }
}
