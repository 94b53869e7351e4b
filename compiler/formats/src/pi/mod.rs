//! π-calculus processes, in the syntax of pifra and in RABiT's.

mod resolve;
mod token;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/pi/grammar.rs"
);

use std::sync::Arc;

use lalrpop_util::ParseError;
use logos::Logos;
use rac_ir::Automaton;
use rac_ir::calculus::Dialect;

use crate::{Loaded, ReadError, quoted};
use token::{Located, Token};
use tree::Tree;

const MAX_BYTES: usize = 128 << 20;
/// Of `+` and `|` within each other, through calls and up to the next action.
const MAX_NESTING: usize = 1000;

/// Whether `text` has only the tokens of a process, and begins as one does and `.ra` source does not.
pub(crate) fn is_process(text: &str) -> bool {
    use Token::*;
    let mut tokens = Token::lexer(text);
    let begins = match (tokens.next(), tokens.slice(), tokens.next()) {
        (Some(Ok(Name)), "0", None) => return true,
        (Some(Ok(Name)), "TEST", _) | (Some(Ok(Open | OpenMatch | Restrict)), ..) => true,
        (Some(Ok(Name)), _, next) => matches!(next, Some(Ok(Equals | Open | OpenOutput | Bar | Dot))),
        _ => false,
    };
    begins && text.contains(['(', '<', '0']) && text.contains(['.', '=']) && tokens.all(|token| token.is_ok())
}

/// The process of a file, which is called `name`, or the two of its `TEST`, which are called as they are written.
pub fn read(name: &str, text: &str) -> Result<Vec<Loaded>, ReadError> {
    if text.len() > MAX_BYTES {
        return Err(ReadError::new(0..0, format!("a file of processes has at most {} MiB", MAX_BYTES >> 20)));
    }
    let tokens = token::lex(text)?;
    let mut tree = Tree { text, ..Tree::default() };
    let has_test = tokens.iter().any(|token| token.1 == Token::Test);
    tree.calculus.dialect = if has_test { Dialect::Rabit } else { Dialect::Pifra };
    let parsed = grammar::FileParser::new().parse(&mut tree, tokens.iter().copied().map(Ok));
    parsed.map_err(|error| syntax_error(text, error))?;
    if let Some(span) = tree.ambiguity.clone().filter(|_| !has_test && is_like_rabit(text, &tokens)) {
        return Err(ReadError::new(
            span,
            "pifra and RABiT group the processes around this operator differently",
        )
        .help("the file has RABiT's `#`, `_t` or `()` but no `TEST`, so add brackets"));
    }
    let mut items =
        [Vec::from_iter(tree.roots.chunks(1)), tree.tests.iter().map(|test| &test[..]).collect()].concat();
    items.sort_by_key(|item| item[0].1.start);
    let roots = match items[..] {
        [only] => only.to_vec(),
        [] => {
            let end = text.trim_end().len();
            return Err(ReadError::new(end..end, "the file only defines processes")
                .help("add a line with the process to run, or `TEST P WITH Q`"));
        }
        [_, second, ..] => {
            return Err(ReadError::new(
                second[0].1.clone(),
                "a file has one process to run, and this is a second",
            )
            .help("is a `.`, `+` or `|` missing before it?"));
        }
    };
    tree.calculus.roots = roots.iter().map(|root| root.0).collect();
    resolve::resolve(&mut tree)?;
    tree.calculus.text = text.into();
    let calculus = Arc::new(tree.calculus);
    let load = |(index, (_, span)): (usize, (u32, crate::Span))| {
        let written = Vec::from_iter(text[span.clone()].split_whitespace()).join(" ");
        let name = if has_test { rac_grammar::canonical(written).into() } else { name.into() };
        let automaton = Automaton::of_process(name, calculus.clone(), index);
        Loaded { automaton, transition_spans: tree.spans.clone(), initial_span: span, warnings: Vec::new() }
    };
    Ok(roots.into_iter().enumerate().map(load).collect())
}

/// Whether some token is only in RABiT's dialect, and none only in pifra's.
fn is_like_rabit(text: &str, tokens: &[Located]) -> bool {
    let is_rabits = |pair: &[Located]| match (pair[0], pair[1].1) {
        ((_, Token::Hash, _), _) | ((_, Token::Open, _), Token::Close) => true,
        ((start, _, end), next) => next == Token::Dot && &text[start..end] == "_t",
    };
    tokens.windows(2).any(is_rabits)
        && !tokens.iter().any(|token| matches!(token.1, Token::Bar | Token::Differs))
}

fn syntax_error(text: &str, error: ParseError<usize, Token, ReadError>) -> ReadError {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => (start..end, expected),
        ParseError::ExtraToken { token: (start, _, end) } => (start..end, Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location..location, expected),
        ParseError::InvalidToken { location } => (location..location, Vec::new()),
    };
    let has = |terminal: &str| expected.iter().any(|each| each.trim_matches('"') == terminal);
    let wanted = match () {
        () if has("$") => "a process".into(),
        () if has("NAME") => "a name".into(),
        () => {
            let marks =
                [".", ",", ")", ">", "]", "<", "=", "+", "|", "WITH"].into_iter().filter(|mark| has(mark));
            Vec::from_iter(marks.map(quoted)).join(" or ")
        }
    };
    let found = if span.is_empty() { "the end".into() } else { quoted(&text[span.clone()]) };
    let error = ReadError::new(span, format!("expected {wanted}, found {found}"));
    if found == "`,`" && has(">") { error.help("an output sends exactly one name") } else { error }
}
