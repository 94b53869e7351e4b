//! The models under the paths of a call, and their places in the mirrored tree.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rac_formats::{Format, dot, json};
use rac_frontend::{Loader, decode};

use crate::call_error::CallError;
use crate::files::{self, Disk};

pub struct Input {
    pub path: PathBuf,
    /// Its path in the mirrored tree, with its old extension.
    relative: PathBuf,
    /// It was found in a folder and not named, so it need not have an automaton.
    pub is_found: bool,
}

impl Input {
    /// `sub/file.json`, or `sub/file.Name.json` for one `automaton` of several.
    pub fn output_name(&self, automaton: Option<&str>, extension: &str) -> PathBuf {
        let mut name = self.relative.file_stem().unwrap_or_default().to_owned();
        automaton.into_iter().chain([extension]).for_each(|part| name.push(format!(".{part}")));
        self.relative.with_file_name(name)
    }
}

/// A search leaves out the `output` folder where that lies inside the one searched, so a call can be repeated.
pub fn find(paths: &[PathBuf], output: Option<&Path>) -> Vec<Result<Input, CallError>> {
    let output = output.and_then(|output| output.canonicalize().ok());
    let mut inputs = Vec::new();
    for path in paths {
        if files::is_stdin(path) || !path.is_dir() {
            let name =
                if files::is_stdin(path) { "stdin".as_ref() } else { path.file_name().unwrap_or_default() };
            inputs.push(Ok(Input { path: path.clone(), relative: name.into(), is_found: false }));
            continue;
        }
        let root = Disk.identify(path);
        let prefix = Path::new(path.file_name().filter(|_| paths.len() > 1).unwrap_or_default());
        let skipped = output.as_ref().and_then(|output| output.strip_prefix(&root).ok());
        let skipped = skipped.filter(|inner| !inner.as_os_str().is_empty());
        for found in files::search(path, &["ra", "xml", "json", "txt", "pi", "dot", "aut"]) {
            let input = found.map(|found| {
                let inner = found.strip_prefix(path).unwrap_or(&found);
                let is_output = skipped.is_some_and(|skipped| inner.starts_with(skipped));
                (!is_output).then(|| Input {
                    relative: prefix.join(inner),
                    path: found.clone(),
                    is_found: true,
                })
            });
            inputs.extend(input.transpose());
        }
    }
    let mut seen = HashSet::new();
    inputs.retain(|input| {
        input.as_ref().map_or(true, |it| seen.insert((Disk.identify(&it.path), it.relative.clone())))
    });
    inputs
}

/// Whether a file is notes, data or a picture that only share an extension with models.
pub fn is_unrelated(path: &Path, contents: &[u8]) -> bool {
    let has = |extension| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
    (has("json") && json::is_other_document(&decode(contents)))
        || (has("txt")
            && !matches!(
                Format::of_content(&decode(contents)),
                Some(Format::Json | Format::Ralib | Format::Dra)
            ))
        || (has("dot") && !decode(contents).contains(dot::START))
}
