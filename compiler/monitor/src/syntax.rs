//! Tells the syntax of a log from its first line, since more may be long in coming.

use rac_grammar::ast::Word;
use rac_grammar::{Token, TokenKind, lex};

use crate::entry::{JSON_ARRAY, Mark, Mistake};
use crate::header::declared_delimiter;
use crate::letters::Letters;
use crate::options::Mapping;
use crate::table::Table;

pub(crate) enum Syntax {
    Undecided,
    Source(Letters),
    JsonLines,
    Table(Box<Table>),
}

impl Syntax {
    /// `line` is neither blank nor a comment.
    pub fn of(line: &str, mapping: &Mapping) -> Result<Self, Mistake> {
        let refuse = |message: &str| Err(Mistake(Mark::Offset(0), message.into()));
        let content = line.trim();
        let opens_array = (content.strip_prefix('[').map(str::trim_start))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('{'));
        Ok(match () {
            () if content.starts_with("PK\u{3}\u{4}") => {
                return refuse("this log is a workbook or a zip file; save its table as CSV");
            }
            () if content.starts_with('{') => Syntax::JsonLines,
            () if content.chars().all(|c| c.is_whitespace() || ",;".contains(c)) => Syntax::Undecided,
            () if mapping.is_given() && opens_array => return refuse(JSON_ARRAY),
            () if mapping.is_given()
                || declared_delimiter(line).is_some()
                || is_heading(content, mapping) =>
            {
                Syntax::Table(Box::new(Table::new()))
            }
            () => Syntax::Source(Letters::default()),
        })
    }
}

/// `time,event` could be two letters without names, so the automaton's tags must decide.
fn is_heading(line: &str, mapping: &Mapping) -> bool {
    let mut tokens = lex(line);
    tokens.retain(|token| token.kind != TokenKind::Comment);
    if tokens.iter().any(|token| token.kind == TokenKind::Name) || line.starts_with('[') {
        return false;
    }
    let (mut has_letter, mut has_tag_column) = (false, false);
    for token in tokens.iter().filter(|token| token.kind.is_label()) {
        let (word, after) = (Word { span: token.span }.text(line), &line[token.span.range().end..]);
        has_letter |= after.starts_with('[')
            || mapping.arity(&word).is_some_and(|arity| arity == 0 || after.trim_start().starts_with('('));
        has_tag_column |= mapping.arity(&word).is_none() && ["event", "tag"].contains(&&*word.to_lowercase());
    }
    let is_delimited = |pair: &[Token]| {
        let gap = &line[pair[0].span.range().end..pair[1].span.range().start];
        gap.contains('\t') || [",", ";", "|"].contains(&&line[pair[0].span.range()])
    };
    let has_cells = tokens.windows(2).any(is_delimited);
    (has_tag_column && (has_cells || tokens.len() == 1))
        || !has_letter && (has_cells || mapping.options.named_as_table)
}
