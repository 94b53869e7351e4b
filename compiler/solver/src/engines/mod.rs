//! The engines, each in the module of the name that reports give it.

pub(crate) mod closure;
mod deepening;
mod distinct;
mod lazy;
mod pairs;
mod partition;
pub(crate) mod runs;
mod subsets;
mod summaries;
mod summary_game;

use rac_budget::Meter;
use rac_ir::{Arena, Progress};

use crate::task::{Finding, Proofs, Task};

/// What decided a claim. `docs/claims.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Closure,
    Pairs,
    Partition,
    Lazy,
    Distinct,
    Subsets,
    Summaries,
    SummaryGame,
    Deepening,
    Runs,
    /// The planner's reduction of a stack to letters, with whichever engine won the flat game.
    Flattened,
    /// The planner's reduction of an equality to two inclusions.
    Inclusions,
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Engine::Closure => "closure",
            Engine::Pairs => "pairs",
            Engine::Partition => "partition",
            Engine::Lazy => "lazy",
            Engine::Distinct => "distinct",
            Engine::Subsets => "subsets",
            Engine::Summaries => "summaries",
            Engine::SummaryGame => "summary game",
            Engine::Deepening => "deepening",
            Engine::Runs => "runs",
            Engine::Flattened => "flattened",
            Engine::Inclusions => "inclusions",
        }
    }

    /// Plays the game of `arena`. In one about languages, a strategy of Attacker is only a hint.
    pub(crate) fn play(self, task: &mut Task) -> Finding {
        match self {
            Engine::Closure => closure::solve(task),
            Engine::Pairs => pairs::solve(task),
            Engine::Partition => partition::solve(task),
            Engine::Lazy => lazy::solve(task),
            Engine::Distinct => distinct::solve(task),
            Engine::Subsets => subsets::solve(task),
            Engine::Summaries => summaries::solve(task),
            Engine::SummaryGame => summary_game::solve(task),
            Engine::Deepening => deepening::solve(task),
            Engine::Runs | Engine::Flattened | Engine::Inclusions => Ok(None),
        }
    }

    /// One engine alone, so that tests can hold each against the reference.
    #[doc(hidden)]
    pub fn solve(self, arena: &Arena, meter: &mut Meter) -> Finding {
        self.play(&mut Task {
            arena,
            proofs: Proofs::Keep,
            distinct_names: false,
            progress: &mut Progress::new(self.name()),
            meter,
        })
    }
}
