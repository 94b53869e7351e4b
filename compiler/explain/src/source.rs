//! The place of a transition, as reports give it.

use std::fmt;

use serde::Serialize;

/// Where a transition is written. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Source {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// The transition on one line, with the value of each index, if its format is fit to quote.
    pub text: Option<String>,
    /// The transition is in the file of the check, so people need not be told the file.
    #[serde(skip)]
    pub beside_check: bool,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.beside_check {
            write!(f, "line {}", self.line)
        } else {
            write!(f, "{}:{}", self.file, self.line)
        }
    }
}
