//! Letters in source syntax. A letter may go on over several lines once its `(` is open.

use std::collections::VecDeque;

use rac_grammar::ast::Word;
use rac_grammar::{Token, TokenKind, lex};
use rac_ir::SpelledLetter;

use crate::entry::{Entry, JSON_ARRAY, MAX_LINE_BYTES, Mark, Mistake};

#[derive(Default)]
pub(crate) struct Letters {
    /// A letter whose `)` has not come yet.
    open: Option<OpenLetter>,
    /// The `[` of a word whose `]` has not come yet.
    bracket: Option<Mark>,
    /// A line before this one had a letter.
    begun: bool,
}

struct OpenLetter {
    letter: SpelledLetter,
    start: Mark,
    /// The length of the lines that it has run over.
    bytes: usize,
    after_name: bool,
}

impl Letters {
    /// Adds the entries of a line to `entries`, as far as its first mistake.
    pub fn read_line(
        &mut self,
        text: &str,
        number: u64,
        entries: &mut VecDeque<Entry>,
    ) -> Result<(), Mistake> {
        let mut tokens = lex(text);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let mut line = Line { text, rest: &tokens };
        while !line.rest.is_empty() {
            match self.open.take() {
                Some(open) => self.inside_letter(open, &mut line, entries)?,
                None => self.between_letters(&mut line, entries)?,
            }
        }
        self.begun |= !entries.is_empty();
        for mark in self.bracket.iter_mut().chain(self.open.as_mut().map(|open| &mut open.start)) {
            *mark = Mark::Earlier(mark.place(text, number));
        }
        let Some(open) = &mut self.open else { return Ok(()) };
        open.bytes += text.len();
        if open.bytes > MAX_LINE_BYTES {
            return Err(Mistake(
                open.start,
                format!("this letter is longer than {} MiB", MAX_LINE_BYTES >> 20),
            ));
        }
        Ok(())
    }

    /// What is wrong if the log ends here.
    pub fn unfinished(&self) -> Option<Mistake> {
        let letter = self.open.as_ref().map(|open| (open.start, "the `)` of this letter"));
        let (mark, missing) = letter.or(self.bracket.map(|mark| (mark, "the `]` of this word")))?;
        Some(Mistake(mark, format!("the log ends before {missing}")))
    }

    fn between_letters(&mut self, line: &mut Line, entries: &mut VecDeque<Entry>) -> Result<(), Mistake> {
        let start = line.mark();
        if line.rest[0].kind.is_label() {
            let letter = SpelledLetter { tag: line.word()?, names: Vec::new() };
            if line.eat(TokenKind::OpenParen) {
                self.open = Some(OpenLetter { letter, start, bytes: 0, after_name: false });
            } else {
                entries.push_back(Entry::Letter(letter, start));
            }
        } else if self.bracket.is_none() && line.eat(TokenKind::OpenBracket) {
            self.bracket = Some(start);
        } else if self.bracket.is_some() && line.eat(TokenKind::CloseBracket) {
            self.bracket = None;
            if line.begins_with(&[TokenKind::History, TokenKind::Name]) {
                entries.push_front(self.history(line)?);
            }
        } else if self.bracket.is_some() && line.begins_with(&[TokenKind::OpenBrace]) {
            return Err(Mistake(start, JSON_ARRAY.into()));
        } else if !line.eat(TokenKind::Comma) && !line.eat(TokenKind::Semicolon) {
            return Err(line.unexpected("a letter, such as `login('alice)`"));
        }
        Ok(())
    }

    fn inside_letter(
        &mut self,
        mut open: OpenLetter,
        line: &mut Line,
        entries: &mut VecDeque<Entry>,
    ) -> Result<(), Mistake> {
        if line.eat(TokenKind::CloseParen) {
            entries.push_back(Entry::Letter(open.letter, open.start));
            return Ok(());
        }
        match open.after_name {
            true if line.eat(TokenKind::Comma) => {}
            true => return Err(line.unexpected("`,` or `)`")),
            false if line.begins_with(&[TokenKind::Name]) => open.letter.names.push(line.word()?),
            false => return Err(line.unexpected("a name, such as `'alice` or `'7`")),
        }
        open.after_name = !open.after_name;
        self.open = Some(open);
        Ok(())
    }

    /// The `history 'a, 'b` that may follow a word.
    fn history(&self, line: &mut Line) -> Result<Entry, Mistake> {
        if self.begun {
            let message = "`history` comes too late for the letters of earlier lines; put the word on one line, \
                           or begin the log with `[] history` and the names";
            return Err(Mistake(line.mark(), message.into()));
        }
        line.eat(TokenKind::History);
        let mut names = Vec::new();
        while line.begins_with(&[TokenKind::Name]) {
            names.push(line.word()?);
            line.eat(TokenKind::Comma);
        }
        Ok(Entry::History(names))
    }
}

struct Line<'a> {
    text: &'a str,
    rest: &'a [Token],
}

impl Line<'_> {
    fn mark(&self) -> Mark {
        Mark::Offset(self.rest.first().map_or(self.text.trim_end().len(), |token| token.span.range().start))
    }

    fn begins_with(&self, kinds: &[TokenKind]) -> bool {
        self.rest.len() >= kinds.len() && self.rest.iter().zip(kinds).all(|(token, &kind)| token.kind == kind)
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = matches!(self.rest, [token, ..] if token.kind == kind);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// The spelling of the tag or name that comes next. Its indices touch it, unlike the `[` of a word.
    fn word(&mut self) -> Result<String, Mistake> {
        let mut spelling = Word { span: self.rest[0].span }.text(self.text).into_owned();
        let mut span = self.rest[0].span.range();
        self.rest = &self.rest[1..];
        while self.text[span.end..].starts_with('[') && self.eat(TokenKind::OpenBracket) {
            let sign = if self.eat(TokenKind::Minus) { "-" } else { "" };
            let index = match self.rest {
                [digits, close, ..] if close.kind == TokenKind::CloseBracket => {
                    span = close.span.range();
                    format!("{sign}{}", &self.text[digits.span.range()]).parse::<i64>().ok()
                }
                _ => None,
            };
            let index = index.ok_or_else(|| self.unexpected("a whole number and `]`"))?;
            spelling += &format!("[{index}]");
            self.rest = &self.rest[2..];
        }
        Ok(spelling)
    }

    fn unexpected(&self, expected: &str) -> Mistake {
        let found = match self.rest.first() {
            None => "the end of the line".into(),
            Some(token) if token.kind == TokenKind::UnclosedString => "a string that is not closed".into(),
            Some(token) => {
                format!("`{:.40}`", self.text[token.span.range()].replace(char::is_control, "\u{fffd}"))
            }
        };
        Mistake(self.mark(), format!("expected {expected}, found {found}"))
    }
}
