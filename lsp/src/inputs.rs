//! All that a compilation asked of the buffers and the disk, so that the questions can be asked again.
//!
//! A client's reports cannot tell whether a compilation still stands: they leave out the files of a folder that
//! moved, what links lead to, and everything outside the workspace.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use rac_frontend::Loader;
use rac_frontend::disk::{identity, read_regular_file};

use crate::buffers::Buffers;

/// Longer than a tick of any file system's clock.
const CLOCK_TICK: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(crate) struct Inputs {
    identities: HashMap<PathBuf, PathBuf>,
    reads: HashMap<PathBuf, Read>,
}

enum Read {
    /// With the moment of its last change.
    Buffer(u64),
    /// A write within the same tick would leave the stamp as it is, so until that has passed the bytes count too.
    Disk { stamp: Option<Stamp>, recent: AtomicBool, digest: Option<u64> },
}

impl Inputs {
    /// The root file is always asked about.
    pub fn has_imports(&self) -> bool {
        self.identities.len() > 1
    }

    pub fn include(&self, identity: &Path) -> bool {
        self.identities.values().any(|known| known == identity)
    }

    /// Whether compiling again would get the same answers.
    pub fn are_unchanged(&self, buffers: &Buffers) -> bool {
        self.identities.iter().all(|(path, known)| identity(path) == *known)
            && self.reads.iter().all(|(path, read)| match (read, buffers.0.get(&self.identities[path])) {
                (Read::Buffer(moment), Some(buffer)) => *moment == buffer.moment,
                (Read::Disk { stamp, recent, digest }, None) => {
                    Stamp::of(path) == *stamp && {
                        let still_recent = stamp.as_ref().is_some_and(Stamp::is_recent);
                        let same = !recent.load(Relaxed) || digest_of(&read_regular_file(path)) == *digest;
                        recent.fetch_and(still_recent || !same, Relaxed);
                        same
                    }
                }
                _ => false,
            })
    }
}

/// A loader that notes its answers.
pub(crate) struct Recorder<'a> {
    buffers: &'a Buffers,
    inputs: RefCell<Inputs>,
}

impl<'a> Recorder<'a> {
    pub fn new(buffers: &'a Buffers) -> Self {
        Self { buffers, inputs: RefCell::default() }
    }

    pub fn finish(self) -> Inputs {
        self.inputs.into_inner()
    }
}

impl Loader for Recorder<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (bytes, read) = match self.buffers.0.get(&self.identify(path)) {
            Some(buffer) => (buffer.read(), Read::Buffer(buffer.moment)),
            None => {
                // Taken first, so that a write during the reading shows as a change.
                let stamp = Stamp::of(path);
                let recent = stamp.as_ref().is_some_and(Stamp::is_recent);
                let bytes = read_regular_file(path);
                let digest = if recent { digest_of(&bytes) } else { None };
                (bytes, Read::Disk { stamp, recent: recent.into(), digest })
            }
        };
        self.inputs.borrow_mut().reads.entry(path.into()).or_insert(read);
        bytes
    }

    fn identify(&self, path: &Path) -> PathBuf {
        self.inputs.borrow_mut().identities.entry(path.into()).or_insert_with(|| identity(path)).clone()
    }
}

fn digest_of(bytes: &io::Result<Vec<u8>>) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes.as_ref().ok()?);
    Some(hasher.finish())
}

/// What changes when a file is written or replaced.
#[derive(PartialEq)]
struct Stamp {
    length: u64,
    inode: u64,
    changed: Option<SystemTime>,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        // Unlike the time of modification, this one is not put back by `cp -p` and the like.
        #[cfg(unix)]
        let (inode, changed) = {
            use std::os::unix::fs::MetadataExt;
            let since_epoch = Duration::new(file.ctime().unsigned_abs(), file.ctime_nsec() as u32);
            (file.ino(), SystemTime::UNIX_EPOCH.checked_add(since_epoch))
        };
        #[cfg(not(unix))]
        let (inode, changed) = (0, file.modified().ok());
        Some(Self { length: file.len(), inode, changed })
    }

    fn is_recent(&self) -> bool {
        self.changed.is_none_or(|at| at.elapsed().unwrap_or_else(|ahead| ahead.duration()) < CLOCK_TICK)
    }
}
