//! The protocol's methods. Notifications queue their event before any `.await`, which keeps them in order.

use std::sync::{Arc, Mutex, OnceLock};

use rac_budget::Budget;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::analysis::Interest;
use crate::capabilities::Editor;
use crate::checks::{self, Target};
use crate::features::navigation::{self, Project};
use crate::features::{actions, completion, formatting, hints, hover, lenses, structure, tokens};
use crate::folders::Folders;
use crate::lifecycle::Progress;
use crate::panel::{self, Graph, PlayParams};
use crate::session::{Session, internal, refused};
use crate::settings::Settings;
use crate::uri::spelling;
use crate::workspace::{View, Workspace};

pub(crate) struct Handlers {
    client: Client,
    session: Session,
    progress: Arc<Progress>,
    editor: OnceLock<Arc<Editor>>,
    folders: Mutex<Folders>,
}

impl Handlers {
    pub async fn unreadable(&self) -> Result<()> {
        Err(Error::parse_error())
    }

    pub async fn lost_edit(&self, params: Value) {
        let uri = params["uri"].as_str().and_then(|uri| Url::parse(uri).ok());
        let version = params["version"].as_i64().and_then(|version| version.try_into().ok());
        self.send(move |workspace| workspace.lose_edit(uri, version));
    }

    pub fn new(client: Client, budget: &Budget, jobs: usize, progress: Arc<Progress>) -> Self {
        let session = Session::new(Workspace::spawn(client.clone(), Settings::new(budget), jobs));
        Self { client, session, progress, editor: OnceLock::new(), folders: Mutex::default() }
    }

    fn editor(&self) -> Arc<Editor> {
        self.editor.get_or_init(Arc::default).clone()
    }

    fn send(&self, event: impl FnOnce(&mut Workspace) + Send + 'static) {
        self.session.events.send(event);
    }

    fn change_folders(&self, added: Vec<Url>, removed: &[Url]) {
        if let Ok(mut folders) = self.folders.lock() {
            folders.change(added, removed);
        }
    }

    async fn apply_fix(&self, arguments: Vec<Value>) -> Result<()> {
        let replacements = serde_json::from_value(arguments.into())
            .map_err(|error| Error::invalid_params(error.to_string()))?;
        // Nothing may wait for the client's answer.
        let client = self.client.clone();
        tokio::spawn(async move { client.apply_edit(actions::workspace_edit(replacements)).await });
        Ok(())
    }

    fn pull_settings(&self) {
        if !self.editor().has_configuration {
            return;
        }
        let (client, events) = (self.client.clone(), self.session.events.clone());
        tokio::spawn(async move {
            let section = ConfigurationItem { scope_uri: None, section: Some("rac".into()) };
            for settings in client.configuration(vec![section]).await.unwrap_or_default() {
                events.send(move |workspace| workspace.configure(&settings));
            }
        });
    }

    async fn with_project<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Project) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (folders, interest) = (self.folders.lock().map_err(internal)?.clone(), Interest::default());
        let stop = interest.0.clone();
        let answer = self.session.with_text(uri, move |loan| {
            let analysis = loan.revision.analysis().map_err(internal)?;
            answer(&Project::new(&analysis, &loan.buffers, &folders, &stop)).map(Some)
        });
        answer.await
    }

    pub async fn graph(&self, at: TextDocumentPositionParams) -> Result<Option<Graph>> {
        self.session.with_analysis(at.text_document.uri, move |a| panel::at_cursor(a, at.position)).await
    }

    pub async fn counterexample(&self, params: PlayParams) -> Result<Option<Value>> {
        self.session.with_checks(params.uri.clone(), move |_, view| Ok(panel::play(view, &params))).await
    }
}

/// For requests whose positions would mean something else after an edit.
fn unedited(view: &View) -> Result<&View> {
    if view.overtaken { Err(Error::content_modified()) } else { Ok(view) }
}

#[tower_lsp::async_trait]
impl LanguageServer for Handlers {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The adapter has put all of the client's parameters here.
        let params = params.initialization_options.unwrap_or_default();
        let editor = self.editor.get_or_init(|| Arc::new(Editor::new(&params))).clone();
        let capabilities = editor.offer();
        self.change_folders(Folders::new(&params).0, &[]);
        if let Some(process) = params["processId"].as_u64().and_then(|id| id.try_into().ok()) {
            tokio::spawn(self.progress.clone().watch_editor(process));
        }
        self.send(move |workspace| workspace.editor = editor);
        self.send(move |workspace| workspace.configure(&params["initializationOptions"]));
        let server = ServerInfo { name: "rac".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities, server_info: Some(server) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_settings();
        for registration in self.editor().registrations() {
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.send(Workspace::shut_down);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.send(|workspace| workspace.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let document = params.text_document;
        self.send(move |workspace| workspace.edit(document.uri, document.version, params.content_changes));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.send(move |workspace| workspace.save(params.text_document.uri, params.text));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.send(|workspace| workspace.close(params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.send(move |workspace| params.changes.iter().for_each(|change| workspace.touch(&change.uri)));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris =
            |folders: Vec<WorkspaceFolder>| Vec::from_iter(folders.into_iter().map(|folder| folder.uri));
        self.change_folders(uris(params.event.added), &uris(params.event.removed));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if Settings::are_in(&params.settings) {
            self.send(move |workspace| workspace.configure(&params.settings));
        } else {
            self.pull_settings();
        }
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command == actions::APPLY_FIX && self.editor().needs_fix_command() {
            return self.apply_fix(params.arguments).await.map(|()| None);
        }
        let command = checks::Command::ALL.into_iter().find(|command| command.name() == params.command);
        let command =
            command.ok_or_else(|| Error::invalid_params(format!("no command `{}`", params.command)))?;
        let target: Target = serde_json::from_value(params.arguments.into_iter().next().unwrap_or_default())
            .map_err(|error| Error::invalid_params(format!("the argument must be {{uri, id?}}: {error}")))?;
        let (closed, (done, finished)) =
            (format!("{} is not open", spelling(&target.uri)), oneshot::channel());
        self.send(move |workspace| workspace.execute(command, target, done));
        finished.await.map(|()| None).map_err(|_| refused(closed))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let (at, editor) = (params.text_document_position, self.editor());
        let uri = at.text_document.uri;
        self.session.with_analysis(uri, move |a| Some(completion::completions(a, at.position, &editor))).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        let (symmetries, markup) = (self.session.symmetries.clone(), self.editor().hover);
        self.session
            .with_analysis(at.text_document.uri, move |a| hover::hover(a, at.position, &symmetries, markup))
            .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.session
            .with_analysis(at.text_document.uri, move |a| navigation::definition(a, at.position))
            .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        let uri = at.text_document.uri;
        self.session.with_analysis(uri, move |a| Some(navigation::highlights(a, at.position))).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, declaration) = (params.text_document_position, params.context.include_declaration);
        self.with_project(at.text_document.uri, move |all| Ok(all.references(at.position, declaration))).await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let uri = at.text_document.uri;
        let word = self.session.with_analysis(uri, move |a| Some(navigation::prepare_rename(a, at.position)));
        word.await?.transpose().map_err(refused)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, name) = (params.text_document_position, params.new_name);
        self.with_project(at.text_document.uri, move |all| all.rename(at.position, &name).map_err(refused))
            .await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let (uri, editor) = (params.text_document.uri, self.editor());
        self.session.with_analysis(uri.clone(), move |a| Some(structure::outline(a, &uri, &editor))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let most = self.editor().most_folds;
        self.session.with_analysis(params.text_document.uri, move |a| Some(structure::folds(a, most))).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.session.with_analysis(params.text_document.uri, |a| Some(tokens::tokens(a, None).into())).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let (uri, range) = (params.text_document.uri, Some(params.range));
        self.session.with_analysis(uri, move |a| Some(tokens::tokens(a, range).into())).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let uri = params.text_document.uri;
        self.session.with_text(uri, |loan| Ok(formatting::edits(&loan.revision.buffer.text))).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        // Tooltips have no capability of their own.
        let (uri, range, markup) = (params.text_document.uri, params.range, self.editor().hover);
        self.session
            .with_checks(uri, move |a, view| Ok(Some(hints::hints(a, unedited(view)?, range, markup))))
            .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (uri, editor) = (params.text_document.uri.clone(), self.editor());
        self.session
            .with_checks(uri, move |a, view| Ok(Some(actions::actions(a, unedited(view)?, &params, &editor))))
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let (uri, panel) = (params.text_document.uri, self.editor().panel);
        self.session.with_checks(uri, move |_, view| Ok(Some(lenses::lenses(view, panel)))).await
    }
}
