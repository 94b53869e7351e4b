//! Finds and reads the files that a command names.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rac_frontend::{Code, Loader, decode, read_within_limit};
use walkdir::WalkDir;

use crate::call_error::CallError;
pub use crate::disk::Disk;
use rac_frontend::disk::read_file;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The path under which a file named on the command line is reported.
pub fn shown(path: &Path) -> &Path {
    if is_stdin(path) { Path::new("<stdin>") } else { path }
}

/// Reads a model or evidence that is named on the command line.
pub fn read(path: &Path) -> Result<Vec<u8>, CallError> {
    let contents = read_even_blank(path)?;
    if !contents.iter().any(u8::is_ascii_graphic) && decode(&contents).trim().is_empty() {
        return Err(unreadable(shown(path), &io::Error::other("it is empty")));
    }
    Ok(contents)
}

/// Reads a file named on the command line, which may be a pipe.
pub fn read_even_blank(path: &Path) -> Result<Vec<u8>, CallError> {
    let contents = if is_stdin(path) { read_within_limit(io::stdin().lock(), 0) } else { read_file(path) };
    contents.map_err(|error| unreadable(shown(path), &error))
}

pub fn unreadable(path: &Path, error: &io::Error) -> CallError {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".into(),
        io::ErrorKind::IsADirectory => "it is a folder, and a file is needed".into(),
        _ => error.to_string(),
    };
    CallError::new(Code::Unreadable.as_str(), path, format!("cannot read {}: {cause}", path.display()))
}

/// Replaces each folder by the files with this `extension` under it, sorted by name, and drops repeats.
pub fn expand(paths: &[PathBuf], extension: &str) -> Vec<Result<PathBuf, CallError>> {
    let mut files = Vec::new();
    for path in paths {
        if is_stdin(path) || !path.is_dir() {
            files.push(Ok(path.clone()));
            continue;
        }
        let before = files.len();
        files.extend(search(path, &[extension]));
        if files.len() == before {
            let message = format!("there are no .{extension} files in {}", path.display());
            files.push(Err(CallError::new(Code::Unreadable.as_str(), path, message)));
        }
    }
    if files.len() > 1 {
        let mut seen = HashSet::new();
        files.retain(|file| file.as_ref().map_or(true, |path| seen.insert(Disk.identify(path))));
    }
    files
}

/// Skips hidden entries, among them editors' lock files, and does not follow links to folders.
fn walk(folder: &Path) -> impl Iterator<Item = walkdir::Result<walkdir::DirEntry>> {
    let visible =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || entry.file_name().as_encoded_bytes()[0] != b'.';
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(visible)
}

/// The folders that [`expand`] searches for `path`.
pub fn folders(path: &Path) -> impl Iterator<Item = PathBuf> {
    let is_folder =
        |entry: &walkdir::DirEntry| entry.file_type().is_dir() || entry.depth() == 0 && entry.path().is_dir();
    walk(path).flatten().filter(is_folder).map(walkdir::DirEntry::into_path)
}

pub fn search(folder: &Path, extensions: &[&str]) -> impl Iterator<Item = Result<PathBuf, CallError>> {
    walk(folder).filter_map(move |entry| {
        match entry {
            Ok(entry) => {
                let path = entry.into_path();
                let is_wanted = (path.extension())
                    .is_some_and(|found| extensions.iter().any(|each| found.eq_ignore_ascii_case(each)));
                // A dangling link stays, to be reported.
                (is_wanted && fs::metadata(&path).map_or(true, |file| file.is_file())).then_some(Ok(path))
            }
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                Some(Err(unreadable(&path, &error.into_io_error()?)))
            }
        }
    })
}
