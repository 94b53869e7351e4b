//! Tells the client what has changed, and never what a later edit has outdated.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};
use tower_lsp::Client;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Url};

use super::{Events, Revision, Workspace};
use crate::checks::{ChecksChanged, ChecksParams, Status};
use crate::diagnostics;

/// Only the compiler knows which results an edit affects. If it takes longer than this, all show as stale
/// meanwhile; without the wait, every key would make them flicker.
const COMPILER_PATIENCE: Duration = Duration::from_millis(50);
/// Errors wait this long for the failures of checks, which a long play makes slow to write.
const NARRATOR_PATIENCE: Duration = Duration::from_millis(10);
/// After telling of results, the server pauses for this many times as long as it took to write them.
const PAUSE_FACTOR: u32 = 4;

pub(super) enum Message {
    Diagnostics(Url, Vec<Diagnostic>, Option<i32>),
    Checks(ChecksParams),
    RefreshLenses,
    RefreshHints,
    Warning(String),
}

impl Message {
    pub async fn deliver(self, client: &Client) {
        let client = client.clone();
        match self {
            Self::Diagnostics(uri, all, version) => client.publish_diagnostics(uri, all, version).await,
            Self::Checks(params) => client.send_notification::<ChecksChanged>(params).await,
            Self::Warning(text) => client.show_message(MessageType::WARNING, text).await,
            // These are requests, and nothing may wait for the client's answer.
            Self::RefreshLenses => drop(tokio::spawn(async move { client.code_lens_refresh().await })),
            Self::RefreshHints => drop(tokio::spawn(async move { client.inlay_hint_refresh().await })),
        }
    }
}

impl Workspace {
    /// Later edits do not put the deadline off, or steady typing would keep old results looking current.
    pub(super) fn expect_soon(&self, uri: Url) {
        let (events, reports) = (self.events.clone(), self.documents.get(&uri).map(|open| open.reports));
        tokio::spawn(async move {
            sleep(COMPILER_PATIENCE).await;
            events.send(move |workspace| {
                let Some(revision) = workspace.revision(&uri) else { return };
                let document = &workspace.documents[&uri];
                if Some(document.reports) == reports && document.shown.checks.is_none() {
                    let doubted =
                        |status| Status { current: None, ..status }.describe(&revision.buffer.text, None);
                    let checks: Vec<_> = document.board.statuses().into_iter().map(doubted).collect();
                    if !checks.is_empty() {
                        let version = Some(revision.version);
                        workspace.show_checks(&revision, ChecksParams { uri, version, checks });
                    }
                }
            });
        });
    }

    pub(super) fn start_rendering(&mut self) {
        for document in self.documents.values_mut().filter(|d| d.shown.outdated && !d.shown.rendering) {
            let (Some(revision), Some(errors)) = (document.revision.clone(), document.errors.clone()) else {
                continue;
            };
            (document.shown.outdated, document.shown.rendering) = (false, true);
            tokio::spawn(publish(self.events.clone(), revision, errors, document.board.statuses()));
        }
    }

    fn show_diagnostics(&mut self, revision: &Arc<Revision>, mut all: Vec<Diagnostic>, provisional: bool) {
        self.editor.trim(&mut all);
        let uri = &revision.buffer.uri;
        let Some(document) = self.documents.get_mut(uri).filter(|d| d.is_at(revision)) else { return };
        if document.shown.diagnostics.as_ref().is_none_or(|shown| !provisional && *shown != all) {
            document.shown.diagnostics = Some(all.clone());
            self.outbox.push(Message::Diagnostics(uri.clone(), all, Some(revision.version)));
        }
    }

    fn show_checks(&mut self, revision: &Arc<Revision>, params: ChecksParams) {
        let Some(document) = self.documents.get_mut(&params.uri).filter(|d| d.is_at(revision)) else {
            return;
        };
        if document.shown.checks.as_ref() != Some(&params) {
            let (any, hints) = (!params.checks.is_empty(), document.board.stepped().is_some());
            document.shown.checks = Some(params.clone());
            document.reports += 1;
            self.outbox.push(Message::Checks(params));
            if any {
                self.refresh(hints);
            }
        }
    }

    /// Asks the client to fetch its code lenses again, and perhaps its inlay hints.
    pub(super) fn refresh(&mut self, hints: bool) {
        self.outbox.extend(self.editor.refreshes_lenses.then_some(Message::RefreshLenses));
        self.outbox.extend((hints && self.editor.refreshes_hints).then_some(Message::RefreshHints));
    }

    pub(super) fn withdraw(&mut self, uri: Url) {
        self.outbox.push(Message::Diagnostics(uri.clone(), Vec::new(), None));
        self.outbox.push(Message::Checks(ChecksParams { uri, version: None, checks: Vec::new() }));
        self.refresh(true);
    }
}

async fn publish(events: Events, revision: Arc<Revision>, errors: Arc<[Diagnostic]>, statuses: Vec<Status>) {
    let started = Instant::now();
    let mut rendering = spawn_blocking({
        let (revision, errors) = (revision.clone(), errors.clone());
        move || render(&revision, &errors, &statuses)
    });
    let early = timeout(NARRATOR_PATIENCE, &mut rendering).await.ok();
    let rendered = match early {
        Some(rendered) => rendered,
        None => {
            let (revision, errors) = (revision.clone(), errors.to_vec());
            events.send(move |workspace| workspace.show_diagnostics(&revision, errors, true));
            rendering.await
        }
    };
    let shown = revision.clone();
    events.send(move |workspace| match rendered {
        Ok((all, checks)) => {
            workspace.show_diagnostics(&shown, all, false);
            workspace.show_checks(&shown, checks);
        }
        Err(panic) => {
            let all = errors.iter().cloned().chain([diagnostics::internal_error(&panic)]);
            workspace.show_diagnostics(&shown, all.collect(), false);
        }
    });
    sleep(started.elapsed() * PAUSE_FACTOR).await;
    events.send(move |workspace| {
        if let Some(document) =
            workspace.documents.get_mut(&revision.buffer.uri).filter(|d| d.is_at(&revision))
        {
            document.shown.rendering = false;
        }
    });
}

fn render(
    revision: &Revision,
    errors: &[Diagnostic],
    statuses: &[Status],
) -> (Vec<Diagnostic>, ChecksParams) {
    let (mut all, mut checks) = (errors.to_vec(), Vec::new());
    for status in statuses {
        let told = status.current.as_ref().map(|current| {
            let told = current.tell(&[]);
            all.extend(diagnostics::of_check(
                &current.analysis,
                current.check(),
                current.verdict.report.outcome,
                &told,
            ));
            told
        });
        checks.push(status.describe(&revision.buffer.text, told.as_deref()));
    }
    (all, ChecksParams { uri: revision.buffer.uri.clone(), version: Some(revision.version), checks })
}
