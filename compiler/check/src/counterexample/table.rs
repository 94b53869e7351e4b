//! Lays out the rows of a counterexample: side by side where they fit, and otherwise wrapped.

pub(super) const WRAP_WIDTH: usize = 96;
/// A table is easier to scan than wrapped rows, which is worth a few more columns.
const TABLE_WIDTH: usize = 116;
/// A clause of a transition is cut after this many lines. The clauses after it are still shown.
const MAX_CLAUSE_LINES: usize = 6;
const INDENT: &str = "   ";
/// Long titles and states would leave no room beside them.
const MAX_MARGIN: usize = 40;
/// A longer path gets a line of its own.
const MAX_PLACE: usize = 20;

pub(super) enum Line {
    Text(String),
    Row(Row),
}

/// One side after a step.
pub(super) struct Row {
    pub side: String,
    pub state: String,
    pub contents: Vec<String>,
    /// Such as `line 4`.
    pub place: String,
    pub transition: Option<String>,
}

impl Row {
    fn cells(&self) -> [String; 4] {
        [self.side.clone(), self.state.clone(), self.contents.join(", "), self.source()]
    }

    fn source(&self) -> String {
        self.transition.as_ref().map_or(self.place.clone(), |text| format!("{}: {text}", self.place))
    }

    /// The transition, and under it the registers.
    fn wrapped(&self, widths: [usize; 4]) -> String {
        let head = padded(&self.cells()[..2], widths);
        let margin = width(&head).min(MAX_MARGIN);
        let mut lines = match &self.transition {
            Some(text) if width(&self.place) > MAX_PLACE => {
                [vec![format!("{}:", self.place)], transition(text, WRAP_WIDTH - margin)].concat()
            }
            _ => transition(&self.source(), WRAP_WIDTH - margin),
        };
        let last = self.contents.len().saturating_sub(1);
        let phrases = self
            .contents
            .iter()
            .enumerate()
            .map(|(at, part)| part.clone() + if at < last { "," } else { "" });
        lines.extend(fill(phrases, WRAP_WIDTH - margin));
        (head + &lines.join(&format!("\n{}", " ".repeat(margin)))).trim_end().to_owned()
    }
}

pub(super) fn lay_out(lines: &[Line]) -> String {
    let mut widths = [0; 4];
    for line in lines {
        if let Line::Row(row) = line {
            widths.iter_mut().zip(row.cells()).for_each(|(most, cell)| *most = width(&cell).max(*most));
        }
    }
    let fits = INDENT.len() + widths.iter().sum::<usize>() + 6 <= TABLE_WIDTH;
    let render = |line: &Line| match line {
        Line::Text(text) => text.clone(),
        Line::Row(row) if fits => padded(&row.cells(), widths).trim_end().to_owned(),
        Line::Row(row) => row.wrapped(widths),
    };
    lines.iter().map(render).collect::<Vec<_>>().join("\n")
}

fn padded(cells: &[String], widths: [usize; 4]) -> String {
    let cells = cells.iter().zip(widths).filter(|&(_, most)| most > 0);
    cells.fold(INDENT.into(), |row: String, (cell, most)| row + cell + &" ".repeat(most + 2 - width(cell)))
}

/// Breaks a transition before its clauses, and a long clause between its parts.
fn transition(source: &str, room: usize) -> Vec<String> {
    if width(source) <= room {
        return Vec::from_iter((!source.is_empty()).then(|| source.to_owned()));
    }
    let words: Vec<&str> = source.split(' ').collect();
    let clause = |words: &[&str]| {
        let parts = words.split_inclusive(|word| word.ends_with(',') || matches!(*word, "&&" | "||"));
        let mut lines = fill(parts.map(|part| part.join(" ")), room - 2);
        if lines.len() > MAX_CLAUSE_LINES {
            lines.splice(MAX_CLAUSE_LINES - 2..lines.len() - 1, ["...".into()]);
        }
        lines
    };
    let lines = words.chunk_by(|_, next| !matches!(*next, "when" | "do" | "push" | "pop")).flat_map(clause);
    lines.enumerate().map(|(at, line)| if at == 0 { line } else { format!("  {line}") }).collect()
}

fn fill(parts: impl Iterator<Item = String>, room: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        match lines.last_mut().filter(|line| width(line) + 1 + width(&part) <= room) {
            Some(line) => *line += &format!(" {part}"),
            None => lines.push(part),
        }
    }
    lines
}

fn width(text: &str) -> usize {
    text.chars().count()
}
