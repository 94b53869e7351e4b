//! Resolves the words that the scanner finds, statement by statement.

use rac_frontend::{FileId, Location};
use rac_grammar::ast::Statement;
use rac_grammar::{Span, Token, TokenKind};

use crate::automata::Namespace;
use crate::scanner::{Scanner, Slot};
use crate::text::name_at;
use crate::{Access, SymbolKind, tree};

/// One use of a symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    /// Without indices.
    pub span: Span,
    pub kind: SymbolKind,
    pub access: Access,
    pub slot: Slot,
    /// For an automaton, a parameter or a variable of either kind, its declaration. For the others, the
    /// automaton to which they belong. `None` if there is none.
    pub owner: Option<Location>,
}

/// The declaration of a parameter or of a variable of either kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binder {
    pub span: Span,
    pub kind: SymbolKind,
    /// The statement that declares it, outside which it is unknown.
    pub scope: Span,
}

/// What has been read so far.
#[derive(Default)]
pub(crate) struct Findings {
    /// In the order of the text, like `fixed_words`.
    pub mentions: Vec<Mention>,
    /// Classes, properties and paths.
    pub fixed_words: Vec<(Span, Slot)>,
    pub binders: Vec<Binder>,
    /// The automata that some check compares, and each system with each of its parts.
    pub compared: Vec<[Location; 2]>,
}

pub(crate) struct Reader<'a> {
    file: FileId,
    text: &'a str,
    /// Without comments.
    tokens: &'a [Token],
    namespace: &'a Namespace,
    pub scanner: Scanner,
    /// The latest automaton. It also owns the members that a stray `}` has cut off.
    automaton: Option<Location>,
    /// The automaton of the side of a check that is being read.
    side: Option<Location>,
    /// The parameters and loop variables in scope, innermost last.
    pub integers: Vec<Binder>,
    /// What the statement at hand has declared.
    pub bound: Vec<Binder>,
    pub findings: Findings,
}

impl<'a> Reader<'a> {
    pub fn new(file: FileId, text: &'a str, tokens: &'a [Token], namespace: &'a Namespace) -> Self {
        Self {
            file,
            text,
            tokens,
            namespace,
            scanner: Scanner::default(),
            automaton: None,
            side: None,
            integers: Vec::new(),
            bound: Vec::new(),
            findings: Findings::default(),
        }
    }

    pub fn read_all(&mut self, statements: &[Statement]) {
        for statement in statements {
            let outer = self.integers.len();
            self.read_head(statement, u32::MAX);
            if tree::body(statement).is_some() {
                self.enter_body();
                self.read_all(statement.children());
                self.integers.truncate(outer);
            }
        }
    }

    /// Reads the tokens of `statement` that end by `limit`, up to its block. Gives the last one.
    pub fn read_head(&mut self, statement: &Statement, limit: u32) -> Option<TokenKind> {
        self.end_statement();
        let head = tree::head(statement);
        let rest = &self.tokens[self.tokens.partition_point(|token| token.span.start < head.start)..];
        let mut tokens = rest.iter().take_while(|token| token.span.end <= head.end).peekable();
        let mut last = None;
        while let Some(token) = tokens.next_if(|token| token.span.end <= limit) {
            let next = tokens.peek().filter(|next| next.span.end <= limit).map(|next| next.kind);
            if let Some(slot) = self.scanner.feed(token.kind, next) {
                self.take(*token, slot, statement.span);
            } else if last.is_none()
                && matches!(self.scanner.opener, Some(TokenKind::Automaton | TokenKind::System))
            {
                // It stands in for a name that may be missing.
                self.automaton = Some(self.file.at(token.span));
            }
            last = Some(token.kind);
        }
        last
    }

    pub fn enter_body(&mut self) {
        self.integers.extend(self.bound.iter().filter(|binder| binder.kind != SymbolKind::Variable));
        self.end_statement();
    }

    pub fn end_statement(&mut self) {
        (self.scanner, self.side) = (Scanner::default(), None);
        self.bound.clear();
    }

    /// The automaton whose states, registers and tags are meant here.
    pub fn owner(&self) -> Option<Location> {
        let sets_start = self.scanner.opener == Some(TokenKind::Part)
            && matches!(self.scanner.slot(), Slot::At | Slot::BoundRegister | Slot::BoundName);
        if self.scanner.opener == Some(TokenKind::Check) || sets_start { self.side } else { self.automaton }
    }

    /// The automaton of the part that is being read.
    pub fn part(&self) -> Option<Location> {
        self.side.filter(|_| self.scanner.opener == Some(TokenKind::Part))
    }

    fn take(&mut self, token: Token, slot: Slot, statement: Span) {
        use {Access::*, Slot as S, SymbolKind as K};
        let (span, here) = (token.span, Some(self.file.at(token.span)));
        let (kind, access, owner) = match slot {
            _ if token.kind == TokenKind::Name => (K::Name, Read, self.owner()),
            S::Path | S::Machine | S::Discipline | S::Property => {
                return self.findings.fixed_words.push((span, slot));
            }
            S::AutomatonName => {
                self.automaton = here;
                (K::Automaton, Declaration, here)
            }
            S::Alias => (K::Automaton, Declaration, here),
            S::Side => (K::Automaton, Read, self.enter_side(span)),
            S::Parameter => (K::Parameter, Declaration, here),
            S::LoopVariable => (K::LoopVariable, Declaration, here),
            S::Bind => (K::Variable, Declaration, here),
            S::ConstantName => (K::Constant, Declaration, here),
            S::PartName => (K::Part, Declaration, self.owner()),
            S::Expression => match self.find(&self.integers, span) {
                Some(binder) => (binder.kind, Read, Some(self.file.at(binder.span))),
                None => match self.namespace.constants.get(&*name_at(self.text, span)) {
                    Some(&declaration) => (K::Constant, Read, Some(declaration)),
                    None => (K::Parameter, Read, None),
                },
            },
            S::DeclaredState => (K::State, Declaration, self.owner()),
            S::FinalState | S::InitialState | S::From | S::To | S::At => (K::State, Read, self.owner()),
            S::Tag | S::LetterTag | S::OldTag | S::NewTag => (K::Tag, Read, self.owner()),
            S::Frame => (K::StackTag, Read, self.owner()),
            S::DeclaredRegister => (K::Register, Declaration, self.owner()),
            S::BoundRegister | S::Store | S::Assigned => (K::Register, Write, self.owner()),
            S::SetMember => (K::Register, Read, self.owner()),
            S::Argument | S::Guard | S::AssignedValue | S::Pushed => {
                let is_indexed = self.text[span.end as usize..].trim_start().starts_with('[');
                match self.find(&self.bound, span).filter(|_| !is_indexed) {
                    Some(binder) => (K::Variable, Read, Some(self.file.at(binder.span))),
                    None => (K::Register, Read, self.owner()),
                }
            }
            _ => return,
        };
        if matches!(slot, S::Parameter | S::LoopVariable | S::Bind) && kind != K::Name {
            let binder = Binder { span, kind, scope: statement };
            self.bound.push(binder);
            self.findings.binders.push(binder);
        }
        self.findings.mentions.push(Mention { span, kind, access, slot, owner });
    }

    fn find(&self, binders: &[Binder], word: Span) -> Option<Binder> {
        if binders.is_empty() {
            return None;
        }
        let name = rac_grammar::ast::Word { span: word }.text(self.text);
        binders.iter().rfind(|binder| self.text[binder.span.range()] == name).copied()
    }

    /// Gives the declaration of the automaton that a side of a check names.
    fn enter_side(&mut self, name: Span) -> Option<Location> {
        let declared = self.namespace.automata.get(&*name_at(self.text, name));
        let system = self.automaton.filter(|_| self.scanner.opener == Some(TokenKind::Part));
        let (left, right) = (system.or(self.side), declared.and_then(|declared| declared.body));
        self.findings.compared.extend(left.zip(right).map(<[_; 2]>::from));
        self.side = right;
        declared.map(|declared| declared.location)
    }
}
