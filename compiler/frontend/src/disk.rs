//! The disk, for the loaders of the binary, the library and the language server. The compiler itself never calls it.

use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};

use crate::limits::read_within_limit;
use crate::links::follow_links;

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_within_limit(file, size)
}

/// Refuses a pipe or a device, since reading it might never end.
pub fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    if fs::metadata(path)?.is_file() {
        read_file(path)
    } else {
        Err(io::Error::other("it is not a regular file"))
    }
}

/// One spelling for all the paths of a file, which need not exist.
pub fn identity(path: &Path) -> PathBuf {
    let missing = |_| path::absolute(path).map(|path| follow_links(&path, |entry| entry.read_link().ok()));
    path.canonicalize().or_else(missing).unwrap_or_else(|_| path.into())
}
