//! The words that are keywords only in some places, so that files may go on using them as names.

use crate::{Token, TokenKind as T};

/// A statement that begins with a name is a transition, and goes on with `->` or an index. So any other
/// statement may begin with one of these.
fn opener(word: &str) -> Option<T> {
    Some(match word {
        "const" => T::Const,
        "else" => T::Else,
        "hide" => T::Hide,
        "part" => T::Part,
        "rename" => T::Rename,
        "system" => T::System,
        _ => return None,
    })
}

pub(crate) fn mark_keywords(text: &str, tokens: &mut [Token]) {
    let (mut previous, mut depth) = ([T::Semicolon; 2], 0u32);
    // Within a `part`, until its renaming begins.
    let mut in_part = false;
    for index in 0..tokens.len() {
        let token = tokens[index];
        match token.kind {
            T::Comment | T::BlockComment => continue,
            T::OpenParen | T::OpenBracket => depth += 1,
            T::CloseParen | T::CloseBracket => depth = depth.saturating_sub(1),
            T::Semicolon => (depth, in_part) = (0, false),
            T::Identifier if depth == 0 => {
                let next =
                    || tokens[index + 1..].iter().map(|next| next.kind).find(|kind| !kind.is_comment());
                // No two identifiers are neighbours otherwise, so the statement before only lacks its `;`.
                let starts = matches!(previous[1], T::Semicolon | T::OpenBrace | T::CloseBrace)
                    || (token.starts_line && !in_part && next() == Some(T::Identifier));
                let follows_operand = (previous[0] == T::At && previous[1].is_label())
                    || matches!(
                        previous[1],
                        T::Identifier
                            | T::Integer
                            | T::String
                            | T::Name
                            | T::Hash
                            | T::CloseParen
                            | T::CloseBracket
                    );
                let keyword = match &text[token.span.range()] {
                    word if starts => {
                        opener(word).filter(|_| !matches!(next(), None | Some(T::Arrow | T::OpenBracket)))
                    }
                    "of" if in_part && follows_operand => Some(T::Of),
                    "rename" if in_part && follows_operand => Some(T::Rename),
                    _ => None,
                };
                if let Some(keyword) = keyword {
                    (tokens[index].kind, in_part) = (keyword, matches!(keyword, T::Part | T::Of));
                }
            }
            _ => {}
        }
        previous = [previous[1], tokens[index].kind];
    }
}
