//! Finds the delimiter and the header of a table, and in it the columns that the options name.

use rac_grammar::closest;
use rustc_hash::FxHashMap;

use crate::cells::Cells;
use crate::entry::{Mark, Mistake};
use crate::options::{Mapping, alternatives, choices};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// Of the rows with text above the header.
const MAX_TITLE_ROWS: usize = 20;

pub(crate) struct Header {
    pub titles: Vec<String>,
    pub tag: usize,
    /// By tag.
    pub names: FxHashMap<String, Vec<usize>>,
}

#[derive(Default)]
pub(crate) struct HeaderSearch {
    /// A `sep=` line has settled the delimiter.
    declared: bool,
    rows: usize,
    /// The best guess at a header that lacks the column of the tags: the first row with the most cells.
    widest: Option<(Mark, Vec<String>)>,
}

/// The delimiter that Excel's `sep=;` line declares.
pub(crate) fn declared_delimiter(line: &str) -> Option<u8> {
    let line = line.trim_start().trim_start_matches('"');
    let (key, rest) = line.split_at_checked("sep=".len())?;
    let delimiter =
        rest.bytes().next().filter(|byte| byte.is_ascii_punctuation() || b"\t ".contains(byte))?;
    // A spreadsheet that saves the line again pads it as a row.
    let is_padding = |byte| byte == b'"' || byte == delimiter || DELIMITERS.contains(&byte);
    let is_alone = rest.trim_end().bytes().all(is_padding);
    (key.eq_ignore_ascii_case("sep=") && delimiter != b'"' && is_alone).then_some(delimiter)
}

impl HeaderSearch {
    /// Sets `cells` to the delimiter that suits `row`, and says whether the row did nothing but declare one.
    pub fn choose_delimiter(&mut self, row: &str, cells: &mut Cells, mapping: &Mapping) -> bool {
        if self.declared || row.trim().is_empty() {
            return false;
        }
        let declared = declared_delimiter(row);
        let merit = |&delimiter: &u8| {
            let mut cells = Cells::new(delimiter);
            cells.split(row);
            (cells.iter().any(|cell| is_alike(&cell, &mapping.tag_field)), cells.len())
        };
        let present = DELIMITERS.into_iter().rev().filter(|delimiter| row.as_bytes().contains(delimiter));
        *cells = Cells::new(declared.or_else(|| present.max_by_key(merit)).unwrap_or(b','));
        self.declared = declared.is_some();
        self.declared
    }

    /// The header, if the row at `start` is that. A row that is not may be a title.
    pub fn try_row(
        &mut self,
        cells: &Cells,
        start: Mark,
        mapping: &Mapping,
    ) -> Result<Option<Header>, Mistake> {
        let titles = Vec::from_iter(cells.iter().map(String::from));
        let is_title = filled(&titles) == 1;
        let has_tags = titles.iter().any(|title| is_alike(title, &mapping.tag_field));
        if mapping.is_given() && has_tags && (!is_title || mapping.options.names.is_empty()) {
            return Header::new(titles, mapping).map(Some).map_err(|message| Mistake(start, message));
        }
        // A log that stays open may never give more rows, so the search ends as soon as it is plainly in vain.
        let is_event = !is_title && titles.iter().any(|cell| mapping.arity(cell).is_some());
        let is_header = match mapping.is_given() {
            true => closest(&mapping.tag_field, titles.iter().map(String::as_str)).is_some(),
            false => true,
        };
        if self.widest.as_ref().is_none_or(|(_, widest)| filled(widest) < filled(&titles) || has_tags) {
            self.widest = Some((start, titles));
        }
        self.rows += 1;
        if is_event || is_header && !is_title || self.rows > MAX_TITLE_ROWS {
            return Err(self.failure(start, mapping));
        }
        Ok(None)
    }

    /// Why there is no header, once the search has got to `end`.
    pub fn failure(&self, end: Mark, mapping: &Mapping) -> Mistake {
        let Some((start, titles)) = &self.widest else {
            return Mistake(end, "the log is empty, so it has none of the columns or fields named".into());
        };
        let field = &mapping.tag_field;
        let message = if mapping.options.tag_field.is_none() {
            format!(
                "this log is a table, and no option says which column holds the tag; {}\n  Add: {}",
                choices("its columns", titles),
                mapping.options_to_add(titles, "COLUMN")
            )
        } else if titles.iter().any(|title| title.contains("('")) {
            "this log is in source syntax, which has no fields; leave out `--tag-field` and `--names`".into()
        } else {
            Header::new(titles.clone(), mapping)
                .err()
                .unwrap_or_else(|| format!("there is no column `{field}`"))
        };
        Mistake(*start, message)
    }
}

impl Header {
    fn new(titles: Vec<String>, mapping: &Mapping) -> Result<Self, String> {
        let tag = column(&titles, &mapping.tag_field, "--tag-field")?;
        let mut names = FxHashMap::default();
        for tag in mapping.tags() {
            if let Some(fields) = mapping.fields(tag) {
                let columns = fields.iter().map(|field| column(&titles, field, "--names"));
                names.insert(tag.to_owned(), columns.collect::<Result<_, _>>()?);
            }
        }
        Ok(Self { titles, tag, names })
    }

    /// Whether the row repeats the header, as it does where files were joined.
    pub fn is_repeated_by(&self, cells: &Cells) -> bool {
        self.titles.iter().enumerate().all(|(column, title)| cells.get(column) == **title)
    }
}

fn filled(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

/// Spreadsheets tell columns apart by neither case nor the way that a title wraps.
fn is_alike(title: &str, field: &str) -> bool {
    let words = |text: &str| Vec::from_iter(text.split_whitespace().map(str::to_lowercase));
    words(title) == words(field)
}

fn column(titles: &[String], field: &str, option: &str) -> Result<usize, String> {
    let is_exact = titles.iter().any(|title| title == field);
    let fits =
        |&column: &usize| if is_exact { titles[column] == field } else { is_alike(&titles[column], field) };
    match Vec::from_iter((0..titles.len()).filter(fits))[..] {
        [only] => Ok(only),
        [] => Err(format!(
            "`{option}` names the column `{field}`, which the table lacks; {}",
            alternatives(field, "its columns", titles)
        )),
        [first, second, ..] => {
            Err(format!("columns {} and {} are both called `{field}`; rename one", first + 1, second + 1))
        }
    }
}
