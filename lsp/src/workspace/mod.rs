//! The open documents, and the work that each change to them starts or cancels.

mod document;
mod freshness;
mod publish;
mod work;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use rac_check::fault::catch_panic;
use rac_frontend::disk::identity;
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};
use tower_lsp::Client;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use crate::analysis::Interest;
use crate::buffers::{Buffer, Buffers};
use crate::capabilities::Editor;
use crate::checks::{Command, Target};
use crate::settings::{Settings, Trigger};
use crate::text::Text;
use crate::uri::path_of;
use document::Document;
pub(crate) use document::{Revision, View};
use publish::Message;

type Event = Box<dyn FnOnce(&mut Workspace) + Send>;

/// The way to the workspace. Events take effect in the order in which they are sent.
#[derive(Clone)]
pub(crate) struct Events(mpsc::UnboundedSender<Event>);

impl Events {
    pub fn send(&self, event: impl FnOnce(&mut Workspace) + Send + 'static) {
        // The workspace ends only with the process.
        let _ = self.0.send(Box::new(event));
    }
}

pub(crate) struct Loan {
    pub revision: Arc<Revision>,
    /// Unlike those of the revision, these have the latest text of the files that it does not import.
    pub buffers: Arc<Buffers>,
}

pub(crate) struct Workspace {
    pub editor: Arc<Editor>,
    documents: HashMap<Url, Document>,
    settings: Settings,
    events: Events,
    /// How many more checks may start.
    free_slots: usize,
    /// Which document's turn it is to start a check.
    turn: usize,
    outbox: Vec<Message>,
    /// Counts the changes to buffers.
    moment: u64,
    /// Some file may have changed. A burst of such news costs one look at the disk.
    disk_in_doubt: bool,
}

impl Workspace {
    pub fn spawn(client: Client, settings: Settings, jobs: usize) -> Events {
        let (sender, mut receiver) = mpsc::unbounded_channel();
        let mut workspace = Workspace {
            editor: Arc::default(),
            documents: HashMap::new(),
            settings,
            events: Events(sender.clone()),
            free_slots: jobs.max(1),
            turn: 0,
            outbox: Vec::new(),
            moment: 0,
            disk_in_doubt: false,
        };
        workspace.patrol();
        tokio::spawn(async move {
            let mut events: Vec<Event> = Vec::new();
            while receiver.recv_many(&mut events, usize::MAX).await > 0 {
                for event in events.drain(..) {
                    if let Err(cause) = catch_panic(|| event(&mut workspace)) {
                        workspace.outbox.push(Message::Warning(format!("internal error in rac: {cause}")));
                    }
                }
                if std::mem::take(&mut workspace.disk_in_doubt) {
                    workspace.confirm_all();
                }
                workspace.start_compiling();
                workspace.start_checking();
                workspace.start_rendering();
                for message in std::mem::take(&mut workspace.outbox) {
                    message.deliver(&client).await;
                }
            }
        });
        Events(sender)
    }

    /// The URI under which the document is open, should the client spell it differently this time.
    fn as_opened(&self, uri: Url) -> Url {
        if self.documents.contains_key(&uri) {
            return uri;
        }
        let path = path_of(&uri);
        self.documents.keys().find(|open| path_of(open) == path).cloned().unwrap_or(uri)
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let text = Arc::new(Text::new(&item.text, self.editor.encoding));
        self.moment += 1;
        let buffer =
            Buffer { uri: item.uri.clone(), text, moment: self.moment, edited: false, out_of_step: false };
        let document = Document::new(buffer, item.version);
        let identity = document.identity.clone();
        self.documents.insert(item.uri, document);
        self.changed(&identity, Trigger::Save);
    }

    pub fn edit(&mut self, uri: Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        self.change_buffer(uri, |document| {
            document.version = version;
            changes.iter().for_each(|change| document.replace(change.range, &change.text));
        });
    }

    /// An edit could not be read. It was to the document at `uri` if that is known, and else to any.
    pub fn lose_edit(&mut self, uri: Option<Url>, version: Option<i32>) {
        // Some clients ignore diagnostics of any version but their own.
        let version = version.filter(|_| uri.is_some());
        for uri in uri.map_or_else(|| self.documents.keys().cloned().collect(), |uri| vec![uri]) {
            self.change_buffer(uri, |document| {
                (document.version, document.buffer.out_of_step) = (version.unwrap_or(document.version), true);
            });
        }
    }

    fn change_buffer(&mut self, uri: Url, change: impl FnOnce(&mut Document)) {
        let Some(document) = self.documents.get_mut(&self.as_opened(uri)) else { return };
        self.moment += 1;
        (document.buffer.moment, document.buffer.edited) = (self.moment, true);
        change(document);
        let identity = document.identity.clone();
        self.changed(&identity, Trigger::Change);
    }

    /// The saved `text` puts a buffer back in step. The imports are read again too.
    pub fn save(&mut self, uri: Url, text: Option<String>) {
        let uri = &self.as_opened(uri);
        let out_of_step = self.documents.get(uri).is_some_and(|document| document.buffer.out_of_step);
        if let Some(text) = text.filter(|_| out_of_step) {
            self.change_buffer(uri.clone(), |document| document.replace(None, &text));
        }
        self.identify_again();
        self.disk_in_doubt = true;
        let saved = identity(&path_of(uri));
        match self.documents.get_mut(uri) {
            Some(document) if !document.inputs.has_imports() && document.errors.is_some() => {
                if self.settings.trigger != Trigger::Manual {
                    document.board.run_outstanding(self.settings.limits);
                    document.shown.outdated = true;
                }
                self.affect(&saved, Trigger::Save, Some(uri));
            }
            _ => self.changed(&saved, Trigger::Save),
        }
    }

    pub fn close(&mut self, uri: Url) {
        let Some((uri, document)) = self.documents.remove_entry(&self.as_opened(uri)) else { return };
        self.changed(&document.identity, Trigger::Save);
        self.withdraw(uri);
    }

    pub fn shut_down(&mut self) {
        self.documents.clear();
    }

    fn changed(&mut self, file: &Path, cause: Trigger) {
        self.affect(file, cause, None);
    }

    /// Drops what was known of `file` and of the documents that import it.
    fn affect(&mut self, file: &Path, cause: Trigger, except: Option<&Url>) {
        let runs = self.settings.trigger == Trigger::Change || self.settings.trigger == cause;
        for (_, document) in self.documents.iter_mut().filter(|(uri, _)| Some(*uri) != except) {
            document.due |= runs && document.uses(file);
            // A compilation that is under way may be about to find that it imports the file.
            if document.uses(file) || document.errors.is_none() {
                document.invalidate();
            }
        }
    }

    pub fn configure(&mut self, json: &Value) {
        let before = self.settings;
        self.outbox.extend(self.settings.update(json).into_iter().map(Message::Warning));
        if self.settings == before {
            return;
        }
        for document in self.documents.values_mut() {
            // What started under the old settings starts again under the new ones, if at all.
            document.board.cancel_all();
            document.due = self.settings.trigger != Trigger::Manual;
            if document.errors.is_some() && std::mem::take(&mut document.due) {
                document.board.run_outstanding(self.settings.limits);
            }
            document.shown.outdated = true;
        }
    }

    pub fn execute(&mut self, command: Command, mut target: Target, done: oneshot::Sender<()>) {
        target.uri = self.as_opened(target.uri);
        self.confirm(&target.uri);
        // A run reads the imports again, since a network disk may give outdated time stamps.
        if let Some(document) = self.documents.get_mut(&target.uri)
            && matches!(command, Command::Run | Command::RunLarger)
            && document.inputs.has_imports()
        {
            document.invalidate();
        }
        self.when_current(target.uri.clone(), move |workspace| {
            let Some(document) = workspace.documents.get_mut(&target.uri) else { return };
            document.board.execute(command, &target, workspace.settings.limits);
            document.shown.outdated = true;
            if matches!(command, Command::ShowSteps | Command::HideSteps) {
                workspace.refresh(true);
            }
            let _ = done.send(());
        });
    }

    /// Drops `work` if the document is not open.
    fn when_compiled(&mut self, uri: &Url, work: impl FnOnce(&mut Workspace) + Send + 'static) {
        match self.documents.get_mut(uri) {
            Some(document) if document.errors.is_none() => document.waiting.push(Box::new(work)),
            Some(_) => work(self),
            None => {}
        }
    }

    /// The buffers of this moment.
    fn buffers(&self) -> Arc<Buffers> {
        let buffers = self.documents.values().map(|open| (open.identity.clone(), open.buffer.clone()));
        Arc::new(Buffers::new(buffers.collect()))
    }

    /// The document as it is now. Later edits do not stop its compilation while the interest is held.
    pub fn lend(&mut self, uri: Url) -> Option<(Loan, Arc<Interest>)> {
        let uri = &self.as_opened(uri);
        self.confirm(uri);
        let (revision, interest) = (self.revision(uri)?, self.documents.get(uri)?.interest.clone());
        (!revision.buffer.out_of_step).then(|| (Loan { revision, buffers: self.buffers() }, interest))
    }

    fn revision(&mut self, uri: &Url) -> Option<Arc<Revision>> {
        if let Some(revision) = &self.documents.get(uri)?.revision {
            return Some(revision.clone());
        }
        let buffers = self.buffers();
        let document = self.documents.get_mut(uri)?;
        let revision =
            Arc::new(Revision::new(document.buffer.clone(), document.version, buffers, &document.interest));
        document.revision = Some(revision.clone());
        self.expect_soon(uri.clone());
        Some(revision)
    }

    pub fn view(&mut self, uri: Url, reply: oneshot::Sender<View>) {
        let uri = self.as_opened(uri);
        let asked = self.documents.get(&uri).map(|document| document.version);
        self.when_current(uri.clone(), move |workspace| {
            let Some(revision) = workspace.revision(&uri).filter(|at| !at.buffer.out_of_step) else { return };
            let _ = reply.send(View {
                overtaken: asked != Some(revision.version),
                revision,
                statuses: workspace.documents[&uri].board.statuses(),
                stepped: workspace.documents.values().filter_map(|open| open.board.stepped()).collect(),
            });
        });
    }
}
