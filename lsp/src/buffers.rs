//! The files as the editor has them: open buffers first, then the disk.

use std::collections::HashMap;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use rac_frontend::{Loader, follow_links, read_within_limit};
use tower_lsp::lsp_types::Url;

use crate::text::Text;
use crate::uri;

pub(crate) const OUT_OF_STEP: &str =
    "an edit did not reach rac in a form that it can read; save or reopen the file";

#[derive(Clone)]
pub(crate) struct Buffer {
    pub uri: Url,
    pub text: Arc<Text>,
    /// When it was opened or last changed. No two changes in the workspace share a moment.
    pub moment: u64,
    pub edited: bool,
    /// An edit was lost, so the editor has some other text.
    pub out_of_step: bool,
}

impl Buffer {
    pub fn read(&self) -> io::Result<Vec<u8>> {
        if self.out_of_step { Err(io::Error::other(OUT_OF_STEP)) } else { Ok(self.text.as_str().into()) }
    }
}

/// A snapshot of the open buffers, by [`identity`].
pub(crate) struct Buffers(pub HashMap<PathBuf, Buffer>);

impl Buffers {
    /// If a file is open under several paths, the buffer that was edited last stands for it.
    pub fn new(mut open: Vec<(PathBuf, Buffer)>) -> Self {
        open.sort_by_key(|(_, buffer)| (buffer.edited, buffer.moment));
        Self(open.into_iter().collect())
    }

    /// That of the file's buffer, or else one that is spelled like the `known` ones.
    pub fn uri<'a>(&self, path: &Path, known: impl IntoIterator<Item = &'a Url>) -> Option<Url> {
        self.0.get(&identity(path)).map(|buffer| buffer.uri.clone()).or_else(|| uri::of_path(path, known))
    }
}

impl Loader for Buffers {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(&identity(path)).map_or_else(|| read_disk(path), Buffer::read)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}

pub(crate) fn read_disk(path: &Path) -> io::Result<Vec<u8>> {
    match fs::metadata(path)? {
        file if file.is_file() => read_within_limit(fs::File::open(path)?, file.len()),
        // Reading a pipe or a device might never end.
        _ => Err(io::Error::other("it is not a regular file")),
    }
}

/// One spelling for all the paths of a file, which need not exist.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let missing = |_| path::absolute(path).map(|path| follow_links(&path, |entry| entry.read_link().ok()));
    path.canonicalize().or_else(missing).unwrap_or_else(|_| path.into())
}
