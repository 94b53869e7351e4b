//! Tests of the front end through its public API.

mod errors;
mod fixes;
mod help;
mod imports;
mod limits;
mod lints;
mod meaning;
mod messages;
mod misspellings;
mod reference;
mod shared;
mod systems;

use std::io;
use std::path::Path;

use rac_frontend::{Compilation, Loader};

/// Files by path. The first is the one to compile.
struct Memory<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Memory<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = self.0.iter().find(|(known, _)| Path::new(known) == path);
        file.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }
}

fn compile_files(files: &[(&str, &str)]) -> Compilation {
    rac_frontend::compile(Path::new(files[0].0), files[0].1.as_bytes(), &Memory(files))
}

fn compile(source: &str) -> Compilation {
    compile_files(&[("main.ra", source)])
}

/// Asserts that the diagnostics are those that comments such as `//~ E0102 W0003` put on their lines.
#[track_caller]
fn check_files(files: &[(&str, &str)]) -> Compilation {
    let compilation = compile_files(files);
    let mut expected = Vec::new();
    for (path, text) in files {
        for (line, text) in (1..).zip(text.lines()) {
            let codes = text.split_once("//~").map_or("", |(_, codes)| codes);
            expected.extend(codes.split_whitespace().map(|code| format!("{path}:{line} {code}")));
        }
    }
    let sources = &compilation.sources;
    let mut found: Vec<_> = (compilation.diagnostics.iter())
        .map(|d| {
            format!(
                "{}:{} {}",
                sources[d.location.file].path.display(),
                sources.line_column(d.location).line,
                d.code
            )
        })
        .collect();
    expected.sort();
    found.sort();
    let messages: Vec<_> = compilation.diagnostics.iter().map(|d| &d.message).collect();
    assert_eq!(found, expected, "{messages:#?}");
    compilation
}

#[track_caller]
fn check(source: &str) -> Compilation {
    check_files(&[("main.ra", source)])
}

fn check_names(compilation: &Compilation) -> Vec<&str> {
    compilation.checks.iter().map(|check| check.name.as_str()).collect()
}
