//! Reads files of a bounded size, for both the binary and the library.

use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};

use rac_frontend::{Loader, follow_links, read_within_limit};

/// Reads imports.
pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Reading a pipe or a device might never end.
        if fs::metadata(path)?.is_file() {
            read_file(path)
        } else {
            Err(io::Error::other("it is not a regular file"))
        }
    }

    fn identify(&self, path: &Path) -> PathBuf {
        let missing =
            |_| path::absolute(path).map(|path| follow_links(&path, |entry| entry.read_link().ok()));
        path.canonicalize().or_else(missing).unwrap_or_else(|_| path.into())
    }
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_within_limit(file, size)
}
