//! One compiled version of a file.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rac_budget::Cancellation;
use rac_frontend::{Compilation, FileId, Loader, Span, Syntax};
use rac_grammar::ast::Statement;

use crate::QuickFix;
use crate::index::Index;

/// A compiled file with its imports. It never changes, and threads may share it.
pub struct Analysis {
    pub(crate) compilation: Compilation,
    pub(crate) syntax: Syntax,
    /// By file: what tells that a file of another analysis is the same one.
    pub(crate) identities: Vec<PathBuf>,
    /// By file. They are made on demand, so that diagnostics do not wait for them.
    indices: Vec<OnceLock<Index>>,
}

impl Analysis {
    /// Compiles `text` as the file at `path`. Gives `None` if it was cancelled.
    pub fn new(path: &Path, text: &str, loader: &dyn Loader, cancellation: &Cancellation) -> Option<Self> {
        let (compilation, syntax) =
            rac_frontend::compile_with_syntax(path, text.as_bytes(), loader, cancellation)?;
        let identities: Vec<_> =
            compilation.sources.iter().map(|(_, file)| loader.identify(&file.path)).collect();
        let indices = identities.iter().map(|_| OnceLock::new()).collect();
        Some(Self { compilation, syntax, identities, indices })
    }

    pub fn compilation(&self) -> &Compilation {
        &self.compilation
    }

    /// The fixes of the diagnostics that touch `span`. Their edits may lie in imported files.
    pub fn quick_fixes(&self, span: Span) -> Vec<QuickFix<'_>> {
        let mut fixes = Vec::new();
        for diagnostic in &self.compilation.diagnostics {
            let at = diagnostic.location;
            let is_touched = |at: rac_frontend::Location| {
                at.file == FileId::ROOT && at.span.start <= span.end && span.start <= at.span.end
            };
            // An error in an imported automaton shows in this file only where the automaton is used.
            let is_used_here =
                at.file != FileId::ROOT && diagnostic.labels.iter().any(|label| is_touched(label.location));
            if is_touched(at) || is_used_here {
                let ranked = diagnostic.fixes.iter().enumerate();
                fixes.extend(ranked.map(|(rank, fix)| QuickFix { diagnostic, fix, preferred: rank == 0 }));
            }
        }
        fixes
    }

    pub(crate) fn text(&self, file: FileId) -> &str {
        &self.compilation.sources[file].text
    }

    /// Some text of the root file.
    pub(crate) fn written(&self, span: Span) -> &str {
        &self.text(FileId::ROOT)[span.range()]
    }

    pub(crate) fn statements(&self, file: FileId) -> &[Statement] {
        self.syntax.tree(file).map_or(&[], |tree| &tree.statements)
    }

    pub(crate) fn index(&self, file: FileId) -> &Index {
        self.indices[file.index()].get_or_init(|| Index::new(self, file))
    }

    /// The name of a file without its folder.
    pub(crate) fn file_name(&self, file: FileId) -> String {
        let path = &self.compilation.sources[file].path;
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
    }
}
