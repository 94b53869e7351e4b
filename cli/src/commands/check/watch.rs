//! `--watch`: runs again whenever an input changes.
//!
//! Each round has a watcher of its own, which learns of a file before the file is read, so no change falls
//! between two rounds. It watches folders, because an editor that saves by renaming replaces the file.

use std::collections::{BTreeSet, HashSet};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use rac_budget::Cancellation;
use rac_frontend::{Loader, follow_links, normalize};

use super::inputs::Round;
use crate::arguments::{Format, Options};
use crate::files::{self, Disk};
use crate::output;
use crate::parallel::WORKER_STACK;
use crate::status::Status;

/// One save is often several events.
const SETTLING: Duration = Duration::from_millis(60);

enum Signal {
    Event(notify::Result<Event>),
    Quit(Status),
}

/// Repeats `work` until it gives a status or the process is interrupted.
pub fn run(paths: &[PathBuf], options: &Options, work: impl Fn(Round) -> Option<Status> + Sync) -> Status {
    if paths.iter().any(|path| files::is_stdin(path)) {
        output::complain("`--watch` cannot follow standard input; name a file instead of `-`");
        return Status::Error;
    }
    if !matches!(options.format, Format::Human | Format::Json) {
        output::complain(format_args!(
            "`--watch` takes `--format human` or `json`, not `{}`",
            options.format
        ));
        return Status::Error;
    }
    let clears = options.format == Format::Human
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
    loop {
        match round(paths, &work) {
            Ok(None) => thread::sleep(SETTLING),
            Ok(Some(status)) => return status,
            Err(error) => {
                output::complain(format_args!("cannot watch for changes: {error}"));
                return Status::Error;
            }
        }
        if clears {
            output::print(b"\x1b[H\x1b[2J");
        }
        tell("a file changed; checking again");
    }
}

fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "[{message}]");
}

/// Runs `work` once, and returns at the next change or with the status that ends the watch.
fn round(
    paths: &[PathBuf],
    work: &(impl Fn(Round) -> Option<Status> + Sync),
) -> notify::Result<Option<Status>> {
    let (sender, signals) = mpsc::channel();
    let events = sender.clone();
    let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        // Reading the inputs causes these.
        if !event.as_ref().is_ok_and(|event| event.kind.is_access()) {
            let _ = events.send(Signal::Event(event));
        }
    })?;
    let followed =
        Followed { watcher, folders: HashSet::new(), files: BTreeSet::new(), signals: sender.clone() };
    let following = Following(Mutex::new(followed));
    let listing = following.list(paths);
    let outdated = Cancellation::default();
    thread::scope(|scope| {
        let worker = || match work(Round { loader: &following, outdated: Some(&outdated) }) {
            Some(status) => drop(sender.send(Signal::Quit(status))),
            None if outdated.is_cancelled() => {}
            None => tell("watching for changes; Ctrl-C ends it"),
        };
        thread::Builder::new().stack_size(WORKER_STACK).spawn_scoped(scope, worker)?;
        let end = 'waiting: loop {
            let mut may_add_files = false;
            for signal in signals.recv().into_iter().chain(signals.try_iter()) {
                match signal {
                    Signal::Quit(status) => break 'waiting Ok(Some(status)),
                    Signal::Event(Err(error)) => break 'waiting Err(error),
                    Signal::Event(Ok(event)) if following.lock().is_hit_by(&event) => {
                        break 'waiting Ok(None);
                    }
                    Signal::Event(Ok(event)) => may_add_files |= changes_names(&event),
                }
            }
            if may_add_files && following.list(paths) != listing {
                break Ok(None);
            }
        };
        outdated.cancel();
        end
    })
}

fn changes_names(event: &Event) -> bool {
    matches!(event.kind, EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)))
}

/// A loader that follows what it reads.
struct Following(Mutex<Followed>);

struct Followed {
    watcher: RecommendedWatcher,
    /// These and `files` are spelled as events spell them: absolute, with no link among their folders.
    folders: HashSet<PathBuf>,
    files: BTreeSet<PathBuf>,
    signals: mpsc::Sender<Signal>,
}

impl Following {
    fn lock(&self) -> MutexGuard<'_, Followed> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Follows the paths and all that a search of them visits, and gives the files that it finds.
    fn list(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        for path in paths {
            self.lock().follow(path);
            for folder in files::folders(path).filter_map(|folder| folder.canonicalize().ok()) {
                self.lock().watch(&folder);
            }
        }
        let found: Vec<_> = files::expand(paths, "ra").into_iter().flatten().collect();
        found.iter().for_each(|file| self.lock().follow(file));
        found
    }
}

impl Loader for Following {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.lock().follow(path);
        Disk.read(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        // A second path to a file is never read, but may come to lead elsewhere.
        self.lock().follow(path);
        Disk.identify(path)
    }
}

impl Followed {
    /// Follows a file that need not exist, and each link on the way to it.
    fn follow(&mut self, path: &Path) {
        let Ok(path) = std::path::absolute(path) else { return };
        let file = follow_links(&path, |entry| {
            entry.is_symlink().then(|| self.follow_entry(entry))?;
            entry.read_link().ok()
        });
        self.follow_entry(&file);
    }

    fn follow_entry(&mut self, path: &Path) {
        let existing = |folder: &Path| Some((folder.canonicalize().ok()?, path.strip_prefix(folder).ok()?));
        let Some((folder, rest)) = path.ancestors().skip(1).find_map(existing) else { return };
        if self.files.insert(normalize(&folder.join(rest))) {
            self.watch(&folder);
            // Renaming a folder further up moves the file too. Those outside the working folder are too busy.
            let Ok(top) = Path::new(".").canonicalize() else { return };
            folder
                .ancestors()
                .take_while(|above| above.starts_with(&top))
                .for_each(|above| self.watch(above));
        }
    }

    fn watch(&mut self, folder: &Path) {
        if self.folders.insert(folder.into())
            && let Err(error) = self.watcher.watch(folder, RecursiveMode::NonRecursive)
            // A folder that is gone or closed to us is the run's to report.
            && folder.read_dir().is_ok()
            && matches!(error.kind, notify::ErrorKind::MaxFilesWatch | notify::ErrorKind::Generic(_))
        {
            let _ = self.signals.send(Signal::Event(Err(error)));
        }
    }

    fn is_hit_by(&self, event: &Event) -> bool {
        let is_hit = |path: &PathBuf| match self.files.range::<PathBuf, _>(path..).next() {
            // A folder matters when it comes or goes, and not when its time stamp changes.
            Some(file) if file.starts_with(path) => changes_names(event) || !path.is_dir(),
            _ => false,
        };
        event.need_rescan() || event.paths.iter().any(is_hit)
    }
}
