//! Completion.

use std::path::Path;

use rac_ide::{CompletionKind, FolderEntry, SymbolKind};
use tower_lsp::lsp_types::*;

use crate::analysis::Analysis;
use crate::capabilities::Editor;
use crate::markup::Markup;

pub(crate) fn completions(analysis: &Analysis, position: Position, editor: &Editor) -> CompletionResponse {
    let found = analysis.ide.completions(analysis.text().offset(position), &list);
    let range = analysis.text().range(found.span);
    let documentation = |markdown| match editor.documentation {
        Markup::Plain => Documentation::String(Markup::Plain.render(markdown).value),
        markup => Documentation::MarkupContent(markup.render(markdown)),
    };
    let item = |(rank, item): (usize, rac_ide::Completion)| {
        let snippet = item.snippet.filter(|_| editor.snippets);
        CompletionItem {
            label: item.label,
            kind: Some(kind(item.kind, &editor.completion_kinds)),
            detail: item.detail,
            documentation: item.documentation.map(documentation),
            sort_text: Some(format!("{rank:06}")),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, snippet.unwrap_or(item.text)).into()),
            ..Default::default()
        }
    };
    CompletionResponse::Array(found.items.into_iter().enumerate().map(item).collect())
}

fn list(folder: &Path) -> Vec<FolderEntry> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let entry = |entry: std::fs::DirEntry| {
        Some(FolderEntry { name: entry.file_name().into_string().ok()?, is_folder: entry.path().is_dir() })
    };
    entries.filter_map(entry).collect()
}

fn kind(kind: CompletionKind, known: &[CompletionItemKind]) -> CompletionItemKind {
    let or_older = |newer, older| if known.contains(&newer) { newer } else { older };
    match kind {
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Class => CompletionItemKind::INTERFACE,
        CompletionKind::File => CompletionItemKind::FILE,
        CompletionKind::Folder => or_older(CompletionItemKind::FOLDER, CompletionItemKind::MODULE),
        CompletionKind::Symbol(symbol) => match symbol {
            SymbolKind::Automaton => CompletionItemKind::CLASS,
            SymbolKind::State => or_older(CompletionItemKind::ENUM_MEMBER, CompletionItemKind::ENUM),
            SymbolKind::Register | SymbolKind::Part => CompletionItemKind::FIELD,
            SymbolKind::Tag => CompletionItemKind::FUNCTION,
            SymbolKind::StackTag => or_older(CompletionItemKind::STRUCT, CompletionItemKind::CONSTRUCTOR),
            SymbolKind::Variable | SymbolKind::LoopVariable | SymbolKind::Parameter => {
                CompletionItemKind::VARIABLE
            }
            SymbolKind::Name | SymbolKind::Constant => {
                or_older(CompletionItemKind::CONSTANT, CompletionItemKind::VALUE)
            }
        },
    }
}
