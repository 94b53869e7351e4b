//! The paths of imports.

use std::path::Path;

use rac_frontend::{FileId, Span, normalize};
use rac_grammar::ast;

use super::Completer;
use crate::{CompletionKind, Completions, FolderEntry};

impl Completer<'_> {
    /// Completes the part of the path that the cursor is in.
    pub(super) fn paths(mut self, offset: u32, list: &dyn Fn(&Path) -> Vec<FolderEntry>) -> Completions {
        let (before, after) = self.analysis.written(self.word).split_at((offset - self.word.start) as usize);
        let is_quoted = before.starts_with('"');
        let (mut span, mut folder) = (self.word, String::new());
        if is_quoted {
            if before.len() > 1 && before.ends_with('"') && after.is_empty() {
                return Completions { span: Span::at(offset), items: Vec::new() };
            }
            let start = before.rfind('/').unwrap_or(0) + 1;
            let end = after.find(['/', '"', ';']).unwrap_or(after.len());
            span = Span::new(self.word.start + start as u32, offset + end as u32);
            let closed = format!("{}\"", &before[..start]);
            folder = ast::Word { span: (0..closed.len()).into() }.text(&closed).into();
        }
        let own_path = &self.analysis.compilation.sources[FileId::ROOT].path;
        let folder = own_path.parent().unwrap_or(Path::new("")).join(folder);
        let mut entries = list(&folder);
        entries.retain(|entry| {
            !entry.name.starts_with('.') && normalize(&folder.join(&entry.name)) != normalize(own_path)
        });
        // Other formats are known by their contents, so no file can be ruled out.
        let is_source = |name: &str| name.to_ascii_lowercase().ends_with(".ra");
        entries.sort_by_cached_key(|entry| (!is_source(&entry.name), !entry.is_folder, entry.name.clone()));
        let has_slash = self.analysis.text(FileId::ROOT)[span.end as usize..].starts_with('/');
        for FolderEntry { name, is_folder } in entries {
            let slash = if is_folder && !has_slash { "/" } else { "" };
            let escaped = name.replace('\\', r"\\").replace('"', "\\\"") + slash;
            let kind = if is_folder { CompletionKind::Folder } else { CompletionKind::File };
            self.add(kind, name + slash).text = if is_quoted { escaped } else { format!("\"{escaped}\"") };
        }
        Completions { span, items: self.items }
    }
}
