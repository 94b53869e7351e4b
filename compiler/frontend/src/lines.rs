//! Where the lines of a text start. They end at LF, CRLF or CR.

use std::ops::Range;

use rac_grammar::Span;

/// It does not hold its text, so each method must be given the one that was indexed.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        Self { starts: std::iter::once(0).chain(starts_after(text, 0..text.len())).collect() }
    }

    /// Follows an edit that gave `text` by putting `length` bytes in place of the bytes `old`.
    pub fn splice(&mut self, text: &str, old: Range<usize>, length: usize) {
        let first = self.starts.partition_point(|&start| (start as usize) < old.start).max(1);
        let last = self.starts.partition_point(|&start| start as usize <= old.end);
        let shift = (length as u32).wrapping_sub(old.len() as u32);
        self.starts[last..].iter_mut().for_each(|start| *start = start.wrapping_add(shift));
        // The byte before the edit is looked at again, as it may be half of a CRLF.
        self.starts.splice(first..last, starts_after(text, old.start.saturating_sub(1)..old.start + length));
    }

    /// The line that holds `offset`, counted from 0, and its text before `offset`.
    pub fn prefix<'t>(&self, text: &'t str, offset: u32) -> (usize, &'t str) {
        let offset = text.floor_char_boundary(offset as usize);
        let line = self.starts.partition_point(|&start| start as usize <= offset) - 1;
        (line, &text[self.starts[line] as usize..offset])
    }

    /// A line, counted from 0, without its line end.
    pub fn span(&self, text: &str, line: usize) -> Option<Span> {
        let start = *self.starts.get(line)? as usize;
        let end = self.starts.get(line + 1).map_or(text.len(), |&next| next as usize);
        Some((start..start + text[start..end].trim_end_matches(['\r', '\n']).len()).into())
    }
}

/// The starts of the lines that follow the line ends in `range`.
fn starts_after(text: &str, range: Range<usize>) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let ends_line =
        move |&i: &usize| bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'));
    range.filter(ends_line).map(|i| i as u32 + 1)
}
