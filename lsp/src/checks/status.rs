//! The state of a check at one moment, and the notification that carries it.

use std::sync::Arc;
use std::time::Duration;

use rac_check::{Outcome, Report};
use rac_frontend::{Check, Span};
use serde::Serialize;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Range, Url};

use super::{Told, Verdict};
use crate::analysis::Analysis;
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    Idle,
    Queued,
    Running,
    Holds,
    Fails,
    Unknown,
}

/// What outlives a verdict once it is stale.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub state: State,
    pub elapsed: Duration,
    pub engine: &'static str,
}

impl Summary {
    pub fn of(report: &Report) -> Self {
        let state = match report.outcome {
            Outcome::Pass => State::Holds,
            Outcome::Fail => State::Fails,
            Outcome::Unknown => State::Unknown,
        };
        Self { state, elapsed: report.elapsed, engine: report.engine }
    }
}

/// A verdict with the check of the present text that it settles.
#[derive(Clone)]
pub(crate) struct Current {
    pub analysis: Arc<Analysis>,
    pub index: usize,
    pub verdict: Arc<Verdict>,
}

impl Current {
    pub fn check(&self) -> &Check {
        &self.analysis.compilation().checks[self.index]
    }

    pub fn tell(&self, path: &[usize]) -> Arc<Told> {
        self.verdict.tell(&self.analysis.compilation().sources, self.check(), path)
    }
}

#[derive(Clone)]
pub(crate) struct Status {
    pub id: Arc<str>,
    pub name: Arc<str>,
    pub span: Span,
    pub state: State,
    pub summary: Option<Summary>,
    pub current: Option<Current>,
    /// No error keeps it from running.
    pub runnable: bool,
    /// Defender's answers, if its steps are to be shown.
    pub steps: Option<Vec<usize>>,
}

impl Status {
    pub fn is_stale(&self) -> bool {
        self.summary.is_some() && self.current.is_none()
    }

    pub fn is_certified(&self) -> bool {
        self.current.as_ref().is_some_and(|current| current.verdict.report.is_certified())
    }

    pub fn describe(&self, text: &Text, told: Option<&Told>) -> Described {
        Described {
            id: self.id.clone(),
            name: self.name.clone(),
            range: text.range(self.span),
            state: self.state,
            stale: self.is_stale(),
            certified: self.is_certified(),
            millis: self.summary.map(|summary| summary.elapsed.as_micros() as f64 / 1000.0),
            engine: self.summary.map(|summary| summary.engine.into()),
            message: told.map(|told| told.text.clone()),
            counterexample: told.is_some_and(|told| told.counterexample().is_some()),
        }
    }
}

#[derive(Clone, PartialEq, Serialize, serde::Deserialize)]
pub(crate) struct Described {
    id: Arc<str>,
    name: Arc<str>,
    range: Range,
    state: State,
    stale: bool,
    certified: bool,
    millis: Option<f64>,
    engine: Option<String>,
    message: Option<String>,
    counterexample: bool,
}

#[derive(Clone, PartialEq, Serialize, serde::Deserialize)]
pub(crate) struct ChecksParams {
    pub uri: Url,
    pub version: Option<i32>,
    pub checks: Vec<Described>,
}

pub(crate) enum ChecksChanged {}

impl Notification for ChecksChanged {
    type Params = ChecksParams;
    const METHOD: &'static str = "rac/checks";
}
