//! Syntax errors in users' words.

use std::cell::Cell;
use std::convert::Infallible;

use lalrpop_util::ParseError;

use crate::TokenKind as T;
use crate::expected::Expected;
use crate::layout::Terminal;
use crate::suggestions::{self, Stumble};
use crate::{MAX_NESTING, Span, Token, closest};

/// Each pass stops at this many, since an error costs far more than the byte that can cause it.
pub(crate) const MAX_ERRORS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    pub fix: Option<Replacement>,
}

/// An edit that probably corrects an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None, fix: None }
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        Self::new(span, format!("this is nested more than {MAX_NESTING} levels deep"))
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn fix(self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self { fix: Some(Replacement { title: title.into(), span, text: text.into() }), ..self }
    }

    pub(crate) fn replace_with(self, text: &str) -> Self {
        let span = self.span;
        self.fix(format!("Change to `{text}`"), span, text)
    }
}

/// Collects the parser's errors.
pub(crate) struct Reporter<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub errors: &'a mut Vec<SyntaxError>,
    pub is_full: &'a Cell<bool>,
}

impl Reporter<'_> {
    fn add(&mut self, error: SyntaxError) {
        self.errors.push(error);
        self.is_full.set(self.errors.len() >= MAX_ERRORS);
    }

    pub fn missing_semicolon(&mut self, at: u32) {
        let error = SyntaxError::new(self.token_before(at), "missing `;` at the end of this statement");
        self.add(error.fix("Add `;`", Span::at(at), ";"));
    }

    /// Reports `error`, which made the parser give up the text from `skipped_from`.
    pub fn unexpected(&mut self, error: ParseError<u32, Terminal, Infallible>, skipped_from: u32) {
        let error = match error {
            ParseError::UnrecognizedToken { token: (start, found, end), expected } => {
                let expected = Expected(expected.iter().map(|name| name.trim_matches('"')).collect());
                self.explain(found, Span::new(start, end), &expected, skipped_from)
            }
            _ => SyntaxError::new(self.token_before(self.text.len() as u32), "the file ends too early"),
        };
        self.add(error);
    }

    fn token_before(&self, offset: u32) -> Span {
        let before = &self.tokens[..self.tokens.partition_point(|token| token.span.end <= offset)];
        before.last().map_or(Span::at(offset), |token| token.span)
    }

    fn is_before_word(&self, span: Span) -> bool {
        let next = self.tokens.get(self.tokens.partition_point(|token| token.span.start < span.end));
        next.is_some_and(|next| next.kind == T::Identifier && !next.starts_line)
    }

    /// In the header of an automaton, the parser gives up only what follows the name.
    fn statement_start(&self, skipped_from: u32) -> u32 {
        let keyword = self.token_before(self.token_before(skipped_from).start);
        if matches!(&self.text[keyword.range()], "automaton" | "system") {
            keyword.start
        } else {
            skipped_from
        }
    }

    fn explain(&self, found: Terminal, span: Span, expected: &Expected, skipped_from: u32) -> SyntaxError {
        let written = &self.text[span.range()];
        let previous = self.token_before(span.start);
        let previous_text = &self.text[previous.range()];
        let starts_statement = span.start == skipped_from && expected.has("automaton");
        let wanted = if starts_statement { "a statement".into() } else { expected.describe(previous_text) };
        let shown: String = written.chars().take(40).collect();
        let error = SyntaxError::new(span, format!("expected {wanted}, found `{shown}`"));
        let kind = match found {
            Terminal::Plain(kind) => kind,
            Terminal::TooDeep => return SyntaxError::too_deep(span),
            Terminal::LineEnd => {
                return SyntaxError::new(previous, format!("expected {wanted} after `{previous_text}`"));
            }
            Terminal::SetOpen | Terminal::SetClose => return error,
        };
        let before =
            &self.text[self.statement_start(skipped_from).min(span.start) as usize..span.start as usize];
        if let Some(error) =
            (Stumble { text: self.text, found: span, previous, before, expected }).suggestion()
        {
            return error;
        }
        if previous.start == skipped_from
            && expected.has("->")
            && let Some(keyword) = suggestions::statement_keyword(previous_text)
                .or_else(|| closest(previous_text, STATEMENT_KEYWORDS))
        {
            return SyntaxError::new(previous, format!("`{previous_text}` does not start a statement"))
                .help(format!("did you mean `{keyword}`?"))
                .replace_with(keyword);
        }
        match kind {
            T::UnclosedString => SyntaxError::new(span, "this string has no closing `\"` on its line"),
            T::Unknown if matches!(written, "'" | "‘" | "’") => {
                error.help("a name is written `'alice` or `'\"any text\"`")
            }
            T::Unknown => {
                SyntaxError::new(span, format!("unexpected character `{}`", written.escape_debug()))
            }
            T::Semicolon if starts_statement => SyntaxError::new(span, "this `;` ends no statement")
                .help("no `;` follows a `}` or another `;`")
                .fix("Remove `;`", span, ""),
            T::Identifier | T::Integer | T::String
                if expected.has("NAME") && (kind == T::Integer || !expected.has("ID")) =>
            {
                error.help(format!("a name starts with `'`: `'{shown}`")).replace_with(&format!("'{written}"))
            }
            _ if previous_text == "on" && expected.has("on") => {
                error.help("a transition is written `from -> to on tag(...)`; is its target state missing?")
            }
            T::Identifier if let Some(keyword) = closest(written, expected.keywords()) => {
                error.help(format!("did you mean `{keyword}`?")).replace_with(keyword)
            }
            // No word follows a register, so this keyword is meant as one.
            _ if kind.is_keyword() && expected.has("ID") && self.is_before_word(span) => {
                error.help(format!("`{written}` is a keyword, and cannot come here"))
            }
            _ if kind.is_keyword() && expected.has("ID") && expected.has("STRING") => {
                let constant = if expected.has("NAME") {
                    format!(", and a constant is `'{written}`")
                } else {
                    String::new()
                };
                error.help(format!(
                    "`{written}` is a keyword; as a register it needs quotes: `\"{written}\"`{constant}"
                ))
            }
            _ if kind.is_keyword() && expected.has("ID") => error.help(format!("`{written}` is a keyword")),
            T::Identifier | T::Name if expected.has(",") => error.help("is a `,` missing before it?"),
            T::When | T::Do if expected.has(";") => {
                error.help("the parts of a transition come in the order `on`, `when`, `do`, `push` or `pop`")
            }
            _ => error,
        }
    }
}

const STATEMENT_KEYWORDS: [&str; 14] = [
    "automaton",
    "check",
    "const",
    "final",
    "for",
    "hide",
    "if",
    "import",
    "initial",
    "part",
    "registers",
    "rename",
    "states",
    "system",
];
