//! Writes outputs, never over a file that was read or over each other.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::arguments::Options;
use crate::call_error::CallError;
use crate::parallel::in_order;
use crate::{atomic, files};

pub struct Target {
    pub path: PathBuf,
    /// The input that it comes from.
    pub source: PathBuf,
    pub text: String,
}

/// The same for all the links to a file and all the spellings of its path.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    #[cfg(unix)]
    Node {
        device: u64,
        number: u64,
    },
    Path(PathBuf),
}

/// The file need not exist, but its folder must.
fn identify(path: &Path) -> io::Result<Identity> {
    #[cfg(unix)]
    if let Ok(file) = fs::metadata(path) {
        use std::os::unix::fs::MetadataExt;
        return Ok(Identity::Node { device: file.dev(), number: file.ino() });
    }
    let path = atomic::follow_links(path)?;
    let planned = |_| {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        io::Result::Ok(folder.join(path.file_name().unwrap_or_default()))
    };
    path.canonicalize().or_else(planned).map(Identity::Path)
}

/// Numbers the paths that a disk which ignores case would take for an earlier one. It is done on every disk, as the
/// outputs may be copied or committed.
pub fn keep_cases_apart(targets: &mut [Target]) {
    let folded = |path: &Path| {
        let parts = path.iter().map(|part| part.to_string_lossy().to_uppercase().to_lowercase());
        Vec::from_iter(parts.map(|part| rac_grammar::canonical(part).into_owned()))
    };
    let mut taken: HashSet<_> = targets.iter().map(|target| folded(&target.path)).collect();
    let (mut claimed, mut chosen) = (HashSet::new(), HashMap::new());
    for Target { path, .. } in targets {
        let choose = |path: &PathBuf| {
            if claimed.insert(folded(path)) {
                return path.clone();
            }
            let numbered = |number: usize| {
                let mut name = path.file_stem().unwrap_or_default().to_owned();
                name.push(format!("-{number}."));
                name.push(path.extension().unwrap_or_default());
                path.with_file_name(name)
            };
            (2..).map(numbered).find(|path| taken.insert(folded(path))).expect("some number is free")
        };
        *path = chosen.entry(path.clone()).or_insert_with_key(choose).clone();
    }
}

/// Writes each target that it can, and gives the errors of the others in order.
pub fn write(targets: &[Target], read: &[PathBuf], options: &Options) -> Vec<CallError> {
    // Folders come first, as a path through a missing one may then lead to an input.
    let identities = targets.iter().map(|target| {
        let folder = target.path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)
            .map_err(|error| format!("the folder {} cannot be made: {error}", folder.display()))?;
        identify(&target.path).map_err(|error| error.to_string())
    });
    let identities: Vec<Result<Identity, String>> = identities.collect();
    let input = |path: &PathBuf| {
        let identity = identify(if files::is_stdin(path) { Path::new("/dev/stdin") } else { path });
        Some((identity.ok()?, files::shown(path).to_owned()))
    };
    let inputs: HashMap<_, _> = read.iter().rev().filter_map(input).collect();
    let mut claims = HashMap::<_, Vec<usize>>::new();
    for (index, identity) in identities.iter().enumerate() {
        identity.iter().for_each(|identity| claims.entry(identity).or_default().push(index));
    }
    let attempt = |&index: &usize| {
        let (target, identity) = (&targets[index], identities[index].as_ref()?);
        if let Some(input) = inputs.get(identity) {
            return Err(format!("that would replace the input {}", input.display()));
        }
        if let Some(&rival) = claims[identity].iter().find(|&&other| other != index) {
            return Err(format!("{} would go there too", targets[rival].source.display()));
        }
        atomic::write(&target.path, target.text.as_bytes()).map_err(|error| error.to_string())
    };
    let mut errors = Vec::new();
    let record = |&index: &usize, result: Result<(), String>| {
        let Target { path, source, .. } = &targets[index];
        let message = |cause| format!("cannot compile {} to {}: {cause}", source.display(), path.display());
        errors.extend(result.err().map(|cause| CallError::usage(source, message(cause))));
    };
    in_order(&Vec::from_iter(0..targets.len()), || options.jobs(), attempt, record);
    errors
}
