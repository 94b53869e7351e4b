//! Definitions, references and renaming, across the files of the workspace.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use rac_budget::Cancellation;
use rac_frontend::disk::identity;
use rac_frontend::{FileId, Loader, SourceFile, decode};
use rac_ide::Access;
use tower_lsp::lsp_types::*;

use super::text_edit;
use crate::analysis::Analysis;
use crate::buffers::{Buffers, OUT_OF_STEP};
use crate::folders::Folders;
use crate::text::Text;
use crate::uri::path_of;

pub(crate) fn definition(analysis: &Analysis, position: Position) -> Option<GotoDefinitionResponse> {
    let target = analysis.ide.definition(analysis.text().offset(position))?;
    analysis.location(target.location).map(Into::into)
}

pub(crate) fn highlights(analysis: &Analysis, position: Position) -> Vec<DocumentHighlight> {
    let kind = |access| match access {
        Access::Declaration => DocumentHighlightKind::TEXT,
        Access::Read => DocumentHighlightKind::READ,
        Access::Write => DocumentHighlightKind::WRITE,
    };
    let text = analysis.text();
    (analysis.ide.highlights(text.offset(position)).into_iter())
        .map(|found| DocumentHighlight { range: text.range(found.span), kind: Some(kind(found.access)) })
        .collect()
}

pub(crate) fn prepare_rename(
    analysis: &Analysis,
    position: Position,
) -> Result<PrepareRenameResponse, String> {
    let word = analysis.ide.prepare_rename(analysis.text().offset(position)).map_err(|error| error.0)?;
    let range = analysis.text().range(word.span);
    Ok(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: word.placeholder })
}

/// A document among the other files that may name what it names.
pub(crate) struct Project<'a> {
    analysis: &'a Analysis,
    buffers: &'a Buffers,
    folders: &'a Folders,
    others: Vec<rac_ide::Analysis>,
}

impl<'a> Project<'a> {
    /// Compiles the open documents and the `.ra` files in `folders` that share a file with `analysis`.
    pub fn new(
        analysis: &'a Analysis,
        buffers: &'a Buffers,
        folders: &'a Folders,
        stop: &Cancellation,
    ) -> Self {
        let sources = analysis.compilation().sources.iter();
        let own: Vec<_> = sources.map(|(_, file)| file.path.as_path()).collect();
        let mut open: Vec<_> = buffers.0.values().map(|buffer| path_of(&buffer.uri)).collect();
        open.sort();
        // A file keeps the first path that it is found by, since the client may not know its real one.
        let mut paths: Vec<_> =
            own.iter().map(PathBuf::from).chain(open).chain(folders.sources(&own, stop)).collect();
        let mut seen = HashSet::from([identity(own[0])]);
        paths.retain(|path| seen.insert(identity(path)));
        let is_shared = |path: &PathBuf| analysis.inputs.include(&identity(path));
        let compile = |path: &PathBuf| {
            let bytes = buffers.read(path).ok()?;
            let text = Some(decode(&bytes)).filter(|text| text.contains("import") || is_shared(path))?;
            let other = rac_ide::Analysis::new(path, &text, buffers, stop)?;
            let related = other.compilation().sources.iter().any(|(_, file)| is_shared(&file.path));
            related.then_some(other)
        };
        Self { analysis, buffers, folders, others: paths.iter().filter_map(compile).collect() }
    }

    fn analyses(&self) -> Vec<&rac_ide::Analysis> {
        [&self.analysis.ide].into_iter().chain(&self.others).collect()
    }

    fn open(&self, file: &SourceFile) -> Option<(Url, Text)> {
        let root = self.analysis.uri(FileId::ROOT);
        let uri = match std::ptr::eq(file, &self.analysis.compilation().sources[FileId::ROOT]) {
            true => root?.clone(),
            false => self.buffers.uri(&file.path, root.into_iter().chain(&self.folders.0))?,
        };
        Some((uri, Text::new(&file.text, self.analysis.text().encoding)))
    }

    pub fn references(&self, position: Position, with_declaration: bool) -> Vec<Location> {
        let found = self.analysis.ide.references(self.analysis.text().offset(position), &self.analyses());
        let mut files = HashMap::new();
        (found.into_iter().filter(|reference| with_declaration || reference.access != Access::Declaration))
            .filter_map(|reference| {
                let file = reference.file;
                let (uri, text) = files.entry(&file.path).or_insert_with(|| self.open(file)).as_ref()?;
                Some(Location::new(uri.clone(), text.range(reference.span)))
            })
            .collect()
    }

    pub fn rename(&self, position: Position, name: &str) -> Result<WorkspaceEdit, String> {
        if let Some(buffer) = self.buffers.0.values().find(|buffer| buffer.out_of_step) {
            return Err(format!("in `{}`, {OUT_OF_STEP}", path_of(&buffer.uri).display()));
        }
        let offset = self.analysis.text().offset(position);
        let mut changes = HashMap::new();
        for found in self.analysis.ide.rename(offset, name, &self.analyses()).map_err(|error| error.0)? {
            let unreachable = || format!("`{}` has no URI", found.file.path.display());
            let (uri, text) = self.open(found.file).ok_or_else(unreachable)?;
            changes.insert(uri, found.edits.into_iter().map(|edit| text_edit(&text, edit)).collect());
        }
        Ok(WorkspaceEdit::new(changes))
    }
}
