//! Decides what may stand between the words of a statement: a space, and a line break.

use super::Word;
use crate::TokenKind as T;

/// What comes before a word.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub space: bool,
    pub split: Option<Split>,
}

/// A place where a line may break. The least are used first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Split {
    depth: usize,
    pub joint: Joint,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Joint {
    AfterTitle,
    Claim,
    Clause,
    Comma,
    Or,
    And,
    Letter,
}

/// One gap for each word.
pub(super) fn gaps(words: &[Word]) -> Vec<Gap> {
    let kinds = kinds(words);
    let mut gaps = vec![Gap { space: false, split: None }];
    let mut depth = 0;
    for at in 1..kinds.len() {
        depth = deepen(depth, kinds[at - 1]);
        gaps.push(Gap { space: has_space(&kinds, at, depth), split: split(&kinds, at, depth) });
    }
    gaps
}

fn deepen(depth: usize, kind: T) -> usize {
    match kind {
        T::OpenParen | T::OpenBracket | T::OpenBrace => depth + 1,
        T::CloseParen | T::CloseBracket | T::CloseBrace => depth - 1,
        _ => depth,
    }
}

/// The kinds of the words, where a keyword that names a state or a tag is an identifier. So are `new`, `fresh`
/// and `any` after a comma, which changes no spacing.
fn kinds(words: &[Word]) -> Vec<T> {
    let mut expects_label = words.iter().any(|word| word.kind == T::Arrow);
    let has_renaming = words.iter().any(|word| word.kind == T::Rename);
    let classify = |word: &Word| {
        let kind = if expects_label && word.kind.is_keyword() { T::Identifier } else { word.kind };
        expects_label = kind.precedes_label() || (has_renaming && kind == T::As);
        kind
    };
    words.iter().map(classify).collect()
}

fn has_space(kinds: &[T], at: usize, depth: usize) -> bool {
    let is_class = kinds[0] == T::Automaton;
    match (kinds[at - 1], kinds[at]) {
        (T::OpenParen | T::OpenBracket | T::OpenBrace | T::Question | T::Bang | T::DotDot, _) => false,
        (_, T::CloseParen | T::CloseBracket | T::CloseBrace | T::Comma | T::Semicolon | T::DotDot) => false,
        (before, T::OpenParen | T::OpenBracket) if ends_operand(before) => false,
        (_, T::Colon) => is_class,
        (T::Hash, _) | (_, T::Hash) if is_class && depth > 0 => false,
        (T::Minus, _) if !ends_operand(kinds[at - 2]) => false,
        _ => !is_tight_operator(kinds, at) && !is_tight_operator(kinds, at - 1),
    }
}

fn ends_operand(kind: T) -> bool {
    matches!(kind, T::Identifier | T::Integer | T::String | T::Name | T::CloseParen | T::CloseBracket)
}

/// An index or a bound with just one operator reads best as a unit: `q[i-1]`, `1..n+1`.
fn is_tight_operator(kinds: &[T], at: usize) -> bool {
    matches!(
        at.checked_sub(2).and_then(|start| kinds.get(start..at + 3)),
        Some([
            T::OpenBracket | T::DotDot | T::In,
            T::Identifier | T::Integer,
            T::Plus | T::Minus | T::Star | T::Slash | T::Percent,
            T::Identifier | T::Integer,
            T::CloseBracket | T::DotDot | T::OpenBrace,
        ])
    )
}

fn split(kinds: &[T], at: usize, depth: usize) -> Option<Split> {
    let in_claim = kinds[0] == T::Check && depth == 0;
    let joint = match (kinds[at - 1], kinds[at]) {
        (T::Colon, _) if in_claim => Joint::AfterTitle,
        (T::Comma, _) => Joint::Comma,
        (_, next) if next.is_tilde() => Joint::Claim,
        (_, T::Is | T::Accepts | T::History) => Joint::Claim,
        (_, T::EqualEqual | T::BangEqual | T::LessEqual) if in_claim => Joint::Claim,
        (_, T::When | T::Do | T::Push | T::Pop | T::With | T::Rename) => Joint::Clause,
        (_, T::OrOr) => Joint::Or,
        (_, T::AndAnd) => Joint::And,
        // The letter leaves the line of its states only if breaking its arguments is not enough.
        (_, T::On) => return Some(Split { depth: 1, joint: Joint::Letter }),
        _ => return None,
    };
    Some(Split { depth, joint })
}
