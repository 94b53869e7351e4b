//! The lexer.

use logos::{Lexer, Logos};

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Only white space comes before it on its line.
    pub starts_line: bool,
}

/// Splits all of `text` but its white space into tokens, comments and mistakes included.
pub fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 4);
    let mut lexer = TokenKind::lexer(text);
    let mut end = 0;
    while let Some(kind) = lexer.next() {
        let range = lexer.span();
        let starts_line =
            end == 0 || text.as_bytes()[end..range.start].iter().any(|b| matches!(b, b'\n' | b'\r'));
        end = range.end;
        tokens.push(Token { kind: kind.unwrap_or(TokenKind::Unknown), span: range.into(), starts_line });
    }
    crate::contextual::mark_keywords(text, &mut tokens);
    tokens
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
// Curly quotes are ordinary characters between straight ones.
#[logos(subpattern string = r#""([^"\\\r\n]|\\[^\r\n])*"|[“”„]([^"“”\\\r\n]|\\[^\r\n])*["“”]"#)]
#[rustfmt::skip]
pub enum TokenKind {
    #[token("accepts")] Accepts,
    #[token("any")] Any,
    #[token("as")] As,
    #[token("at")] At,
    #[token("automaton")] Automaton,
    #[token("check")] Check,
    #[token("do")] Do,
    #[token("final")] Final,
    #[token("for")] For,
    #[token("fresh")] Fresh,
    #[token("history")] History,
    #[token("if")] If,
    #[token("import")] Import,
    #[token("in")] In,
    #[token("initial")] Initial,
    #[token("is")] Is,
    #[token("new")] New,
    #[token("not")] Not,
    #[token("on")] On,
    #[token("pop")] Pop,
    #[token("push")] Push,
    #[token("registers")] Registers,
    #[token("states")] States,
    #[token("when")] When,
    // These are identifiers to the lexer, and keywords only where `contextual` finds that no name can stand.
    Const, Else, Hide, Of, Part, Rename, System,
    // `is_keyword` relies on this being the last keyword.
    #[token("with")] With,

    #[regex(r"[\p{XID_Start}_][\p{XID_Continue}₀-₉]*['’′]*")] Identifier,
    #[regex("[0-9]+|[₀-₉]+")] Integer,
    #[regex("(?&string)")] String,
    #[regex(r"['‘’][\p{XID_Continue}₀-₉]+['’′]*")] #[regex("['‘’](?&string)")] Name,

    #[token("_", priority = 10)] Underscore,
    #[token("#")] Hash,
    #[token("?")] Question,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("..")] DotDot,
    #[token("->")] #[token("→")] #[token("⟶")] Arrow,
    #[token(":=")] #[token("≔")] Assign,
    #[token("=")] Equals,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("~")] #[token("∼")] Tilde,
    #[token("!~")] #[token("≁")] #[token("∼\u{338}")] BangTilde,
    #[token("<~")] LessTilde,
    #[token("~~")] #[token("≈")] TildeTilde,
    #[token("!~~")] #[token("≉")] #[token("≈\u{338}")] BangTildeTilde,
    #[token("<~~")] LessTildeTilde,
    #[token("==")] EqualEqual,
    #[token("!=")] #[token("≠")] #[token("=\u{338}")] BangEqual,
    #[token("<")] Less,
    #[token("<=")] #[token("≤")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] #[token("≥")] GreaterEqual,
    #[token("!")] #[token("¬")] Bang,
    #[token("&&")] #[token("∧")] AndAnd,
    #[token("||")] #[token("∨")] OrOr,
    #[token("+")] Plus,
    #[token("-")] #[token("−")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,

    #[token("//", line_comment)] Comment,
    /// `/* */`, which is an error.
    #[token("/*", block_comment)] BlockComment,
    #[regex(r#"'?"([^"\\\r\n]|\\[^\r\n])*\\?"#)] #[regex(r#"['‘’]?[“”„]([^"“”\\\r\n]|\\[^\r\n])*\\?"#)] UnclosedString,
    Unknown,
}

fn line_comment(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.bytes().position(|b| matches!(b, b'\n' | b'\r')).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
}

impl TokenKind {
    pub fn is_keyword(self) -> bool {
        self as u8 <= Self::With as u8
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::Comment | Self::BlockComment)
    }

    /// Whether a state or a tag may come next, so that a keyword there may be one.
    pub(crate) fn precedes_label(self) -> bool {
        use TokenKind::*;
        matches!(
            self,
            Arrow
                | Comma
                | OpenBracket
                | On
                | Push
                | Pop
                | At
                | States
                | Final
                | Initial
                | Hide
                | Rename
                | Part
        )
    }

    /// Whether it is one of the relations that only a claim has.
    pub fn is_tilde(self) -> bool {
        use TokenKind::*;
        matches!(self, Tilde | BangTilde | LessTilde | TildeTilde | BangTildeTilde | LessTildeTilde)
    }

    /// Whether it can name a state or a tag.
    pub fn is_label(self) -> bool {
        self.is_keyword() || matches!(self, Self::Identifier | Self::Integer | Self::String)
    }
}
