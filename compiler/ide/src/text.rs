//! Source text as it is compared and shown.

use std::borrow::Cow;

use rac_grammar::{Span, ast, lex, quote_label, quote_name, quote_register};

use crate::SymbolKind;

/// A spelling without its indices: `q` for `q[1][2]`.
pub(crate) fn stem(mut spelling: &str) -> &str {
    while let Some((rest, index)) = spelling.strip_suffix(']').and_then(|open| open.rsplit_once('['))
        && index.parse::<i64>().is_ok()
    {
        spelling = rest;
    }
    spelling
}

/// What the word at `span` is called, without quotes or indices. All that share it are one symbol.
pub(crate) fn name_at(text: &str, span: Span) -> Cow<'_, str> {
    match (ast::Word { span }).text(text) {
        Cow::Borrowed(spelling) => stem(spelling).into(),
        Cow::Owned(spelling) => stem(&spelling).to_owned().into(),
    }
}

/// A spelling as source.
pub(crate) fn quote(kind: SymbolKind, spelling: &str) -> String {
    match kind {
        SymbolKind::Name => quote_name(spelling),
        SymbolKind::State | SymbolKind::Part | SymbolKind::Tag | SymbolKind::StackTag => {
            quote_label(spelling).into()
        }
        _ => quote_register(spelling).into(),
    }
}

/// Some source on one line, without comments, and cut short if it is long.
pub(crate) fn one_line(source: &str) -> String {
    const LONGEST: usize = 200;
    let source = &source[..source.floor_char_boundary(20 * LONGEST)];
    let (mut line, mut end) = (String::new(), 0);
    for token in lex(source).into_iter().filter(|token| !token.kind.is_comment()) {
        if token.span.start > end && !line.is_empty() {
            line.push(' ');
        }
        line.push_str(&source[token.span.range()]);
        end = token.span.end;
    }
    if line.len() > LONGEST {
        line.truncate(line.floor_char_boundary(LONGEST));
        line.push('…');
    }
    line
}

fn fence(text: &str, shortest: usize) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(shortest.max(longest_run + 1))
}

/// Markdown that shows `text` as it is, whatever it holds.
pub(crate) fn code(text: &str) -> String {
    let (fence, gap) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{gap}{}{gap}{fence}", text.replace(['\n', '\r'], " "))
}

pub(crate) fn code_block(text: &str) -> String {
    format!("{0}ra\n{text}\n{0}", fence(text, 3))
}

/// `a`, `a and b`, `a, b and c`; of a long list, the first few and the number of the others.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 8;
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(MOST).collect();
    shown.extend(Some(items.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match shown.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

impl SymbolKind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Automaton => "automaton",
            Self::State => "state",
            Self::Register => "register",
            Self::Tag => "tag",
            Self::StackTag => "stack tag",
            Self::Variable => "variable",
            Self::Parameter => "parameter",
            Self::LoopVariable => "loop variable",
            Self::Name => "name",
            Self::Constant => "constant",
            Self::Part => "part",
        }
    }
}
