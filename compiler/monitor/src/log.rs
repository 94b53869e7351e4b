//! Reads a log one line at a time, in whichever syntax it has.

use std::collections::VecDeque;
use std::io::{self, BufRead};

use crate::entry::{Entry, LogError, LogPlace, MAX_LINE_BYTES, Mark, Mistake};
use crate::json_lines;
use crate::options::Mapping;
use crate::syntax::Syntax;
use crate::table::Table;

pub(crate) struct Log<'a, R> {
    input: R,
    mapping: &'a Mapping<'a>,
    line: String,
    number: u64,
    /// The last line ended at a CR, so an LF that comes next belongs to it.
    after_return: bool,
    syntax: Syntax,
    /// The rest of the current line.
    entries: VecDeque<Entry>,
    /// It is told after the letters before it, one of which may be refused first.
    mistake: Option<Mistake>,
}

impl<'a, R: BufRead> Log<'a, R> {
    pub fn new(input: R, mapping: &'a Mapping<'a>) -> Self {
        let (line, entries) = Default::default();
        Self {
            input,
            mapping,
            line,
            number: 0,
            after_return: false,
            syntax: Syntax::Undecided,
            entries,
            mistake: None,
        }
    }

    pub fn next(&mut self) -> Result<Entry, LogError> {
        if let Some(entry) = self.entries.pop_front() {
            return Ok(entry);
        }
        if let Some(mistake) = self.mistake.take() {
            return Err(self.error(mistake));
        }
        if !self.read_line()? {
            return self.unfinished().map_or(Ok(Entry::End), |mistake| Err(self.error(mistake)));
        }
        self.mistake = self.parse_line().err();
        Ok(Entry::Line(self.line.len()))
    }

    fn parse_line(&mut self) -> Result<(), Mistake> {
        let content = self.line.trim_start();
        let is_remark = content.is_empty() || content.starts_with("//");
        if matches!(self.syntax, Syntax::Undecided) && !is_remark {
            self.syntax = Syntax::of(&self.line, self.mapping)?;
        }
        match &mut self.syntax {
            // Any line may be part of a cell.
            Syntax::Table(table) => {
                self.entries.extend(table.read_line(&self.line, self.number, self.mapping)?)
            }
            _ if is_remark => {}
            Syntax::Undecided => {}
            Syntax::Source(letters) => letters.read_line(&self.line, self.number, &mut self.entries)?,
            Syntax::JsonLines => self.entries.push_back(json_lines::letter(&self.line, self.mapping)?),
        }
        Ok(())
    }

    /// What is wrong if the log ends here.
    fn unfinished(&self) -> Option<Mistake> {
        match &self.syntax {
            Syntax::Source(letters) => letters.unfinished(),
            Syntax::Table(table) => table.unfinished(self.mapping),
            Syntax::Undecided if self.mapping.is_given() => Table::new().unfinished(self.mapping),
            Syntax::Undecided | Syntax::JsonLines => None,
        }
    }

    fn read_line(&mut self) -> Result<bool, LogError> {
        let mut bytes = std::mem::take(&mut self.line).into_bytes();
        bytes.clear();
        self.take_line(&mut bytes).map_err(LogError::Unreadable)?;
        let length = bytes.len();
        self.number += 1;
        if length > MAX_LINE_BYTES {
            let message =
                format!("this line is longer than {} MiB; break it between letters", MAX_LINE_BYTES >> 20);
            return Err(self.error(Mistake(Mark::Offset(0), message)));
        }
        self.line = rac_frontend::decode_owned(bytes);
        Ok(length > 0)
    }

    /// Reads up to an LF or a CR without waiting for what follows it, or until the line is too long.
    fn take_line(&mut self, line: &mut Vec<u8>) -> io::Result<()> {
        while line.len() <= MAX_LINE_BYTES {
            let available = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if std::mem::take(&mut self.after_return) && available.starts_with(b"\n") {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', available);
            let length = end.map_or(available.len(), |end| end + 1);
            line.extend_from_slice(&available[..length]);
            self.input.consume(length);
            if end.is_some() || length == 0 {
                self.after_return = line.ends_with(b"\r");
                break;
            }
        }
        Ok(())
    }

    /// The line or the row that ended the latest letter.
    pub fn text(&self) -> &str {
        if let Syntax::Table(table) = &self.syntax { &table.row } else { &self.line }
    }

    pub fn place(&self, mark: Mark) -> LogPlace {
        mark.place(&self.line, self.number)
    }

    fn error(&self, Mistake(mark, message): Mistake) -> LogError {
        LogError::Malformed { place: self.place(mark), message }
    }
}
