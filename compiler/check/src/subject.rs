//! The plain problem that evidence speaks of, and the way back from it to the claim as it was made.

use rac_budget::{Budget, Meter};
use rac_ir::{Claim, Evidence, Problem};
use rac_systems::{Reducer, Reduction};
use rac_verify::Rejection;

pub(crate) enum Subject {
    Plain(Problem),
    Reduced(Box<(Reducer, Reduction)>),
}

impl Subject {
    /// The check has already made any reduction within its budget.
    pub fn new(problem: &Problem, evidence: &Evidence) -> Result<Self, Rejection> {
        let Evidence::Reduced { horizon, .. } = evidence else { return Ok(Self::Plain(problem.clone())) };
        let meter = &mut Meter::new(&Budget::unlimited());
        let reducer = Reducer::up_to(problem, *horizon, meter)?;
        let reduction = reducer.reduce(meter)?;
        Ok(Self::Reduced(Box::new((reducer, reduction))))
    }

    pub fn reduced(&self) -> Option<&(Reducer, Reduction)> {
        if let Self::Reduced(reduced) = self { Some(reduced) } else { None }
    }

    pub fn plain(&self) -> &Problem {
        match self {
            Self::Plain(problem) => problem,
            Self::Reduced(reduced) => &reduced.1.problem,
        }
    }

    /// As it was made.
    pub fn claim(&self) -> &Claim {
        &self.reduced().map_or(self.plain(), |(reducer, _)| reducer.problem()).claim
    }

    /// Whether silent steps may come before and after each move of a game.
    pub fn is_weak_game(&self) -> bool {
        matches!(self.claim(), Claim::Related { relation, .. } if relation.strong() != *relation)
    }
}

impl std::fmt::Debug for Subject {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}
