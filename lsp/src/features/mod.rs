//! The answers to requests, in the protocol's terms. Each is a plain function that runs on a worker.

pub(crate) mod actions;
pub(crate) mod completion;
pub(crate) mod formatting;
pub(crate) mod hints;
pub(crate) mod hover;
pub(crate) mod lenses;
pub(crate) mod navigation;
pub(crate) mod structure;
pub(crate) mod tokens;

use tower_lsp::lsp_types::TextEdit;

use crate::text::Text;

fn text_edit(text: &Text, edit: rac_ide::TextEdit) -> TextEdit {
    TextEdit::new(text.range(edit.span), edit.replacement)
}
