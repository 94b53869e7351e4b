//! Letters as the rows of CSV or TSV. A row may go on over several lines inside a quoted cell.

use rac_grammar::quote_label;
use rac_ir::SpelledLetter;

use crate::cells::Cells;
use crate::entry::{Entry, LogPlace, MAX_LINE_BYTES, Mark, Mistake};
use crate::header::{Header, HeaderSearch};
use crate::options::Mapping;

pub(crate) struct Table {
    cells: Cells,
    search: HeaderSearch,
    header: Option<Header>,
    /// The latest row, as far as it has been read.
    pub row: String,
    start: Mark,
    /// The row goes on in the next line.
    in_quotes: bool,
}

impl Table {
    pub fn new() -> Self {
        let (search, header, row) = Default::default();
        Self { cells: Cells::new(b','), search, header, row, start: row_at(1), in_quotes: false }
    }

    /// The letter of the row that this line ends, if it has one.
    pub fn read_line(
        &mut self,
        line: &str,
        number: u64,
        mapping: &Mapping,
    ) -> Result<Option<Entry>, Mistake> {
        let line = line.trim_end_matches(['\r', '\n']);
        if self.in_quotes {
            self.row.extend(["\n", line]);
            if self.row.len() > MAX_LINE_BYTES {
                return Err(self.open_quote(&format!("within {} MiB", MAX_LINE_BYTES >> 20)));
            }
            if !self.cells.ends_row(line) {
                return Ok(None);
            }
        } else {
            self.row.replace_range(.., line);
            self.start = row_at(number);
        }
        if self.header.is_none() && self.search.choose_delimiter(&self.row, &mut self.cells, mapping) {
            return Ok(None);
        }
        self.in_quotes = !self.cells.split(&self.row);
        if self.in_quotes || self.cells.iter().all(|cell| cell.is_empty()) {
            return Ok(None);
        }
        if !self.cells.is_well_quoted(&self.row) {
            return Err(
                self.open_quote(&format!("before line {number}, where text follows its closing quote"))
            );
        }
        match &self.header {
            None => self.header = self.search.try_row(&self.cells, self.start, mapping)?,
            Some(header) if header.is_repeated_by(&self.cells) => {}
            Some(header) => {
                let letter = self.letter(header, mapping).map_err(|message| Mistake(self.start, message))?;
                return Ok(Some(Entry::Letter(letter, self.start)));
            }
        }
        Ok(None)
    }

    /// What is wrong if the log ends here.
    pub fn unfinished(&self, mapping: &Mapping) -> Option<Mistake> {
        if self.in_quotes {
            return Some(self.open_quote("before the log ends"));
        }
        self.header.is_none().then(|| self.search.failure(self.start, mapping))
    }

    fn open_quote(&self, when: &str) -> Mistake {
        let message =
            format!("a quoted cell of this row is not closed {when}; a quote in a cell is written `\"\"`");
        Mistake(self.start, message)
    }

    fn letter(&self, header: &Header, mapping: &Mapping) -> Result<SpelledLetter, String> {
        let (cells, width) = (&self.cells, header.titles.len());
        let tag = cells.get(header.tag).into_owned();
        if (width..cells.len()).any(|column| !cells.get(column).is_empty()) {
            return Err(format!(
                "this row has {} cells, and the header has {width}; a cell with the delimiter in it needs quotes",
                cells.len()
            ));
        }
        if tag.is_empty() {
            return Err(format!("this row has no tag: its `{}` is empty", header.titles[header.tag]));
        }
        let columns = match header.names.get(&tag) {
            Some(columns) => &columns[..],
            None if mapping.arity(&tag) > Some(0) => return Err(mapping.unmapped(&tag, "COLUMN")),
            None => &[],
        };
        let name = |&column: &usize| match (cells.get(column), &header.titles[column]) {
            (cell, title) if cell.is_empty() => Err(format!(
                "`{}` takes a name from `{title}`, which is empty in this row",
                quote_label(&tag)
            )),
            (cell, title) if is_rounded(&cell) => Err(format!(
                "`{title}` is {cell} in this row: a spreadsheet has rounded it, which can make two names one; \
                 save the column as text"
            )),
            (cell, _) => Ok(cell.into_owned()),
        };
        let names = columns.iter().map(name).collect::<Result<_, _>>()?;
        Ok(SpelledLetter { tag, names })
    }
}

fn row_at(line: u64) -> Mark {
    Mark::Earlier(LogPlace { line, column: 1 })
}

/// Such as `1.23457E+15`, which is what Excel saves of a long number.
fn is_rounded(cell: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.chars().all(|c| matches!(c, '0'..='9' | '.' | ','));
    cell.split_once("E+").is_some_and(|(mantissa, exponent)| is_number(mantissa) && is_number(exponent))
}
