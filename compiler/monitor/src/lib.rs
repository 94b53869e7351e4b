//! Follows every run of an automaton along a log, without keeping the log.
//!
//! This crate knows nothing of solvers, terminals or the file system.

mod alarm;
mod cells;
mod entry;
mod header;
mod json_lines;
mod letters;
mod log;
mod names;
mod options;
mod skipped;
mod syntax;
mod table;

use std::io::BufRead;

use rac_budget::{Budget, Exhausted, Meter};
use rac_explain::{Refusal, Seen, Source, applied, listed, word};
use rac_game::symmetry::RunSymmetry;
use rac_grammar::{closest, counted, quote_label, quote_name};
use rac_ir::{
    Action, Arena, Claim, Configuration, Letter, Name, Problem, Process, Side, SpelledLetter, TransitionId,
};
use rustc_hash::FxHashSet;
use serde::Serialize;

pub use alarm::{Alarm, Held};
use entry::Entry;
pub use entry::{LogError, LogPlace};
use log::Log;
use names::NameTable;
use options::Mapping;
pub use options::{BadOptions, LogOptions, NameFields};
use skipped::Skipping;
pub use skipped::{Skipped, SkippedTag};

/// The bytes of names that may pile up before the unheld ones are forgotten.
const SLACK: usize = if cfg!(test) { 0 } else { 1 << 18 };
const MAX_EXPLAINED_STATES: usize = 3;

/// How far an automaton got along a log.
#[derive(Debug)]
pub struct LogReport {
    /// How many letters it took.
    pub letters: u64,
    /// The states in which its runs are after those.
    pub states: Vec<String>,
    pub skipped: Skipped,
    pub ending: Ending,
}

#[derive(Debug)]
pub enum Ending {
    Accepted,
    /// Every letter was taken, and no run ends in a final state.
    Rejected,
    Stuck(Stuck),
    Alarm(Alarm),
    /// The alarm watched the whole log and did not go off.
    Quiet,
    /// Every run ended while an alarm could still have come, so the rest of the log is unwatched.
    Unwatched(Stuck),
    BadLog(LogError),
    OutOfBudget(Exhausted),
}

/// The first letter that no run can take.
#[derive(Debug, Serialize)]
pub struct Stuck {
    /// In source syntax.
    pub letter: String,
    #[serde(flatten)]
    pub place: LogPlace,
    /// A sentence for one run in each of the first few states.
    pub reasons: Vec<String>,
}

/// Runs `process` on the letters of `log`, and reads no further than the first one that settles the outcome.
pub fn run_log(
    process: &Process,
    log: impl BufRead,
    options: &LogOptions,
    budget: &Budget,
    locate: &dyn Fn(TransitionId) -> Option<Source>,
) -> Result<LogReport, BadOptions> {
    let mapping = Mapping::new(&process.automaton, options)?;
    let on_watch = options.alarm.then(|| alarm::states_on_watch(process)).transpose()?;
    let problem = Problem { claim: Claim::Empty(process.clone()), history: Vec::new() };
    let arena = Arena::new(&problem);
    let mut monitor = Monitor::new(&arena, &mapping, on_watch);
    let mut meter = Meter::new(budget);
    let ending = match rac_frontend::without_utf16(log) {
        Ok(log) => monitor.follow(Log::new(log, &mapping), &mut meter, locate),
        Err(error) => Ok(Ending::BadLog(LogError::Unreadable(error))),
    };
    Ok(LogReport {
        letters: monitor.letters,
        states: monitor.one_run_per_state().into_iter().map(|run| monitor.state(run)).collect(),
        skipped: monitor.skipping.finish(&mapping),
        ending: ending.unwrap_or_else(Ending::OutOfBudget),
    })
}

struct Monitor<'a> {
    arena: &'a Arena<'a>,
    mapping: &'a Mapping<'a>,
    /// Where the runs are. No two are alike or differ only by interchangeable blocks, and there is always one.
    runs: Vec<Configuration>,
    successors: Vec<Configuration>,
    symmetry: RunSymmetry<'a>,
    names: NameTable,
    /// The weight of `names` at which to forget some.
    crowded: usize,
    letters: u64,
    skipping: Skipping,
    /// With an alarm, the states from which it may still go off.
    on_watch: Option<Vec<bool>>,
}

impl<'a> Monitor<'a> {
    fn new(arena: &'a Arena<'a>, mapping: &'a Mapping<'a>, on_watch: Option<Vec<bool>>) -> Self {
        let (runs, names) = (vec![arena.start.sides[0].clone()], NameTable::new(arena.start.history));
        let (successors, skipping) = Default::default();
        let symmetry = RunSymmetry::new(arena, Side::Left);
        Self {
            arena,
            mapping,
            runs,
            successors,
            symmetry,
            names,
            crowded: SLACK,
            letters: 0,
            skipping,
            on_watch,
        }
    }

    fn follow(
        &mut self,
        mut log: Log<impl BufRead>,
        meter: &mut Meter,
        locate: &dyn Fn(TransitionId) -> Option<Source>,
    ) -> Result<Ending, Exhausted> {
        let is_alarm = self.on_watch.is_some();
        loop {
            match log.next() {
                Err(error) => return Ok(Ending::BadLog(error)),
                Ok(Entry::End) => break,
                Ok(Entry::Line(length)) => meter.spend(length)?,
                Ok(Entry::History(names)) => {
                    names.iter().try_for_each(|name| self.name(name, 0).map(drop))?
                }
                Ok(Entry::Letter(spelled, mark))
                    if self.mapping.options.skip_unknown && self.mapping.arity(&spelled.tag).is_none() =>
                {
                    self.skipping.add(&spelled.tag, || log.place(mark))
                }
                Ok(Entry::Letter(spelled, mark)) => {
                    let history = self.names.end();
                    let letter = self.number(&spelled)?;
                    if !self.take(&letter, history, meter)? {
                        let stuck = Stuck {
                            letter: in_source_syntax(&spelled),
                            place: log.place(mark),
                            reasons: self.reasons(&spelled.tag, &letter, history, locate),
                        };
                        return Ok(if is_alarm { Ending::Unwatched(stuck) } else { Ending::Stuck(stuck) });
                    }
                    if is_alarm && let Some(run) = self.accepting_run() {
                        let (letter, line) = (in_source_syntax(&spelled), (log.place(mark), log.text()));
                        return Ok(Ending::Alarm(Alarm::new(
                            letter,
                            line,
                            self.mapping.automaton,
                            run,
                            self,
                        )));
                    }
                }
            }
        }
        Ok(match self.skipping.of_everything(self.mapping).filter(|_| self.letters == 0) {
            Some(error) => Ending::BadLog(error),
            None if is_alarm => Ending::Quiet,
            None if self.accepting_run().is_some() => Ending::Accepted,
            None => Ending::Rejected,
        })
    }

    fn accepting_run(&self) -> Option<&Configuration> {
        self.runs.iter().find(|run| self.arena.machine(Side::Left).accepting(run.state))
    }

    /// Whether the runs are all where no alarm can come any more, so that it is no loss if they cannot go on.
    fn is_past_alarm(&self) -> bool {
        self.on_watch
            .as_ref()
            .is_some_and(|on_watch| self.runs.iter().all(|run| !on_watch[run.state.index()]))
    }

    fn name(&mut self, spelling: &str, step: u64) -> Result<Name, Exhausted> {
        let name = self.arena.name(spelling).or_else(|| self.names.intern(spelling, step));
        name.ok_or_else(|| Exhausted::Memory(self.names.weight()))
    }

    fn number(&mut self, letter: &SpelledLetter) -> Result<Letter, Exhausted> {
        let action = self.arena.action(&letter.tag, letter.names.len()).unwrap_or(Action(u32::MAX));
        let step = self.letters + 1;
        let names = letter.names.iter().map(|name| self.name(name, step)).collect::<Result<_, _>>()?;
        Ok(Letter { action, names })
    }

    /// Moves every run on, unless none can take `letter`.
    fn take(&mut self, letter: &Letter, history: u32, meter: &mut Meter) -> Result<bool, Exhausted> {
        let machine = self.arena.machine(Side::Left);
        for run in &self.runs {
            let candidates = machine.outgoing_on(run.state, letter.action).len();
            meter.spend((16 + run.registers.len()) * (1 + candidates))?;
            self.successors.extend(machine.successors(run, letter, history).map(|(_, next)| next));
        }
        if self.successors.is_empty() {
            if !self.is_past_alarm() {
                return Ok(false);
            }
            self.successors.clone_from(&self.runs);
        }
        if self.successors.len() > 1 {
            self.symmetry.prepare(self.successors.len(), meter)?;
            meter.spend(self.successors.len() * (16 + 4 * machine.registers()))?;
            let mut distinct = FxHashSet::default();
            self.successors.retain(|run| {
                let mut sorted = run.clone();
                self.symmetry.sort(&mut sorted, |name| name.0);
                distinct.insert(sorted)
            });
        }
        std::mem::swap(&mut self.runs, &mut self.successors);
        self.successors.clear();
        self.letters += 1;
        if !self.arena.uses_fresh() && self.names.weight() > self.crowded {
            self.forget_unheld_names(meter)?;
        }
        Ok(true)
    }

    /// Without `fresh`, a name that no run holds is as good as one never seen.
    fn forget_unheld_names(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let places: usize = self.runs.iter().map(|run| run.registers.len() + run.stack.len()).sum();
        meter.spend(places)?;
        self.names.keep_only(self.runs.iter().flat_map(Configuration::names));
        // Waiting in proportion to this work keeps its cost per letter constant.
        self.crowded = 2 * self.names.weight() + places + self.names.end() as usize + SLACK;
        Ok(())
    }

    fn one_run_per_state(&self) -> Vec<&Configuration> {
        let mut runs = Vec::from_iter(&self.runs);
        runs.sort_by_key(|run| run.state);
        runs.dedup_by_key(|run| run.state);
        runs
    }

    fn state(&self, run: &Configuration) -> String {
        word(&self.arena.machine(Side::Left).state_name(run.state))
    }

    fn reasons(
        &self,
        tag: &str,
        letter: &Letter,
        history: u32,
        locate: &dyn Fn(TransitionId) -> Option<Source>,
    ) -> Vec<String> {
        let machine = self.arena.machine(Side::Left);
        let (tags, shown) = (&machine.signature.tags, quote_label(tag));
        match tags.iter().find(|known| known.name == tag) {
            None => {
                let likely = closest(tag, tags.iter().map(|known| known.name.as_str()));
                let hint = likely.map_or("`--skip-unknown` passes over such events.".into(), |likely| {
                    format!("Did you mean {}?", quote_label(likely))
                });
                return vec![format!("It has no transition on {shown} from any state. {hint}")];
            }
            Some(known) if known.arity as usize != letter.names.len() => {
                let wanted = counted(known.arity as usize, "name");
                return vec![format!(
                    "Its letters on {shown} have {wanted}, and this has {}.",
                    letter.names.len()
                )];
            }
            Some(_) => {}
        }
        let runs = self.one_run_per_state();
        let (explained, others) = runs.split_at(runs.len().min(MAX_EXPLAINED_STATES));
        let mut reasons = Vec::from_iter(explained.iter().map(|&from| {
            let refusal = Refusal { machine, from, tag, letter, history, names: self };
            format!("In state {}, {}.", self.state(from), refusal.explain(locate))
        }));
        if self.runs.len() > explained.len() {
            let states: Vec<_> = others.iter().map(|run| self.state(run)).collect();
            let elsewhere =
                if states.is_empty() { String::new() } else { format!(", some in {}", listed(&states)) };
            reasons.push(format!("All of its {} runs are stuck{elsewhere}.", self.runs.len()));
        }
        reasons
    }
}

fn in_source_syntax(letter: &SpelledLetter) -> String {
    applied(&quote_label(&letter.tag), &Vec::from_iter(letter.names.iter().map(|name| quote_name(name))))
}

impl Seen for Monitor<'_> {
    fn spell(&self, name: Name) -> String {
        match self.names.describe(name) {
            Some((spelling, _)) => quote_name(&spelling),
            None => quote_name(self.arena.spelling(name).unwrap_or_default()),
        }
    }

    fn first_step(&self, name: Name) -> Option<u64> {
        self.names.describe(name).map(|(_, step)| step).filter(|&step| step > 0)
    }
}

#[cfg(test)]
mod tests;
