//! Prepares tokens for the parser, so that one mistake makes one error.
//!
//! The parser resumes at the end of a statement or the start of a block. This pass makes sure that it finds
//! them: it tells the braces of sets from those of blocks, balances the latter, ends statements that lack
//! their `;`, and bounds nesting. It adds nothing to a correct file.

use std::collections::VecDeque;

use crate::TokenKind as T;
use crate::error::MAX_ERRORS;
use crate::{Span, SyntaxError, Token};

/// How deep blocks may nest, and likewise brackets within a statement.
pub const MAX_NESTING: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Terminal {
    Plain(T),
    SetOpen,
    SetClose,
    /// Stands for a missing `;`.
    LineEnd,
    TooDeep,
}

type Located = (u32, Terminal, u32);

/// What has been seen since the last statement ended.
#[derive(Default)]
struct OpenStatement {
    first: Option<T>,
    brackets: usize,
    has_arrow: bool,
    in_set: bool,
}

struct OpenBlock {
    brace: Span,
    is_automaton: bool,
}

pub(crate) struct Layout<'a> {
    rest: &'a [Token],
    previous: Token,
    ready: VecDeque<Located>,
    statement: OpenStatement,
    blocks: Vec<OpenBlock>,
    /// How many more `{` than `}` the file has, less those that were supplied.
    unclosed: isize,
    pub errors: Vec<SyntaxError>,
}

fn brace_balance(token: &Token) -> isize {
    isize::from(token.kind == T::OpenBrace) - isize::from(token.kind == T::CloseBrace)
}

impl<'a> Layout<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self {
            rest: tokens,
            previous: Token { kind: T::Semicolon, span: Span::at(0), starts_line: true },
            ready: VecDeque::new(),
            statement: OpenStatement::default(),
            blocks: Vec::new(),
            unclosed: tokens.iter().map(brace_balance).sum(),
            errors: Vec::new(),
        }
    }

    fn emit(&mut self, terminal: Terminal, span: Span) {
        self.ready.push_back((span.start, terminal, span.end));
    }

    fn end_statement(&mut self) {
        if std::mem::take(&mut self.statement).first.is_some() {
            self.emit(Terminal::LineEnd, Span::at(self.previous.span.end));
        }
    }

    fn close_all_blocks(&mut self) {
        let end = Span::at(self.previous.span.end);
        while let Some(block) = self.blocks.pop() {
            self.unclosed -= 1;
            self.emit(Terminal::Plain(T::CloseBrace), end);
            self.errors
                .push(SyntaxError::new(block.brace, "this `{` is never closed").fix("Add `}`", end, "\n}"));
        }
    }

    /// Whether `token`, which `self.rest` follows, cannot be anything but the start of a statement.
    fn starts_statement(&self, token: Token) -> bool {
        const LOOKAHEAD: usize = 64;
        let mut depth = 0;
        let after_indices = self.rest.iter().take(LOOKAHEAD).map(|next| next.kind).find(|&kind| {
            let inside = depth > 0 || kind == T::OpenBracket;
            depth += i32::from(kind == T::OpenBracket) - i32::from(kind == T::CloseBracket);
            !inside
        });
        let may_be_label = self.previous.kind.precedes_label()
            && !matches!(after_indices, Some(T::Identifier | T::String | T::Integer));
        match token.kind {
            kind if kind.is_label() && after_indices == Some(T::Arrow) => true,
            T::If if self.previous.kind == T::Else => false,
            T::Registers | T::States | T::Initial | T::Final | T::For | T::If => !may_be_label,
            T::Automaton | T::Check | T::Import => !may_be_label,
            T::Const | T::Hide | T::Part | T::System => true,
            T::Rename => self.statement.first != Some(T::Part),
            _ => false,
        }
    }

    /// Whether `token` starts a statement that shows that the blocks around it should have ended.
    fn leaves_blocks(&self, token: Token) -> bool {
        let is_label = matches!(self.rest.first().map(|next| next.kind), Some(T::Arrow | T::OpenBracket));
        let in_automaton = self.blocks.first().is_some_and(|block| block.is_automaton);
        !is_label
            && (matches!(token.kind, T::Automaton | T::System | T::Import)
                || token.kind == T::Check && in_automaton)
    }

    fn take(&mut self, token: Token) {
        if token.starts_line && self.statement.first.is_some() && self.starts_statement(token) {
            self.end_statement();
        }
        if self.unclosed > 0 && self.statement.first.is_none() && self.leaves_blocks(token) {
            self.close_all_blocks();
        }
        let is_header =
            matches!(self.statement.first, Some(T::Automaton | T::System | T::For | T::If | T::Else));
        let opens_set =
            self.statement.has_arrow || !is_header && matches!(self.previous.kind, T::OpenParen | T::Comma);
        match token.kind {
            T::OpenBrace if !opens_set => self.open_block(token.span),
            T::CloseBrace if !self.statement.in_set => self.close_block(token.span),
            T::Semicolon => {
                self.unclosed -= isize::from(std::mem::take(&mut self.statement).in_set);
                self.emit(Terminal::Plain(T::Semicolon), token.span);
            }
            kind => {
                let terminal = self.statement.take(kind);
                self.emit(terminal, token.span);
            }
        }
        self.previous = token;
    }

    fn open_block(&mut self, brace: Span) {
        let is_automaton =
            matches!(std::mem::take(&mut self.statement).first, Some(T::Automaton | T::System));
        self.emit(Terminal::Plain(T::OpenBrace), brace);
        if self.blocks.len() < MAX_NESTING {
            return self.blocks.push(OpenBlock { brace, is_automaton });
        }
        self.errors.push(SyntaxError::too_deep(brace));
        let mut depth = 1;
        let closing = self.rest.iter().position(|token| {
            depth += brace_balance(token);
            depth == 0
        });
        self.rest = closing.map_or(&[], |closing| &self.rest[closing + 1..]);
        self.emit(Terminal::Plain(T::CloseBrace), Span::at(brace.end));
    }

    fn close_block(&mut self, brace: Span) {
        self.end_statement();
        match self.blocks.pop() {
            Some(_) => self.emit(Terminal::Plain(T::CloseBrace), brace),
            None => self.errors.push(SyntaxError::new(brace, "this `}` has no `{` to close")),
        }
    }
}

impl OpenStatement {
    fn take(&mut self, kind: T) -> Terminal {
        self.first.get_or_insert(kind);
        match kind {
            T::Arrow => self.has_arrow = true,
            T::OpenParen | T::OpenBracket if self.brackets == MAX_NESTING => return Terminal::TooDeep,
            T::OpenParen | T::OpenBracket => self.brackets += 1,
            T::CloseParen | T::CloseBracket => self.brackets = self.brackets.saturating_sub(1),
            T::OpenBrace | T::CloseBrace => {
                self.in_set = kind == T::OpenBrace;
                return if self.in_set { Terminal::SetOpen } else { Terminal::SetClose };
            }
            _ => {}
        }
        Terminal::Plain(kind)
    }
}

impl Iterator for Layout<'_> {
    type Item = Located;

    fn next(&mut self) -> Option<Located> {
        while self.ready.is_empty() && self.errors.len() < MAX_ERRORS {
            let Some(&token) = self.rest.split_off_first() else {
                self.end_statement();
                self.close_all_blocks();
                break;
            };
            self.take(token);
        }
        self.ready.pop_front()
    }
}
