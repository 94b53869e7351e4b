//! The tokens of both dialects, and where one item of a file ends.

use logos::Logos;

use crate::{ReadError, Span, quoted};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub(super) enum Token {
    /// Whole ranges of scripts stand for their letters, which keeps the lexer small.
    #[regex(r"[0-9A-Za-z_\u{aa}-\u{167f}\u{1681}-\u{1fff}\u{2070}-\u{21ff}\u{3040}-\u{d7ff}]+")]
    Name,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenMatch,
    #[token("]")]
    CloseMatch,
    #[token("<")]
    #[token("⟨")]
    OpenOutput,
    #[token(">")]
    #[token("⟩")]
    CloseOutput,
    #[token("'")]
    #[token("’")]
    #[token("‘")]
    Bar,
    #[token("=")]
    Equals,
    #[token("!=")]
    #[token("≠")]
    Differs,
    #[token("#")]
    Hash,
    #[token("$")]
    Restrict,
    #[token("+")]
    Plus,
    #[token("|")]
    Pipe,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    Test,
    With,
    /// Between two items, which need not be on different lines.
    Break,
}

pub(super) type Located = (usize, Token, usize);

/// The tokens of `text`, with its keywords and breaks.
pub(super) fn lex(text: &str) -> Result<Vec<Located>, ReadError> {
    let mut tokens = Vec::new();
    for (token, Span { start, end }) in Token::lexer(text).spanned() {
        let Ok(token) = token else {
            let end = start + text[start..].chars().next().map_or(0, char::len_utf8);
            return Err(ReadError::new(
                start..end,
                format!("{} has no meaning in a process", quoted(&text[start..end])),
            ));
        };
        tokens.push((start, token, end));
    }
    mark_tests(text, &mut tokens);
    Ok(with_breaks(&tokens))
}

/// `TEST` is a keyword where it begins a line and a `WITH` follows. Elsewhere both are names.
fn mark_tests(text: &str, tokens: &mut [Located]) {
    let (mut test, mut previous) = (None, 0);
    for index in 0..tokens.len() {
        let (start, _, end) = tokens[index];
        match &text[start..end] {
            "TEST" if index == 0 || text[previous..start].contains(['\n', '\r']) => test = Some(index),
            "WITH" => {
                if let Some(test) = test.take() {
                    (tokens[test].1, tokens[index].1) = (Token::Test, Token::With);
                }
            }
            _ => {}
        }
        previous = end;
    }
}

/// Nothing stands beside a process without an operator, so whatever begins there is the next item.
fn with_breaks(tokens: &[Located]) -> Vec<Located> {
    use Token::*;
    let (mut all, mut depth) = (Vec::<Located>::with_capacity(tokens.len() + tokens.len() / 8), 0usize);
    for (index, &(start, token, end)) in tokens.iter().enumerate() {
        let is_list = || {
            let mut inside = tokens[index + 1..].iter().map(|next| next.1).skip_while(|&next| next == Name);
            matches!(inside.next(), Some(Close | Comma) | None)
        };
        let breaks = match (all.last().map(|last| last.1), token) {
            (Some(Name), Open) => !is_list(),
            (Some(Name | Close), Name | Open | Restrict | OpenMatch | Test) => true,
            _ => false,
        };
        all.extend((breaks && depth == 0).then_some((start, Break, end)));
        all.push((start, token, end));
        match token {
            Open | OpenMatch | OpenOutput => depth += 1,
            Close | CloseMatch | CloseOutput => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    all
}
