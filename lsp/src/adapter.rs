//! Fits each message to what tower-lsp takes. Left alone, it fails a request for any value that it does not know,
//! drops such a notification without a word, and never answers a request whose method starts with `$/`.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::DidChangeTextDocumentParams;
use tower_lsp::{ExitedError, LspService};
use tower_service::Service;

use crate::framing::LOST_EDIT;
use crate::handlers::Handlers;
use crate::lifecycle::Progress;
use crate::uri;

/// Sees every message before the service inside does.
pub(crate) struct Adapter {
    pub inner: LspService<Handlers>,
    pub progress: Arc<Progress>,
}

impl Service<Request> for Adapter {
    type Response = Option<Response>;
    type Error = ExitedError;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, ExitedError>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), ExitedError>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        self.progress.note(request.method());
        let (mut method, id, params) = request.into_parts();
        if let Some(id) = id.clone().filter(|_| method.starts_with("$/")) {
            return Box::pin(async { Ok(Some(Response::from_error(id, Error::method_not_found()))) });
        }
        let mut params = params.unwrap_or_default();
        uri::wrap_all(&mut params);
        let params = match &*method {
            // The handler picks what it understands from the parameters as they came.
            "initialize" => json!({"capabilities": {}, "initializationOptions": params}),
            "initialized" => json!({}),
            "shutdown" => Value::Null,
            "textDocument/didOpen" => opening(params),
            "textDocument/didChange" if DidChangeTextDocumentParams::deserialize(&params).is_err() => {
                method = LOST_EDIT.into();
                json!({"uri": params["textDocument"]["uri"], "version": params["textDocument"]["version"]})
            }
            _ => params,
        };
        let mut request = Request::build(method);
        if let Some(id) = id {
            request = request.id(id);
        }
        self.inner.call(if params.is_null() { request } else { request.params(params) }.finish())
    }
}

/// A buffer hides the disk whatever its language and version are said to be.
fn opening(mut params: Value) -> Value {
    if let Some(Value::Object(document)) = params.get_mut("textDocument") {
        let version = document.get("version").and_then(|version| i32::deserialize(version).ok());
        document
            .extend([("languageId".into(), "ra".into()), ("version".into(), version.unwrap_or(0).into())]);
    }
    params
}
