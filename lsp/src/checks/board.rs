//! Which checks of a document have a verdict, wait or run. Verdicts and work belong to problems and not to
//! places, so they survive every edit that leaves the problem as it was.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use rac_budget::{Budget, Cancellation, Exhausted};
use rac_check::{Outcome, Report};
use rac_frontend::Span;
use rac_ir::Problem;

use super::{Command, Current, Key, State, Status, Summary, Target, Verdict};
use crate::analysis::Analysis;
use crate::settings::Limits;
use crate::text::{Splice, Text};

/// Verdicts are kept for an undo while their automata have at most this many transitions in all.
const RETIRED_TRANSITIONS: usize = 1_000_000;
/// The least that one of them counts for.
const TRANSITIONS_PER_VERDICT: usize = 200;

#[derive(Default)]
pub(crate) struct Board {
    /// What the rows refer to. `None` from an edit until the new text is compiled.
    analysis: Option<Arc<Analysis>>,
    rows: Vec<Row>,
    verdicts: HashMap<Key, Known>,
    jobs: HashMap<Key, Job>,
    /// May hold keys whose jobs have gone.
    queue: VecDeque<Key>,
    /// The check whose steps are shown, with Defender's answers.
    steps: Option<(Arc<str>, Vec<usize>)>,
    compilations: u64,
}

struct Row {
    id: Arc<str>,
    name: Arc<str>,
    span: Span,
    /// Its index in the compilation and its problem, unless an error keeps it from compiling.
    posed: Option<(usize, Key)>,
    /// The verdict of an earlier problem.
    earlier: Option<Summary>,
}

struct Known {
    verdict: Arc<Verdict>,
    weight: usize,
    /// The last compilation that posed the problem.
    used: u64,
}

struct Job {
    run: Run,
    started: bool,
}

/// A problem to solve.
#[derive(Clone)]
pub(crate) struct Run {
    key: Key,
    problem: Problem,
    negated: bool,
    limits: Limits,
    cancellation: Cancellation,
}

impl Run {
    pub fn solve(&self) -> Report {
        rac_check::run_check_with_evidence(
            &self.problem,
            self.negated,
            &self.budget(self.cancellation.clone()),
        )
    }

    /// What verifying a proof makes of its report, if that is still wanted and ends within the limits.
    pub fn certifier(&self) -> impl FnOnce(Report) -> Option<(Key, Report)> + use<> {
        let (key, is_wanted, budget) =
            (self.key, !self.cancellation.is_cancelled(), self.budget(Cancellation::default()));
        move |mut report| {
            let has_proof = is_wanted && report.truth() == Some(true);
            (has_proof && report.certify(&budget).is_ok()).then(|| (key, report.without_proof()))
        }
    }

    fn budget(&self, cancellation: Cancellation) -> Budget {
        Budget { time: self.limits.time, memory: self.limits.memory, cancellation }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.run.cancellation.cancel();
    }
}

impl Board {
    /// No verdict is current until [`Board::adopt`].
    pub fn doubt(&mut self) {
        self.analysis = None;
    }

    pub fn follow(&mut self, splice: &Splice) {
        self.rows.iter_mut().for_each(|row| row.span = splice.follow(row.span));
    }

    /// Takes the checks of a new compilation, and cancels the work on problems that it does not pose.
    pub fn adopt(&mut self, analysis: Arc<Analysis>) {
        let mut old = HashMap::new();
        for mut row in std::mem::take(&mut self.rows) {
            row.earlier = self.verdict(&row).map(|verdict| Summary::of(&verdict.report)).or(row.earlier);
            old.insert(row.id.clone(), Row { posed: None, ..row });
        }
        let mut namesakes = HashMap::new();
        for (index, (check, &key)) in analysis.compilation().checks.iter().zip(&analysis.keys).enumerate() {
            let count = namesakes.entry(&check.name).and_modify(|count| *count += 1).or_insert(1);
            let id: Arc<str> = format!("{}#{count}", check.name).into();
            let earlier = old.remove(&id).and_then(|row| row.earlier);
            let (name, span) = (check.name.as_str().into(), check.location.span);
            self.rows.push(Row { id, name, span, posed: Some((index, key)), earlier });
        }
        if analysis.compilation().has_errors() {
            let taken: HashSet<u32> = self.rows.iter().map(|row| row.span.start).collect();
            let blocked = |row: &Row| !taken.contains(&row.span.start) && is_check(analysis.text(), row.span);
            let mut blocked: Vec<Row> = old.into_values().filter(blocked).collect();
            blocked.sort_by(|a, b| a.id.cmp(&b.id));
            self.rows.append(&mut blocked);
        }
        self.rows.sort_by_key(|row| row.span.start);
        let posed: HashSet<&Key> = analysis.keys.iter().collect();
        self.jobs.retain(|key, _| posed.contains(key));
        self.queue.retain(|key| posed.contains(key));
        self.retire(&posed);
        self.analysis = Some(analysis);
    }

    fn retire(&mut self, posed: &HashSet<&Key>) {
        self.compilations += 1;
        let mut retired = Vec::new();
        for (key, known) in &mut self.verdicts {
            if posed.contains(key) {
                known.used = self.compilations;
            } else {
                retired.push((*key, known.used, known.weight));
            }
        }
        retired.sort_by_key(|&(_, used, _)| std::cmp::Reverse(used));
        let mut total = 0;
        for (key, used, weight) in retired {
            total += weight;
            if total > RETIRED_TRANSITIONS && used + 1 < self.compilations {
                self.verdicts.remove(&key);
            }
        }
    }

    fn verdict(&self, row: &Row) -> Option<&Arc<Verdict>> {
        Some(&self.verdicts.get(&row.posed?.1)?.verdict)
    }

    /// Queues the checks that have no verdict, and the unknown ones that had less than `limits`.
    pub fn run_outstanding(&mut self, limits: Limits) {
        let settled = |verdict: &Verdict| {
            let had = verdict.limits;
            verdict.report.outcome != Outcome::Unknown
                || (had.time >= limits.time && had.memory >= limits.memory)
        };
        self.enqueue(|_, verdict| (!verdict.is_some_and(settled)).then_some(limits));
    }

    /// `choose` gives the limits of each row that is to run.
    fn enqueue(&mut self, choose: impl Fn(&Row, Option<&Verdict>) -> Option<Limits>) {
        let Some(analysis) = &self.analysis else { return };
        for row in &self.rows {
            let Some((index, key)) = row.posed.filter(|(_, key)| !self.jobs.contains_key(key)) else {
                continue;
            };
            let Some(limits) = choose(row, self.verdict(row).map(Arc::as_ref)) else { continue };
            let check = &analysis.compilation().checks[index];
            let (problem, negated) = (check.problem.clone(), check.negated);
            let run = Run { key, problem, negated, limits, cancellation: Cancellation::default() };
            self.jobs.insert(key, Job { run, started: false });
            self.queue.push_back(key);
        }
    }

    pub fn execute(&mut self, command: Command, target: &Target, limits: Limits) {
        let named = target.named();
        let meant = |id: &str| named.as_ref().is_none_or(|named| named.contains(id));
        match command {
            Command::Run => self.enqueue(|row, _| meant(&row.id).then_some(limits)),
            Command::RunLarger => {
                self.enqueue(|row, verdict| larger(verdict.filter(|_| meant(&row.id))?, limits))
            }
            Command::Cancel => {
                for (_, key) in self.rows.iter().filter(|row| meant(&row.id)).filter_map(|row| row.posed) {
                    self.jobs.remove(&key);
                }
            }
            Command::ShowSteps => {
                let fails = |row: &&Row| self.verdict(row).is_some_and(|v| v.report.outcome == Outcome::Fail);
                let mut rows = self.rows.iter().filter(|row| meant(&row.id));
                let row = rows.clone().find(fails).or_else(|| rows.next());
                self.steps = row.map(|row| (row.id.clone(), target.path.clone()));
            }
            Command::HideSteps => drop(self.steps.take_if(|(id, _)| meant(id))),
        }
    }

    pub fn cancel_all(&mut self) {
        self.jobs.clear();
    }

    pub fn has_waiting(&self) -> bool {
        self.analysis.is_some() && !self.queue.is_empty()
    }

    pub fn start_next(&mut self) -> Option<Run> {
        loop {
            let key = self.queue.pop_front()?;
            if let Some(job) = self.jobs.get_mut(&key).filter(|job| !job.started) {
                job.started = true;
                return Some(job.run.clone());
            }
        }
    }

    /// Ends a job. Without a report, the check is as if it had been cancelled.
    pub fn finish(&mut self, run: Run, report: Option<Report>) {
        if run.cancellation.is_cancelled() {
            return;
        }
        self.jobs.remove(&run.key);
        let Some(report) = report else { return };
        let transitions = run.problem.claim.processes().map(|side| side.automaton.transitions.len());
        let weight = transitions.iter().sum::<usize>().max(TRANSITIONS_PER_VERDICT);
        let verdict = Arc::new(Verdict::new(report, run.limits));
        self.verdicts.insert(run.key, Known { verdict, weight, used: self.compilations });
    }

    /// Replaces a verdict by what the verifier made of it.
    pub fn certify(&mut self, key: Key, report: Report) {
        if let Some(known) = self.verdicts.get_mut(&key) {
            known.verdict = Arc::new(Verdict::new(report, known.verdict.limits));
        }
    }

    pub fn statuses(&self) -> Vec<Status> {
        self.rows.iter().map(|row| self.status(row)).collect()
    }

    /// The check whose steps are shown.
    pub fn stepped(&self) -> Option<Status> {
        let (id, _) = self.steps.as_ref()?;
        self.rows.iter().find(|row| row.id == *id).map(|row| self.status(row))
    }

    fn status(&self, row: &Row) -> Status {
        let job = row.posed.and_then(|(_, key)| self.jobs.get(&key));
        let verdict = self.verdict(row).filter(|_| job.is_none());
        let summary = verdict.map(|v| Summary::of(&v.report)).or(row.earlier).filter(|_| job.is_none());
        let state = match job {
            Some(Job { started: true, .. }) => State::Running,
            Some(_) => State::Queued,
            None => summary.map_or(State::Idle, |summary| summary.state),
        };
        let current = || {
            Some(Current { analysis: self.analysis.clone()?, index: row.posed?.0, verdict: verdict?.clone() })
        };
        Status {
            id: row.id.clone(),
            name: row.name.clone(),
            span: row.span,
            state,
            summary,
            current: current(),
            runnable: row.posed.is_some(),
            steps: self.steps.as_ref().filter(|(id, _)| *id == row.id).map(|(_, path)| path.clone()),
        }
    }
}

/// The limits for another try, if the verdict is unknown.
fn larger(verdict: &Verdict, usual: Limits) -> Option<Limits> {
    let Limits { time, memory } = verdict.limits;
    let out_of_memory = verdict.report.unknown_reason()?.contains(&Exhausted::Memory(memory).to_string());
    let memory = if out_of_memory { memory.saturating_mul(2) } else { memory };
    Some(Limits { time: time.saturating_mul(4).max(usual.time), memory: memory.max(usual.memory) })
}

/// Whether a check that no longer compiles is still there, and neither deleted nor commented out.
fn is_check(text: &Text, span: Span) -> bool {
    let written = text.as_str().get(span.range()).is_some_and(|written| written.starts_with("check"));
    written && !text.line_prefix(span.start).1.contains("//")
}
