//! A text with its lines, and the protocol's positions in it. Lines end at LF, CRLF or CR.

use std::ops::Range;

use rac_frontend::{LineIndex, Span};
use serde_json::Value;
use tower_lsp::lsp_types::{self as lsp, Position, PositionEncodingKind};

use crate::fragments;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's first choice.
    pub fn negotiate(offered: &Value) -> Self {
        let all = [Self::Utf8, Self::Utf16, Self::Utf32];
        let known = |kind: &Value| all.into_iter().find(|encoding| kind == encoding.kind().as_str());
        offered.as_array().into_iter().flatten().find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub fn width(self, text: &str) -> usize {
        match self {
            Self::Utf16 if !text.is_ascii() => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
            _ => text.len(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    string: String,
    lines: LineIndex,
    pub encoding: Encoding,
    /// The client's code units, while [`fragments`] among them keep `string` from being the same.
    exact: Option<Vec<u32>>,
}

/// The bytes `old` became `length` other bytes.
pub(crate) struct Splice {
    pub old: Range<usize>,
    pub length: usize,
}

impl Text {
    pub fn new(string: &str, encoding: Encoding) -> Self {
        let mut text = Self { string: String::new(), lines: LineIndex::new(""), encoding, exact: None };
        text.replace(None, string);
        text
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// Applies an edit to `range`, or to everything.
    pub fn replace(&mut self, range: Option<lsp::Range>, new: &str) -> Splice {
        let old = range.map_or(0..self.string.len(), |range| self.span(range).range());
        // The compiler would drop a byte-order mark, and columns would then differ from the client's.
        let blanked = (new.strip_prefix(BYTE_ORDER_MARK).filter(|_| old.start == 0))
            .map(|rest| " ".repeat(self.encoding.width(BYTE_ORDER_MARK)) + rest);
        let new = blanked.as_deref().unwrap_or(new);
        let splits = range.is_some_and(|range| self.splits(range.start) || self.splits(range.end));
        if self.exact.is_none() && !splits && !fragments::may_be_in(new) {
            return self.splice(old, new);
        }
        let encoding = self.encoding;
        let mut units = self.exact.take().unwrap_or_else(|| fragments::to_units(&self.string, encoding));
        let ends = |range: lsp::Range| [range.start, range.end].map(|end| fragments::index(&units, end));
        let [start, end] = range.map_or([0, units.len()], ends);
        units.splice(start.min(end)..start.max(end), fragments::to_units(new, encoding));
        let whole = fragments::from_units(&units, encoding);
        self.exact = (fragments::to_units(&whole, encoding) != units).then_some(units);
        self.splice(0..self.string.len(), &whole)
    }

    /// Whether `position` is inside a character.
    fn splits(&self, position: Position) -> bool {
        let offset = self.offset(position);
        self.string[offset as usize..].starts_with(|next: char| !next.is_ascii())
            && self.position(offset) != position
    }

    fn splice(&mut self, old: Range<usize>, new: &str) -> Splice {
        let (before, after) = common_ends(&self.string[old.clone()], new);
        let (old, new) = (old.start + before..old.end - after, &new[before..new.len() - after]);
        self.string.replace_range(old.clone(), new);
        self.lines.splice(&self.string, old.clone(), new.len());
        Splice { old, length: new.len() }
    }

    /// A position past the end of its line or of the text means that end.
    pub fn offset(&self, position: Position) -> u32 {
        let Some(span) = self.lines.span(&self.string, position.line as usize) else {
            return self.string.len() as u32;
        };
        let line = &self.string[span.range()];
        let mut column = 0;
        let inside = line.char_indices().find(|&(at, character)| {
            column += self.encoding.width(&line[at..at + character.len_utf8()]);
            column > position.character as usize
        });
        span.start + inside.map_or(line.len(), |(at, _)| at) as u32
    }

    /// The ends may come in either order, as in the protocol's reference implementation.
    pub fn span(&self, lsp::Range { start, end }: lsp::Range) -> Span {
        Span::new(self.offset(start.min(end)), self.offset(start.max(end)))
    }

    /// The line that holds `offset`, and its text before it.
    pub fn line_prefix(&self, offset: u32) -> (u32, &str) {
        let (line, prefix) = self.lines.prefix(&self.string, offset);
        (line as u32, prefix)
    }

    pub fn position(&self, offset: u32) -> Position {
        let (line, prefix) = self.line_prefix(offset);
        Position::new(line, self.encoding.width(prefix) as u32)
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        lsp::Range::new(self.position(span.start), self.position(span.end))
    }
}

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How many bytes of whole characters two texts share at the start, and in the rest at the end.
pub(crate) fn common_ends(a: &str, b: &str) -> (usize, usize) {
    let before = a.floor_char_boundary(a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count());
    let (a, b) = (&a[before..], &b[before..]);
    let after = a.bytes().rev().zip(b.bytes().rev()).take_while(|(a, b)| a == b).count();
    (before, a.len() - a.ceil_char_boundary(a.len() - after))
}

impl Splice {
    /// Where the text of `span` is afterwards.
    pub fn follow(&self, span: Span) -> Span {
        let moved = |offset: usize| offset.max(self.old.end) - self.old.len() + self.length;
        let Range { start, end } = span.range();
        let start = if start < self.old.end { start.min(self.old.start) } else { moved(start) };
        (start..if end <= self.old.start { end } else { moved(end) }).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_keep_the_lines_right_in_every_encoding() {
        let mut random = fastrand::Rng::with_seed(1);
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            let mut text = Text::new("", encoding);
            for _ in 0..5000 {
                let [start, end] = [(); 2].map(|()| Position::new(random.u32(0..5), random.u32(0..6)));
                let [start, end] =
                    [start, end].map(|at| if text.splits(at) { text.position(text.offset(at)) } else { at });
                let pieces = ["a", "é", "è", "😀", "\r", "\n", "\r\n"];
                let new: String = (0..random.usize(0..5)).map(|_| pieces[random.usize(0..7)]).collect();
                let range = lsp::Range::new(start, end);
                let mut expected = text.string.clone();
                expected.replace_range(text.span(range).range(), &new);
                text.replace(Some(range), &new);
                assert_eq!(text.string, expected);
                let plain = expected.replace("\r\n", " \n");
                let starts = plain.match_indices(['\r', '\n']).map(|(at, _)| at as u32 + 1);
                let lines = (0..).map_while(|line| text.lines.span(&text.string, line));
                assert_eq!(
                    Vec::from_iter(lines.map(|line| line.start)),
                    Vec::from_iter([0].into_iter().chain(starts))
                );
                assert_eq!(text.offset(text.position(text.offset(start))), text.offset(start));
            }
        }
    }

    #[test]
    fn edits_may_cut_characters_and_join_them_again() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut receive = |encoding, sample: Vec<u32>, json: &dyn Fn(u32) -> Vec<u8>| {
            let (mut text, mut units) = (Text::new("", encoding), Vec::new());
            for _ in 0..3000 {
                let from = random.usize(..sample.len());
                let new = &sample[from..random.usize(from..=sample.len())];
                let sent = [b"\"".into(), new.iter().flat_map(|&unit| json(unit)).collect(), b"\"".to_vec()];
                let arrived: String = serde_json::from_slice(&fragments::mark(&sent.concat())).unwrap();
                let start = random.usize(..=units.len());
                let end = random.usize(start..=units.len());
                let [first, last] = [start, end].map(|column| Position::new(0, column as u32));
                text.replace(Some(lsp::Range::new(first, last)), &arrived);
                units.splice(start..end, new.iter().copied());
                assert_eq!(text.string, fragments::from_units(&units, encoding));
            }
        };
        let sample = "a😀😁é𝔸b";
        let escape = |unit| format!("\\u{unit:04x}").into_bytes();
        receive(Encoding::Utf16, sample.encode_utf16().map(u32::from).collect(), &escape);
        receive(Encoding::Utf8, sample.bytes().map(u32::from).collect(), &|unit| vec![unit as u8]);
    }
}
