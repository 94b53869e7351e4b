//! The lexer, parser and syntax tree of the `.ra` language.
//!
//! Any text gives a tree and a list of errors. This crate does not know what anything means: it resolves no
//! name and evaluates no expression.

pub mod ast;
mod comments;
mod contextual;
mod error;
mod expected;
mod format;
mod layout;
mod numbers;
mod placement;
mod plural;
mod precedence;
mod span;
mod spelling;
mod suggestions;
mod token;
mod unicode;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar
);

pub use error::{Replacement, SyntaxError};
pub use format::format;
pub use layout::MAX_NESTING;
pub use numbers::{number_as_name, numbers_in_guard};
pub use plural::{counted, counted_as};
pub use span::Span;
pub use spelling::{closest, quote_label, quote_name, quote_register};
pub use token::{Token, TokenKind, lex};
pub use unicode::{canonical, canonical_bare};

/// A file's tree, whose spans refer to the text that was parsed.
#[derive(Clone, Debug, Default)]
pub struct Parse {
    pub statements: Vec<ast::Statement>,
    /// In the order of the text.
    pub errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn has_error_in(&self, span: Span) -> bool {
        let first = self.errors.partition_point(|error| error.span.start < span.start);
        self.errors.get(first).is_some_and(|error| span.contains(error.span))
    }
}

/// Parses a text of less than 4 GiB. Blocks and brackets in the tree nest at most [`MAX_NESTING`] deep, so it
/// is safe to walk by recursion. A text with thousands of errors is given up, and has no statements.
pub fn parse(text: &str) -> Parse {
    let mut tokens = lex(text);
    let mut errors = comments::remove(text, &mut tokens);

    let mut layout = layout::Layout::new(&tokens);
    let is_full = std::cell::Cell::new(false);
    let mut reporter = error::Reporter { text, tokens: &tokens, errors: &mut errors, is_full: &is_full };
    let input = layout.by_ref().take_while(|_| !is_full.get());
    let mut statements = grammar::FileParser::new().parse(&mut reporter, input).unwrap_or_else(|error| {
        reporter.unexpected(error, 0);
        Vec::new()
    });
    errors.append(&mut layout.errors);
    if errors.len() >= error::MAX_ERRORS {
        statements.clear();
    }
    placement::check(&statements, &mut errors);
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span);
    numbers::explain(text, &tokens, &statements, &mut errors);
    Parse { statements, errors }
}

/// Short lists grow by exactly one, because spare room in millions of them is much of a large tree.
fn pushed<T>(mut items: Vec<T>, item: T) -> Vec<T> {
    if items.len() < 4 {
        items.reserve_exact(1);
    }
    items.push(item);
    items
}
