//! The end of a session. tower-lsp reads on after `exit`, and does not notice that the editor has died.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::Notify;

use crate::system;

const EDITOR_POLL: Duration = Duration::from_millis(500);

/// How far the client has come in ending the session.
#[derive(Default)]
pub(crate) struct Progress {
    shutdown: AtomicBool,
    exit: Notify,
}

impl Progress {
    pub fn note(&self, method: &str) {
        match method {
            "shutdown" => self.shutdown.store(true, Relaxed),
            "exit" => self.exit.notify_one(),
            _ => {}
        }
    }

    pub fn was_shut_down(&self) -> bool {
        self.shutdown.load(Relaxed)
    }

    pub async fn exited(&self) {
        self.exit.notified().await;
    }

    /// Ends the session when the editor's process ends, even if another one holds our input open.
    pub async fn watch_editor(self: Arc<Self>, process: u32) {
        // An editor outside our container was never visible.
        if system::is_alive(process) {
            while system::is_alive(process) {
                tokio::time::sleep(EDITOR_POLL).await;
            }
            self.exit.notify_one();
        }
    }
}
