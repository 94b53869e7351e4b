//! The folders of the workspace, and the source files in them.

use std::path::{Path, PathBuf};

use rac_budget::Cancellation;
use rac_frontend::disk::identity;
use serde_json::Value;
use tower_lsp::lsp_types::Url;
use walkdir::{DirEntry, WalkDir};

use crate::uri::file_path;

#[derive(Clone, Default)]
pub(crate) struct Folders(pub Vec<Url>);

impl Folders {
    /// From the first of the three fields of `initialize` that names any.
    pub fn new(params: &Value) -> Self {
        let parse = |uri: &Value| Url::parse(uri.as_str()?).ok().filter(|uri| file_path(uri).is_some());
        let listed = params["workspaceFolders"].as_array().into_iter().flatten();
        let mut folders: Vec<_> = listed.filter_map(|folder| parse(&folder["uri"])).collect();
        if folders.is_empty() {
            let path = || Url::from_file_path(params["rootPath"].as_str()?).ok();
            folders.extend(parse(&params["rootUri"]).or_else(path));
        }
        Self(folders)
    }

    pub fn change(&mut self, added: Vec<Url>, removed: &[Url]) {
        self.0
            .retain(|folder| removed.iter().chain(&added).all(|other| file_path(other) != file_path(folder)));
        self.0.extend(added);
    }

    /// The `.ra` files of the folders, and those around each of `files` that lies in none. Links come last.
    pub fn sources(&self, files: &[&Path], stop: &Cancellation) -> Vec<PathBuf> {
        let mut roots: Vec<_> = self.0.iter().filter_map(file_path).map(|root| (root, usize::MAX)).collect();
        for file in files.iter().filter(|file| file.is_absolute()) {
            let real = identity(file);
            if roots.iter().all(|(root, depth)| *depth == 1 || !real.starts_with(identity(root))) {
                roots.extend(surroundings(file).filter(|found| !roots.contains(found)));
            }
        }
        let visible = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules")
        };
        let walk = |(root, depth)| WalkDir::new(root).max_depth(depth).into_iter().filter_entry(visible);
        let mut found: Vec<_> = (roots.into_iter().flat_map(walk).take_while(|_| !stop.is_cancelled()))
            .flatten()
            .filter(|entry| entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case("ra")))
            .collect();
        found.sort_by_cached_key(|entry| (entry.path_is_symlink(), entry.path().to_owned()));
        found.into_iter().map(DirEntry::into_path).collect()
    }
}

/// The repository or else the folder of `file`, and how deep to search it. A whole disk or home is no project.
fn surroundings(file: &Path) -> Option<(PathBuf, usize)> {
    let home = std::env::home_dir();
    let is_project = |folder: &&Path| {
        folder.parent().is_some() && home.as_ref().is_none_or(|home| !home.starts_with(folder))
    };
    let repository = file.ancestors().skip(1).take_while(is_project).find(|up| up.join(".git").exists());
    let root = repository.or(file.parent())?;
    Some((root.into(), if is_project(&root) { usize::MAX } else { 1 }))
}
