//! Tables of spellings, and the errors for those that are not in them.

use std::borrow::Cow;

use indexmap::IndexSet;
use rac_grammar::ast::Indexed;
use rac_grammar::{Span, lex, quote_label, quote_register};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::Code;
use crate::report::{Failed, Fallible};
use crate::scope::Scope;

/// Spellings, numbered in the order in which they are added.
#[derive(Debug, Default)]
pub(crate) struct Table(IndexSet<String, FxBuildHasher>);

impl Table {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, spelling: &str) -> Option<usize> {
        self.0.get_index_of(spelling)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(String::as_str)
    }

    pub fn intern(&mut self, scope: &mut Scope, spelling: &str, span: Span) -> Fallible<usize> {
        const BYTES_PER_ENTRY: usize = 128;
        if let Some(index) = self.get(spelling) {
            return Ok(index);
        }
        scope.spend(4, BYTES_PER_ENTRY + spelling.len(), span)?;
        Ok(self.0.insert_full(spelling.into()).0)
    }

    pub fn into_spellings(self) -> impl Iterator<Item = String> {
        self.0.into_iter()
    }
}

impl FromIterator<String> for Table {
    fn from_iter<I: IntoIterator<Item = String>>(spellings: I) -> Self {
        Self(spellings.into_iter().collect())
    }
}

/// A spelling without its indices.
pub(crate) fn stem(spelling: &str) -> &str {
    spelling.split_once('[').map_or(spelling, |(stem, _)| stem)
}

/// The words of some pieces of source that were not compiled, and so might have meant anything.
#[derive(Default)]
pub(crate) struct Mentions(FxHashSet<String>);

impl Mentions {
    pub fn add(&mut self, text: &str) {
        let words = lex(text).into_iter().filter(|token| token.kind.is_label());
        self.0.extend(
            words.map(|token| stem(&rac_grammar::ast::Word { span: token.span }.text(text)).to_owned()),
        );
    }

    pub fn include(&self, spelling: &str) -> bool {
        !self.0.is_empty() && self.0.contains(stem(spelling))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Register,
    State,
}

impl Kind {
    fn quote(self, spelling: &str) -> Cow<'_, str> {
        if self == Kind::Register { quote_register(spelling) } else { quote_label(spelling) }
    }
}

/// Reports that `item`, which is spelled `spelling`, is none of the `known` registers or states.
pub(crate) fn unknown<'k>(
    scope: &mut Scope,
    kind: Kind,
    item: &Indexed,
    spelling: &str,
    known: impl Iterator<Item = &'k str> + Clone,
) -> Failed {
    /// Keeps a file that has many errors and many names linear.
    const MAX_SEARCHED: usize = 2000;
    let (code, noun) = match kind {
        Kind::Register => (Code::UnknownRegister, "register"),
        Kind::State => (Code::UnknownState, "state"),
    };
    if scope.report.has(code, scope.at(item.span)) {
        return Failed;
    }
    let error = scope.error(code, item.span, format!("unknown {noun} `{}`", kind.quote(spelling)));
    let known = known.take(MAX_SEARCHED + 1);
    let family: Vec<_> = known.clone().filter(|known| stem(known) == stem(spelling)).collect();
    let error = match family[..] {
        [only] => error.note(format!("the only one of that name is `{}`", kind.quote(only))),
        [first, .., last] if known.clone().count() <= MAX_SEARCHED => error.note(format!(
            "those of that name run from `{}` to `{}`",
            kind.quote(first),
            kind.quote(last)
        )),
        [_, _, ..] => error,
        [] => match scope.report.suggest(stem(spelling), known.map(stem)) {
            Some(likely) => error.did_you_mean(scope.at(item.word.span), Some(kind.quote(likely))),
            None if kind == Kind::Register => error.help(format!(
                "declare it after `registers`, bind it with `?{0}`, or write `'{0}` for a constant",
                scope.written(item.word.span)
            )),
            None => error,
        },
    };
    scope.fail(error)
}
