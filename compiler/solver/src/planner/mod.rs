//! Turns a claim into a game, and races the methods that `table` lists for it.

mod inclusions;
mod log;
mod systems;
mod table;
mod words;

use rac_budget::{Entrant, Exhausted, Meter};
use rac_game::{PROBE, as_game, flatten};
use rac_ir::{Arena, Claim, Evidence, Problem, Progress, Sharing, Unknown, Verdict};

use crate::engines::runs;
use crate::task::{Proofs, Task};
use crate::{Engine, Solution};
use log::Log;
use table::{Case, Method, Row, Start, Team};

/// What a probe may spend: about half a second.
const PROBE_STEPS: u64 = 150_000_000;

/// Of two finite automata together. With more, refining a partition is much faster than a search.
const MANY_TRANSITIONS: usize = 5000;

/// A verdict, or `None` if the methods have ended without one.
type Outcome = Result<Option<Solution>, Exhausted>;

pub(crate) fn decide(problem: &Problem, proofs: Proofs, meter: &mut Meter) -> Solution {
    match problem.claim.is_plain() {
        true => decide_plain(problem, proofs, meter),
        false => systems::solve(problem, proofs, meter).unwrap_or_else(unknown),
    }
}

/// Here a silent step is a letter like any other.
pub(crate) fn decide_plain(problem: &Problem, proofs: Proofs, meter: &mut Meter) -> Solution {
    let solution = match &problem.claim {
        Claim::Accepts(_, word) => (runs::solve(&Arena::new(problem), word, meter).map_err(Unknown::from))
            .map(|verdict| Solution { verdict, engine: Some(Engine::Runs) }),
        _ => through_game(problem, proofs, meter),
    };
    solution.unwrap_or_else(unknown)
}

fn unknown(reason: Unknown) -> Solution {
    Solution { verdict: Verdict::Unknown(reason), engine: None }
}

fn through_game(problem: &Problem, proofs: Proofs, meter: &mut Meter) -> Result<Solution, Unknown> {
    let unsupported = |reason: &str| Unknown::Unsupported(reason.into());
    let game = as_game(problem, meter)?.ok_or_else(|| unsupported("the claim is not a game"))?;
    let log = Log::default();
    let planner = Planner::new(&game, proofs, &log);
    if let Some(tag) = planner.arena.stack_disagreement() {
        return Err(unsupported(&format!("the two sides treat the stack differently on {tag}")));
    }
    let outcome = planner.solve(meter).map_err(|limit| log.unknown(&planner.arena, limit))?;
    let mut solution = outcome.ok_or_else(|| unsupported("every method has ended without a verdict"))?;
    if let (Claim::Deterministic(_), Verdict::False(Evidence::Word(word))) =
        (&problem.claim, &mut solution.verdict)
    {
        word.retain(|letter| letter.tag != PROBE);
    }
    Ok(solution)
}

/// One claim between two processes.
struct Planner<'a> {
    problem: &'a Problem,
    arena: Arena<'a>,
    proofs: Proofs,
    log: &'a Log,
}

impl<'a> Planner<'a> {
    fn new(problem: &'a Problem, proofs: Proofs, log: &'a Log) -> Self {
        Self { problem, arena: Arena::new(problem), proofs, log }
    }

    fn case(&self) -> Case {
        let emptiness = self.problem.claim.processes()[1].automaton.transitions.is_empty();
        let automata = self.problem.claim.processes().map(|process| &process.automaton);
        let finite = automata[0].transitions.len() + automata[1].transitions.len() > MANY_TRANSITIONS
            && automata.iter().all(|automaton| automaton.is_finite());
        Case { relation: self.arena.relation, stack: self.arena.uses_stack(), emptiness, finite }
    }

    fn solve(&self, meter: &mut Meter) -> Outcome {
        self.race(table::methods(self.case()), |method, meter| self.apply(method, meter), meter)
    }

    fn race<T: Row>(
        &self,
        rows: &[(Start, T)],
        run: impl Fn(T, &mut Meter) -> Outcome + Sync,
        meter: &mut Meter,
    ) -> Outcome {
        let run = &run;
        let entrants: Vec<Entrant<Solution>> = (rows.iter())
            .map(|(start, row)| Entrant {
                delay: self.delay(*start),
                is_optional: row.is_optional(),
                work: Box::new(move |meter| run(*row, meter)),
            })
            .collect();
        meter.race(&entrants)
    }

    /// In steps. Larger automata get more, so that the first method can at least read them.
    fn delay(&self, start: Start) -> u64 {
        let automata = self.problem.claim.processes().map(|process| &process.automaton);
        let pass: u64 =
            automata.iter().map(|a| (a.transitions.len() * (128 + a.registers.len())) as u64).sum();
        // Under single assignment there are few equality patterns, and the first method seldom needs help.
        let single = automata.iter().all(|automaton| automaton.class().sharing == Sharing::Single);
        match start {
            Start::AtOnce => 0,
            Start::Soon => 1_000_000 + if single { 4 * pass } else { 0 },
            Start::Late => 200_000_000 + 32 * pass,
        }
    }

    fn apply(&self, method: Method, meter: &mut Meter) -> Outcome {
        match method {
            Method::Decide(team) => {
                let decision = match self.play(&self.arena, team, meter)? {
                    Some(solution) => words::refutation_as_word(&self.arena, solution, meter)?,
                    None => None,
                };
                self.log.note_inconclusive(decision.is_none());
                Ok(decision)
            }
            Method::Prove(stronger, team) => {
                Ok(proof_only(self.play(&self.arena.for_relation(stronger), team, meter)?))
            }
            Method::Probe(engine) => {
                let found =
                    meter.within(PROBE_STEPS, |meter| self.run(&self.arena, engine, true, meter))?.flatten();
                found.map_or(Ok(None), |solution| words::refutation_as_word(&self.arena, solution, meter))
            }
            Method::Flatten => {
                let (flat, log) = (flatten(self.problem), Log::default());
                let planner = Planner::new(&flat, self.proofs, &log);
                let apply = |method: Method, meter: &mut Meter| match method {
                    Method::Decide(team) => planner.play(&planner.arena, team, meter),
                    other => planner.apply(other, meter),
                };
                let solution = proof_only(planner.race(&table::game_methods(self.case()), apply, meter)?);
                Ok(solution.map(|solution| Solution { engine: Some(Engine::Flattened), ..solution }))
            }
            Method::Split => inclusions::solve(self, meter),
        }
    }

    fn play(&self, arena: &Arena, team: Team, meter: &mut Meter) -> Outcome {
        let relay = |engines: &[Engine], meter: &mut Meter| {
            engines.iter().find_map(|&engine| self.run(arena, engine, false, meter).transpose()).transpose()
        };
        self.race(team, relay, meter)
    }

    fn run(&self, arena: &Arena, engine: Engine, distinct_names: bool, meter: &mut Meter) -> Outcome {
        let mut progress = Progress { distinct_names, ..Progress::new(engine.name()) };
        let finding = engine.play(&mut Task {
            arena,
            proofs: self.proofs,
            distinct_names,
            progress: &mut progress,
            meter,
        });
        if finding.is_err() {
            self.log.record(progress);
        }
        Ok(finding?.map(|verdict| Solution { verdict, engine: Some(engine) }))
    }
}

fn proof_only(solution: Option<Solution>) -> Option<Solution> {
    solution.filter(|solution| matches!(solution.verdict, Verdict::True(_)))
}
