//! What the files of a compilation were parsed to.

use rac_grammar::Parse;
use rac_ir::Definition;
use rustc_hash::FxHashMap;

use crate::parsed::Content;
use crate::{FileId, Location};

/// The trees of a compilation's files, errors and all.
#[derive(Debug)]
pub struct Syntax {
    pub(crate) contents: Vec<Content>,
    pub(crate) imports: FxHashMap<Location, FileId>,
}

impl Syntax {
    /// The tree of a `.ra` file.
    pub fn tree(&self, file: FileId) -> Option<&Parse> {
        match &self.contents[file.index()] {
            Content::Source(parse) => Some(parse),
            _ => None,
        }
    }

    /// The automaton of a file in another format.
    pub fn foreign(&self, file: FileId) -> Option<&Definition> {
        match &self.contents[file.index()] {
            Content::Foreign(foreign) => Some(&foreign[0].automaton),
            _ => None,
        }
    }

    /// The file that the path of an `import` leads to. An import that closes a cycle leads nowhere.
    pub fn imported(&self, path: Location) -> Option<FileId> {
        self.imports.get(&path).copied()
    }
}
