//! Notices that the disk no longer holds what a document was compiled from, whether or not the client says so.

use std::time::Duration;

use rac_frontend::disk::identity;
use tokio::task::spawn_blocking;
use tower_lsp::lsp_types::Url;

use super::Workspace;
use crate::settings::Trigger;
use crate::uri::path_of;

/// Between two looks at the disk that nobody has asked for.
const PATROL_PAUSE: Duration = Duration::from_millis(500);

impl Workspace {
    /// The client has seen a file or a folder change. An open buffer hides that.
    pub fn touch(&mut self, uri: &Url) {
        self.disk_in_doubt = true;
        let (touched, mut open) = (identity(&path_of(uri)), self.documents.values());
        if open.clone().any(|document| document.uses(&touched))
            && open.all(|document| document.identity != touched)
        {
            self.changed(&touched, Trigger::Save);
        }
    }

    /// Does `work` once the document is compiled from files that are no older than this call.
    pub(super) fn when_current(&mut self, uri: Url, work: impl FnOnce(&mut Workspace) + Send + 'static) {
        self.when_compiled(&uri.clone(), move |workspace| {
            workspace.confirm(&uri);
            workspace.when_compiled(&uri, work);
        });
    }

    /// Drops the document's compilation if its imports have changed.
    pub(super) fn confirm(&mut self, uri: &Url) {
        if self.documents.get(uri).is_some_and(|open| open.errors.is_some() && open.inputs.has_imports()) {
            self.identify_again();
            self.compare_inputs(uri);
        }
    }

    pub(super) fn confirm_all(&mut self) {
        self.identify_again();
        // A compilation that is under way may have read the old files.
        let begun = self.documents.iter().filter(|(_, document)| document.revision.is_some());
        for uri in begun.map(|(uri, _)| uri.clone()).collect::<Vec<_>>() {
            self.when_compiled(&uri.clone(), move |workspace| workspace.compare_inputs(&uri));
        }
    }

    fn compare_inputs(&mut self, uri: &Url) {
        let buffers = self.buffers();
        let Some(document) = self.documents.get_mut(uri) else { return };
        if !document.inputs.are_unchanged(&buffers) {
            document.due |= self.settings.trigger != Trigger::Manual;
            document.invalidate();
        }
    }

    /// A buffer stands for the file that saving it would write, and a changed link makes that another one.
    pub(super) fn identify_again(&mut self) {
        let mut affected = Vec::new();
        for (uri, document) in &mut self.documents {
            let now = identity(&path_of(uri));
            if now != document.identity {
                affected.extend([std::mem::replace(&mut document.identity, now.clone()), now]);
            }
        }
        affected.iter().for_each(|file| self.changed(file, Trigger::Save));
    }

    /// Keeps looking for the changes that no client reports. A slow disk holds up only a worker.
    pub(super) fn patrol(&mut self) {
        let (events, buffers) = (self.events.clone(), self.buffers());
        let known: Vec<_> = (self.documents.iter())
            .map(|(uri, open)| {
                (uri.clone(), open.identity.clone(), open.errors.as_ref().map(|_| open.inputs.clone()))
            })
            .collect();
        let all_is_as_known = move || {
            known.into_iter().all(|(uri, known, inputs)| {
                identity(&path_of(&uri)) == known
                    && inputs.is_none_or(|inputs| inputs.are_unchanged(&buffers))
            })
        };
        tokio::spawn(async move {
            if !spawn_blocking(all_is_as_known).await.unwrap_or(false) {
                events.send(|workspace| workspace.disk_in_doubt = true);
            }
            tokio::time::sleep(PATROL_PAUSE).await;
            events.send(Workspace::patrol);
        });
    }
}
