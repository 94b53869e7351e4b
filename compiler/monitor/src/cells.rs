//! Splits one row of a table into cells. It is handed the text, so it never waits for more of a log.

use std::borrow::Cow;
use std::io::{Cursor, SeekFrom};

use csv::{ByteRecord, Position, Reader, ReaderBuilder, StringRecord};
use rac_grammar::canonical;

pub(crate) struct Cells {
    /// Kept between rows, because it is slow to build.
    reader: Reader<Cursor<Vec<u8>>>,
    record: StringRecord,
}

impl Cells {
    pub fn new(delimiter: u8) -> Self {
        let mut reader = (ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true))
            .from_reader(Cursor::default());
        reader.set_byte_headers(ByteRecord::new());
        Self { reader, record: StringRecord::new() }
    }

    /// Splits `row`, which has no line end, and says whether it is whole: it leaves no quoted cell open.
    pub fn split(&mut self, row: &str) -> bool {
        let text = self.reader.get_mut().get_mut();
        text.clear();
        text.extend_from_slice(row.as_bytes());
        // Only an open quote takes the reader past the first of these.
        text.extend_from_slice(b"\n\n");
        let end = text.len() as u64;
        let found = (self.reader.seek_raw(SeekFrom::Start(0), Position::new()))
            .and_then(|()| self.reader.read_record(&mut self.record));
        !found.expect("text splits into text at an ASCII delimiter") || self.reader.position().byte() < end
    }

    /// Whether `line`, which begins inside a quoted cell, is the last of its row.
    pub fn ends_row(&mut self, line: &str) -> bool {
        self.split(&format!("\"{line}"))
    }

    /// Whether each cell with a line break ends at its closing quote. If not, a stray quote has paired up with
    /// that of a later cell, and swallowed the rows between.
    pub fn is_well_quoted(&self, row: &str) -> bool {
        let mut rest = row;
        self.record.iter().filter(|cell| cell.contains('\n')).all(|cell| {
            let quoted = format!("\"{}\"", cell.trim_end_matches([' ', '\t']).replace('"', "\"\""));
            let exact = format!("\"{}\"", cell.replace('"', "\"\""));
            let found = rest.split_once(&exact).or_else(|| rest.split_once(&quoted));
            found.map(|(_, after)| rest = after).is_some()
        })
    }

    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// A cell that the row is too short for is empty.
    pub fn get(&self, column: usize) -> Cow<'_, str> {
        let cell = self.record.get(column).unwrap_or_default();
        // Old programs end a file with Ctrl-Z.
        let bare = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}');
        // The reader does not see the quotes of `a, "b"` as such.
        let inside = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        match inside.filter(|_| !cell.starts_with('"')) {
            Some(inside) => canonical(inside.trim().replace("\"\"", "\"")),
            None => canonical(bare),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.len()).map(|column| self.get(column))
    }
}
