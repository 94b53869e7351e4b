//! What the reader of any syntax makes of a line: letters, or a mistake, each with its place.

use std::io;

use rac_ir::SpelledLetter;
use serde::Serialize;

pub(crate) const MAX_LINE_BYTES: usize = 4 << 20;

pub(crate) const JSON_ARRAY: &str =
    "this log is a JSON array; write one object to a line, without brackets or commas";

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct LogPlace {
    pub line: u64,
    pub column: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum LogError {
    /// Any lines of the message after its first are help.
    #[error("{message}")]
    Malformed { place: LogPlace, message: String },
    #[error(transparent)]
    Unreadable(io::Error),
}

/// A place whose column is counted only if it is needed.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    /// A byte of the current line.
    Offset(usize),
    Earlier(LogPlace),
}

pub(crate) struct Mistake(pub Mark, pub String);

pub(crate) enum Entry {
    /// A line of this length has been read. It may hold no letter, and still takes time.
    Line(usize),
    /// Names that count as seen from the start. They come before any letter.
    History(Vec<String>),
    Letter(SpelledLetter, Mark),
    End,
}

impl Mark {
    /// `text` and `line` are the current line and its number.
    pub fn place(self, text: &str, line: u64) -> LogPlace {
        match self {
            Mark::Offset(offset) => {
                LogPlace { line, column: text[..text.floor_char_boundary(offset)].chars().count() + 1 }
            }
            Mark::Earlier(place) => place,
        }
    }
}
