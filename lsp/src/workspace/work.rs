//! Hands compilations and checks to threads, and takes their results back.

use std::sync::Arc;

use rac_check::Report;
use rac_check::fault::catch_panic;
use tokio::task::spawn_blocking;
use tower_lsp::lsp_types::{Diagnostic, Url};

use super::{Message, Revision, Workspace};
use crate::analysis::Analysis;
use crate::checks::{Key, Run};
use crate::{WORKER_STACK, diagnostics, system};

impl Workspace {
    pub(super) fn start_compiling(&mut self) {
        let pending = self.documents.iter().filter(|(_, document)| document.errors.is_none());
        for uri in pending.map(|(uri, _)| uri.clone()).collect::<Vec<_>>() {
            let (Some(revision), Some(document)) = (self.revision(&uri), self.documents.get_mut(&uri)) else {
                continue;
            };
            if std::mem::replace(&mut document.compiling, true) {
                continue;
            }
            let events = self.events.clone();
            spawn_blocking(move || {
                if revision.buffer.out_of_step {
                    let errors = vec![diagnostics::out_of_step()];
                    return events.send(move |workspace| workspace.compiled(&revision, None, errors));
                }
                let analysis = revision.analysis();
                let errors = (analysis.clone())
                    .and_then(|analysis| catch_panic(|| diagnostics::of_compilation(&analysis)))
                    .unwrap_or_else(|cause| vec![diagnostics::internal_error(&cause)]);
                events.send(move |workspace| workspace.compiled(&revision, analysis.ok(), errors));
            });
        }
    }

    fn compiled(
        &mut self,
        revision: &Arc<Revision>,
        analysis: Option<Arc<Analysis>>,
        errors: Vec<Diagnostic>,
    ) {
        let Some(document) = self.documents.get_mut(&revision.buffer.uri) else { return };
        document.compiling = false;
        let discarded = std::mem::take(&mut document.discarded);
        spawn_blocking(|| drop(discarded));
        if !document.is_at(revision) {
            return;
        }
        (document.errors, document.shown.outdated) = (Some(errors.into()), true);
        match analysis {
            Some(analysis) => {
                document.inputs = analysis.inputs.clone();
                document.board.adopt(analysis);
            }
            None => {
                if revision.buffer.out_of_step {
                    document.inputs = Arc::default();
                }
                document.board.cancel_all();
            }
        }
        if std::mem::take(&mut document.due) {
            document.board.run_outstanding(self.settings.limits);
        }
        // One piece of work may find the compilation outdated, and the rest must then wait again.
        for work in std::mem::take(&mut document.waiting) {
            self.when_compiled(&revision.buffer.uri, work);
        }
    }

    /// Documents take turns, so that one with many checks holds up no other.
    pub(super) fn start_checking(&mut self) {
        while self.free_slots > 0 {
            let mut waiting: Vec<_> =
                self.documents.iter_mut().filter(|(_, d)| d.board.has_waiting()).collect();
            let Some(turn) = self.turn.checked_rem(waiting.len()) else { return };
            let (uri, document) = waiting.swap_remove(turn);
            let Some(run) = document.board.start_next() else { continue };
            document.shown.outdated = true;
            (self.free_slots, self.turn) = (self.free_slots - 1, self.turn.wrapping_add(1));
            let uri = uri.clone();
            self.solve(uri, run);
        }
    }

    /// A check gets a thread of its own, because a thread's priority cannot be raised again.
    fn solve(&mut self, uri: Url, run: Run) {
        let (events, unstarted) = (self.events.clone(), (uri.clone(), run.clone()));
        let thread =
            std::thread::Builder::new().name("check".into()).stack_size(WORKER_STACK).spawn(move || {
                system::lower_thread_priority();
                let report = catch_panic(|| run.solve());
                // The verdict is shown first, and its proof verified afterwards.
                let (shown, certify) =
                    (report.as_ref().map(Report::without_proof).map_err(String::clone), run.certifier());
                let document = uri.clone();
                events.send(move |workspace| workspace.solved(&document, run, shown));
                if let Some((key, report)) = report.ok().and_then(certify) {
                    events.send(move |workspace| workspace.certified(&uri, key, report));
                }
            });
        if let Err(error) = thread {
            self.solved(&unstarted.0, unstarted.1, Err(error.to_string()));
        }
    }

    fn certified(&mut self, uri: &Url, key: Key, report: Report) {
        if let Some(document) = self.documents.get_mut(uri) {
            document.board.certify(key, report);
            document.shown.outdated = true;
        }
    }

    fn solved(&mut self, uri: &Url, run: Run, report: Result<Report, String>) {
        self.free_slots += 1;
        if let Err(cause) = &report {
            self.outbox.push(Message::Warning(format!("a check could not run: {cause}")));
        }
        if let Some(document) = self.documents.get_mut(uri) {
            document.board.finish(run, report.ok());
            document.shown.outdated = true;
        }
    }
}
