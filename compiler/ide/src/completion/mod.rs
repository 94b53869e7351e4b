//! Completion: finds the slot that the cursor is in, and offers what belongs there.

mod keywords;
mod paths;
mod symbols;

use std::path::Path;

use rac_frontend::{FileId, Span};
use rac_grammar::ast::Statement;
use rac_grammar::{Token, TokenKind as T};

use crate::reader::Reader;
use crate::scanner::Slot;
use crate::{Analysis, Completion, CompletionKind, Completions, FolderEntry, SymbolKind, tree};

/// The kind of block that a statement stands in.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    File,
    AroundChecks,
    Automaton,
    System,
}

/// The place of the cursor, and the items found for it so far.
struct Completer<'a> {
    analysis: &'a Analysis,
    /// It has read the statement up to the word being typed.
    reader: Reader<'a>,
    level: Level,
    /// The word being typed, or an empty span.
    word: Span,
    /// The token after the word, if it is on the same line.
    next: Option<T>,
    items: Vec<Completion>,
}

impl Analysis {
    /// `list` gives the entries of a folder, or none if it cannot.
    pub fn completions(&self, offset: u32, list: &dyn Fn(&Path) -> Vec<FolderEntry>) -> Completions {
        let (text, index) = (self.text(FileId::ROOT), self.index(FileId::ROOT));
        let offset = text.floor_char_boundary(offset as usize) as u32;
        let is_around = |token: &Token| token.span.start < offset && offset <= token.span.end;
        if self.syntax.tree(FileId::ROOT).is_none() || index.comments.iter().any(is_around) {
            return Completions { span: Span::at(offset), items: Vec::new() };
        }
        let typed = index.tokens_before(offset).last().filter(|token| {
            let is_word =
                token.kind.is_label() || matches!(token.kind, T::Name | T::UnclosedString | T::Underscore);
            is_around(token) && (is_word || self.written(token.span) == "'")
        });
        let word = typed.map_or(Span::at(offset), |token| token.span);
        let mut completer = Completer {
            analysis: self,
            reader: Reader::new(FileId::ROOT, text, &index.tokens, &index.namespace),
            level: Level::File,
            word,
            next: index.tokens_from(word.end).first().filter(|next| !next.starts_line).map(|next| next.kind),
            items: Vec::new(),
        };
        completer.read_up_to_word(self.statements(FileId::ROOT));
        match completer.reader.scanner.slot() {
            Slot::Path if !completer.reader.scanner.is_filled => return completer.paths(offset, list),
            Slot::Discipline => completer.disciplines(),
            _ => completer.offer(),
        }
        Completions { span: completer.word, items: completer.items }
    }
}

impl Completer<'_> {
    fn read_up_to_word(&mut self, statements: &[Statement]) {
        let offset = self.word.start;
        let started = statements.partition_point(|statement| statement.span.start < offset);
        let Some(statement) = statements[..started].last() else { return };
        let last = self.reader.read_head(statement, offset);
        let Some(body) = tree::body(statement).filter(|body| body.span.start < offset) else {
            if last == Some(T::Semicolon) {
                self.reader.end_statement();
            }
            return;
        };
        // A block that lacks its `}` ends with its last token, but the cursor after that is still inside.
        let is_closed = self.analysis.written(body.span).ends_with('}')
            && body.statements.last().is_none_or(|last| last.span.end < body.span.end);
        if is_closed && body.span.end <= offset {
            return self.reader.end_statement();
        }
        self.level = match (self.level, self.reader.scanner.opener) {
            (Level::Automaton, _) | (_, Some(T::Automaton)) => Level::Automaton,
            (Level::System, _) | (_, Some(T::System)) => Level::System,
            _ => Level::AroundChecks,
        };
        self.reader.enter_body();
        self.read_up_to_word(&body.statements);
    }

    fn offer(&mut self) {
        use {Slot as S, SymbolKind as K};
        let (slot, is_filled) = (self.reader.scanner.slot(), self.reader.scanner.is_filled);
        if is_filled || matches!(slot, S::AfterLetter | S::AfterWord | S::End) {
            self.continuations(slot);
            // The statement before may only lack its `;`.
            if self.starts_line() {
                self.reader.end_statement();
                self.offer();
            }
            return;
        }
        match slot {
            S::Start => {
                if self.level == Level::Automaton {
                    self.members(K::State);
                }
                self.statement_keywords();
            }
            S::Machine => self.classes(),
            S::DeclaredState | S::FinalState | S::InitialState | S::From | S::To | S::At => {
                self.members(K::State)
            }
            S::BoundRegister | S::SetMember | S::Assigned | S::Store => self.members(K::Register),
            S::Tag | S::LetterTag => self.tags(K::Tag),
            S::Frame => self.tags(K::StackTag),
            S::OldTag | S::NewTag => self.tags_of_parts(),
            S::PartBody => {
                self.automata();
                self.integers();
            }
            S::Argument => {
                self.tests();
                self.values();
            }
            S::Guard | S::AssignedValue => {
                self.values();
                self.keywords(&["#"]);
            }
            S::Pushed => self.values(),
            S::BoundName => {
                self.names();
                self.keywords(&["#"]);
            }
            S::LetterName | S::History => self.names(),
            S::Expression => self.integers(),
            S::Side => {
                self.automata();
                if self.level != Level::System
                    && !self.reader.scanner.is_second_side
                    && self.previous() != Some(T::Not)
                {
                    self.keywords(&["not"]);
                }
            }
            S::Property => self.keywords(&["empty", "deterministic", "deadlock_free", "livelock_free"]),
            _ => {}
        }
    }

    fn previous(&self) -> Option<T> {
        self.analysis.index(FileId::ROOT).tokens_before(self.word.start).last().map(|token| token.kind)
    }

    fn starts_line(&self) -> bool {
        let before = self.analysis.written(Span::new(0, self.word.start));
        before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
    }

    fn add(&mut self, kind: CompletionKind, label: impl Into<String>) -> &mut Completion {
        let label = label.into();
        self.items.push_mut(Completion {
            text: label.clone(),
            label,
            kind,
            detail: None,
            documentation: None,
            snippet: None,
        })
    }
}
