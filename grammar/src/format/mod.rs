//! The formatter. It writes the tokens of a correct file back in order, so it can change only white space.

mod page;
mod spacing;
mod wrap;

use crate::TokenKind as T;
use crate::{SyntaxError, Token, lex, parse};
use page::Page;

const INDENT: usize = 2;

/// Lays out a file, or gives its syntax errors.
///
/// Tokens and comments keep their spelling and order, apart from white space at the end of a comment. A
/// byte-order mark stays, and every line ends as the first one does. Formatting the result changes nothing.
pub fn format(text: &str) -> Result<String, Vec<SyntaxError>> {
    let errors = parse(text).errors;
    if !errors.is_empty() {
        return Err(errors);
    }
    let (mark, text) = text.split_at(text.len() - text.trim_start_matches('\u{feff}').len());
    let tokens = lex(text);
    let (words, last_comments) = words(text, &tokens);

    let mut page = Page::default();
    let (mut rest, mut indent) = (&words[..], 0);
    while let Some(first) = rest.first() {
        first.comments.iter().for_each(|comment| page.comment(comment, indent));
        let statement;
        (statement, rest) = rest.split_at(statement_length(rest));
        if first.kind == T::CloseBrace {
            indent -= INDENT;
            page.close_block(indent);
            continue;
        }
        if first.kind == T::Else && first.comments.is_empty() {
            page.write(" ");
        } else {
            page.start_line(indent, first.after_blank_line);
        }
        wrap::write(&mut page, statement, indent + INDENT);
        if statement.last().is_some_and(|last| last.kind == T::OpenBrace) {
            indent += INDENT;
            page.open_block();
        }
    }
    last_comments.iter().for_each(|comment| page.comment(comment, 0));
    Ok(page.finish(mark, line_end(text)))
}

/// A token, and the comments between it and the one before.
struct Word<'a> {
    kind: T,
    text: &'a str,
    after_blank_line: bool,
    comments: Vec<Comment<'a>>,
}

struct Comment<'a> {
    text: &'a str,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    Trailing,
    /// Right under a comment that trails a `;`, and in its column.
    Continuing,
    OwnLine {
        after_blank_line: bool,
    },
}

/// The words of a text, and the comments after the last one.
fn words<'a>(text: &'a str, tokens: &[Token]) -> (Vec<Word<'a>>, Vec<Comment<'a>>) {
    let (mut words, mut comments) = (Vec::<Word>::with_capacity(tokens.len()), Vec::new());
    let (mut end, mut continued_column) = (0, None);
    for token in tokens {
        let range = token.span.range();
        let after_blank_line = token.starts_line && count_line_ends(&text[end..range.start]) > 1;
        end = range.end;
        if !token.kind.is_comment() {
            let comments = std::mem::take(&mut comments);
            words.push(Word { kind: token.kind, text: &text[range], after_blank_line, comments });
            continued_column = None;
            continue;
        }
        let column = text[..range.start].chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
        let place = if !token.starts_line {
            continued_column = words.last().filter(|word| word.kind == T::Semicolon).map(|_| column);
            Place::Trailing
        } else if continued_column == Some(column) && !after_blank_line {
            Place::Continuing
        } else {
            continued_column = None;
            Place::OwnLine { after_blank_line }
        };
        comments.push(Comment { text: text[range].trim_end(), place });
    }
    (words, comments)
}

/// Counts the words up to a `;` or a block's brace, inclusive. The braces of a set are within parentheses.
fn statement_length(words: &[Word]) -> usize {
    let mut depth = 0;
    let last = words.iter().position(|word| {
        depth += i32::from(word.kind == T::OpenParen) - i32::from(word.kind == T::CloseParen);
        depth == 0 && matches!(word.kind, T::Semicolon | T::OpenBrace | T::CloseBrace)
    });
    last.map_or(words.len(), |last| last + 1)
}

fn count_line_ends(space: &str) -> usize {
    space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
}

fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
