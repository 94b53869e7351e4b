//! Takes a request from the order of the messages to a worker.
//!
//! tower-lsp may reorder handlers at any `.await`, so each method here queues its event before its first one.
//! `$/cancelRequest` drops the handler, and with it any work that has not started.

use std::sync::Arc;

use rac_check::fault::catch_panic;
use tokio::sync::{Semaphore, oneshot};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::Url;

use crate::analysis::Analysis;
use crate::features::hover::Symmetries;
use crate::workspace::{Events, Loan, View};

/// How many requests are worked on at once.
const WORKERS: usize = 4;
const REQUEST_FAILED: i64 = -32803;

pub(crate) struct Session {
    pub events: Events,
    pub symmetries: Arc<Symmetries>,
    workers: Arc<Semaphore>,
}

impl Session {
    pub fn new(events: Events) -> Self {
        Self { events, symmetries: Arc::default(), workers: Arc::new(Semaphore::new(WORKERS)) }
    }

    /// Answers from the text as it was when the request came. A document that is not open gives `None`.
    pub async fn with_text<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Loan) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let (reply, loan) = oneshot::channel();
        self.events.send(move |workspace| drop(reply.send(workspace.lend(uri))));
        let Ok(Some((loan, _interest))) = loan.await else { return Ok(None) };
        work(&self.workers, move || answer(&loan)).await
    }

    pub async fn with_analysis<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Analysis) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.with_text(uri, |loan| Ok(answer(&*loan.revision.analysis().map_err(internal)?))).await
    }

    /// Answers once the latest text is compiled, since only then is it known which results are current.
    pub async fn with_checks<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Analysis, &View) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let (reply, view) = oneshot::channel();
        self.events.send(move |workspace| workspace.view(uri, reply));
        let Ok(view) = view.await else { return Ok(None) };
        work(&self.workers, move || answer(&*view.revision.analysis().map_err(internal)?, &view)).await
    }
}

async fn work<T: Send + 'static>(
    workers: &Arc<Semaphore>,
    answer: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let permit = workers.clone().acquire_owned().await;
    let worker = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        catch_panic(answer)
    });
    worker.await.map_err(internal)?.map_err(internal)?
}

pub(crate) fn internal(cause: impl std::fmt::Display) -> Error {
    Error { message: format!("internal error in rac: {cause}").into(), ..Error::internal_error() }
}

/// A refusal that the editor shows to the user.
pub(crate) fn refused(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: reason.into(), data: None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_its_request_and_frees_its_worker() {
        let workers = Arc::new(Semaphore::new(1));
        let error = work::<()>(&workers, || panic!("broken")).await.unwrap_err();
        assert_eq!(
            (error.code, &*error.message),
            (ErrorCode::InternalError, "internal error in rac: broken")
        );
        assert_eq!(work(&workers, || Ok(1)).await, Ok(1));
    }
}
