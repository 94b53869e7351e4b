//! Warnings of misspelt tags and constants. Neither is declared, so a slip makes a new one and a check may pass
//! because of it.

mod constants;
mod lexicon;
mod parts;
mod tags;
mod vocabulary;

use std::cell::{Cell, OnceCell};

use indexmap::IndexMap;
use rac_grammar::Span;
use rac_grammar::ast::{Predicate, Word};
use rustc_hash::FxBuildHasher;

use crate::checks::CheckSite;
use crate::names::stem;
use crate::program::Program;
use crate::report::Report;
use crate::{Check, Edit, FileId, Fix};
use lexicon::Lexicon;
use vocabulary::{Vocabulary, Words};

/// The words that are looked up in all. It takes many checks between large automata to use them up.
const MAX_LOOKUPS: usize = 200_000;

/// `sites` tells where each of the `checks` of `file` came from.
pub(crate) fn run(
    program: &Program,
    file: FileId,
    checks: &[Check],
    sites: &[CheckSite],
    report: &mut Report,
) {
    let vocabularies = Vec::from_iter(program.bodies.iter().map(|_| OnceCell::new()));
    let mut pairs = IndexMap::default();
    for site in sites.iter().filter(|site| matches!(site.syntax.predicate, Predicate::Related(..))) {
        let [left, right] = site.expansions.map(|expansion| body_of(program, expansion));
        if left != right {
            pairs.entry([left.min(right), left.max(right)]).or_insert(site);
        }
    }
    let speller = Speller {
        program,
        file,
        sites,
        pairs,
        lexicons: vocabularies.iter().map(|_| Default::default()).collect(),
        vocabularies: &vocabularies,
        lookups: Cell::new(0),
    };
    speller.tags_in_words(checks, report);
    speller.tags_across_relations(report);
    speller.tags_across_parts(report);
    speller.constants(report);
}

fn body_of(program: &Program, expansion: usize) -> usize {
    program.expansions.get_index(expansion).expect("a check's automata have been expanded").0.0
}

#[derive(Clone, Copy)]
enum Kind {
    Tag,
    Constant,
}

/// Automata are known by their index in [`Program::bodies`], so all the instances of one are looked at once.
struct Speller<'s, 'a> {
    program: &'s Program<'a>,
    file: FileId,
    sites: &'s [CheckSite<'a>],
    /// The automata that are compared, with the first check that does so.
    pairs: IndexMap<[usize; 2], &'s CheckSite<'a>, FxBuildHasher>,
    vocabularies: &'s [OnceCell<Vocabulary<'a>>],
    /// By automaton and then by [`Kind`].
    lexicons: Vec<[OnceCell<Lexicon<'s>>; 2]>,
    lookups: Cell<usize>,
}

impl<'s, 'a> Speller<'s, 'a> {
    fn text(&self) -> &'a str {
        self.program.files.text(self.file)
    }

    fn vocabulary(&self, body: usize) -> &'s Vocabulary<'a> {
        self.vocabularies[body].get_or_init(|| Vocabulary::of(body, self.program))
    }

    fn words(&self, body: usize, kind: Kind) -> &'s Words<'a> {
        match kind {
            Kind::Tag => &self.vocabulary(body).tags,
            Kind::Constant => &self.vocabulary(body).constants,
        }
    }

    fn lexicon(&self, body: usize, kind: Kind) -> &Lexicon<'s> {
        let words = || self.words(body, kind).keys().map(|word| &**word);
        self.lexicons[body][kind as usize].get_or_init(|| Lexicon::new(words()))
    }

    fn may_look_up(&self, report: &Report) -> bool {
        self.lookups.replace(self.lookups.get() + 1) < MAX_LOOKUPS && !report.is_cancelled()
    }

    /// Gives the words at `spans` the stem `meant`, which `quote` writes as source.
    fn respell(&self, spans: &[Span], meant: &str, quote: impl Fn(&str) -> String) -> Fix {
        let edit = |&span: &Span| {
            let word = Word { span }.text(self.text());
            let replacement = quote(&format!("{meant}{}", &word[stem(&word).len()..]));
            Edit { location: self.file.at(span), replacement }
        };
        Fix { title: format!("Change to `{}`", quote(meant)), edits: spans.iter().map(edit).collect() }
    }
}
