//! The language server: editing features, and the results of checks as they arrive.
//!
//! Handlers only queue events. One task owns the workspace and takes them in order, and all compiling, answering
//! and solving happens on worker threads. This crate knows nothing of how a claim is decided.

mod adapter;
mod analysis;
mod buffers;
mod capabilities;
mod checks;
mod diagnostics;
mod features;
mod folders;
mod fragments;
mod framing;
mod handlers;
mod inputs;
mod lifecycle;
mod markup;
mod panel;
mod session;
mod settings;
mod system;
mod text;
mod uri;
mod workspace;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rac_budget::Budget;
use tower_lsp::{LspService, Server};

use adapter::Adapter;
use handlers::Handlers;
use lifecycle::Progress;

/// Workers get the stack that a main thread has.
const WORKER_STACK: usize = 8 << 20;
/// Their stacks take address space, which may be capped.
const MAX_WORKERS: usize = 48;
const PIPE_BYTES: usize = 64 << 10;
/// Far more than a client sends at once, so that no edit or cancellation waits behind slow requests.
const MESSAGES_AT_ONCE: usize = 4096;
/// Time for the last responses to be written after `exit`.
const EXIT_GRACE: Duration = Duration::from_millis(30);

/// Serves one client on standard input and output, running at most `jobs` checks at once, each within
/// `budget` unless the client's settings say otherwise. Returns whether it asked for `shutdown` before it left.
///
/// A thread may still be blocked on standard input, so the process should end next.
pub fn serve(budget: Budget, jobs: usize) -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(WORKER_STACK)
        .max_blocking_threads(MAX_WORKERS)
        .build()?;
    let progress = Arc::new(Progress::default());
    runtime.block_on(async {
        let (service, socket) =
            LspService::build(|client| Handlers::new(client, &budget, jobs, progress.clone()))
                .custom_method("rac/graph", Handlers::graph)
                .custom_method("rac/counterexample", Handlers::counterexample)
                .custom_method(framing::UNREADABLE, Handlers::unreadable)
                .custom_method(framing::LOST_EDIT, Handlers::lost_edit)
                .finish();
        let (input, screened) = tokio::io::duplex(PIPE_BYTES);
        tokio::spawn(framing::relay(tokio::io::stdin(), screened, framing::MAX_MESSAGE_BYTES, framing::screen));
        // tower-lsp panics if its output fails, so it writes to one that cannot.
        let (output, replies) = tokio::io::duplex(PIPE_BYTES);
        let server = Server::new(input, output, socket).concurrency_level(MESSAGES_AT_ONCE);
        let serving = async {
            server.serve(Adapter { inner: service, progress: progress.clone() }).await;
            std::future::pending().await
        };
        tokio::select! {
            () = serving => {}
            // This ends after the server's last reply, or when the client closes its end.
            _ = framing::relay(replies, tokio::io::stdout(), u64::MAX, |body| vec![uri::unwrap_all(body)]) => {}
            () = async { progress.exited().await; tokio::time::sleep(EXIT_GRACE).await } => {}
        }
    });
    runtime.shutdown_background();
    Ok(progress.was_shut_down())
}
