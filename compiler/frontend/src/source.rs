//! The texts of a compilation, and places in them.

use std::io;
use std::ops::Index;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rac_grammar::Span;

use crate::lines::LineIndex;

/// How the compiler reaches imported files. An editor answers with its unsaved buffers first.
pub trait Loader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One spelling for all the paths of a file. The default resolves `.` and `..` without following links.
    fn identify(&self, path: &Path) -> PathBuf {
        normalize(path)
    }
}

/// Removes `.`, and `..` with the folder before it, without asking the file system.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

/// A file of one [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(crate) u32);

impl FileId {
    /// The file that was compiled, or the left one of a comparison.
    pub const ROOT: FileId = FileId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn at(self, span: Span) -> Location {
        Location { file: self, span }
    }
}

/// A range of bytes in the [`SourceFile::text`] of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

/// A place as people count it: from 1, with columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: usize,
    pub column: usize,
}

/// A decoded file. Its lines end at LF, CRLF or CR.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<String>,
    /// The `import` through which the file was first reached.
    pub imported_at: Option<Location>,
    lines: OnceLock<LineIndex>,
}

impl SourceFile {
    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    /// The line that holds `offset`, counted from 0, and its text before `offset`.
    pub fn line_prefix(&self, offset: u32) -> (usize, &str) {
        self.lines().prefix(&self.text, offset)
    }

    pub fn line_column(&self, offset: u32) -> LineColumn {
        let (line, prefix) = self.line_prefix(offset);
        LineColumn { line: line + 1, column: prefix.chars().count() + 1 }
    }

    /// A line, counted from 0, without its line end.
    pub fn line_span(&self, line: usize) -> Option<Span> {
        self.lines().span(&self.text, line)
    }
}

/// Every file that a compilation read.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub(crate) fn add(&mut self, path: PathBuf, text: String, imported_at: Option<Location>) -> FileId {
        self.files.push(SourceFile { path, text: Arc::new(text), imported_at, lines: OnceLock::new() });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    pub fn text(&self, location: Location) -> &str {
        &self[location.file].text[location.span.range()]
    }

    /// Where `location` starts.
    pub fn line_column(&self, location: Location) -> LineColumn {
        self[location.file].line_column(location.span.start)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.index()]
    }
}
