//! A finished check, and its explanation in terms of the current text.

use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, Mutex};

use rac_check::fault::catch_panic;
use rac_check::{Counterexample, Explanation, Form, Move, Mover, Report, Snapshot, Source, Step, locate};
use rac_formats::source::SILENT_LABEL;
use rac_frontend::{Check, Location, Sources};
use rac_ir::{Side, TransitionId};

use crate::settings::Limits;

pub(crate) struct Verdict {
    pub report: Report,
    pub limits: Limits,
    /// The last explanation, which most edits leave as it is.
    told: Mutex<Option<Arc<Told>>>,
}

/// An explanation with its text.
pub(crate) struct Told {
    explanation: Explanation,
    pub text: String,
    /// All that it says of the source.
    places: Vec<(Side, TransitionId, Option<Source>)>,
}

impl Verdict {
    pub fn new(report: Report, limits: Limits) -> Self {
        Self { report, limits, told: Mutex::default() }
    }

    /// `check` must pose the problem that was solved. `path` holds Defender's first answers.
    pub fn tell(&self, sources: &Sources, check: &Check, path: &[usize]) -> Arc<Told> {
        let locate = locate(sources, check, false);
        // Holding the lock keeps a burst of edits from narrating one long play on many threads.
        let mut last = path.is_empty().then(|| self.told.lock().ok()).flatten();
        let unmoved = |told: &Arc<Told>| told.places.iter().all(|(side, id, at)| locate(*side, *id) == *at);
        if let Some(told) = last.as_deref().cloned().flatten().filter(unmoved) {
            return told;
        }
        let places = RefCell::new(Vec::new());
        let record = |side, transition| {
            let source = locate(side, transition);
            places.borrow_mut().push((side, transition, source.clone()));
            source
        };
        let explanation = catch_panic(|| self.report.explain_along(path, &record)).unwrap_or_else(|cause| {
            Explanation::Statement { text: format!("internal error in rac while explaining this: {cause}") }
        });
        let told = Arc::new(Told { text: explanation.to_string(), explanation, places: places.into_inner() });
        if let Some(last) = &mut last {
            **last = Some(told.clone());
        }
        told
    }
}

impl Told {
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match &self.explanation {
            Explanation::Counterexample(counterexample) => Some(counterexample),
            _ => None,
        }
    }
}

/// One side's part in a step. `Display` gives it as a numbered sentence.
pub(crate) struct PlacedMove<'a> {
    pub step: &'a Step,
    pub location: Location,
    /// The side, and the part if it has parts.
    title: String,
    verb: &'static str,
    letter: &'a str,
    after: &'a Snapshot,
}

/// The moves of the first play, in order. A move of a system gives one for each part in each of its events.
pub(crate) fn moves<'a>(check: &'a Check, found: &'a Counterexample) -> impl Iterator<Item = PlacedMove<'a>> {
    found.plays.iter().take(1).flat_map(|play| &play.steps).flat_map(move |step| {
        let [leads, follows] = match found.form {
            Form::Bisimulation | Form::Simulation => ["does", "answers"],
            Form::Language | Form::Run => ["reads", "reads"],
            Form::Fork => ["reads", "can also read"],
        };
        let answer = found.distinct_answer(step).map(|answer| (step.leader.other(), follows, answer));
        [(step.leader, leads, &step.lead)].into_iter().chain(answer).flat_map(
            move |(side, verb, moved): (Side, _, &Move)| {
                let (origins, title) = (&check.origins[side as usize], &found.sides[side as usize]);
                let whole =
                    moved.transition.filter(|_| moved.events.is_empty()).map(|transition| PlacedMove {
                        step,
                        location: origins.get(transition),
                        title: title.clone(),
                        verb,
                        letter: &step.letter,
                        after: &moved.after,
                    });
                let by_parts = moved.events.iter().flat_map(move |event| {
                    event.movers.iter().map(move |Mover { transition, after, .. }| PlacedMove {
                        step,
                        location: origins.get(*transition),
                        title: if after.name.is_empty() {
                            title.clone()
                        } else {
                            format!("{} of {title}", after.name)
                        },
                        verb: if event.hidden { "takes unseen" } else { verb },
                        letter: event.letter.as_deref().unwrap_or(SILENT_LABEL),
                        after: &after.snapshot,
                    })
                });
                whole.into_iter().chain(by_parts)
            },
        )
    })
}

impl PlacedMove<'_> {
    /// Short enough to stand beside the transition, which shows the rest.
    pub fn brief(&self) -> String {
        format!("{}. {} → {}", self.step.number, self.letter, self.after)
    }
}

impl fmt::Display for PlacedMove<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { step, title, verb, letter, after, .. } = self;
        write!(f, "{}. {title} {verb} {letter}, reaching {after}", step.number)
    }
}
