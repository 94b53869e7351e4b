//! The files as the editor has them: open buffers first, then the disk.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rac_frontend::Loader;
use rac_frontend::disk::{identity, read_regular_file};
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
        self.0.get(&identity(path)).map_or_else(|| read_regular_file(path), Buffer::read)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}
