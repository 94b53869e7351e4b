//! Tags that the automaton of a word lacks, and tags that the two sides of a relation spell differently.

use indexmap::IndexMap;
use rac_grammar::ast::{Indexed, Predicate};
use rac_grammar::{Span, quote_label};
use rac_ir::{Claim, Definition};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lexicon::Suspicion;
use super::{Kind, Speller, body_of};
use crate::checks::CheckSite;
use crate::names::stem;
use crate::report::Report;
use crate::{Check, Code, Diagnostic, Fix};

/// A tag that is written in a word, with the first spelling of it that an instance lacks.
struct Lacked<'s> {
    item: &'s Indexed,
    spelling: &'s str,
    automaton: &'s Definition,
    body: usize,
}

/// A tag and its automaton.
type Owned<'s> = (&'s str, usize);

fn quote(tag: &str) -> String {
    quote_label(tag).into()
}

impl<'s> Speller<'s, '_> {
    pub(super) fn tags_in_words(&self, checks: &[Check], report: &mut Report) {
        let mut tags_of = FxHashMap::<usize, FxHashSet<&str>>::default();
        // `None` once the tag has been found in any iteration.
        let mut lacked = IndexMap::<Span, Option<Lacked>, FxBuildHasher>::default();
        for (check, site) in checks.iter().zip(self.sites) {
            let (Claim::Accepts(process, word), Predicate::Accepts(letters)) =
                (&check.problem.claim, &site.syntax.predicate)
            else {
                continue;
            };
            let (automaton, body) = (&**process.automaton, body_of(self.program, site.expansions[0]));
            let known = (tags_of.entry(site.expansions[0]))
                .or_insert_with(|| automaton.tags.iter().map(|tag| &*tag.name).collect());
            for (letter, item) in word.iter().zip(letters.iter().map(|letter| &letter.tag)) {
                if known.contains(&*letter.tag) || self.other_parameters_may_give(body, &letter.tag, item) {
                    lacked.insert(item.span, None);
                } else {
                    lacked.entry(item.span).or_insert(Some(Lacked {
                        item,
                        spelling: &letter.tag,
                        automaton,
                        body,
                    }));
                }
            }
        }
        for lacked in lacked.into_values().flatten() {
            if report.wants(Code::UnknownTag) {
                report.add(self.unknown_tag(lacked));
            }
        }
    }

    fn other_parameters_may_give(&self, body: usize, spelling: &str, item: &Indexed) -> bool {
        !self.program.parameters(body).is_empty()
            && (self.words(body, Kind::Tag).get(stem(spelling)))
                .is_some_and(|tag| tag.indices == item.indices.len())
    }

    fn unknown_tag(&self, Lacked { item, spelling, automaton, body }: Lacked) -> Diagnostic {
        const MAX_SEARCHED: usize = 2000;
        const MAX_LISTED: usize = 8;
        let message = format!("`{}` has no tag `{}`", automaton.name, quote_label(spelling));
        let mut warning = Diagnostic::new(Code::UnknownTag, self.file.at(item.span), message)
            .caption("no transition reads this letter, so the word is never accepted");
        let tags =
            || automaton.tags.iter().filter(|tag| !tag.is_silent()).take(MAX_SEARCHED).map(|tag| &*tag.name);
        let list = |what: &str, tags: Vec<&str>| {
            let shown =
                Vec::from_iter(tags.iter().take(MAX_LISTED).map(|tag| format!("`{}`", quote_label(tag))));
            let more = if tags.len() > MAX_LISTED { " and others" } else { "" };
            (!tags.is_empty()).then(|| format!("{what} {}{more}", shown.join(", ")))
        };
        if self.words(body, Kind::Tag).contains_key(stem(spelling)) {
            let family = tags().filter(|tag| stem(tag) == stem(spelling));
            warning.notes.extend(list("of that name it has", family.collect()));
        } else if let Some(meant) = self.lexicon(body, Kind::Tag).closest(stem(spelling)) {
            warning = warning.help(format!("did you mean `{}`?", quote_label(meant)));
            warning.fixes.push(self.respell(&[item.word.span], meant, quote));
        } else {
            warning.notes.extend(list("it has", tags().take(MAX_LISTED + 1).collect()));
        }
        warning
    }

    pub(super) fn tags_across_relations(&self, report: &mut Report) {
        for (&[first, second], site) in &self.pairs {
            let mut told = FxHashSet::default();
            for (body, other) in [(second, first), (first, second)] {
                let (own, others) = (self.words(body, Kind::Tag), self.words(other, Kind::Tag));
                // A tag that this side has as well is less likely to be what was meant.
                let suspicion = |meant: &str| {
                    if own.contains_key(meant) { Suspicion::Slight } else { Suspicion::Strong }
                };
                for tag in own.keys().filter(|&tag| !others.contains_key(tag)) {
                    if !self.may_look_up(report) || !report.wants(Code::SimilarTags) {
                        return;
                    }
                    if !told.contains(&**tag)
                        && let Some(meant) = self.lexicon(other, Kind::Tag).meant_by(tag, suspicion)
                    {
                        told.insert(meant);
                        report.add(self.similar_tags((tag, body), (meant, other), site));
                    }
                }
            }
        }
    }

    /// Where `tag` is written, if that is in this file.
    fn own_spans(&self, (tag, body): Owned) -> &'s [Span] {
        let vocabulary = self.vocabulary(body);
        if vocabulary.file == self.file { &vocabulary.tags[tag].spans } else { &[] }
    }

    fn similar_tags<'t>(&self, mut slip: Owned<'t>, mut meant: Owned<'t>, site: &CheckSite) -> Diagnostic {
        // If each side lacks the other's tag, either may be wrong. The rarer one that can be changed is blamed.
        let is_mutual = !self.words(slip.1, Kind::Tag).contains_key(meant.0);
        let innocence = |tag| (self.own_spans(tag).is_empty(), self.own_spans(tag).len());
        if is_mutual && innocence(meant) < innocence(slip) {
            std::mem::swap(&mut slip, &mut meant);
        }
        let [owner, other] = [slip.1, meant.1].map(|body| {
            let side = usize::from(body_of(self.program, site.expansions[0]) != body);
            &self.text()[site.sides()[side].automaton.span.range()]
        });
        let (check, written) = (self.file.at(site.syntax.claim), self.own_spans(slip));
        let [shown, likely] = [slip.0, meant.0].map(quote_label);
        let message = format!("`{owner}` has the tag `{shown}`, but `{other}` has `{likely}`");
        let mut warning = match written.first() {
            Some(&span) => Diagnostic::new(Code::SimilarTags, self.file.at(span), message)
                .caption(format!("`{other}` has no such tag"))
                .label(check, "the two are compared here"),
            None => Diagnostic::new(Code::SimilarTags, check, message).caption("the two are compared here"),
        };
        for (tag, body) in [meant].into_iter().chain(written.is_empty().then_some(slip)) {
            let vocabulary = self.vocabulary(body);
            if let Some(&span) = vocabulary.tags[tag].spans.first() {
                warning = warning.label(vocabulary.file.at(span), format!("`{}` is here", quote_label(tag)));
            }
        }
        warning.fixes.extend((!written.is_empty()).then(|| self.respell(written, meant.0, quote)));
        if is_mutual && !self.own_spans(meant).is_empty() {
            let title = format!("Change `{likely}` to `{shown}` in `{other}`");
            warning.fixes.push(Fix { title, ..self.respell(self.own_spans(meant), slip.0, quote) });
        }
        warning.help(format!("did you mean `{likely}`?"))
    }
}
