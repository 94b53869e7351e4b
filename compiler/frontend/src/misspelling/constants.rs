//! Constants that are compared once and never stored, and are spelled nearly as another is.

use std::borrow::Cow;

use rac_grammar::ast::Predicate;
use rac_grammar::{Span, quote_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::{Lexicon, Suspicion};
use super::vocabulary::{Usage, stem_of};
use super::{Kind, Speller, body_of};
use crate::program::Body;
use crate::report::Report;
use crate::{Code, Diagnostic, Location};

/// What the checks of the file add to one automaton.
#[derive(Default)]
struct Context<'a> {
    /// The names that they put in the registers of either side.
    starts: FxHashMap<Cow<'a, str>, Span>,
    /// The names of their words.
    read: FxHashSet<Cow<'a, str>>,
    /// The automata that they compare it with.
    partners: Vec<usize>,
}

impl<'a> Speller<'_, 'a> {
    pub(super) fn constants(&self, report: &mut Report) {
        // Two lone constants resemble each other, and only the later one is told.
        let mut meant_ones = FxHashSet::default();
        for (body, context) in self.contexts().iter().enumerate().rev() {
            if !matches!(&self.program.bodies[body], Body::Source(own) if own.file == self.file && own.is_sound())
            {
                continue;
            }
            let starts = Lexicon::new(context.starts.keys().map(|name| &**name));
            for (name, usage) in self.words(body, Kind::Constant).iter().rev() {
                if !usage.is_compared_once()
                    || context.starts.contains_key(name)
                    || context.read.contains(name)
                    || meant_ones.contains(&self.file.at(usage.spans[0]))
                {
                    continue;
                }
                if !self.may_look_up(report) || !report.wants(Code::SimilarConstant) {
                    return;
                }
                let started = || {
                    let meant = starts.meant_by(name, |_| suspicion(usage, true))?;
                    Some((meant, Some(self.file.at(context.starts[meant]))))
                };
                let partners = || {
                    let mut partners = context.partners.iter().take_while(|_| self.may_look_up(report));
                    partners.find_map(|&partner| self.meant_in(partner, body, name, usage))
                };
                if let Some((meant, place)) =
                    self.meant_in(body, body, name, usage).or_else(started).or_else(partners)
                {
                    meant_ones.extend(place);
                    report.add(self.similar_constant(name, usage, meant, place));
                }
            }
        }
    }

    fn contexts(&self) -> Vec<Context<'a>> {
        let mut contexts = Vec::from_iter(self.program.bodies.iter().map(|_| Context::default()));
        let (text, mut seen) = (self.text(), FxHashSet::default());
        for site in self.sites.iter().filter(|site| seen.insert(site.syntax.claim)) {
            for expansion in site.expansions {
                let context = &mut contexts[body_of(self.program, expansion)];
                let starts =
                    site.sides().into_iter().flat_map(|side| &side.with).flat_map(|binding| &binding.name);
                context.starts.extend(starts.map(|name| (stem_of(name, text), name.span)));
                if let Predicate::Accepts(letters) = &site.syntax.predicate {
                    context.read.extend(
                        letters.iter().flat_map(|letter| &letter.names).map(|name| stem_of(name, text)),
                    );
                }
            }
        }
        for &[first, second] in self.pairs.keys() {
            contexts[first].partners.push(second);
            contexts[second].partners.push(first);
        }
        contexts
    }

    /// The constant of the automaton `other` for which `name`, of the automaton `body`, is a slip.
    fn meant_in(
        &self,
        other: usize,
        body: usize,
        name: &str,
        usage: &Usage,
    ) -> Option<(&str, Option<Location>)> {
        let vocabulary = self.vocabulary(other);
        if other != body && vocabulary.constants.contains_key(name) {
            return None;
        }
        let meant = self.lexicon(other, Kind::Constant).meant_by(name, |meant| {
            let is_own = self.words(body, Kind::Constant).contains_key(meant);
            if is_own { suspicion(usage, vocabulary.constants[meant].stored) } else { Suspicion::Strong }
        })?;
        Some((meant, vocabulary.constants[meant].spans.first().map(|&span| vocabulary.file.at(span))))
    }

    fn similar_constant(
        &self,
        name: &str,
        usage: &Usage,
        meant: &str,
        place: Option<Location>,
    ) -> Diagnostic {
        let [shown, likely] = [name, meant].map(quote_name);
        let message = format!("the constant `{shown}` looks like a misspelling of `{likely}`");
        let mut warning = Diagnostic::new(Code::SimilarConstant, self.file.at(usage.spans[0]), message)
            .caption("compared only here, and never stored")
            .help(format!("did you mean `{likely}`?"));
        warning.fixes.push(self.respell(&usage.spans, meant, quote_name));
        match place {
            Some(place) => warning.label(place, format!("`{likely}` is here")),
            None => warning,
        }
    }
}

/// A register can hardly hold a constant that is never stored, while a letter may bring any.
fn suspicion(usage: &Usage, other_is_stored: bool) -> Suspicion {
    if usage.expected_in_store && other_is_stored { Suspicion::Strong } else { Suspicion::Slight }
}
