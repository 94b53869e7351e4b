//! The syntax tree. It holds spans instead of text, so it is read together with its source.

use std::borrow::Cow;

use crate::spelling::unescape;
use crate::{Span, canonical, canonical_bare};

/// An identifier, keyword, number, string or name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub span: Span,
}

impl Word {
    /// What the word means: [`Word::verbatim`] in its [`canonical`] form.
    #[inline]
    pub fn text(self, source: &str) -> Cow<'_, str> {
        match self.inside(source) {
            (inside, true) => canonical(unescape(inside)),
            (bare, false) => canonical_bare(bare),
        }
    }

    /// The word without quotes, escapes or the `'` of a name.
    pub fn verbatim(self, source: &str) -> Cow<'_, str> {
        unescape(self.inside(source).0)
    }

    /// The text within the word's marks, and whether it is in quotes.
    #[inline]
    fn inside(self, source: &str) -> (&str, bool) {
        const QUOTES: [char; 4] = ['"', '“', '”', '„'];
        let written = &source[self.span.range()];
        if written.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric) {
            return (written, false);
        }
        let written = written.strip_prefix(['\'', '‘', '’']).unwrap_or(written);
        let quoted = written.strip_prefix(QUOTES).and_then(|rest| rest.strip_suffix(QUOTES));
        (quoted.unwrap_or(written), quoted.is_some())
    }
}

/// A state, tag, register, variable or name, with its indices: `r[i][1..n]`.
#[derive(Clone, Debug)]
pub struct Indexed {
    pub word: Word,
    pub indices: Box<[Index]>,
    pub span: Span,
}

impl Indexed {
    /// Whether it stands for a list.
    pub fn has_range(&self) -> bool {
        self.indices.iter().any(|index| index.last.is_some())
    }
}

/// `[first]` or `[first..last]`.
#[derive(Clone, Debug)]
pub struct Index {
    pub first: Expr,
    pub last: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// A statement in the wrong place, such as a check inside an automaton, is in the tree and has an error.
#[derive(Clone, Debug)]
pub enum StatementKind {
    Import {
        path: Word,
        alias: Option<Word>,
    },
    Automaton(Box<Automaton>),
    Check(Box<Check>),
    Registers(Vec<Indexed>),
    States(Vec<Indexed>),
    Final(Vec<Indexed>),
    Initial {
        state: Indexed,
        with: Vec<Binding>,
    },
    Transition(Box<Transition>),
    For(Box<For>),
    /// `if`, `else if`, or a last `else`, which has no condition. Each is a statement of its own.
    If {
        is_else: bool,
        condition: Option<Expr>,
        body: Block,
    },
    Const {
        name: Word,
        value: Expr,
    },
    Part(Box<Part>),
    Hide(Vec<Indexed>),
    Rename(Vec<Renaming>),
    /// Text that could not be parsed, and the block that follows it.
    Error {
        text: Span,
        body: Option<Block>,
    },
}

impl Statement {
    /// The statements directly inside this one.
    pub fn children(&self) -> &[Statement] {
        match &self.kind {
            StatementKind::Automaton(automaton) => &automaton.body.statements,
            StatementKind::For(repeat) => &repeat.body.statements,
            StatementKind::If { body, .. } | StatementKind::Error { body: Some(body), .. } => {
                &body.statements
            }
            _ => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// With the braces.
    pub span: Span,
}

impl Block {
    /// Visits every statement inside, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        fn walk<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
            for statement in statements {
                visit(statement);
                walk(statement.children(), visit);
            }
        }
        walk(&self.statements, visit);
    }
}

#[derive(Clone, Debug)]
pub struct Automaton {
    /// It is declared with `system`.
    pub is_system: bool,
    pub name: Word,
    /// `None` if the text between the name and the body could not be parsed.
    pub signature: Option<Signature>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub parameters: Vec<Word>,
    pub class: Option<Class>,
}

/// `FRA(S#0)` has the machine `FRA` and the discipline `S#0`.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    pub machine: Word,
    pub discipline: Span,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: Indexed,
    pub copies: Option<Expr>,
    pub config: Config,
    pub renaming: Vec<Renaming>,
}

/// `old as new`.
#[derive(Clone, Debug)]
pub struct Renaming {
    pub old: Indexed,
    pub new: Indexed,
}

#[derive(Clone, Debug)]
pub struct For {
    pub variable: Word,
    pub first: Expr,
    pub last: Expr,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: Indexed,
    pub to: Indexed,
    /// A silent step has none.
    pub tag: Option<Indexed>,
    pub arguments: Vec<Argument>,
    /// The tag with its arguments, or the empty span where they would be.
    pub letter: Span,
    pub guard: Option<Box<Guard>>,
    pub assignments: Vec<Assignment>,
    pub stack: Option<Box<Stack>>,
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub tag: Indexed,
    pub action: StackAction,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StackAction {
    Push(Vec<Term>),
    Pop(Vec<Argument>),
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub test: Test,
    /// Empty where `?x` or `_` stands alone.
    pub test_span: Span,
    pub target: Option<Target>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Test {
    Equals(Term),
    Any,
    New,
    Fresh,
    Exactly(Vec<Indexed>),
}

/// Where an argument's name goes.
#[derive(Clone, Debug)]
pub enum Target {
    Store(Indexed),
    Bind(Word),
}

#[derive(Clone, Debug)]
pub enum Term {
    /// A register or a variable.
    Reference(Indexed),
    Name(Indexed),
    Empty(Span),
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Term::Reference(indexed) | Term::Name(indexed) => indexed.span,
            Term::Empty(span) => *span,
        }
    }

    pub fn has_range(&self) -> bool {
        matches!(self, Term::Reference(indexed) | Term::Name(indexed) if indexed.has_range())
    }
}

#[derive(Clone, Debug)]
pub struct Guard {
    pub kind: GuardKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum GuardKind {
    Compare {
        left: Term,
        equal: bool,
        right: Term,
    },
    /// `term in list`, or `term not in list`.
    Among {
        term: Term,
        is_in: bool,
        list: Term,
    },
    /// A run of `!`, and whether their number is odd.
    Not {
        odd: bool,
        operand: Box<Guard>,
    },
    All(Vec<Guard>),
    Any(Vec<Guard>),
    Parenthesized(Box<Guard>),
}

/// `register := value`.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub register: Indexed,
    pub value: Term,
    pub span: Span,
}

/// `register = name`, or `register = #`.
#[derive(Clone, Debug)]
pub struct Binding {
    pub register: Indexed,
    pub name: Option<Indexed>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Check {
    pub name: Option<Word>,
    pub not: bool,
    pub subject: Config,
    pub predicate: Predicate,
    pub history: Vec<Indexed>,
    /// From `not` to the end of `history`.
    pub claim: Span,
}

#[derive(Clone, Debug)]
pub enum Predicate {
    Related(Relation, Config),
    Is(Word),
    Accepts(Vec<Letter>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Bisimilar,
    NotBisimilar,
    SimulatedBy,
    SameLanguage,
    DifferentLanguage,
    IncludedIn,
    WeaklyBisimilar,
    NotWeaklyBisimilar,
    WeaklySimulatedBy,
}

#[derive(Clone, Debug)]
pub struct Config {
    pub automaton: Word,
    pub arguments: Vec<Expr>,
    pub at: Option<Indexed>,
    pub with: Vec<Binding>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Letter {
    pub tag: Indexed,
    pub names: Vec<Indexed>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `None` if it is too large for 64 bits.
    Integer(Option<i64>),
    Variable(Word),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Parenthesized(Box<Expr>),
    Chain(Box<Chain>),
}

/// Operators of one precedence, applied from the left. A long sum makes a wide tree, not a deep one.
#[derive(Clone, Debug)]
pub struct Chain {
    pub first: Expr,
    pub rest: Vec<(Operator, Expr)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}
