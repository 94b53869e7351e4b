//! The plain problem that evidence speaks of, and the way back from it to the claim as it was made.

use rac_budget::Meter;
use rac_ir::{Claim, Evidence, Problem};
use rac_systems::{Reducer, Reduction};
use rac_verify::{Rejection, verify, verify_reduced};

pub(crate) enum Subject {
    Plain(Problem),
    Reduced(Box<(Reducer, Reduction)>),
}

impl Subject {
    pub fn new(problem: &Problem, evidence: &Evidence, meter: &mut Meter) -> Result<Self, Rejection> {
        let Evidence::Reduced { horizon, .. } = evidence else { return Ok(Self::Plain(problem.clone())) };

        let reducer = Reducer::up_to(problem, *horizon, meter)?;
        let reduction = reducer.reduce(meter)?;
        Ok(Self::Reduced(Box::new((reducer, reduction))))
    }

    /// Checks that the `evidence` for which this was made refutes the claim.
    pub fn replay(&self, evidence: &Evidence, meter: &mut Meter) -> Result<(), Rejection> {
        match (self.reduced(), evidence) {
            (Some((_, reduction)), Evidence::Reduced { evidence, .. }) => {
                verify_reduced(reduction, false, evidence, meter)
            }
            _ => verify(self.plain(), false, evidence, meter),
        }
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
