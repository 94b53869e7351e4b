//! The loader of both the binary and the library.

use std::io;
use std::path::{Path, PathBuf};

use rac_frontend::{Loader, disk};

/// Reads imports.
pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        disk::read_regular_file(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        disk::identity(path)
    }
}
