//! Solves a claim, and believes a refutation only once it has been replayed.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rac_budget::{Budget, Exhausted, Meter};
use rac_ir::{Claim, Evidence, Problem, Relation, Verdict};
use rac_solver::{Engine, Solution};
use rac_verify::{Rejection, verify};
use serde::Serialize;

use crate::counterexample::distinct::with_distinct_names;
use crate::counterexample::narrate::narrate;
use crate::counterexample::spelling::titles;
use crate::counterexample::words::narrate_word;
use crate::fault::{contain, internal_error};
use crate::subject::Subject;
use crate::{Counterexample, Locate, NoFormula, formula};

/// Whether a check, with its negation applied, is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Pass,
    Fail,
    Unknown,
}

/// The result of one check. It holds no text: [`Report::explain`] writes that on demand.
#[derive(Clone, Debug)]
pub struct Report {
    pub outcome: Outcome,
    /// The time to solve and to verify.
    pub elapsed: Duration,
    /// The engine that answered.
    pub engine: &'static str,
    /// The time to verify the proof, once [`Report::certify`] has accepted it.
    pub certification: Option<Duration>,
    problem: Problem,
    finding: Finding,
    /// It is made when first asked for.
    shown: OnceLock<Result<Arc<Shown>, Rejection>>,
}

/// The evidence that people are shown, which may be plainer than the solver's own.
#[derive(Debug)]
struct Shown {
    subject: Arc<Subject>,
    evidence: Evidence,
}

/// What is known of the claim before negation.
#[derive(Clone, Debug)]
enum Finding {
    True(Option<Evidence>),
    /// The evidence has been verified on this subject.
    Refuted(Evidence, Arc<Subject>),
    Unknown(String),
}

/// Why a check came out as it did.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Explanation {
    Counterexample(Box<Counterexample>),
    Statement { text: String },
}

/// Decides `problem`, or its negation, within `budget`. A fault in an engine gives [`Outcome::Unknown`].
pub fn run_check(problem: &Problem, negated: bool, budget: &Budget) -> Report {
    run_with(rac_solver::solve, problem, negated, budget)
}

/// Like [`run_check`], and a true claim keeps its proof for [`Report::evidence`], which takes time and memory.
pub fn run_check_with_evidence(problem: &Problem, negated: bool, budget: &Budget) -> Report {
    run_with(rac_solver::prove, problem, negated, budget)
}

pub(crate) fn run_with(
    solve: impl FnOnce(&Problem, &mut Meter) -> Solution,
    problem: &Problem,
    negated: bool,
    budget: &Budget,
) -> Report {
    let started = Instant::now();
    let attempt = contain(|| {
        let mut meter = Meter::new(budget);
        let Solution { verdict, engine } = solve(problem, &mut meter);
        (believe(verdict, problem, &mut meter), engine.map_or("none", Engine::name))
    });
    let (finding, engine) = attempt.unwrap_or_else(|fault| (Finding::Unknown(fault), "none"));
    let outcome = match (&finding, negated) {
        (Finding::Unknown(_), _) => Outcome::Unknown,
        (Finding::True(_), false) | (Finding::Refuted(..), true) => Outcome::Pass,
        (Finding::True(_), true) | (Finding::Refuted(..), false) => Outcome::Fail,
    };
    Report {
        outcome,
        elapsed: started.elapsed(),
        engine,
        certification: None,
        problem: problem.clone(),
        finding,
        shown: OnceLock::new(),
    }
}

fn believe(verdict: Verdict, problem: &Problem, meter: &mut Meter) -> Finding {
    let evidence = match verdict {
        Verdict::True(evidence) => return Finding::True(evidence),
        Verdict::Unknown(reason) => return Finding::Unknown(reason.to_string()),
        Verdict::False(evidence) => evidence,
    };
    let subject = Subject::new(problem, &evidence, meter);
    match subject.and_then(|subject| subject.replay(&evidence, meter).map(|()| subject)) {
        Ok(subject) => Finding::Refuted(evidence, Arc::new(subject)),
        Err(Rejection::Exhausted(limit)) => {
            Finding::Unknown(format!("{limit} while a counterexample was being replayed"))
        }
        Err(rejection) => Finding::Unknown(replay_error(&rejection)),
    }
}

fn replay_error(rejection: &Rejection) -> String {
    internal_error(&format!("the counterexample did not replay: {rejection}"))
}

impl Report {
    /// Whether the claim is true before negation, unless that is unknown.
    pub fn truth(&self) -> Option<bool> {
        match self.finding {
            Finding::True(_) => Some(true),
            Finding::Refuted(..) => Some(false),
            Finding::Unknown(_) => None,
        }
    }

    /// Whether the verifier has accepted the verdict. A refutation is never reported before that.
    pub fn is_certified(&self) -> bool {
        self.certification.is_some() || self.truth() == Some(false)
    }

    /// Verifies the proof that [`run_check_with_evidence`] kept, within a `budget` of its own. If the verifier
    /// rejects it, the check becomes unknown. If the budget runs out, it stays as it is and the reason is given.
    pub fn certify(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let Finding::True(evidence) = &self.finding else { return Ok(()) };
        let started = Instant::now();
        let verification = contain(|| match evidence {
            Some(evidence) => verify(&self.problem, true, evidence, &mut Meter::new(budget)),
            None => Err(Rejection::Invalid("there is none".into())),
        });
        match verification {
            Ok(Ok(())) => self.certification = Some(started.elapsed()),
            Ok(Err(Rejection::Exhausted(limit))) => return Err(limit),
            Ok(Err(rejection)) => {
                self.withdraw(internal_error(&format!("the proof did not verify: {rejection}")))
            }
            Err(fault) => self.withdraw(fault),
        }
        Ok(())
    }

    /// Makes the check unknown.
    pub fn withdraw(&mut self, reason: String) {
        (self.outcome, self.finding) = (Outcome::Unknown, Finding::Unknown(reason));
    }

    /// A copy without the relation behind a "yes", which can be large and explains nothing.
    pub fn without_proof(&self) -> Self {
        let finding = match &self.finding {
            Finding::True(Some(evidence)) if matches!(evidence.plain(), Evidence::Proof(_)) => {
                Finding::True(None)
            }
            other => other.clone(),
        };
        Self { problem: self.problem.clone(), finding, shown: OnceLock::new(), ..*self }
    }

    /// What backs [`Report::truth`]. A refutation always has evidence, which has been verified. A proof is as
    /// the solver gave it, and is kept only by [`run_check_with_evidence`].
    pub fn evidence(&self) -> Option<&Evidence> {
        match &self.finding {
            Finding::True(evidence) => evidence.as_ref(),
            Finding::Refuted(evidence, _) => Some(evidence),
            Finding::Unknown(_) => None,
        }
    }

    /// The distinguishing [`formula`], if the claim is about a game and is false.
    pub fn formula(&self) -> Option<Result<String, NoFormula>> {
        let Finding::Refuted(evidence, _) = &self.finding else { return None };
        if !matches!(evidence.plain(), Evidence::Strategy(_)) {
            return None;
        }
        match self.shown(evidence) {
            Ok(Shown { subject, evidence }) => formula::of_subject(subject, evidence),
            Err(rejection) => Some(Err(rejection.into())),
        }
    }

    fn shown(&self, evidence: &Evidence) -> Result<&Shown, Rejection> {
        let show = || {
            let subject = match &self.finding {
                Finding::Refuted(_, subject) => subject.clone(),
                // The check has already made this reduction within its budget.
                _ => Arc::new(Subject::new(&self.problem, evidence, &mut Meter::new(&Budget::unlimited()))?),
            };
            let plainer = with_distinct_names(subject.plain(), evidence.plain());
            Ok(Arc::new(Shown { subject, evidence: plainer.unwrap_or_else(|| evidence.plain().clone()) }))
        };
        self.shown.get_or_init(show).as_deref().map_err(Rejection::clone)
    }

    /// Why the outcome is unknown, if it is.
    pub fn unknown_reason(&self) -> Option<&str> {
        match &self.finding {
            Finding::Unknown(reason) => Some(reason),
            _ => None,
        }
    }

    /// The counterexample if the claim is false or a `not … accepts` fails, and otherwise a sentence.
    pub fn explain(&self, locate: Locate) -> Explanation {
        self.explain_along(&[], locate)
    }

    /// Like [`Report::explain`], with the first play taking these answers at the first steps that offer a
    /// choice. Each is an index into [`Step::choices`](crate::Step::choices); one out of range is ignored.
    pub fn explain_along(&self, choices: &[usize], locate: Locate) -> Explanation {
        let evidence = match &self.finding {
            Finding::Unknown(reason) => return Explanation::Statement { text: reason.clone() },
            Finding::Refuted(evidence, _) => evidence,
            Finding::True(Some(run))
                if self.outcome == Outcome::Fail && matches!(run.plain(), Evidence::Word(_)) =>
            {
                run
            }
            Finding::True(_) => return Explanation::Statement { text: statement(&self.problem.claim) },
        };
        let told = self.shown(evidence).and_then(|Shown { subject, evidence }| match evidence {
            Evidence::Strategy(strategy) => narrate(subject, strategy, choices, locate),
            Evidence::Word(word) => narrate_word(subject, word, locate),
            Evidence::Proof(_) | Evidence::Reduced { .. } => {
                Err(Rejection::Invalid("a proof refutes nothing".into()))
            }
        });
        match told {
            Ok(counterexample) => Explanation::Counterexample(Box::new(counterexample)),
            Err(rejection) => Explanation::Statement { text: replay_error(&rejection) },
        }
    }
}

/// A true claim in plain words.
fn statement(claim: &Claim) -> String {
    let [left, right] = titles(claim);
    let only = &claim.processes()[0].automaton.name;
    match claim {
        Claim::Related { relation: Relation::Bisimilar, .. } => format!(
            "Nothing tells {left} and {right} apart: whatever one does, the other can match, step after step."
        ),
        Claim::Related { relation: Relation::SimulatedBy, .. } => {
            format!("Whatever {left} does, {right} can match, step after step.")
        }
        Claim::Related { relation: Relation::SameLanguage, .. } => {
            format!("The same words are accepted by {left} and {right}.")
        }
        Claim::Related { relation: Relation::IncludedIn, .. } => {
            format!("Every word that {left} accepts, {right} accepts too.")
        }
        Claim::Related { relation: Relation::WeaklyBisimilar, .. } => {
            format!(
                "Nothing that shows tells {left} and {right} apart: each can match the other, silent steps aside."
            )
        }
        Claim::Related { relation: Relation::WeaklySimulatedBy, .. } => {
            format!("Whatever {left} does, {right} can match, silent steps aside.")
        }
        Claim::DeadlockFree(_) => format!("Wherever {only} gets to, it can take another step."),
        Claim::LivelockFree(_) => format!("{only} can never take silent steps for ever."),
        Claim::Empty(_) => format!("{only} accepts no word."),
        Claim::Deterministic(_) => format!("{only} never has two ways to read a letter."),
        Claim::Accepts(..) => format!("{only} accepts the word."),
    }
}

impl std::fmt::Display for Explanation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Explanation::Counterexample(counterexample) => counterexample.fmt(f),
            Explanation::Statement { text } => f.write_str(text),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rac_ir::{Attack, Automaton, Definition, Process, State, Strategy};

    use super::*;

    /// Two automata of one state and no transitions.
    fn problem(accepting: [bool; 2]) -> Problem {
        let [left, right] = accepting.map(|accepting| {
            let states = vec![State { name: "q".into(), accepting }];
            let definition = Definition { name: "A".into(), states, ..Definition::default() };
            Process::initial(Arc::new(Automaton::new(definition, None).unwrap()))
        });
        Problem { claim: Claim::Related { relation: Relation::Bisimilar, left, right }, history: Vec::new() }
    }

    fn refute(_: &Problem, _: &mut Meter) -> Solution {
        let strategy = Strategy::new(vec![Attack::Acceptance]);
        Solution { verdict: Verdict::False(Evidence::Strategy(strategy)), engine: None }
    }

    #[test]
    fn a_verified_strategy_fails_the_claim_and_passes_its_negation() {
        let outcome =
            |negated| run_with(refute, &problem([true, false]), negated, &Budget::default()).outcome;
        assert_eq!([outcome(false), outcome(true)], [Outcome::Fail, Outcome::Pass]);
    }

    #[test]
    fn a_strategy_that_does_not_replay_decides_nothing() {
        for negated in [false, true] {
            let report = run_with(refute, &problem([true, true]), negated, &Budget::default());
            assert_eq!(report.outcome, Outcome::Unknown);
            assert!(report.unknown_reason().unwrap().starts_with("internal error"));
        }
    }

    #[test]
    fn a_proof_that_does_not_verify_is_withdrawn() {
        let empty = Evidence::Proof(rac_ir::Proof::Cubes { cubes: Vec::new() });
        let claim =
            |_: &Problem, _: &mut Meter| Solution { verdict: Verdict::True(Some(empty)), engine: None };
        let mut report = run_with(claim, &problem([true, false]), false, &Budget::default());
        assert_eq!((report.outcome, report.certify(&Budget::default())), (Outcome::Pass, Ok(())));
        assert!(report.outcome == Outcome::Unknown && !report.is_certified());
        assert!(report.unknown_reason().unwrap().starts_with("internal error"));
    }

    #[test]
    fn a_panic_decides_nothing() {
        let report = run_with(|_, _| panic!("broken"), &problem([true, true]), true, &Budget::default());
        assert_eq!(report.outcome, Outcome::Unknown);
        assert!(report.unknown_reason().unwrap().ends_with("broken"));
    }

    #[test]
    fn a_strategy_is_not_believed_when_the_budget_ends_before_its_replay() {
        let budget = Budget { time: Duration::ZERO, ..Budget::default() };
        let report = run_with(refute, &problem([true, false]), false, &budget);
        assert!(report.unknown_reason().unwrap().contains("time budget"));
    }
}
