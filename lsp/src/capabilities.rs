//! What the client can do, and what the server offers.

use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::checks::Command;
use crate::features::{actions, tokens};
use crate::markup::Markup;
use crate::text::Encoding;

#[derive(Default)]
pub(crate) struct Editor {
    pub encoding: Encoding,
    pub snippets: bool,
    pub hover: Markup,
    pub documentation: Markup,
    /// The kinds that it knows besides those of the protocol's first version.
    pub completion_kinds: Vec<CompletionItemKind>,
    pub symbol_kinds: Vec<SymbolKind>,
    pub nested_symbols: bool,
    pub most_folds: Option<usize>,
    /// Without these, a code action can only be a command.
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
    pub prepares_rename: bool,
    refuses_related_information: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub has_configuration: bool,
    pub registers_configuration: bool,
    pub watches_files: bool,
    /// It implements `rac.showCounterexample`.
    pub panel: bool,
}

impl Editor {
    /// From the parameters of `initialize`. A value of an unexpected type counts as left out.
    pub fn new(params: &Value) -> Self {
        let get = |path| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let has = |path| get(path) == true;
        Self {
            encoding: Encoding::negotiate(get("/general/positionEncodings")),
            hover: Markup::negotiate(get("/textDocument/hover/contentFormat")),
            documentation: Markup::negotiate(get(
                "/textDocument/completion/completionItem/documentationFormat",
            )),
            completion_kinds: list(get("/textDocument/completion/completionItemKind/valueSet")),
            symbol_kinds: list(get("/textDocument/documentSymbol/symbolKind/valueSet")),
            most_folds: get("/textDocument/foldingRange/rangeLimit").as_u64().map(|most| most as usize),
            action_literals: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: has("/workspace/applyEdit"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            // A client that says nothing at all of diagnostics can ignore the field.
            refuses_related_information: get("/textDocument/publishDiagnostics").is_object()
                && !has("/textDocument/publishDiagnostics/relatedInformation"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            has_configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            panel: params["initializationOptions"]["panel"] == true,
        }
    }

    /// Takes from `diagnostics` what the client does not accept.
    pub fn trim(&self, diagnostics: &mut [Diagnostic]) {
        if self.refuses_related_information {
            diagnostics.iter_mut().for_each(|diagnostic| diagnostic.related_information = None);
        }
    }

    pub fn needs_fix_command(&self) -> bool {
        self.applies_edits && !self.action_literals
    }

    pub fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(SaveOptions { include_text: Some(true) }.into()),
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        let tokens = SemanticTokensOptions {
            legend: tokens::legend(),
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let rename =
            RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
        let commands = Command::ALL
            .map(Command::name)
            .into_iter()
            .chain(self.needs_fix_command().then_some(actions::APPLY_FIX));
        ServerCapabilities {
            position_encoding: Some(self.encoding.kind()),
            text_document_sync: Some(sync.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(["(", "'", "\"", "/", ":"].map(String::from).into()),
                ..Default::default()
            }),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_rename {
                OneOf::Right(rename)
            } else {
                OneOf::Left(true)
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: commands.map(String::from).collect(),
                ..Default::default()
            }),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }

    /// The notifications that a client sends only when it is asked to.
    pub fn registrations(&self) -> Vec<Registration> {
        // An import may name a file with any extension.
        let files = serde_json::json!({"watchers": [{"globPattern": "**/*"}]});
        let wanted = [
            (self.watches_files, "workspace/didChangeWatchedFiles", files),
            (
                self.registers_configuration,
                "workspace/didChangeConfiguration",
                serde_json::json!({"section": "rac"}),
            ),
        ];
        (wanted.into_iter().filter(|(possible, ..)| *possible))
            .map(|(_, method, options)| Registration {
                id: method.into(),
                method: method.into(),
                register_options: Some(options),
            })
            .collect()
    }
}

/// The items of a JSON list that have the type.
fn list<T: DeserializeOwned>(items: &Value) -> Vec<T> {
    items.as_array().into_iter().flatten().filter_map(|item| T::deserialize(item).ok()).collect()
}
