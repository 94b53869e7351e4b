//! Holds the scanner to `grammar.lalrpop`, so that neither gains a construct without the other.

mod parsed_slots;
mod rules;
mod sentences;

use std::collections::BTreeSet;

use rac_grammar::ast::Statement;
use rac_grammar::{Span, Token, TokenKind as T, lex, parse};

use super::{Scanner, Slot};
use crate::tree;
use rules::Grammar;

const GRAMMAR: &str = include_str!("../../../../../grammar/src/grammar.lalrpop");

/// Tokens after which the scanner expects what it did before.
#[rustfmt::skip]
const PASSED_OVER: [T; 16] = [
    T::Not, T::Semicolon, T::DotDot, T::Less, T::Greater, T::GreaterEqual, T::Bang, T::AndAnd, T::OrOr,
    T::Plus, T::Minus, T::Star, T::Slash, T::Percent, T::Unknown, T::UnclosedString,
];

#[test]
fn each_token_of_the_grammar_is_handled_or_passed_over() {
    fn kinds(source: &str) -> BTreeSet<String> {
        let name = |rest: &str| rest.chars().take_while(char::is_ascii_alphanumeric).collect();
        source.split("T::").skip(1).map(name).collect()
    }
    let mut known = kinds(include_str!("../mod.rs"));
    known.extend(PASSED_OVER.map(|kind| format!("{kind:?}")));
    known.extend(
        rac_grammar::lex("~ !~ <~ ~~ !~~ <~~")
            .iter()
            .filter(|token| token.kind.is_tilde())
            .map(|token| format!("{:?}", token.kind)),
    );
    assert_eq!(kinds(GRAMMAR), known);
}

fn assert_agreement(text: &str, tokens: &[Token], statement: &Statement) {
    let head = tree::head(statement);
    let own = Vec::from_iter(tokens.iter().copied().filter(|token| head.contains(token.span)));
    let (mut scanner, mut scanned) = (Scanner::default(), Vec::new());
    for (index, token) in own.iter().enumerate() {
        let slot = scanner.feed(token.kind, own.get(index + 1).map(|next| next.kind));
        let is_word = matches!(token.kind, T::Identifier | T::Name);
        assert!(slot.is_some() || !is_word, "the scanner has no slot for {:?} of `{text}`", token.span);
        scanned.extend(slot.map(|slot| (token.span, slot)));
    }
    let shown = |slots: Vec<(Span, Slot)>| {
        Vec::from_iter(slots.into_iter().map(|(span, slot)| (span.start, &text[span.range()], slot)))
    };
    assert_eq!(shown(scanned), shown(parsed_slots::of(statement, &own)), "`{text}`");
    statement.children().iter().for_each(|child| assert_agreement(text, tokens, child));
}

#[test]
fn the_scanner_reads_each_rule_of_the_grammar_as_the_parser_does() {
    let grammar = Grammar::read(GRAMMAR);
    let mut untested = grammar.alternatives_of_valid_text();
    assert!(untested.contains(&("Transition", 0)));
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..10_000 {
        let sentence = sentences::derive(&grammar, "File", &mut random);
        // The rules allow any statement anywhere, and the parser then reports those in the wrong place.
        for text in [
            format!("automaton A {{ {} }}", sentence.text),
            format!("system A {{ if 1 {{ }} {} }}", sentence.text),
            sentence.text,
        ] {
            let parsed = parse(&text);
            if parsed.errors.is_empty() {
                let tokens = lex(&text);
                parsed.statements.iter().for_each(|statement| assert_agreement(&text, &tokens, statement));
                sentence.alternatives.iter().for_each(|used| _ = untested.remove(used));
            }
        }
    }
    assert!(untested.is_empty(), "no valid text came of these alternatives: {untested:?}");
}
