//! The outline and folding.

use rac_ide::{FoldKind, OutlineItem, OutlineKind};
use tower_lsp::lsp_types::*;

use crate::analysis::Analysis;
use crate::capabilities::Editor;
use crate::text::Text;

pub(crate) fn outline(analysis: &Analysis, uri: &Url, editor: &Editor) -> DocumentSymbolResponse {
    let symbols = symbols(analysis.text(), analysis.ide.outline(), &editor.symbol_kinds);
    if editor.nested_symbols {
        return symbols.into();
    }
    let mut flat = Vec::new();
    flatten(symbols, None, uri, &mut flat);
    flat.into()
}

#[allow(deprecated, reason = "the field must be given")]
fn symbols(text: &Text, items: Vec<OutlineItem>, known: &[SymbolKind]) -> Vec<DocumentSymbol> {
    let or_older = |newer, older| if known.contains(&newer) { newer } else { older };
    let symbol = |item: OutlineItem| DocumentSymbol {
        name: item.name,
        detail: item.detail,
        kind: match item.kind {
            OutlineKind::Import => SymbolKind::MODULE,
            OutlineKind::Automaton => SymbolKind::CLASS,
            OutlineKind::Register => SymbolKind::FIELD,
            OutlineKind::State => or_older(SymbolKind::ENUM_MEMBER, SymbolKind::CONSTANT),
            OutlineKind::Transition => or_older(SymbolKind::EVENT, SymbolKind::METHOD),
            OutlineKind::Check => SymbolKind::BOOLEAN,
            OutlineKind::Constant => SymbolKind::CONSTANT,
            OutlineKind::Part => SymbolKind::FIELD,
            OutlineKind::Wiring => SymbolKind::PROPERTY,
            OutlineKind::Block => SymbolKind::NAMESPACE,
        },
        tags: None,
        deprecated: None,
        range: text.range(item.span),
        selection_range: text.range(item.selection),
        children: Some(symbols(text, item.children, known)),
    };
    items.into_iter().map(symbol).collect()
}

#[allow(deprecated, reason = "the field must be given")]
fn flatten(symbols: Vec<DocumentSymbol>, parent: Option<&str>, uri: &Url, flat: &mut Vec<SymbolInformation>) {
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let (location, container_name) = (Location::new(uri.clone(), range), parent.map(String::from));
        flat.push(SymbolInformation {
            name: name.clone(),
            kind,
            tags: None,
            deprecated: None,
            location,
            container_name,
        });
        flatten(children.unwrap_or_default(), Some(&name), uri, flat);
    }
}

pub(crate) fn folds(analysis: &Analysis, most: Option<usize>) -> Vec<FoldingRange> {
    let text = analysis.text();
    let fold = |fold: rac_ide::Fold| {
        let ((start_line, _), (last_line, last)) =
            (text.line_prefix(fold.span.start), text.line_prefix(fold.span.end));
        // A closing brace on a line of its own stays in sight.
        let end_line =
            last_line.checked_sub(u32::from(fold.kind == FoldKind::Block && last.trim() == "}"))?;
        let kind = match fold.kind {
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            FoldKind::Block | FoldKind::Statement => None,
        };
        (start_line < end_line).then(|| FoldingRange { start_line, end_line, kind, ..Default::default() })
    };
    analysis.ide.folds().into_iter().filter_map(fold).take(most.unwrap_or(usize::MAX)).collect()
}
