//! `rac check` and `rac compare`: run the checks, and report in the order of the input.

mod filter;
mod from;
mod inputs;
mod watch;

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use rac_budget::Budget;
use rac_check::fault;
use rac_check::{Explanation, Outcome, locate, run_check, run_check_with_evidence};
use rac_frontend::{Check, Compilation, FileId, Sources};
use rac_ir::Process;

use crate::arguments::{Checking, Comparison, Format, Grounds, Options};
use crate::call_error::CallError;
use crate::evidence::{self, Folder, Stored};
use crate::files;
use crate::output::{CheckResult, Formula, Output, Place, Subject};
use crate::parallel::in_order;
use crate::progress::Progress;
use crate::status::Status;
use inputs::{Input, Round};

enum Task<'a> {
    Reject(CallError),
    Diagnose(&'a Compilation),
    /// With the path for its evidence.
    Check(&'a Sources, &'a Check, Option<PathBuf>),
}

struct Batch<'a> {
    paths: &'a [PathBuf],
    /// A comparison has no check statement, so its results point to no line.
    comparison: Option<&'a Comparison>,
    filters: &'a [String],
    grounds: &'a Grounds,
    options: &'a Options,
}

pub fn check(checking: &Checking, options: &Options) -> Status {
    let Checking { paths, filter, grounds, watch, .. } = checking;
    let batch = Batch { paths, comparison: None, filters: filter, grounds, options };
    batch.start(*watch, |round| inputs::of_check(checking, options, round))
}

pub fn compare(comparison: &Comparison, options: &Options) -> Status {
    let Comparison { grounds, watch, .. } = comparison;
    let paths = &comparison.paths();
    let batch = Batch { paths, comparison: Some(comparison), filters: &[], grounds, options };
    batch.start(*watch, |round| inputs::of_comparison(comparison, options, round))
}

impl Batch<'_> {
    fn start(&self, watch: bool, read: impl Fn(Round) -> Vec<Input> + Sync) -> Status {
        let new_output = || Output::new(self.options, Subject::Checks);
        if watch {
            return watch::run(self.paths, self.options, |round| {
                let mut output = new_output();
                self.run(&read(round), &mut output, round);
                if round.is_outdated() && !output.is_closed() {
                    return None;
                }
                let (status, is_closed) = output.close();
                is_closed.then_some(status)
            });
        }
        let mut output = new_output();
        // The process ends next, and freeing large automata takes a good part of the time to read them.
        self.run(&ManuallyDrop::new(read(Round::ONLY)), &mut output, Round::ONLY);
        output.finish()
    }

    fn run(&self, inputs: &[Input], output: &mut Output, round: Round) {
        let (tasks, selected, filtered) = match self.plan(inputs) {
            Ok(plan) => plan,
            Err(error) => return output.call_error(&error),
        };
        let mut budget = self.options.budget();
        budget.cancellation = round.outdated.cloned().unwrap_or(budget.cancellation);
        let progress = Progress::start("checking", selected, self.options.format);
        output.filtered_out(filtered);
        output.share_terminal_with(progress.clone());
        let solve = |task: &Task| match task {
            Task::Check(sources, check, evidence) if !round.is_outdated() => {
                Some(progress.item(&check.name, || self.solve(sources, check, evidence.as_ref(), &budget)))
            }
            _ => None,
        };
        let deliver = |task: &Task, result: Option<CheckResult>| {
            match task {
                _ if round.is_outdated() => {}
                Task::Reject(error) => output.call_error(error),
                Task::Diagnose(compilation) => output.diagnostics(compilation),
                Task::Check(..) => result.into_iter().for_each(|result| output.check(result)),
            }
            if output.is_closed() {
                budget.cancellation.cancel();
            }
        };
        in_order(&tasks, || self.options.jobs(), solve, deliver);
    }

    /// The tasks in order, and how many checks the filters select and leave out.
    fn plan<'a>(&self, inputs: &'a [Input]) -> Result<(Vec<Task<'a>>, usize, usize), CallError> {
        let mut folder = self.grounds.evidence.as_deref().map(Folder::create).transpose()?;
        let (mut tasks, mut selected, mut filtered) = (Vec::new(), 0, 0);
        let mut is_used = vec![false; self.filters.len()];
        for input in inputs {
            let compilation = match input {
                Ok(compilation) => compilation,
                Err(error) => {
                    tasks.push(Task::Reject(error.clone()));
                    continue;
                }
            };
            tasks.extend((!compilation.diagnostics.is_empty()).then_some(Task::Diagnose(compilation)));
            // Every check reserves its name, so that a filter changes none.
            let paths = folder.as_mut().map(|folder| evidence_paths(folder, compilation, self.comparison));
            let mut paths = paths.into_iter().flatten();
            for check in &compilation.checks {
                let (path, mut is_selected) = (paths.next(), self.filters.is_empty());
                for (pattern, is_used) in self.filters.iter().zip(&mut is_used) {
                    if filter::selects(pattern, &compilation.sources, check) {
                        (is_selected, *is_used) = (true, true);
                    }
                }
                *(if is_selected { &mut selected } else { &mut filtered }) += 1;
                tasks.extend(is_selected.then_some(Task::Check(&compilation.sources, check, path)));
            }
        }
        for (pattern, _) in self.filters.iter().zip(is_used).filter(|&(_, is_used)| !is_used) {
            let message = format!("`--filter {pattern}` matches the name or the FILE:LINE of no check");
            tasks.push(Task::Reject(CallError::usage(files::shown(&self.paths[0]), message)));
        }
        Ok((tasks, selected, filtered))
    }

    /// A fault in telling of a verdict leaves the verdict standing.
    fn solve(
        &self,
        sources: &Sources,
        check: &Check,
        path: Option<&PathBuf>,
        budget: &Budget,
    ) -> CheckResult {
        let is_comparison = self.comparison.is_some();
        let run = if path.is_some() || self.grounds.certify { run_check_with_evidence } else { run_check };
        let mut report = run(&check.problem, check.negated, budget);
        if self.grounds.certify
            && let Err(limit) = report.certify(budget)
        {
            report.withdraw(format!("{limit} while the proof was being verified"));
        }
        let explain = || {
            fault::contain(|| report.explain(&locate(sources, check, is_comparison)))
                .unwrap_or_else(|fault| Explanation::Statement { text: format!("no explanation: {fault}") })
        };
        let formula = || match fault::contain(|| report.formula()) {
            Ok(attempt) => attempt.into(),
            Err(fault) => Formula { formula: None, no_formula: Some(format!("no formula: {fault}")) },
        };
        let store = |path: &PathBuf| {
            fault::contain(|| evidence::store(path, check, &report))
                .unwrap_or_else(|fault| Some(Stored::Failed(CallError::usage(path, fault))))
        };
        CheckResult {
            place: Place::new(sources, check.location),
            is_comparison,
            name: check.name.clone(),
            outcome: report.outcome,
            elapsed: report.elapsed,
            engine: report.engine,
            is_certified: report.is_certified(),
            certification: report.certification,
            explanation: (report.outcome != Outcome::Pass || self.options.format == Format::Json)
                .then(explain),
            formula: if self.grounds.formula { formula() } else { Formula::default() },
            stored: path.and_then(store),
        }
    }
}

fn evidence_paths(
    folder: &mut Folder,
    compilation: &Compilation,
    comparison: Option<&Comparison>,
) -> Vec<PathBuf> {
    if compilation.checks.is_empty() {
        return Vec::new();
    }
    let Some(comparison @ Comparison { from, .. }) = comparison else {
        let titles = compilation.checks.iter().map(|check| check.name.as_str());
        return folder.reserve(&[&compilation.sources[FileId::ROOT].path], titles);
    };
    let check = &compilation.checks[0];
    // Comparisons of the same files from other starts are other claims.
    let mut title = check.name.clone();
    for Process { start, .. } in check.problem.claim.processes().into_iter().filter(|_| from.is_some()) {
        title += &format!(" {}", start.state.0);
        title.extend(start.registers.iter().flat_map(|name| [" ", name.as_deref().unwrap_or("#")]));
    }
    let paths = comparison.paths();
    folder.reserve(&Vec::from_iter(paths.iter().map(|path| files::shown(path))), [title.as_str()].into_iter())
}
