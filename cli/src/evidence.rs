//! `--evidence`: names and writes the file of each check.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use rac_check::Report;
use rac_evidence::Certificate;
use rac_frontend::{Check, Loader};

use crate::atomic;
use crate::call_error::CallError;
use crate::files::Disk;

/// Of the input's name and of the title, in a file name.
const MAX_SLUG: usize = 48;

/// What became of a decided check's evidence.
pub enum Stored {
    File(PathBuf),
    Failed(CallError),
}

pub struct Folder<'a> {
    path: &'a Path,
    current: PathBuf,
    taken: HashSet<String>,
}

impl<'a> Folder<'a> {
    pub fn create(path: &'a Path) -> Result<Self, CallError> {
        fs::create_dir_all(path).map_err(|error| {
            let cause = if path.exists() { "it is not a folder".into() } else { error.to_string() };
            CallError::usage(path, format!("cannot write evidence to {}: {cause}", path.display()))
        })?;
        Ok(Self { path, current: Disk.identify(Path::new(".")), taken: HashSet::new() })
    }

    /// Paths for the checks with these `titles`, in order. A name depends on the inputs' paths from the current
    /// folder, on the title and on how often it came before, so it survives edits and a move of the project.
    pub fn reserve<'t>(&mut self, inputs: &[&Path], titles: impl Iterator<Item = &'t str>) -> Vec<PathBuf> {
        let mut origin = FNV_BASIS;
        for input in inputs {
            let input = Disk.identify(input);
            for part in input.strip_prefix(&self.current).unwrap_or(&input) {
                origin = digest(origin, part.as_encoded_bytes());
            }
            origin = digest(origin, b"");
        }
        let stem = inputs.first().and_then(|input| input.file_stem()).unwrap_or_default().to_string_lossy();
        let mut repeats = std::collections::HashMap::new();
        let reserve = |title: &'t str| {
            let base = format!("{}-{:012x}", slug(&stem, title), digest(origin, title.as_bytes()) >> 16);
            let repeat = repeats.entry(title).or_insert(0);
            loop {
                *repeat += 1;
                let name =
                    if *repeat == 1 { format!("{base}.json") } else { format!("{base}-{repeat}.json") };
                if self.taken.insert(name.clone()) {
                    return self.path.join(name);
                }
            }
        };
        titles.map(reserve).collect()
    }
}

/// Gives nothing for a check that is unknown.
pub fn store(path: &Path, check: &Check, report: &Report) -> Option<Stored> {
    let (holds, evidence) = (report.truth()?, report.evidence()?.clone());
    let certificate =
        Certificate { title: check.name.clone(), problem: check.problem.clone(), holds, evidence };
    Some(match atomic::write(path, certificate.to_json().as_bytes()) {
        Ok(()) => Stored::File(path.into()),
        Err(error) => {
            Stored::Failed(CallError::usage(path, format!("cannot write {}: {error}", path.display())))
        }
    })
}

/// Lower-case ASCII words, which every file system keeps apart and no shell needs quoted.
fn slug(stem: &str, title: &str) -> String {
    let shorten = |text: &str| text.chars().take(MAX_SLUG).collect::<String>().to_ascii_lowercase();
    let text = format!("{} {}", shorten(stem), shorten(title));
    let words: Vec<_> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "check".into() } else { words.join("-") }
}

const FNV_BASIS: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a of `bytes` and a terminator. Unlike the standard hasher, it is the same in every release.
fn digest(state: u64, bytes: &[u8]) -> u64 {
    let terminated = bytes.iter().chain(&[0xff; 4]);
    terminated.fold(state, |state, &byte| (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
