//! Finds the word that another is a slip for, in a time that does not grow with the number of words.

use std::hash::Hasher;

use rustc_hash::FxHasher;

/// How many words are tried on each side of a word, in each of the two orders.
const REACH: usize = 8;
const LONGEST_COMPARED: usize = 100;

/// How much, besides the spelling, speaks for a mistake.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Suspicion {
    /// Both words may well be meant, as `get` and `set` are, so only a plain slip of the fingers counts.
    Slight,
    Strong,
}

/// Words in order of their beginnings and of their endings. A slip leaves one or the other as it was.
pub(super) struct Lexicon<'a> {
    words: Vec<Entry<'a>>,
    by_ending: Vec<usize>,
}

struct Entry<'a> {
    word: &'a str,
    lowercase: String,
    backwards: Vec<u8>,
    /// A hash of its digits, or 0 if it has none.
    number: u64,
    /// A bit for each character that it has, which rules out most words at a glance.
    characters: u64,
}

impl<'a> Entry<'a> {
    fn new(word: &'a str) -> Self {
        let lowercase = word.to_lowercase();
        let (mut backwards, mut digits, mut characters) =
            (lowercase.clone().into_bytes(), FxHasher::default(), 0);
        backwards.reverse();
        for &byte in &backwards {
            characters |= 1 << (byte % 64);
            if byte.is_ascii_digit() {
                digits.write_u8(byte);
            }
        }
        Self { word, lowercase, backwards, number: digits.finish(), characters }
    }

    /// The quick test that spares nearly all others. Words with different numbers are meant to differ.
    fn may_be_near(&self, other: &Entry) -> bool {
        const MAX_CHARACTERS_CHANGED: u32 = 4;
        (self.number == other.number || self.number == 0 || other.number == 0)
            && (self.characters ^ other.characters).count_ones() <= MAX_CHARACTERS_CHANGED
    }

    /// The number of edits between the two, if that looks like a mistake.
    fn slip_from(&self, other: &Entry, suspicion: Suspicion) -> Option<usize> {
        let (a, b) = (&self.lowercase, &other.lowercase);
        let (edits, length) = (strsim::osa_distance(a, b), a.chars().count().max(b.chars().count()));
        // Few slips hit the first letter, and many pairs of words differ there: `lock` and `unlock`.
        let begins_alike = a.chars().next() == b.chars().next();
        let is_slip = match edits {
            0 => length > 1,
            1 if self.characters == other.characters || suspicion == Suspicion::Strong => length > 2,
            _ => begins_alike && edits <= length / if suspicion == Suspicion::Strong { 3 } else { 4 },
        };
        (is_slip && !are_siblings(self.word, other.word)).then_some(edits)
    }
}

/// Whether they are told apart on purpose, by a number, a prime or a letter: `t1` and `t2`, `in_a` and `in_b`.
fn are_siblings(a: &str, b: &str) -> bool {
    fn unmarked(word: &str) -> impl Iterator<Item = char> {
        let mut before = word.chars();
        let is_lettered =
            (before.next_back().zip(before.clone().next_back())).is_some_and(|(last, previous)| {
                previous == '_' || last.is_uppercase() && previous.is_lowercase()
            });
        let word = if is_lettered { before.as_str() } else { word };
        word.trim_end_matches('_').chars().filter(|&c| !c.is_numeric() && c != '\'')
    }
    unmarked(a).eq(unmarked(b))
}

impl<'a> Lexicon<'a> {
    pub fn new(words: impl Iterator<Item = &'a str>) -> Self {
        let mut words = Vec::from_iter(words.filter(|word| word.len() <= LONGEST_COMPARED).map(Entry::new));
        words.sort_by(|a, b| a.lowercase.cmp(&b.lowercase));
        let mut by_ending = Vec::from_iter(0..words.len());
        by_ending.sort_by(|&a, &b| words[a].backwards.cmp(&words[b].backwards));
        Self { words, by_ending }
    }

    fn around(&self, entry: &Entry) -> impl Iterator<Item = &Entry<'a>> + use<'_, 'a> {
        let window = |middle: usize| middle.saturating_sub(REACH)..self.words.len().min(middle + REACH);
        let front = window(self.words.partition_point(|other| other.lowercase < entry.lowercase));
        let back =
            window(self.by_ending.partition_point(|&other| self.words[other].backwards < entry.backwards));
        let seen = front.clone();
        let others = self.by_ending[back].iter().copied().filter(move |index| !seen.contains(index));
        front.chain(others).map(|index| &self.words[index])
    }

    /// The best guess at a `word` that is known to be wrong.
    pub fn closest(&self, word: &str) -> Option<&'a str> {
        rac_grammar::closest(word, self.around(&Entry::new(word)).map(|entry| entry.word))
    }

    /// The word for which `word` is probably a slip.
    pub fn meant_by(&self, word: &str, suspicion: impl Fn(&str) -> Suspicion) -> Option<&'a str> {
        if word.len() > LONGEST_COMPARED {
            return None;
        }
        let entry = Entry::new(word);
        let mut slips = Vec::from_iter(self.around(&entry).filter_map(|other| {
            let suspicion = entry.may_be_near(other).then(|| suspicion(other.word))?;
            Some((suspicion == Suspicion::Slight, entry.slip_from(other, suspicion)?, other.word))
        }));
        slips.sort();
        match slips[..] {
            // Several words that are as close make a series, such as `opta`, `optb` and `optc`.
            [(true, edits, _), (_, next, _), ..] if edits == next => None,
            _ => slips.first().map(|&(.., meant)| meant),
        }
    }
}
