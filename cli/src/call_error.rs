//! Errors in the call, or in reaching the files that it names.

use std::path::{Path, PathBuf};

use crate::codes::BAD_CALL;

/// An error that has no place in a source text.
#[derive(Clone)]
pub struct CallError {
    pub code: &'static str,
    pub file: PathBuf,
    pub message: String,
}

impl CallError {
    pub fn new(code: &'static str, file: &Path, message: String) -> Self {
        Self { code, file: file.into(), message }
    }

    /// The arguments do not fit each other or `file`.
    pub fn usage(file: &Path, message: impl Into<String>) -> Self {
        Self::new(BAD_CALL, file, message.into())
    }
}

impl std::fmt::Display for CallError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}
