//! How sides and names are written in a counterexample.

use rac_explain::{Seen, applied};
use rac_formats::source::SILENT_LABEL;
use rac_grammar::{quote_label, quote_name};
use rac_ir::{Arena, Claim, Letter, Name, SILENT, SpelledLetter};
use rac_systems::{ACCEPT, secret_number};

use super::model::StepKind;

pub(super) fn kind_of(tag: &str) -> StepKind {
    match tag {
        SILENT => StepKind::Silent,
        ACCEPT => StepKind::Acceptance,
        _ => StepKind::Letter,
    }
}

/// What to call the two sides.
pub(crate) fn titles(claim: &Claim) -> [String; 2] {
    match claim.processes().map(|process| &process.automaton.name) {
        [left, right] if left == right => [format!("left {left}"), format!("right {right}")],
        names => names.map(String::clone),
    }
}

/// The names that one play has seen so far.
pub(super) struct Names<'a> {
    /// By name: its spelling, and the step that brought it in, or 0 for the start.
    seen: Vec<(String, usize)>,
    unseen: Box<dyn Iterator<Item = String> + 'a>,
}

impl<'a> Names<'a> {
    pub fn new(arena: &'a Arena<'a>) -> Self {
        let mut unseen = arena.spellings();
        let given = unseen.by_ref().take(arena.start.history as usize);
        Self { seen: given.map(|name| (quote_name(&name), 0)).collect(), unseen: Box::new(unseen) }
    }

    /// The names of a whole word, as it spells them. `letters` is the word in the arena's numbering.
    pub fn of_word(arena: &'a Arena<'a>, word: &[SpelledLetter], letters: &[Letter]) -> Self {
        let mut names = Self::new(arena);
        for (at, (spelled, letter)) in word.iter().zip(letters).enumerate() {
            for (spelling, name) in spelled.names.iter().zip(&letter.names) {
                if name.0 as usize == names.seen.len() {
                    names.seen.push((quote_name(spelling), at + 1));
                }
            }
        }
        names
    }

    /// Invents a spelling for each name that `letter` brings in.
    pub fn meet(&mut self, letter: &Letter, step: usize) {
        let count = letter.history_after(self.seen.len() as u32) as usize - self.seen.len();
        self.seen.extend(self.unseen.by_ref().take(count).map(|name| (quote_name(&name), step)));
    }

    pub fn spell(&self, name: Name) -> String {
        secret_number(name)
            .map_or_else(|| self.seen[name.0 as usize].0.clone(), |secret| format!("${secret}"))
    }

    pub fn spell_all(&self, names: &[Name]) -> Vec<String> {
        names.iter().map(|&name| self.spell(name)).collect()
    }

    pub fn letter(&self, tag: &str, letter: &Letter) -> String {
        match kind_of(tag) {
            StepKind::Letter => applied(&quote_label(tag), &self.spell_all(&letter.names)),
            StepKind::Silent => SILENT_LABEL.into(),
            StepKind::Acceptance => "✓".into(),
        }
    }
}

impl Seen for Names<'_> {
    fn spell(&self, name: Name) -> String {
        Names::spell(self, name)
    }

    fn first_step(&self, name: Name) -> Option<u64> {
        Some(self.seen.get(name.0 as usize)?.1 as u64).filter(|&step| step > 0)
    }
}
